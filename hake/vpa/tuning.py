"""Rules for F in the last year. Each returns F by age, with NaN at ages it cannot tune."""

import numpy as np
from scipy.special import exprel

from hake.core.arrays import Array
from hake.vpa.data import Fleet
from hake.vpa.oldest import mean_where

EFFORT_YEARS = 5
FLEET_YEARS = 10
FEWEST_YEARS = 3
# No series of log catchability is trusted to better than this, however well a few points agree.
SMALLEST_SD = 0.2
LOWEST_CATCH_CURVE_F = 0.05


def _before_last(years: int) -> slice:
    return slice(-years - 1, -1)


def to_effort(fishing: Array, effort: Array, years: int) -> Array:
    """The last effort times the mean F per unit of effort in the years before (eq 9.15).

    Effort is by year, or by year and age.
    """
    effort = effort.reshape(len(fishing), -1)
    catchability = fishing / np.where(effort > 0, effort, np.nan)
    recent = catchability[_before_last(years)]
    return effort[-1] * mean_where(recent, recent > 0, axis=0)


def log_catchability(fleet: Fleet, numbers: Array, total_mortality: Array) -> Array:
    """The log of a fleet's catch per effort over the mean number alive while it fished."""
    assert fleet.catch is not None
    start, end = fleet.season
    present = numbers * np.exp(-start * total_mortality) * exprel((start - end) * total_mortality)
    exposure = fleet.effort[:, None] * present
    usable = (fleet.catch > 0) & (exposure > 0)
    return np.log(np.where(usable, fleet.catch, np.nan) / np.where(usable, exposure, np.nan))


def fleet_surprise(log_q: Array, years: int) -> tuple[Array, Array]:
    """By age, how far the last log catchability lies above its recent mean, and the weight.

    The weight is the inverse of the variance of that difference; zero without enough years.
    """
    recent = log_q[_before_last(years)]
    seen = np.isfinite(recent)
    count = seen.sum(axis=0)
    usable = (count >= min(FEWEST_YEARS, years)) & np.isfinite(log_q[-1])
    mean = mean_where(recent, seen, axis=0)
    variance = np.nansum((recent - mean) ** 2, axis=0) / np.maximum(count - 1, 1)
    weight = count / (count + 1) / np.maximum(variance, SMALLEST_SD**2)
    return np.where(usable, log_q[-1] - mean, 0.0), np.where(usable, weight, 0.0)


def to_fleets(
    fleets: tuple[Fleet, ...], numbers: Array, fishing: Array, natural: Array, years: int
) -> Array:
    """A step towards the F at which the fleets' catchability is unchanged (Laurec-Shepherd).

    A survey that catches more than expected means more fish, and so a lower F. The step is
    shortened at high F, where the numbers left late in the year respond sharply.
    """
    logs = [log_catchability(fleet, numbers, fishing + natural) for fleet in fleets]
    surprise, weight = np.stack([fleet_surprise(log_q, years) for log_q in logs], axis=1)
    total = weight.sum(axis=0)
    combined = (surprise * weight).sum(axis=0) / np.where(total > 0, total, np.nan)
    return fishing[-1] * np.exp(-combined / (1 + fishing[-1]))


def catch_curve_f(catch: Array, natural: Array, ages: slice, years: int) -> float:
    """Z - M, where Z is the median rate at which recent cohorts' catches fell at these ages."""
    recent = _before_last(years)
    before, after = catch[recent, :-1][:, ages], catch[1:, 1:][-years:, ages]
    both = (before > 0) & (after > 0)
    if not both.any():
        return np.nan
    return float(
        np.median(np.log(before[both] / after[both]) - natural[recent, :-1][:, ages][both])
    )


def to_level(fishing: Array, level: float, ages: slice, years: int) -> Array:
    """The recent pattern of F by age, scaled so that its mean at these ages is `level`."""
    pattern = to_effort(fishing, np.ones(len(fishing)), years)
    return level * pattern / mean_where(pattern[ages], pattern[ages] > 0, axis=0)
