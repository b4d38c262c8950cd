"""A table as named series, each with its own column of times, whether it is wide or long."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.read import names
from hake.production.read.options import Reading
from hake.tables import cells, headings
from hake.tables.table import Table, no_column

_VALUES = {"value", "values", "val", "obs", "observation", "observed", "data", "amount"}
_FLEETS = {"fleet", "fleetname", "gear", "survey", "surveyname", "index", "indexname", "series"}
_KEYS = _FLEETS | {"variable", "var", "name", "type", "datatype", "quantity", "qname", "indicator"}
_KEYS |= {"metric", "measure", "parameter", "key", "category"}
_PERIODS = {"quarter": 4, "qtr": 4, "month": 12, "season": 0, "semester": 2, "half": 2}
_APART = " If it is in another file, name the two catch.csv and index.csv, in one folder."
_SPICT_FLEETS = {"1": "catch", "999": "effort"}


class Part(NamedTuple):
    """One of a stock's tables. `holds` is what its file or sheet is for, if there are several."""

    table: Table
    holds: str = ""


@dataclass(frozen=True, eq=False)
class Series:
    """`column` and `time` are positions in `table`, which has only this series' rows."""

    heading: str
    table: Table
    column: int
    holds: str
    time: int

    @property
    def numeric(self) -> bool:
        return self.table.is_numeric(self.column)

    @property
    def filled(self) -> Array:
        return self.table.kinds(self.column) > cells.MISSING

    def __str__(self) -> str:
        return f"'{self.heading}'"


def with_roles(table: Table, reading: Reading) -> Table:
    """The table with those columns marked that say whose a row is, and when."""
    plain = [names.plain(heading) for heading in table.headings]
    roles: dict[str, int | None] = {
        role: headings.position(table.headings, reading.columns.get(role, "\0"))
        for role in ("year", "stock", "warnings")
    }
    taken = {headings.position(table.headings, heading) for heading in reading.columns.values()}
    for role in ("stock", "warnings"):
        found = [
            i for i, h in enumerate(table.headings) if names.role(h) == role and i not in taken
        ]
        if (
            len({pd.factorize(table.texts(i))[0].tobytes() for i in found[:9]}) > 1
            and roles[role] is None
        ):
            raise _rivals(table, role, found)
        roles[role] = next(iter(found), None) if roles[role] is None else roles[role]
    if roles["year"] is None:
        roles["year"] = _year(table)
    if any(name in _VALUES for name in plain) and "se" in reading.columns:
        roles["se"] = headings.position(table.headings, reading.columns["se"])
    roles["end"] = next((i for i, name in enumerate(plain) if name in ("timeend", "endtime")), None)
    return replace(table, roles={role: i for role, i in roles.items() if i is not None})


def _year(table: Table) -> int | None:
    found = [i for i, heading in enumerate(table.headings) if names.role(heading) == "year"]
    times = {headings.fold(name) for name in names.TIME}
    years = [i for i in found if names.plain(table.headings[i]) not in times]
    dated = [i for i, heading in enumerate(table.headings) if _holds_years(table, i)]
    headed = [i for i in dated if names.has(table.headings[i], names.YEARS)]
    unheaded = [i for i in dated[:1] if not any(table.headings[: i + 1])]
    exact = [i for i in years if names.plain(table.headings[i]) == "year"]
    best = exact or [i for i in years if i in dated] or [i for i in found if i in dated]
    if len(best) > 1 and best[1] == best[0] + 1 and best[1] in years:
        raise _rivals(table, "year", best)
    return next(iter(best or years or headed or unheaded or found), None)


def _rivals(table: Table, role: str, positions: list[int]) -> InputError:
    rivals = words.listed((f"'{table.headings[i]}'" for i in positions), "or")
    return table.error(
        f"the {role} column could be {rivals}. Pick one with --columns {role}=HEADING."
    )


def _holds_years(table: Table, position: int) -> bool:
    times = table.take(np.flatnonzero(table.kinds(position) > cells.MISSING)[:100]).times(position)
    return bool(2 * np.sum((times > 1500) & (times < 2200)) > len(times))


