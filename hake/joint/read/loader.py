"""A joint assessment's folder: a `model.toml` and its tables. docs/joint.md has the format."""

import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from hake import resources
from hake.core.arrays import ReadOnly
from hake.core.errors import InputError, choose, naming
from hake.core.markup import Listing
from hake.core.result import Part, Result
from hake.joint.case import Case, Quoted
from hake.joint.read.cases import DESCRIPTION, CaseReader, Folder, folder_of
from hake.joint.read.settings import Quotation
from hake.tables.toml import read_toml

QUOTED = ("K_sp", "B_sp", "depletion", "steepness", "M", "msy", "B_msy")


@dataclass(frozen=True, repr=False)
class Fishery(Result):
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

    def _label(self) -> str:
        return f"Fishery {self.name}: cases {', '.join(self.cases)}"

    def _parts(self) -> Iterator[Part]:
        rows = [(name, case.description) for name, case in self.cases.items()]
        yield Listing(self.name, pd.DataFrame(rows, columns=["Case", "Description"]))


def load(folder: Folder = "") -> Fishery:
    """Read a folder, or the built-in South African hake, and check every one of its cases."""
    source = CaseReader(folder)
    contents = source.contents
    names = list(contents.cases) or ["base"]
    with naming(f"{DESCRIPTION}: reference_case"):
        reference = choose("case", contents.reference_case or names[0], names)
    # The reference case is read first, so that a fault in all cases is not blamed on another.
    cases = {name: source.case(name) for name in sorted(names, key=lambda n: n != reference)}
    quoted = {}
    for name, given in contents.quoted.items():
        with naming(f"{DESCRIPTION}: quoted.{name}"):
            if name in cases:
                raise InputError("A fitted case has this name too.")
            quoted[name] = _quoted(name, given, cases[reference])
    return Fishery(
        contents.name or source.path.resolve().name,
        contents.notes,
        reference,
        ReadOnly({name: cases[name] for name in names}),
        ReadOnly(quoted),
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
    try:
        if not file.is_file():
            return False
        document = read_toml(file)
    except InputError:
        return True
    except OSError:
        return False
    return any(isinstance(document.get(key), Mapping) for key in ("species", "fleets"))


def _quoted(name: str, given: Quotation, reference: Case) -> Quoted:
    for species, values in given.species.items():
        choose("species", species, [one.name for one in reference.species])
        for key in values:
            choose("quantity", key, QUOTED)
    printed = {key: ReadOnly(values) for key, values in given.species.items()}
    return Quoted(
        given.description, given.source, given.year, ReadOnly(printed), name, reference.unit
    )
