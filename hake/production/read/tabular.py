"""From one table or several to a stock, or to each of the stocks in them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.read import names
from hake.production.read.assembly import Rows, assemble
from hake.production.read.catches import is_quarterly
from hake.production.read.columns import IndexSeries, Roles, find_roles
from hake.production.read.options import Reading
from hake.production.read.series import Part, Series, dated, long_columns, series_of
from hake.production.read.values import SE_SCALES, Reader, Yearly
from hake.production.stock import Index, Stock
from hake.tables import cells, headings
from hake.tables.table import Table, no_column, side_notes

Stocks = dict[str, Stock | InputError]


def read_stocks(name: str, parts: list[Part], reading: Reading) -> Stocks:
    """Each stock by name. A fault in one stock's rows is returned in its place."""
    if columns := _stock_columns(parts, reading):
        build: dict[str, Callable[[], Stock]] = {
            key: partial(_by_column, key, parts, reading) for key in columns
        }
    else:
        if len(parts) == 1 and not long_columns(parts[0])[0]:
            _refuse_unsaved(find_roles(_series(parts), reading))
        groups = [_groups(part.table, name) for part in parts]
        keys = dict.fromkeys(key for group in groups for key in group) or [name]
        build = {key: partial(_by_rows, key, parts, groups, reading) for key in keys}
    stocks: Stocks = {}
    for key, builder in build.items():
        try:
            stocks[key] = builder()
        except InputError as error:
            stocks[key] = error
    notes = [
        f"{table.name}: {note}" if len(parts) > 1 else note
        for table, _ in parts
        for note in table.notes()
    ]
    return annotated(stocks, notes, [])


def annotated(stocks: Stocks, notes: list[str], warnings: list[str], **fields: str) -> Stocks:
    """The stocks, with what there is to say of their source put first."""
    return {
        key: replace(s, notes=(*notes, *s.notes), warnings=(*warnings, *s.warnings), **fields)  # type: ignore[arg-type]
        if isinstance(s, Stock) and (notes or warnings or fields)
        else s
        for key, s in stocks.items()
    }


def _series(parts: list[Part]) -> list[Series]:
    if not (found := [series for part in parts for series in series_of(part)]):
        raise no_column(parts[0].table, "catch")
    return found


def _groups(table: Table, default: str) -> dict[str, Table]:
    """The rows of each stock. A row with no name goes to the stocks that it may belong to."""
    if "stock" not in table:
        return {}
    # Names that differ only in the kind of space look the same, and are the same stock.
    typed = pd.Series([" ".join(name.split()) or None for name in table.texts("stock")])
    if typed[1:].isna().all():
        return {
            typed.fillna(default)[0]: replace(
                table,
                roles={k: v for k, v in table.roles.items() if k != "stock"}
                | {"title": table.roles["stock"]},
            )
        }
    above, below = typed.ffill().bfill(), typed.bfill().ffill()
    rows = above.groupby(above, sort=False).indices
    follows = np.diff(table.times("year"), prepend=np.nan) == 1
    for row in np.flatnonzero((above != below) & ~follows):
        rows[below[row]] = np.append(row, rows[below[row]])
    return {name: table.take(rows[name], f"stock '{name}'") for name in above.unique()}


def _by_rows(
    name: str, parts: list[Part], groups: list[dict[str, Table]], reading: Reading
) -> Stock:
    own = []
    for part, group in zip(parts, groups, strict=True):
        if group and name not in group:
            if part.holds == "catch" or not any(name in g or not g for g in groups[1:]):
                raise part.table.error(f"there are no rows for the stock '{name}'.")
            continue
        own.append(part._replace(table=(table := group.get(name, part.table))))
        if "stock" in table:
            cause = "the stock's name is missing. Give it on every row."
            table.refuse(table.kinds("stock") == cells.EMPTY, "stock", cause)
    return _stock(name, own, _series(own), reading, [])


