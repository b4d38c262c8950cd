"""Rules for F where a cohort was last caught (Andrew 1986, sections 9.4 and 9.5).

Each takes the present F table and returns a table of proposals, read only at terminal cells.
Ages here are column numbers.
"""

import numpy as np

from hake.core.arrays import Array

YOUNGER_AGES = 3
NEARBY_YEARS = 5


def mean_where(values: Array, mask: Array, axis: int) -> Array:
    """The mean of the masked values along an axis; NaN where there are none."""
    count = mask.sum(axis=axis)
    return np.where(mask, values, 0.0).sum(axis=axis) / np.where(count > 0, count, np.nan)


def neighbours(catch: Array, terminal: Array, cells: Array, recruited: int | None) -> list[Array]:
    """For each of `cells`, the flat indices of the cells whose mean F it takes.

    An age above `recruited` takes the next younger recruited ages of its own year. Any other
    takes its own age in the nearest years. With no `recruited`, F will be scaled by selectivity,
    so any age of the same year serves. Cells with no catch say nothing about F.
    """
    index = np.arange(catch.size).reshape(catch.shape)
    caught = catch > 0
    solved = caught & ~terminal
    found = []
    for year, age in np.argwhere(cells):
        younger = index[year, recruited:age][caught[year, recruited:age]][-YOUNGER_AGES:]
        older = index[year, :-1][(caught & ~cells)[year, :-1] & (recruited is None)][:YOUNGER_AGES]
        years = np.flatnonzero(solved[:, age])
        nearest = years[np.argsort(np.abs(years - year), kind="stable")][:NEARBY_YEARS]
        choices = (younger, older, index[nearest, age], index[year][solved[year]], index[solved])
        found.append(next((choice for choice in choices if choice.size), younger))
    return found


def steps(fishing: Array, terminal: Array) -> Array:
    """The log of F over F at the age before, by year and age; NaN unless both were solved."""
    logs = np.log(np.where((fishing > 0) & ~terminal, fishing, np.nan))
    return np.diff(logs, axis=1, prepend=np.nan)


def pattern(fishing: Array, terminal: Array, oldest: int, ratio: float) -> Array:
    """Relative F by age, from its mean step between ages. The `oldest` has `ratio` for its step."""
    by_year = steps(fishing, terminal)
    mean = np.nan_to_num(mean_where(by_year, np.isfinite(by_year), axis=0))
    mean[oldest] = np.log(ratio)
    return np.exp(mean.cumsum())


def selectivity(fishing: Array, catch: Array) -> Array:
    """S: each age's F summed over all years, relative to the last age but one (after eq 9.10).

    A year whose catch stops short of that age contributes its oldest age caught. The two
    oldest ages are fully selected.
    """
    yardstick = np.minimum(_oldest_caught(catch), catch.shape[1] - 2)
    pattern = fishing.sum(axis=0) / fishing[np.arange(len(catch)), yardstick].sum()
    pattern[-2:] = 1.0
    return pattern


def fully_selected(fishing: Array, catch: Array, first_age: int) -> Array:
    """Each year's F-bar: the mean of F/S from `first_age` to below its oldest age caught (9.12)."""
    ages = np.arange(catch.shape[1])
    used = (catch > 0) & (ages >= first_age) & (ages < _oldest_caught(catch)[:, None])
    pattern = selectivity(fishing, catch)
    return mean_where(fishing / np.where(pattern > 0, pattern, np.nan), used, axis=1)


def by_selectivity(fishing: Array, catch: Array, first_age: int) -> Array:
    """F = S × F-bar (eq 9.5), with no age more than fully selected."""
    pattern = np.minimum(selectivity(fishing, catch), 1.0)
    return np.outer(fully_selected(fishing, catch, first_age), pattern)


def _oldest_caught(catch: Array) -> Array:
    return catch.shape[1] - 1 - np.argmax(catch[:, ::-1] > 0, axis=1)
