"""A user's logbooks and strata, named directly or by a TOML description, and a template of them."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd

from hake.core.errors import InputError, naming
from hake.core.settings import Text, flag, some_of
from hake.standardisation.read.hauls import ALIASES, read_hauls
from hake.standardisation.read.strata import default_strata, read_strata
from hake.standardisation.settings import Settings
from hake.tables import headings
from hake.tables.grid import Source, is_workbook
from hake.tables.options import TableOptions
from hake.tables.table import read_table
from hake.tables.text import decode
from hake.tables.toml import read_toml


@dataclass(frozen=True)
class Reading(TableOptions):
    """How to read a table of hauls."""

    date_order: Text | None = flag(None, "dmy|mdy", "How to read a date like 01/02/2004.")


@dataclass(frozen=True)
class _Description(Reading):
    NOUN = "key"

    name: str = ""
    logbooks: str = ""
    strata: str = ""
    options: Annotated[Mapping[str, Any], some_of(Settings)] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Logbooks:
    """Haul records and the strata to integrate over. docs/standardisation.md gives the columns.

    settings: options of the standardisation, which arguments override.
    truth: for a simulated fleet, its true density by year and species.
    files: every file of the user's that was read.
    """

    name: str
    hauls: pd.DataFrame
    strata: pd.DataFrame
    settings: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    truth: pd.DataFrame | None = None
    files: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<Logbooks {self.name!r}, {len(self.hauls)} records, {len(self.strata)} strata>"


def load_logbooks(source: Source, *, strata: Source | None = None, **reading: Any) -> Logbooks:
    """Read logbooks from a table, a DataFrame or a description. The strata default to the OMP's.

    The options are `columns`, `date_order`, `missing`, `decimal`, `delimiter`, `encoding`, `sheet`.
    """
    Reading.of(reading)
    data = source if isinstance(source, pd.DataFrame) else Path(source)
    file = _description(data) if isinstance(data, Path) else None
    document = read_toml(file) if file else {}
    with naming(file and file.name):
        described = _Description.of(document, reading)
    if file:
        data = file.parent / described.logbooks
        if strata is None and described.strata:
            strata = file.parent / described.strata
    areas = default_strata() if strata is None else read_strata(strata, decimal=described.decimal)
    options = described.for_table()
    hauls, notes, warnings = read_hauls(data, date_order=described.date_order, **options)
    name = described.name or (data.stem if isinstance(data, Path) else "Logbooks")
    if strata is None:
        notes.append("The strata are those of the 2006 hake OMP.")
    elif not isinstance(strata, pd.DataFrame):
        notes.append(f"The strata are from {Path(strata).name}.")
    files = tuple(Path(part) for part in (file, data, strata) if isinstance(part, str | PathLike))
    return Logbooks(
        name, hauls, areas, described.options, tuple(notes), tuple(warnings), files=files
    )


def write_template(logbooks: Logbooks, folder: str | PathLike[str]) -> Path:
    """Write the hauls, the strata and a description, whose path is returned. Never overwrites.

    They are files that `hake standardise` reads, for users to copy the layout of.
    """
    folder = Path(folder)
    hauls, strata, description = (
        folder / name for name in ("logbooks.csv", "strata.csv", "logbooks.toml")
    )
    for path in (hauls, strata, description):
        if path.exists():
            raise InputError(f"{path} is already there. Choose another folder, or remove it.")
    tables = {hauls: logbooks.hauls, strata: logbooks.strata.replace([-np.inf, np.inf], np.nan)}
    name = json.dumps(logbooks.name, ensure_ascii=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, table in tables.items():
            flags = {c: np.where(table[c], "yes", "no") for c in table.select_dtypes(bool)}
            table.assign(**flags).to_csv(path, index=False, float_format="%.10g", encoding="utf-8")
        description.write_text(
            f'format = 1\nname = {name}\nlogbooks = "{hauls.name}"\nstrata = "{strata.name}"\n',
            encoding="utf-8",
        )
    except OSError as error:
        raise InputError(f"{folder}: cannot write here ({error.strerror}).") from None
    return description


def recognises(path: str | PathLike[str]) -> bool:
    """Whether a file describes logbooks, or is a table with a vessel and a depth column."""
    path = Path(path)
    try:
        if (description := path.with_suffix(".toml")).is_file():
            if "logbooks" in read_toml(description):
                return path == description or _description(path) is not None
            return False
        with path.open("rb") as file:
            start = file.read(16_384)
        if is_workbook(start):
            return {"vessel", "depth"} <= set(read_table(path, ALIASES).roles)
        lines = decode(start, path.name).content.split("\n")[:30]
    except (InputError, OSError, ValueError):
        return False
    rows = (re.split(r"[,;\t|]" if re.search(r"[,;\t|]", line) else " ", line) for line in lines)
    return any({"vessel", "depth"} <= set(headings.matches(row, ALIASES)) for row in rows)


def _description(path: Path) -> Path | None:
    """The description at `path`, or the one beside it that names it."""
    given = path.suffix.casefold() == ".toml"
    file = path if given or not path.name else path.with_suffix(".toml")
    if not (given or file.is_file()):
        return None
    hauls = read_toml(file).get("logbooks")
    if not isinstance(hauls, str):
        raise InputError(f'{file.name}: name the table of hauls, as in logbooks = "hauls.csv".')
    return file if given or (file.parent / hauls).resolve() == path.resolve() else None