def series_of(part: Part) -> list[Series]:
    """A series for each column, or in a long table for each name in its columns of names."""
    table = _with_period(part.table)
    keys, value = long_columns(part)
    spare, year = [i for i in table.others if i not in keys], table.roles["year"]
    spare += [table.roles["se"]] if "se" in table else []
    if not keys:
        times = [i for i in spare if _is_time(table, i)]
        table = replace(table, roles={**table.roles, **{f"time {i}": i for i in times}})
        return [
            Series(table.headings[i], table, i, part.holds, year) for i in spare if i not in times
        ]
    labels = [" ".join(filter(None, row)) for row in zip(*map(table.texts, keys), strict=True)]
    table.refuse(np.array(labels) == "", keys[0], "the name of the series is missing.")
    found = []
    for label in dict.fromkeys(labels):
        rows = table.take(np.array(labels) == label)
        if "end" in table and label.isdecimal():  # SPiCT's data.txt, which numbers its series
            label = _SPICT_FLEETS.get(label, f"Index {label}")
            rows = (
                rows
                if label == "catch"
                else rows.take(~(rows.glance(spare[0] if value is None else value) <= 0))
            )
        units = [i for i in spare if names.plain(table.headings[i]) in ("unit", "units")]
        for i in ([] if value is None else [value]) + [i for i in spare if i != value]:
            heading = f"{label} {table.headings[i]}"
            if i == value:
                heading = words.labelled(label, rows.texts(units[0])[0] if units else rows.unit(i))
            if i == value or (
                rows.is_numeric(i) and (value is None or _describes(table, i, label))
            ):
                found.append(Series(heading, rows, i, part.holds, year))
    return found


def _describes(table: Table, position: int, label: str) -> bool:
    """Whether another column of a long table may say something of the index with this label."""
    telling = names.ERROR | names.TIMING | names.LOW | names.HIGH | {"stdevfac"}
    told = names.has(table.headings[position], telling) or position == table.roles.get("se")
    return told and names.role(label) not in ("catch", "effort")


def long_columns(part: Part) -> tuple[list[int], int | None]:
    """In a long table, the columns that name each row's series, and the column of its values."""
    table = part.table
    plain = {i: names.plain(table.headings[i]) for i in table.others}
    value = next((i for i in plain if plain[i] in _VALUES), None)
    keys = [i for i in plain if plain[i] in _KEYS and _is_name(table, i, plain[i])]
    if not keys or value is None:  # under any headings, if a column of words names the catch
        numeric = [i for i in plain if table.is_numeric(i)]
        worded = [i for i in plain if i not in numeric and _names_catch(table, i)]
        if worded and (value is not None or len(numeric) == 1):
            keys, value = keys or worded[:1], numeric[0] if value is None else value
    wide = any(names.role(table.headings[i]) == "catch" for i in plain)
    if value is not None and not wide:
        return keys, value
    fleets = [i for i in keys if plain[i] in _FLEETS | {"name"} and part.holds]
    times = table.times("year") if fleets else np.array([])
    return (fleets if len(np.unique(times)) < len(times) else []), None


def _names_catch(table: Table, position: int) -> bool:
    labels = table.grid.columns[position].texts
    heading = table.grid.columns[position].text(table.layout.header)
    return len(labels) < 50 and any(names.role(text) == "catch" for text in {*labels} - {heading})


def _is_name(table: Table, position: int, name: str) -> bool:
    return name == "fleet" or bool(
        (table.kinds(position) == cells.TEXT).any() and not table.is_numeric(position)
    )


def _with_period(table: Table) -> Table:
    """Where years repeat, a column of quarters or months tells their rows apart."""
    found = [i for i in table.others if names.plain(table.headings[i]) in _PERIODS]
    if (
        found
        and len(np.unique(table.times("year"))) < len(table)
        and not _holds_years(table, found[0])
    ):
        return replace(table, roles={**table.roles, "period": found[0]})
    return table


def _is_time(table: Table, position: int) -> bool:
    """Years that vary, under a heading that says so, or in steps that are not the table's own."""
    heading, values = table.headings[position], table.glance(position)
    if names.has(heading, names.YEARS) or names.role(heading) == "year":
        times = table.times(position)
        return _holds_years(table, position) and len(np.unique(times[np.isfinite(times)])) > 1
    steps = np.diff(times := values[np.isfinite(values)])
    if len(steps) < 3 or not (steps.min() > 0 and np.median(steps) < 1.1 and times[0] > 1800):
        return False
    own = len(times) < len(values) or (times % 1).any()
    return bool(own and times[-1] < 2200 and not (names.is_index(heading) or names.role(heading)))


