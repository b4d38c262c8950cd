"""Hessian-based intervals for any result, by the delta method, and draws of the parameters.

The Hessian is exact. A result's slope along each principal axis of the covariance is a central
difference over a tiny fraction of a standard error, with all axes in one NumPy batch.
"""

from itertools import islice
from statistics import NormalDist

import numpy as np
import scipy  # which loads its parts on first use
from numpy.random import Generator

from hake.core.arrays import Array
from hake.core.errors import FitError
from hake.joint import likelihood, model, population
from hake.joint.case import Case
from hake.joint.design import Design, parameters
from hake.joint.optimiser import Minimum
from hake.joint.search import TOUCHING, scaled

LEVEL = 0.9
_STEP = 1e-5
_Z = NormalDist().inv_cdf((1 + LEVEL) / 2)


def neighbours(minimum: Minimum) -> Array:
    """Parameter vectors either side of the minimum. Those on a bound stay on it."""
    curvatures, directions = np.linalg.eigh(minimum.hessian)
    axes = (minimum.basis @ directions / np.sqrt(curvatures)).T
    return minimum.x + _STEP * np.concatenate([axes, -axes])


def standard_error(nearby: Array, axis: int = 0) -> Array:
    """The standard error of a result, from its values at the `neighbours` along `axis`."""
    ahead, behind = np.split(nearby, 2, axis=axis)
    return np.sqrt(((ahead - behind) ** 2).sum(axis)) / (2 * _STEP)


def interval(estimate: Array, nearby: Array | None, axis: int = 0) -> tuple[Array, Array]:
    """A log-normal interval. It is NaN for what was not estimated, or if there is no Hessian."""
    if nearby is None:
        return estimate * np.nan, estimate * np.nan
    with np.errstate(all="ignore"):
        error = standard_error(np.log(nearby), axis)
        factor = np.where(error > 1e-7, np.exp(_Z * error), np.nan)
        return estimate / factor, estimate * factor


def draws(case: Case, design: Design, minimum: Minimum, count: int, rng: Generator) -> Array:
    """Parameter vectors from the normal approximation, where it is best: in the search's terms.

    So each stock's size is drawn, and its K is solved for. Every K must be estimated. Parameters
    are held within their limits. A draw is dropped if it cannot give the recorded catches, or if it
    fits worse than 999 in 1000 would were the approximation exact.
    """
    low, high = (scaled(parameters(case), field) for field in ("low", "high"))
    curvatures, directions = np.linalg.eigh(minimum.hessian)
    steps = np.zeros((8 * count, len(minimum.x)))
    noise = rng.standard_normal((len(steps), len(curvatures)))
    # The symmetric root of the covariance does not depend on the signs of the directions.
    steps[:, minimum.free] = noise @ (directions / np.sqrt(curvatures)) @ directions.T

    at, best = design.stocks.K_sp_at, model.history(minimum.x, design)
    x, size = np.clip(minimum.x + steps, low, high), _size(best) + steps[:, at]
    x[:, at] = minimum.x[at]
    with np.errstate(all="ignore"):
        for stride in 2.0 ** -np.arange(26):
            x[:, at] += np.where(_size(model.history(x, design)) > size, -stride, stride)
        past = model.history(x, design)
    peak = max(best.fishing.asked.max(), population.HARVEST_LIMIT) + TOUCHING
    x = x[past.fishing.asked.max((0, 2, 3)) <= peak]
    worst = minimum.value + scipy.special.chdtri(len(curvatures), 0.001) / 2
    pasts = ((row, model.history(row, design)) for row in x)
    good = (row for row, p in pasts if likelihood.components(p, design) @ design.weights < worst)
    kept = list(islice(good, count))
    if len(kept) < count:
        raise FitError(f"Too few draws of case {case.name} fit the data.")
    return np.array(kept)


def _size(past: model.History) -> Array:
    """The log of each stock's harmonic mean spawning biomass."""
    return -np.log((1 / population.spawning_biomass(past.biology, past.numbers)).mean(0))
