"""From a table of years, catches and indices to a stock, or to each of the stocks in it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake import words
from hake.arrays import Array
from hake.errors import InputError
from hake.reading import cells, headings
from hake.reading.assembly import Rows, assemble
from hake.reading.columns import ALIASES, IndexColumns, find_indices, with_catch
from hake.reading.grid import Source
from hake.reading.settings import Reading
from hake.reading.table import Table, read_table
from hake.stock import Index, Stock

_MANY = "If the table holds several stocks, name their column with --columns stock=HEADING."


def read_stocks(source: Source, reading: Reading) -> dict[str, Stock | InputError]:
    """Each stock of a table by name. A fault in one stock's rows is returned in its place."""
    table = with_catch(read_table(source, ALIASES, required=["year"], **reading.for_table()))
    columns, warnings = find_indices(table, reading)
    is_frame = isinstance(source, pd.DataFrame)
    file = "a DataFrame" if is_frame else Path(source).name
    groups = (
        _groups(table) if "stock" in table else {"Stock" if is_frame else Path(file).stem: table}
    )
    stocks: dict[str, Stock | InputError] = {}
    for name, rows in groups.items():
        try:
            stocks[name] = _stock(name, rows, columns, reading)
        except InputError as error:
            stocks[name] = error
    notes = (*table.notes(), _columns_used(table, columns))
    return {
        name: stock
        if isinstance(stock, InputError)
        else replace(
            stock, source=file, notes=(*notes, *stock.notes), warnings=(*warnings, *stock.warnings)
        )
        for name, stock in stocks.items()
    }


def _groups(table: Table) -> dict[str, Table]:
    unnamed = table.kinds("stock") == cells.EMPTY
    table.refuse(unnamed, "stock", "the stock's name is missing. Give it on every row.")
    codes, names = pd.factorize(table.texts("stock"))
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return {name: table.take(r, f"stock '{name}'") for name, r in zip(names, rows, strict=True)}


def _stock(name: str, table: Table, columns: list[IndexColumns], reading: Reading) -> Stock:
    table = table.by_year(hint="" if "stock" in table else _MANY)
    years, catch = table.years(), read_catch(table)
    indices = [_index(table, column, catch) for column in columns]
    fleet = table.numbers("fleet_effort", gaps=True, minimum=0) if "fleet_effort" in table else None
    stock = assemble(name, Rows(years, catch, table.error), indices, reading, fleet)
    used = [table.roles["year"], table.roles["catch"], *(c.values for c in columns if c.values)]
    return replace(
        stock,
        catch_unit=table.unit("catch"),
        effort_unit=table.unit("effort") if columns[0].values is None else "",
        notes=(*stock.notes, *_year_notes(table)),
        remarks={**_footnotes(table, years, used), **stock.remarks},
    )


def read_catch(table: Table) -> Array:
    """Catches, with NaN where missing. A zero is a real catch, whatever it means in an index."""
    codes = tuple(code for code in table.missing if cells.parse(code)[2] != 0)
    return replace(table, missing=codes).numbers("catch", gaps=True, minimum=0)


def _index(table: Table, column: IndexColumns, catch: Array) -> Index:
    if column.values is None:
        effort = table.numbers("effort", gaps=True, minimum=0)
        cause = "the effort is zero, but there is a catch. If it is unknown, set --missing 0."
        table.refuse((effort == 0) & (catch > 0), "effort", cause)
        units = table.unit("catch"), table.unit("effort")
        cpue = np.where(catch > 0, catch, np.nan) / np.where(effort > 0, effort, np.nan)
        return Index(column.name, cpue, unit=" per ".join(units) if all(units) else "")
    values = read_index(table, column.values)
    se = None if column.se is None else read_errors(table, column.se, values)
    has_unit = column.name != table.heading(column.values)
    return Index(column.name, values, se, table.unit(column.values) if has_unit else "")


def read_index(table: Table, position: int) -> Array:
    values = table.numbers(position, gaps=True, minimum=0)
    cause = "the index is zero, and must be above zero. If 0 means no value, set --missing 0."
    table.refuse(values == 0, position, cause)
    return values


def read_errors(table: Table, position: int, index: Array) -> Array | None:
    """Standard errors of the log, in the years that have an index. None if there are none."""
    se = np.where(np.isnan(index), np.nan, table.numbers(position, gaps=True, minimum=0))
    if np.isnan(se).all():
        return None
    cause = "the index has no standard error here, though it has in other years."
    table.refuse(np.isnan(se) & ~np.isnan(index), position, cause)
    heading = table.heading(position)
    if "%" in heading:
        se = se / 100
    table.refuse(
        se > 3,
        position,
        "{} is too large for a c.v. or the standard error of a log. Divide a standard error by "
        "its index, or put (%) in the heading of a percentage.",
    )
    return np.sqrt(np.log1p(se**2)) if "cv" in headings.words(heading) else se


def _year_notes(table: Table) -> list[str]:
    notes = [] if np.all(np.diff(table.rows) > 0) else ["The rows were put in order of year."]
    for text in table.texts("year"):
        if any(sign in text for sign in "/-–"):
            return [
                *notes,
                f"A season or date counts as the year it starts in: '{text}' is {cells.year(text)}.",
            ]
    return notes


def _footnotes(table: Table, years: Array, positions: list[int]) -> dict[int, str]:
    """For each year with a marked cell, the footnote that explains the mark."""
    remarks = {}
    for position in positions:
        for year, text in zip(years.tolist(), table.texts(position), strict=True):
            if mark := cells.footnote_mark(text):
                starts = (f"{text}", mark)
                found = [
                    note.removeprefix(start).lstrip(" ,:=-–")
                    for note in table.layout.skipped.values()
                    for start in starts
                    if note.startswith(start) and not note.startswith(start + "*")
                ]
                remarks[year] = found[0] if found else f"Written '{text}' in the file."
    return remarks


def _columns_used(table: Table, columns: list[IndexColumns]) -> str:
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
            is_cv = "cv" in headings.words(table.heading(column.se))
            what = "c.v." if is_cv else "standard error, on the log scale,"
            parts[-1] += f" with its {what} from '{table.heading(column.se)}'"
    return f"Columns used: {words.listed(parts)}."
