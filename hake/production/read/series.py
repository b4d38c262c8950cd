"""From a table of years, catches and indices to a stock, or to each of the stocks in it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.read import values
from hake.production.read.assembly import Rows, assemble
from hake.production.read.columns import (
    ALIASES,
    IndexColumns,
    catch_warnings,
    find_indices,
    refuse_misplaced,
    with_catch,
)
from hake.production.read.options import Reading
from hake.production.stock import Index, Stock
from hake.tables import cells
from hake.tables.grid import Source
from hake.tables.table import Table, read_table
from hake.tables.text import legible

_MANY = "If the table holds several stocks, name their column with --columns stock=HEADING."


def read_stocks(source: Source, reading: Reading) -> dict[str, Stock | InputError]:
    """Each stock of a table by name. A fault in one stock's rows is returned in its place."""
    table = read_table(source, ALIASES, required=["year"], sideways=True, **reading.for_table())
    table = with_catch(table)
    columns, warnings = find_indices(table, reading)
    refuse_misplaced(table, columns)
    warnings += catch_warnings(table, reading)
    if isinstance(source, pd.DataFrame):
        file, name = "a DataFrame", "Unnamed stock"
    else:
        file, name = legible(Path(source).name), legible(Path(source).stem)
        if reading.sheet and table.grid.sheet:
            name = f"{name}, {table.grid.sheet}"
    stocks: dict[str, Stock | InputError] = {}
    for key, rows in (_groups(table, name) if "stock" in table else {name: table}).items():
        try:
            stocks[key] = _stock(key, rows, columns, reading)
        except InputError as error:
            stocks[key] = error
    notes = (*table.notes(), _columns_used(table, columns, reading))
    for key, stock in stocks.items():
        if isinstance(stock, Stock):
            stocks[key] = replace(
                stock,
                source=file,
                notes=(*notes, *stock.notes),
                warnings=(*warnings, *stock.warnings),
            )
    return stocks


def _groups(table: Table, default: str) -> dict[str, Table]:
    unnamed = table.kinds("stock") == cells.EMPTY
    if unnamed[1:].all():
        return {table.texts("stock")[0] or default: table}
    table.refuse(unnamed, "stock", "the stock's name is missing. Give it on every row.")
    codes, typed = pd.factorize(table.texts("stock"))
    # Names that differ only in the kind of space look the same, and are the same stock.
    merged, names = pd.factorize(np.array([" ".join(name.split()) for name in typed], object))
    codes = merged[codes]
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return {name: table.take(r, f"stock '{name}'") for name, r in zip(names, rows, strict=True)}


def _stock(name: str, table: Table, columns: list[IndexColumns], reading: Reading) -> Stock:
    table = table.by_year(hint="" if "stock" in table else _MANY)
    years, catch = table.years(), values.read_catch(table, "catch")
    indices = [_index(table, column, catch, reading) for column in columns]
    fleet = table.numbers("fleet_effort", gaps=True, minimum=0) if "fleet_effort" in table else None
    stock = assemble(name, Rows(years, catch, table.error), indices, reading, fleet)
    used = [table.roles["year"], table.roles["catch"], *(c.values for c in columns if c.values)]
    return replace(
        stock,
        catch_unit=table.unit("catch"),
        effort_unit=table.unit("effort") if columns[0].values is None else "",
        notes=(*stock.notes, *_year_notes(table)),
        warnings=(*stock.warnings, *table.distinct("warnings")),
        remarks={**_footnotes(table, years, used), **stock.remarks},
    )


def _index(table: Table, column: IndexColumns, catch: Array, reading: Reading) -> Index:
    if column.values is None:
        units = table.unit("catch"), table.unit("effort")
        unit = " per ".join(units) if all(units) else ""
        return Index(column.name, values.catch_rate(table, catch), unit=unit)
    index = values.read_index(table, column.values)
    se = None if column.se is None else values.read_errors(table, column.se, index, reading)
    unit = table.unit(column.values) if column.name != table.heading(column.values) else ""
    return Index(column.name, index, se, unit)


def _year_notes(table: Table) -> list[str]:
    notes = [] if np.all(np.diff(table.rows) > 0) else ["The rows were put in order of year."]
    for text in [text for text in table.texts("year") if set(text[:6]) & set("/-–")][:1]:
        notes.append(f"A season or date counts as its first year: '{text}' is {cells.year(text)}.")
    return notes


def _footnotes(table: Table, years: Array, positions: list[int]) -> dict[int, str]:
    """For each year with a marked cell, the footnote that explains the mark."""
    remarks = {}
    for position in positions:
        for year, text in zip(years.tolist(), table.texts(position), strict=True):
            if mark := cells.footnote_mark(text):
                found = [
                    note.removeprefix(start).lstrip(" ,:=-–")
                    for start in (text, mark)
                    for note in table.layout.skipped.values()
                    if note.startswith(start) and not note.startswith(start + "*")
                ]
                remarks[year] = found[0] if found else f"Written '{text}' in the file."
    return remarks


def _columns_used(table: Table, columns: list[IndexColumns], reading: Reading) -> str:
    parts = [
        f"{role.replace('_', ' ')} from '{table.heading(role) or 'column 1'}'"
        for role in ("stock", "year", "catch", "fleet_effort")
        if role in table
    ]
    for column in columns:
        if column.values is None:
            parts.append(f"CPUE as the catch over '{table.heading('effort')}'")
        else:
            parts.append(f"an index from '{table.heading(column.values)}'")
        if column.se is not None:
            heading = table.heading(column.se)
            parts[-1] += (
                f" with its {values.SE_SCALES[values.se_scale(heading, reading)]} from '{heading}'"
            )
    return f"Columns used: {words.listed(parts)}."
