"""A joint assessment's folder: a `model.toml` and its tables. docs/joint.md has the format."""

import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any

import pandas as pd

from hake import resources
from hake.core.errors import InputError, choose
from hake.core.markup import literal, table_html
from hake.joint.case import Case
from hake.joint.read.cases import DESCRIPTION, CaseReader, Folder, folder_of
from hake.joint.read.settings import Settings
from hake.tables.toml import read_toml

QUOTED = ("K_sp", "B_sp", "depletion", "steepness", "M", "msy", "B_msy")


@dataclass(frozen=True)
class Quoted:
    """Results that come from elsewhere. They are shown as printed, and never fitted."""

    description: str
    source: str
    year: int
    species: Mapping[str, Mapping[str, float]]


@dataclass(frozen=True, repr=False)
class Fishery:
    """A folder's cases. `notes` are its own statements of what is assumed."""

    name: str
    notes: tuple[str, ...]
    reference_case: str
    cases: Mapping[str, Case]
    quoted: Mapping[str, Quoted]
    _reader: CaseReader = field(compare=False)

    @property
    def files(self) -> tuple[Path, ...]:
        """The description, and every table that some case reads."""
        names = {DESCRIPTION, *(key[0] for key in self._reader.tables)}
        return tuple(self._reader.path / name for name in sorted(names))

    def case(self, name: str = "", *, changes: Mapping[str, Any] | None = None) -> Case:
        """A case, or the reference case. `changes` nest as the settings in `model.toml` do."""
        name = str(name) or self.reference_case
        if name in self.quoted:
            raise InputError(f"Case {name} is quoted from elsewhere, so it cannot be fitted.")
        name = choose("case", name, self.cases)
        return self._reader.case(name, changes) if changes else self.cases[name]

    def __repr__(self) -> str:
        return f"<Fishery {self.name}: cases {', '.join(self.cases)}>"

    def _repr_html_(self) -> str:
        rows = [(name, case.description) for name, case in self.cases.items()]
        frame = pd.DataFrame(rows, columns=["Case", "Description"])
        return f"<p>{literal(self.name)}</p>{table_html(frame)}"


def load(folder: Folder = "") -> Fishery:
    """Read a folder, or the built-in South African hake, and check every one of its cases."""
    source = CaseReader(folder)
    top = source.top
    names = list(top.table("cases").values) or ["base"]
    reference = top.choice("reference_case", "case", names, names[0])
    # The reference case is read first, so that a fault in all cases is not blamed on another.
    cases = {name: source.case(name) for name in sorted(names, key=lambda n: n != reference)}
    quoted = {name: _quoted(given, cases[reference]) for name, given in top.tables("quoted")}
    for name in quoted.keys() & cases.keys():
        raise top.table("quoted").error(name, "a fitted case has this name too")
    return Fishery(
        top.text("name", source.path.resolve().name),
        top.texts("notes"),
        reference,
        MappingProxyType({name: cases[name] for name in names}),
        MappingProxyType(quoted),
        source,
    )


def copy(destination: Folder) -> Path:
    """Copy the built-in folder, to edit. Nothing is overwritten."""
    target, files = Path(destination), sorted(resources.data_path("joint").iterdir())
    for file in files:
        if (target / file.name).exists() or (target / file.name).is_symlink():
            raise InputError(f"{target / file.name} is already there. Copy to a new folder.")
    try:
        target.mkdir(parents=True, exist_ok=True)
        for file in files:
            shutil.copyfile(file, target / file.name)
    except OSError as error:
        raise InputError(f"{target}: the folder cannot be written ({error.strerror}).") from None
    return target


def recognises(path: Folder) -> bool:
    """Whether this is a `model.toml` that describes species or fleets, or the folder of one.

    One that cannot be parsed counts, so that `load` says what is wrong with it.
    """
    file = folder_of(path) / DESCRIPTION
    if not os.path.isfile(file):
        return False
    try:
        document = read_toml(file)
    except InputError:
        return True
    return any(isinstance(document.get(key), Mapping) for key in ("species", "fleets"))


def _quoted(given: Settings, reference: Case) -> Quoted:
    given.only(["description", "source", "year", "species"])
    given.table("species").only([one.name for one in reference.species], "species")
    species = {
        name: MappingProxyType({key: one.number(key) for key in one.only(QUOTED).values})
        for name, one in given.tables("species")
    }
    texts = given.text("description", ""), given.text("source")
    return Quoted(*texts, given.whole("year"), MappingProxyType(species))
