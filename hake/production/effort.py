"""Effort from vessels of unequal power, and effort out of equilibrium (Andrew 1986)."""

import numpy as np
from numpy.typing import ArrayLike

from hake.arrays import Array


def power_factor_cpue(catch: ArrayLike, effort: ArrayLike, power: ArrayLike) -> Array:
    """Total catch over total standard effort (eq. 3.1). Vessel classes run along the last axis."""
    return np.sum(catch, axis=-1) / np.sum(np.multiply(power, effort), axis=-1)


def pooled_cpue(catch: ArrayLike, effort: ArrayLike, mean_cpue: ArrayLike, standard: int) -> Array:
    """The catch-weighted mean of each class's CPUE over its own long-run mean (eq. 3.2).

    The result is in the units of the class at position `standard`.
    """
    relative = np.divide(catch, effort) / mean_cpue
    return np.average(relative, axis=-1, weights=catch) * np.asarray(mean_cpue)[standard]


def steady_state_effort(effort: Array, cpue: Array, q: float) -> Array:
    """The effort that would have held the stock steady, in all years but the last (Appendix 4.3).

    It is less than the real effort when CPUE falls, since part of that effort mined the stock.
    """
    return effort[:-1] + np.diff(cpue) / cpue[:-1] / q
