"""The checks that every stock passes, whichever kind of file its series came from."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.read.options import Reading
from hake.production.stock import Index, Stock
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
            index, values=spread(index.values), se=None if index.se is None else spread(index.se)
        )
        for index in indices
    ]
    usable = _usable(rows, indices, notes, warnings)
    if not np.nansum(catch) > 0:
        raise rows.error("every catch is zero, so the data say nothing of the stock's size.", None)
    return Stock(
        name,
        years,
        np.nan_to_num(catch),
        usable,
        notes=tuple(notes),
        warnings=tuple(warnings),
        remarks=dict.fromkeys(assumed, "No catch is given; it is taken as zero."),
        fleet_effort=None if fleet is None else spread(fleet),
    )


def _ends(rows: Rows, indices: list[Index], reading: Reading) -> tuple[Array, list[str], list[str]]:
    """The rows to keep. Empty years at either end go, and with `trim` so do those with no catch."""
    caught = ~np.isnan(rows.catch)
    if not caught.any():
        raise rows.error("there are no catches.", None)
    indexed = np.any([~np.isnan(index.values) for index in indices], axis=0)
    first, last = np.flatnonzero(caught if reading.missing_catch == "trim" else caught | indexed)[
        [0, -1]
    ]
    outside = np.ones(len(caught), bool)
    outside[first : last + 1] = False
    notes, warnings = [], []
    if empty := rows.years[outside & ~indexed].tolist():
        notes.append(f"Left out, with neither catch nor index: {spans(empty)}.")
    if trimmed := rows.years[outside & indexed].tolist():
        warnings.append(f"Left out as asked, with an index but no catch: {spans(trimmed)}.")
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
    known = np.flatnonzero(~np.isnan(rows.catch))
    for row in kept[np.isnan(rows.catch[kept])][:1]:
        inside = known[0] < row < known[-1]
        trim = "" if inside else " To leave such years off the ends, set --missing-catch trim."
        raise rows.error(f"the catch of {rows.years[row]} is missing. {zero}{trim}", row)


def _usable(
    rows: Rows, indices: list[Index], notes: list[str], warnings: list[str]
) -> tuple[Index, ...]:
    """An index with one value only fits its own catchability, and tells nothing."""
    present = np.array([~np.isnan(index.values) for index in indices])
    counts = present.sum(axis=1)
    if (covered := int(present[counts > 1].any(axis=0).sum()) or int(counts.max())) < MIN_YEARS:
        raise rows.error(
            f"too few years: an index is given for {words.counted(covered, 'year')}, "
            f"and a fit needs at least {MIN_YEARS}.",
            None,
        )
    for index, count in zip(indices, counts, strict=True):
        if count == 0:
            notes.append(f"The index '{index.name}' has no values, and is left out.")
        elif count == 1:
            warnings.append(f"The index '{index.name}' has only one value, and is left out.")
    return tuple(index for index, count in zip(indices, counts, strict=True) if count > 1)