def _stock_columns(parts: list[Part], reading: Reading) -> list[str]:
    """The headings, if the catches and the indices each have a column for every stock.

    JABBA's look the same where each fleet has both, so those are fleets unless one is picked.
    """
    if len(parts) < 2 or any("stock" in part.table for part in parts):
        return []
    catches = {names.plain(s.heading): headings.bare(s.heading) for s in series_of(parts[0])}
    others = {names.plain(series.heading) for series in series_of(parts[1])}
    if (shared := others & set(catches)) and names.plain(reading.stock or "") in shared:
        return list(catches.values())
    fleets = (
        parts[1].holds == "cpue"
        or "catch" in reading.columns
        or set(catches) & (names.TOTALS | names.REMOVALS)
    )
    alike = len(shared) > 1 and 2 * len(shared) > min(len(catches), len(others))
    return list(catches.values()) if alike and not fleets else []


def _by_column(name: str, parts: list[Part], reading: Reading) -> Stock:
    own = [series for series in _series(parts) if names.plain(series.heading) == names.plain(name)]
    if all(series.holds == "catch" for series in own):
        raise parts[1].table.error(f"there is no column for the stock '{name}'.")
    own = [replace(s, table=replace(s.table, label=f"stock '{name}'")) for s in own]
    doubt = (
        "Each column is taken as a stock of its own. If they are fleets that fish one stock, name "
        "their catches, as in --columns catch=A+B."
    )
    return _stock(name, parts, own, reading, [] if reading.stock else [doubt])


def _stock(
    name: str, parts: list[Part], every: list[Series], reading: Reading, warnings: list[str]
) -> Stock:
    roles = find_roles(every, reading)
    reader = Reader(reading, warnings=[*warnings, *roles.warnings])
    for table, _ in parts:
        if len(rows := side_notes(table)):
            places = words.spans([table.row_number(row) for row in np.sort(rows)])
            reader.warnings.append(
                f"Numbers beside the table, under no heading, are not used ({table.grid.name}, "
                f"{table.grid.row_word} {places}). To use them, give them a heading."
            )
    own = partial(dated, others=every, warnings=reader.warnings)
    catches = [own(series) for series in roles.catch]
    catch = _catch(catches, reader)
    columns = [replace(index, values=own(index.values)) for index in roles.indices]
    found = [_index(index, catch, reader) for index in columns]
    years = reduce(np.union1d, (values.years for values, _ in found), catch.years)
    indices = [
        Index(
            column.name,
            values.on(years),
            se and se.on(years),
            _index_unit(column, catches[0]),
            values.timing,
        )
        for column, (values, se) in zip(columns, found, strict=True)
    ]
    fleet = reader.total(own(roles.fleet_effort)).on(years) if roles.fleet_effort else None

    def error(cause: str, row: int | None) -> InputError:
        places = np.flatnonzero(catch.years == (None if row is None else years[row]))
        return catch.table.error(cause, int(places[0]) if len(places) else None)

    stock = assemble(name, Rows(years, catch.on(years), error), indices, reading, fleet)
    stated = [warning for table, _ in parts for warning in table.distinct("warnings")]
    used = _columns_used(replace(roles, catch=catches, indices=columns), reader)
    return replace(
        stock,
        catch_unit=_catch_unit(catches[0]),
        effort_unit=headings.unit(columns[0].values.heading) if columns[0].is_effort else "",
        notes=(used, *stock.notes, *dict.fromkeys(reader.notes)),
        warnings=(*dict.fromkeys(reader.warnings), *stock.warnings, *stated),
        remarks={**_footnotes([*catches, *(index.values for index in columns)]), **stock.remarks},
    )


def _catch(parts: list[Series], reader: Reader) -> Yearly:
    """The sum of the parts. A blank is zero in a fleet's column, but not in a quarter's."""
    first, *others = found = [reader.catch(series) for series in parts]
    if not others:
        return first
    years, rows = np.unique(np.concatenate([part.years for part in found]), return_index=True)
    table = replace(first.table, rows=np.concatenate([part.table.rows for part in found])[rows])
    values = np.array([part.on(years) for part in found])
    blank = np.isnan(values)
    total = Yearly(
        years, np.where(blank.all(axis=0), np.nan, np.nansum(values, axis=0)), table, first.column
    )
    if is_quarterly(parts):
        covered = np.where(blank.all(axis=0), 1, 1 - blank.mean(axis=0))
        return reader.whole_years("The catch", total, covered)
    return total