def dated(series: Series, others: list[Series], warnings: list[str]) -> Series:
    """The series with its own column of times: the one named after it, or the one before it."""
    table, main = series.table, series.time
    times = sorted(i for role, i in table.roles.items() if role.startswith(("year", "time")))
    if len(times) == 1:
        return series
    beside = [other for other in others if other.table is table]
    owners = {other.column: _named_time(other, times, beside) for other in beside}
    if (own := owners[series.column]) is not None:
        return replace(series, time=own)
    own = max((i for i in times if i < series.column), default=main)
    last = series.column + 1 == times[-1] and not any(
        s.numeric for s in beside if s.column > times[-1]
    )
    follows = (
        last and own == main and times[-1] not in owners.values() and _is_bare(table, times[-1])
    )
    own = times[-1] if follows else own
    is_catch = names.role(series.heading) == "catch" or names.has(series.heading, names.CATCH)
    twin = abs(own - main) == 1 or follows
    if own == main or (twin and is_catch and not names.is_index(series.heading)):
        return series
    ours, theirs = table.times(main)[series.filled], table.times(own)[series.filled]
    covers = np.isfinite(theirs).all()
    if not np.any(np.isfinite(theirs) & (np.floor(theirs) != np.floor(ours))):
        return replace(series, time=own) if covers and own not in owners.values() else series
    if own in owners.values() or twin:
        shares = np.array_equal(series.filled, np.isfinite(table.times(own)))
        used = own if follows or (shares and not twin) else main
        warnings.append(
            f"The years of {series} are taken from '{table.headings[used]}', and not from "
            f"'{table.headings[own + main - used]}'. To settle this, give it a column headed "
            f"'{headings.bare(series.heading)} year'."
        )
        return replace(series, time=used)
    if not _is_bare(table, own):
        table.refuse(
            np.isfinite(table.times(own)) & (np.floor(table.times(own)) != table.times(main)),
            own,
            f"{{}} is not the year under '{table.heading(main)}'. If these are the years of "
            f"{series}, head them '{headings.bare(series.heading)} year'. If not, move them to "
            "the right of it.",
        )
    return replace(series, time=own)


def _named_time(series: Series, times: list[int], beside: list[Series]) -> int | None:
    """timeI1 is named after obsI1, 'Survey year' after 'Survey index', and time2 after CPUE2."""
    stems = {i: set(names.stem(series.table.headings[i], names.YEARS)) for i in times}
    numbered = [i for i in times if "".join(stems[i]).isdecimal()]
    # Year2 may only be the second column of years, and Year.1 is pandas' name for that.
    by_number = series.time not in numbered and all(
        any(stems[i] <= set(names.words(other.heading)) for other in beside)
        and not re.search(r"\.\d+$", series.table.headings[i])
        for i in numbered
    )
    found = [
        i
        for i in times
        if stems[i]
        and stems[i] <= set(names.words(series.heading))
        and (by_number or i not in numbered)
    ]
    before = [i for i in found if i < series.column]
    return max(found, key=lambda i: (len(stems[i]), i in before, i), default=None)


def _is_bare(table: Table, position: int) -> bool:
    """Whether a heading says no more than that these are years, or the years of a series."""
    general = names.YEARS | names.INDEX | names.CATCH | {"i", "c", "e", "effort"}
    heading = table.headings[position]
    specific = not all(map(str.isdecimal, names.stem(heading, general)))
    return names.role(heading) == "year" or not (specific and names.has(heading, names.YEARS))


def period_fractions(table: Table) -> Array:
    """The middle of each row's quarter or month as a fraction of the year, or 0 if it has none."""
    texts = [text.upper().lstrip("QSH").removesuffix(".0") for text in table.texts("period")]
    numbers = np.array([float(text) if text.isdecimal() else np.nan for text in texts])
    count = _PERIODS[names.plain(table.heading("period"))] or np.nanmax(numbers, initial=1)
    given = (table.kinds("period") > cells.MISSING) & ~np.isin(texts, ["ALL", "ANNUAL"])
    cause = f"'{{}}' is not a number from 1 to {count:g}."
    table.refuse(given & ~((numbers >= 1) & (numbers <= count)), "period", cause)
    return np.nan_to_num((numbers - 0.5) / count)


def without(every: Iterable[Series], *taken: list[Series]) -> list[Series]:
    return [series for series in every if not any(series in group for group in taken)]


def counts_rows(series: Series) -> bool:
    """Whether the column is 0, 1, 2, ... or 1, 2, 3, ..., as R and pandas add when saving."""
    column, rows = series.table.grid.columns[series.column], series.table.layout.rows
    if len(rows) < 4 or column.point[column.codes[rows[0]]] not in (0, 1):
        return False
    return bool((np.diff(column.point[column.codes[rows]]) == 1).all())


def lacking(role: str, every: list[Series]) -> InputError:
    table = next((s for s in every if (s.holds == "catch") == (role == "catch")), every[0]).table
    if any(series.heading not in series.table.headings for series in every):
        found = words.listed(every[:20])
        return table.error(f"there is no {role} among {found}. Name it with --columns {role}=NAME.")
    return no_column(table, role, "" if every[0].holds else _APART)
