"""JABBA's input: one table of catches, one of indices and, optionally, one of standard errors."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.read.assembly import Rows, assemble
from hake.production.read.columns import ALIASES, is_index, select
from hake.production.read.description import TABLE_SUFFIXES
from hake.production.read.options import Reading
from hake.production.read.values import read_catch, read_errors, read_index
from hake.production.stock import Index, Stock
from hake.tables import headings
from hake.tables.table import YEAR, Table, locate, read_table

_NAMINGS = (
    re.compile(r"(?P<role>catch|cpue|se)(?P<name>.*)", re.IGNORECASE),
    re.compile(r"(?P<name>.*?)(?P<role>catch|cpue|se)", re.IGNORECASE),
)


def file_sets(path: Path, reading: Reading) -> dict[str, dict[str, Path]]:
    """By stock, the files of a folder, or the set that one file belongs to. Empty if none.

    A set is named catchNAME, cpueNAME and seNAME, or NAME_catch, NAME_cpue and NAME_se.
    """
    if not (path.is_dir() or any(naming.fullmatch(path.stem) for naming in _NAMINGS)):
        return {}
    folder = path if path.is_dir() else path.parent
    found: dict[str, dict[str, Path]] = {}
    names: dict[str, str] = {}
    # Where a table is saved in two forms, the one like the named file wins, or else the CSV.
    for file in sorted(
        _tables(folder), key=lambda f: (f.suffix == path.suffix, f.suffix == ".csv", f)
    ):
        for match in filter(None, (naming.fullmatch(file.stem) for naming in _NAMINGS)):
            name = match["name"].strip(" _-.") or folder.resolve().name
            found.setdefault(names.setdefault(name.casefold(), name), {})[match["role"].lower()] = (
                file
            )
    sets = {name: files for name, files in found.items() if {"catch", "cpue"} <= set(files)}
    if path.is_dir():
        return sets
    sets = {name: files for name, files in sets.items() if path in files.values()}
    return {} if sets and _stands_alone(path, reading) else sets


def _tables(folder: Path) -> list[Path]:
    try:
        return [file for file in folder.iterdir() if file.suffix.casefold() in TABLE_SUFFIXES]
    except OSError:
        return []


def _stands_alone(path: Path, reading: Reading) -> bool:
    """Whether the file has both a catch and an index or effort, whatever its name suggests."""
    table = read_table(path, ALIASES, **reading.for_table())
    indexed = "effort" in table or "index" in table or any(is_index(table, i) for i in table.others)
    return "catch" in table and indexed


def read(name: str, files: Mapping[str, Path], reading: Reading) -> Stock:
    """The stock in the files of the roles catch, cpue and, optionally, se."""
    year = {role: heading for role, heading in reading.columns.items() if role == "year"}
    options = replace(reading, columns=year).for_table()
    tables = {
        role: read_table(files[role], {"year": YEAR}, required=["year"], **options).by_year()
        for role in ("catch", "cpue", "se")
        if role in files
    }
    catches, cpue = tables["catch"], tables["cpue"]
    years = np.union1d(catches.years(), cpue.years())
    catch, how = _total_catch(catches, reading)
    positions = {cpue.headings[i]: i for i in cpue.others}
    if len(positions) < len(cpue.others) or not positions:
        raise cpue.error("each index needs a column with a heading of its own.")
    indices = []
    for heading in select(list(positions), reading, cpue.name):
        values = _on(years, cpue, read_index(cpue, positions[heading]))
        se = None
        if errors := tables.get("se"):
            beside = _lookup(errors.years(), years, values)
            se = read_errors(errors, _partner(errors, cpue, heading), beside, reading)
            se = None if se is None else _on(years, errors, se)
        indices.append(Index(heading, values, se))

    def error(cause: str, row: int | None) -> InputError:
        found = np.flatnonzero(catches.years() == (None if row is None else years[row]))
        return catches.error(cause, int(found[0]) if len(found) else None)

    stock = assemble(name, Rows(years, _on(years, catches, catch), error), indices, reading)
    contents = {"catch": how, "cpue": "the indices", "se": "their standard errors"}
    notes = [
        "Read as JABBA's files: "
        f"{words.listed(f'{contents[role]} from {files[role].name}' for role in tables)}.",
        *(
            f"{files[role].name}: {note}"
            for role, table in tables.items()
            for note in table.notes()
        ),
    ]
    return replace(
        stock,
        source=words.listed(files[role].name for role in tables),
        catch_unit=catches.unit(catches.others[0]),
        notes=(*notes, *stock.notes),
    )


def _total_catch(table: Table, reading: Reading) -> tuple[Array, str]:
    """The column of all catches if there is one, or else the sum of the fleets' columns."""
    totals = headings.matches(table.headings, {"total": ("total catch", "sum", "all")})
    effort = headings.matches(table.headings, ALIASES).get("effort", [])
    spare = [i for i in table.others if i not in effort and not is_index(table, i)]
    fleets = totals.get("total", [i for i in spare if table.is_numeric(i)])
    if "catch" in reading.columns:
        fleets = [locate(table, reading.columns["catch"])]
    if not fleets:
        raise table.error("there is no column of catches.")
    parts = np.array([read_catch(table, position) for position in fleets])
    names = words.listed(f"'{table.headings[i]}'" for i in fleets)
    how = f"the sum of {names}, with blanks as zero" if len(fleets) > 1 else f"column {names}"
    total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    return total, f"the catch ({how})"


def _partner(errors: Table, cpue: Table, heading: str) -> int:
    """An index's column of errors: by its heading or, if none is shared, by order as in JABBA."""
    if (position := headings.position(errors.headings, heading)) is not None:
        return position
    names = [cpue.headings[i] for i in cpue.others]
    shared = any(headings.position(errors.headings, name) is not None for name in names)
    if shared or len(errors.others) != len(names):
        raise errors.error(f"there is no column for the index '{heading}' of {cpue.name}.")
    return errors.others[names.index(heading)]


def _on(years: Array, table: Table, values: Array) -> Array:
    """A table's values in the given years."""
    return _lookup(years, table.years(), values)


def _lookup(wanted: Array, years: Array, values: Array) -> Array:
    by_year = dict(zip(years.tolist(), values.tolist(), strict=True))
    return np.array([by_year.get(year, np.nan) for year in wanted.tolist()])