def _index(index: IndexSeries, catch: Yearly, reader: Reader) -> tuple[Yearly, Yearly | None]:
    """An index and its standard errors."""
    if index.is_effort:
        return reader.rate(index.values, catch), None

    def beside(series: Series) -> Series:
        return (
            replace(series, time=index.values.time)
            if series.table is index.values.table
            else series
        )

    caught = catch.years[np.isfinite(catch.values)]
    since = caught[0] if len(caught) and reader.reading.missing_catch != "zero" else 0
    values, se = reader.index(index.values, since), None
    if index.timing and values.timing is None:
        values = values._replace(timing=reader.timing(beside(index.timing), values))
    if index.se:
        se = reader.errors(beside(index.se), values)
    elif index.limits:
        se = reader.errors_between(beside(index.limits[0]), beside(index.limits[1]), values)
    return values, se if se and np.isfinite(se.values).any() else None


def _catch_unit(catch: Series) -> str:
    """From the heading, or from a column such as CatchUnits."""
    table = catch.table
    for i in table.others:
        if names.has(table.headings[i], {"unit", "units"}) and names.has(
            table.headings[i], names.CATCH
        ):
            units = set(table.texts(i)[table.kinds(i) == cells.TEXT])
            if len(units) == 1 and not headings.unit(catch.heading):
                return str(units.pop())
    return headings.unit(catch.heading)


def _index_unit(index: IndexSeries, catch: Series) -> str:
    unit = headings.unit(index.values.heading)
    if index.is_effort:
        return f"{_catch_unit(catch)} per {unit}" if unit and _catch_unit(catch) else ""
    return unit if index.name == headings.bare(index.values.heading) else ""


def _refuse_unsaved(roles: Roles) -> None:
    for group in (roles.catch, [index.values for index in roles.indices]):
        table = group[0].table
        in_workbook = table.grid.first_row and not table.grid.delimiter
        if in_workbook and not any(table.kinds(series.column).any() for series in group):
            raise table.error(
                "it is empty. If it holds formulas, their values were not saved: open the "
                "workbook in a spreadsheet program and save it again.",
                column=group[0].column,
            )


def _footnotes(used: list[Series]) -> dict[int, str]:
    """For each year with a marked cell, the footnote that explains the mark."""
    remarks = {}
    for series in used:
        table = series.table
        years: Array = table.times(series.time)
        for position in (series.time, series.column):
            for year, text in zip(years.tolist(), table.texts(position), strict=True):
                if year > 0 and (mark := cells.footnote_mark(text)):
                    found = [
                        note.removeprefix(start).lstrip(" ,:=-–")
                        for start in (text, mark)
                        for note in table.layout.skipped.values()
                        if note.startswith(start) and not note.startswith(start + "*")
                    ]
                    remarks[int(year)] = found[0] if found else f"Written '{text}' in the file."
    return remarks


def _columns_used(roles: Roles, reader: Reader) -> str:
    catch, table = roles.catch[0], roles.catch[0].table
    parts = [f"stock from '{table.heading('stock')}'"] if "stock" in table else []
    parts.append(f"year from '{table.heading(catch.time) or 'column 1'}'")
    summed = f"catch as the sum of {words.listed(roles.catch)}"
    summed += " (quarters, summed to years)" if is_quarterly(roles.catch) else " (blanks as zero)"
    parts.append(summed if len(roles.catch) > 1 else f"catch from {catch}")
    if roles.fleet_effort:
        parts.append(f"fleet effort from {roles.fleet_effort}")
    for index in roles.indices:
        values, extras = index.values, []
        if values.table.grid is table.grid and values.time != catch.time:
            extras.append(f"its years from '{values.table.heading(values.time)}'")
        if index.se:
            extras.append(f"its {SE_SCALES[reader.scale(index.se)]} from {index.se}")
        elif index.limits:
            extras.append(f"its standard error from the limits {words.listed(index.limits)}")
        if index.timing and values.table.was_read(index.timing.column):
            extras.append(f"its time of year from {index.timing}")
        lead = "CPUE as the catch over" if index.is_effort else "an index from"
        parts.append(f"{lead} {values}" + f" with {words.listed(extras)}" * bool(extras))
    return f"Columns used: {words.listed(parts)}."
