"""A user's logbooks and strata, named directly or by a TOML description."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from hake.core.errors import InputError, choose
from hake.standardisation.read.hauls import ALIASES, read_hauls
from hake.standardisation.read.strata import default_strata, read_strata
from hake.tables import headings
from hake.tables.grid import Source, is_workbook
from hake.tables.options import TABLE_OPTIONS, TableOptions
from hake.tables.table import read_table
from hake.tables.text import decode
from hake.tables.toml import read_toml

READING_OPTIONS = (*TABLE_OPTIONS, "date_order")
_TEXTS = ("name", "logbooks", "strata")


@dataclass(frozen=True, eq=False, repr=False)
class Logbooks:
    """Haul records and the strata to integrate over. docs/standardisation.md gives the columns.

    settings: options of the standardisation, which arguments override.
    truth: for a simulated fleet, its true density by year and species.
    """

    name: str
    hauls: pd.DataFrame
    strata: pd.DataFrame
    settings: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    truth: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return f"<Logbooks {self.name!r}, {len(self.hauls)} records, {len(self.strata)} strata>"


def load_logbooks(source: Source, *, strata: Source | None = None, **reading: Any) -> Logbooks:
    """Read logbooks from a table, a DataFrame or a description. The strata default to the OMP's.

    The options are `columns`, `date_order`, `missing`, `decimal`, `delimiter`, `encoding`, `sheet`.
    """
    for name in reading:
        choose("reading option", name, READING_OPTIONS)
    described = {"logbooks": source} if isinstance(source, pd.DataFrame) else _described(source)
    layers = [
        {k: v for k, v in layer.items() if k in TABLE_OPTIONS} for layer in (described, reading)
    ]
    options = TableOptions.of(*layers).for_table()
    order = reading.get("date_order") or described.get("date_order")
    strata = described.get("strata") if strata is None else strata
    areas = default_strata() if strata is None else read_strata(strata, decimal=options["decimal"])
    data = described["logbooks"]
    hauls, notes, warnings = read_hauls(data, date_order=order, **options)
    name = described.get("name") or (data.stem if isinstance(data, Path) else "Logbooks")
    if strata is None:
        notes.append("The strata are those of the 2006 hake OMP.")
    elif not isinstance(strata, pd.DataFrame):
        notes.append(f"The strata are from {Path(strata).name}.")
    return Logbooks(name, hauls, areas, described.get("options", {}), tuple(notes), tuple(warnings))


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


def input_files(path: str | PathLike[str]) -> list[Path]:
    """Every file that a report on these logbooks depends on."""
    described = _described(path)
    return [described[key] for key in ("description", "logbooks", "strata") if key in described]


def validate(path: str | PathLike[str]) -> str:
    """Read the logbooks, raising InputError if they are bad, and return their name."""
    return load_logbooks(path).name


def _described(source: str | PathLike[str]) -> dict[str, Any]:
    return _description(Path(source)) or {"logbooks": Path(source)}


def _description(path: Path) -> dict[str, Any] | None:
    """The description at `path`, or the one beside it that names it, with its files as paths."""
    given = path.suffix.casefold() == ".toml"
    file = path if given or not path.name else path.with_suffix(".toml")
    if not (given or file.is_file()):
        return None
    document = {key.replace("-", "_"): value for key, value in read_toml(file).items()}
    if "logbooks" not in document:
        raise InputError(f'{file.name}: name the table of hauls, as in logbooks = "hauls.csv".')
    for key, value in document.items():
        try:
            choose("key", key, (*_TEXTS, "options", *READING_OPTIONS))
        except InputError as error:
            raise InputError(f"{file.name}: {error}") from None
        if key in _TEXTS and not isinstance(value, str):
            raise InputError(f"{file.name}: {key} must be text in quotes.")
        if key == "options" and not isinstance(value, dict):
            raise InputError(f"{file.name}: options must be a table, under the line [options].")
    files = {key: file.parent / document[key] for key in ("logbooks", "strata") if key in document}
    if not given and files["logbooks"].resolve() != path.resolve():
        return None
    return document | files | {"description": file}
