"""The checks that every stock passes, whichever kind of file its series came from."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.read.options import Reading
from hake.production.stock import Index, Stock, later_warnings
from hake.words import spans

MIN_YEARS = 5
MAX_YEARS = 1000


class Rows(NamedTuple):
    """Rising years and their catches, NaN where missing. `error` names a row's place."""

    years: Array
    catch: Array
    error: Callable[[str, int | None], InputError]


def assemble(
    name: str, rows: Rows, indices: list[Index], reading: Reading, fleet: Array | None = None
) -> Stock:
    """A stock from series that have one value for each of the rows."""
    kept, notes, warnings = _ends(rows, indices, reading)
    after = np.arange(len(rows.years)) > (
        len(rows.years) if reading.missing_catch == "trim" else kept[-1]
    )
    given = rows.years[kept]
    years = np.arange(given[0], given[-1] + 1)
    if reading.missing_catch != "zero":
        _refuse_gaps(rows, kept)
    if len(years) > MAX_YEARS:
        raise rows.error(
            f"the years {given[0]} to {given[-1]} exceed the limit of {MAX_YEARS}.", None
        )

    def spread(values: Array) -> Array:
        full = np.full(len(years), np.nan)
        full[given - years[0]] = values[kept]
        return full

    catch = spread(rows.catch)
    assumed = years[np.isnan(catch)].tolist()
    if assumed:
        warnings.append(f"No catch is given for {spans(assumed)}: it is taken as zero, as asked.")
    indices = [
        replace(
            index,
            values=spread(index.values),
            se=None if index.se is None else spread(index.se),
            later=(*_later(index, rows.years, after), *index.later),
        )
        for index in indices
    ]
    usable = _usable(rows, indices, notes, warnings)
    if not np.nansum(catch) > 0:
        raise rows.error("every catch is zero, so the data say nothing of the stock's size.", None)
    warnings += later_warnings(usable, years[-1])
    starts = all(index.timing == 0 for index in usable)
    if starts:
        notes.append("Every index is taken at the start of the year, so index_timing is 'start'.")
    return Stock(
        name,
        years,
        np.nan_to_num(catch),
        usable,
        notes=tuple(notes),
        warnings=tuple(warnings),
        remarks=dict.fromkeys(assumed, "No catch is given; it is taken as zero."),
        settings={"index_timing": "start"} if starts else {},
        fleet_effort=None if fleet is None else spread(fleet),
    )


def _later(index: Index, years: Array, after: Array) -> list[tuple[int, float, float | None]]:
    rows = np.flatnonzero(after & np.isfinite(index.values))
    return [(years[i], index.values[i], None if index.se is None else index.se[i]) for i in rows]


def _ends(rows: Rows, indices: list[Index], reading: Reading) -> tuple[Array, list[str], list[str]]:
    """The rows to keep: from the first catch to the last, or with `zero` any that has an index."""
    caught = ~np.isnan(rows.catch)
    if not caught.any():
        raise rows.error("there are no catches.", None)
    indexed = np.any([~np.isnan(index.values) for index in indices], axis=0)
    first, last = np.flatnonzero(caught | (indexed & (reading.missing_catch == "zero")))[[0, -1]]
    outside = np.ones(len(caught), bool)
    outside[first : last + 1] = False
    notes, warnings = [], []
    if empty := rows.years[outside & ~indexed].tolist():
        notes.append(f"Left out, with neither catch nor index: {spans(empty)}.")
    if reading.missing_catch == "trim":
        if trimmed := rows.years[outside & indexed].tolist():
            warnings.append(f"Left out as asked, with an index but no catch: {spans(trimmed)}.")
    elif early := rows.years[:first][indexed[:first]].tolist():
        warnings.append(
            f"The index values of {spans(early)} come before the first catch, and are left out. "
            "Give the catches of those years or, if there were none, set --missing-catch zero."
        )
    return np.flatnonzero(~outside), notes, warnings


def _refuse_gaps(rows: Rows, kept: Array) -> None:
    zero = "If nothing was caught, set --missing-catch zero."
    for row in kept[1:][np.diff(rows.years[kept]) > 1][:1]:
        before, after = rows.years[row - 1], rows.years[row]
        gap = (
            f"year {before + 1} is"
            if after - before == 2
            else f"years {before + 1}-{after - 1} are"
        )
        raise rows.error(f"the {gap} missing, between {before} and {after}. {zero}", row)
    for row in kept[np.isnan(rows.catch[kept])][:1]:
        raise rows.error(f"the catch of {rows.years[row]} is missing. {zero}", row)


def _usable(
    rows: Rows, indices: list[Index], notes: list[str], warnings: list[str]
) -> tuple[Index, ...]:
    """An index with one value only fits its own catchability, and tells nothing."""
    present = np.array([~np.isnan(index.values) for index in indices])
    counts = present.sum(axis=1)
    if (covered := int(present[counts > 1].any(axis=0).sum()) or int(counts.max())) < MIN_YEARS:
        raise rows.error(
            f"too few years: an index is given for {words.counted(covered, 'year')} with a catch, "
            f"and a fit needs at least {MIN_YEARS}.",
            None,
        )
    for index, count in zip(indices, counts, strict=True):
        if index.later and count < 2:
            warnings.append(
                f"The index '{index.name}' has too few years with a catch, and is left out."
            )
        elif count == 0:
            notes.append(f"The index '{index.name}' has no values, and is left out.")
        elif count == 1:
            warnings.append(f"The index '{index.name}' has only one value, and is left out.")
    return tuple(index for index, count in zip(indices, counts, strict=True) if count > 1)
