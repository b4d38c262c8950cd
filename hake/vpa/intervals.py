"""Intervals for a VPA, by resampling its tuning residuals and, if asked, natural mortality."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from hake import words
from hake.core.arrays import Array, frozen
from hake.core.errors import FitError, InputError
from hake.vpa.analysis import solve
from hake.vpa.data import Fleet
from hake.vpa.estimates import Estimates
from hake.vpa.setup import Setup

SERIES = ("biomass", "spawning_biomass", "number", "recruitment", "mean_f")
LEVEL = 0.95
MOST_LOST = 0.1
# A drawn survey can show fewer fish than were caught. Dropping it would cut off the low tail.
HIGHEST_F = 3.0
# Of log terminal F in a replicate: far below the Monte Carlo error.
_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Intervals:
    """Percentile limits by year. `lower` and `upper` are empty if too many replicates were lost.

    number is that of all ages, and the other series are those of the result.
    """

    level: float
    replicates: int
    lost: int
    seed: int
    mortality_cv: float
    lower: dict[str, Array]
    upper: dict[str, Array]
    basis: str


def resample(
    result: Estimates, setup: Setup, replicates: int, seed: int, mortality_cv: float
) -> Intervals:
    random, sd = np.random.default_rng(seed), np.sqrt(np.log1p(mortality_cv**2))
    found, ceiling = [], max(HIGHEST_F, result.fishing_mortality[setup.terminal].max())
    for _ in range(replicates):
        fleets = tuple(
            _resampled(fleet, result.tuning_residuals[fleet.name], setup.tuning_years, random)
            for fleet in setup.fleets
        )
        trial = replace(setup, fleets=fleets, natural=setup.natural * random.lognormal(0, sd))
        with suppress(FitError, InputError):
            again = Estimates(trial, *solve(trial, result.fishing_mortality, _TOLERANCE, ceiling))
            number = again.numbers.sum(axis=1)
            found.append([number if s == "number" else getattr(again, s) for s in SERIES])
    lost = replicates - len(found)
    lower, upper = {}, {}
    if lost <= MOST_LOST * replicates:
        limits = np.quantile(found, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0, method="weibull")
        lower, upper = (dict(zip(SERIES, map(frozen, side), strict=True)) for side in limits)
    basis = _basis(setup, replicates - lost, mortality_cv)
    return Intervals(LEVEL, replicates, lost, seed, mortality_cv, lower, upper, basis)


def _resampled(fleet: Fleet, residuals: Array, years: int, random: np.random.Generator) -> Fleet:
    """The fleet with each year's residuals replaced by those of one of the tuning years.

    Whole years are drawn, because a survey's errors are alike at all ages. The last year is no
    donor, since tuning has shrunk its residuals.
    """
    pool = residuals[-years - 1 : -1]
    pool = pool[np.isfinite(pool).any(axis=1)]
    if not len(pool):
        return fleet
    drawn = pool[random.integers(len(pool), size=len(residuals))]
    for age, column in enumerate(pool.T):
        if (seen := column[np.isfinite(column)]).size:
            gaps = np.isnan(drawn[:, age])
            drawn[gaps, age] = random.choice(seen, gaps.sum())
    # The spread of a few years is itself uncertain, which gives the draws the tails of Student's t.
    freedom = max(len(pool) - 1, 1)
    change = np.nan_to_num(drawn * np.sqrt(len(pool) / random.chisquare(freedom)) - residuals)
    if fleet.catch is None:
        return replace(fleet, effort=fleet.effort[:, None] * np.exp(-change))
    return replace(fleet, catch=fleet.catch * np.exp(change))


def _basis(setup: Setup, count: int, mortality_cv: float) -> str:
    varied = ["resample the tuning residuals"] * bool(setup.fleets)
    varied += [f"vary natural mortality with a c.v. of {mortality_cv:g}"] * bool(mortality_cv)
    omitted = ["the catches", "ageing", "mass", "maturity", "the rule for F at the oldest age"]
    omitted += ["natural mortality"] * (not mortality_cv)
    omitted += ["any trend in catchability" if setup.fleets else "terminal F"]
    return (
        f"The {words.percent(LEVEL)} intervals come from {count} replicates, which "
        f"{words.listed(varied)}. They leave out error in {words.listed(omitted)}, so they are "
        "too narrow, above all in the early years."
    )


def doubts(intervals: Intervals | None, asked: int) -> list[str]:
    if intervals is None:
        return [
            "There are no intervals: terminal F is not tuned, so there are no residuals to "
            "resample. hake vpa --mortality-cv gives the effect of natural mortality alone."
        ] * bool(asked)
    return [
        f"There are no intervals: {intervals.lost} of {intervals.replicates} replicates did not "
        "converge. These data hardly fix terminal F."
    ] * (not intervals.lower)
