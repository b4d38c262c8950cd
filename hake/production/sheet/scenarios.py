"""Catches for the year of the advice, and what each would do."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.production import advice
from hake.production.biomass import BiomassDraws
from hake.production.sheet.request import Timeline
from hake.production.state_space.fit import StateSpaceDraws
from hake.production.state_space.posterior import LIMIT, ices_fraction

# The limited rule stays within these multiples of the last catch or TAC.
STABLE = (0.7, 1.2)
AT_FMSY = "F = Fmsy"
REQUESTED = "Added scenario"


class Scenario(NamedTuple):
    """F is that of the year of the advice, and B that at its end. Both are medians.

    `change` is from the baseline, and NaN if that is zero. `p_exhausted` is the probability that
    the stock cannot give the catch.
    """

    name: str
    catch: float
    change: float
    f_over_fmsy: float
    b_over_bmsy: float
    p_above_fmsy: float
    p_below_bmsy: float
    p_below_limit: float
    p_exhausted: float


def under_rule(draws: BiomassDraws, timeline: Timeline) -> advice.Projection:
    """The year of the advice, if each draw were given its own catch under the ICES rule."""
    return advice.forward(draws, advice.AtRate(ices_fraction), 1, timeline.catches)


def scenarios(
    draws: StateSpaceDraws, timeline: Timeline, advised: float, own: Sequence[float]
) -> tuple[Scenario, ...]:
    """The advice comes first."""
    year, last, basis = timeline.baseline

    def median_at(fraction: Array) -> float:
        rule = advice.AtRate(lambda population, biomass: fraction, 50)
        return advice.project(draws, rule, 1, timeline.catches).catch[0, 0]

    catches = [("ICES rule (the advice)", advised)]
    if last:
        low, high = STABLE
        name = f"ICES rule within +{high - 1:.0%}/−{1 - low:.0%}"
        catches.append((name, float(np.clip(advised, low * last, high * last))))
    catches.append((AT_FMSY, median_at(draws["h_msy"])))
    if draws.fit.stock.catch[-1]:
        recent = draws["f_over_fmsy"] * draws["h_msy"]
        catches.append((f"F as in {draws.fit.stock.years[-1]}", median_at(recent)))
    catches += [(f"The {basis} of {year}", last)] * bool(last)
    catches += [("No catch", 0.0), *((REQUESTED, catch) for catch in sorted(set(own)))]
    return tuple(_scenario(draws, timeline, *named) for named in catches)


def _scenario(draws: StateSpaceDraws, timeline: Timeline, name: str, catch: float) -> Scenario:
    ahead = advice.project(draws, advice.schedule([catch]), 1, timeline.catches)
    status, last = ahead.biomass[1] / draws["b_msy"], timeline.baseline.amount
    return Scenario(
        name=name,
        catch=float(catch),
        change=float(catch / last - 1) if last else np.nan,
        f_over_fmsy=float(np.median(ahead.f_over_fmsy)),
        b_over_bmsy=float(np.median(status)),
        p_above_fmsy=float(1 - ahead.below_fmsy[0]),
        p_below_bmsy=float((status < 1).mean()),
        p_below_limit=float((status < LIMIT).mean()),
        p_exhausted=ahead.exhausted,
    )
