"""Effort from vessels of unequal power, and effort out of equilibrium (Andrew 1986)."""

import numpy as np
from numpy.typing import ArrayLike

from hake.core.arrays import Array
from hake.production.curves import CURVES
from hake.production.equilibrium import Line
from hake.production.population import Population


def power_factor_cpue(catch: ArrayLike, effort: ArrayLike, power: ArrayLike) -> Array:
    """Total catch over total standard effort (eq. 3.1). Vessel classes run along the last axis."""
    return np.sum(catch, axis=-1) / np.sum(np.multiply(power, effort), axis=-1)


def pooled_cpue(catch: ArrayLike, effort: ArrayLike, mean_cpue: ArrayLike, standard: int) -> Array:
    """The catch-weighted mean of each class's CPUE over its own long-run mean (eq. 3.2).

    The result is in the units of the class at position `standard`.
    """
    relative = np.divide(catch, effort) / mean_cpue
    return (
        np.average(relative, axis=-1, weights=np.asarray(catch)) * np.asarray(mean_cpue)[standard]
    )


def steady_state_effort(effort: Array, cpue: Array, q: float) -> Array:
    """The effort that would have held the stock steady, in all years but the last (Appendix 4.3).

    It is less than the real effort when CPUE falls, since part of that effort mined the stock.
    """
    return effort[:-1] + np.diff(cpue) / cpue[:-1] / q


def simulate_fishery(model: str, effort: Array, h_msy: float = 0.2) -> tuple[Line, Array, Array]:
    """A stock with K = q = 1 under efforts given as multiples of the MSY effort, with no noise.

    Returns its true equilibrium line, and its effort and CPUE by year.
    """
    rate = h_msy / Population(CURVES[model], 1.0, 1.0).h_msy
    stock, history = Population(CURVES[model], rate, 1.0), [np.array(1.0)]
    for fraction in effort * h_msy:
        history.append(stock.step(history, fraction * history[-1])[0])
    return Line(model, 1.0, 1 / rate), effort * h_msy, np.array(history[:-1])
