"""Find the best fit to each data set, with no start values from the user."""

from itertools import product
from typing import Any

import numpy as np

from hake.core.arrays import Array
from hake.production.dynamic.anchored import Optima, descend_anchored
from hake.production.dynamic.likelihood import Data
from hake.production.dynamic.model import K_RANGE
from hake.production.fitter import TOLERANCE, minimise

_TRIAL_K = np.log(np.geomspace(1.0, K_RANGE[1], 48))
# The gap between the trial Ks that die out and those that survive is split this often and finely.
_ZOOMS, _ZOOM_POINTS = 6, 16
# Trial points are scored in blocks of about this many, which bounds the memory.
_BLOCK = 6000
# A search in r and K gives way to an anchored one after this many steps, or once the information
# on a log parameter shows the valley to be too narrow for it.
_BRIEF = 30
_STIFFEST = 1e8


def search(data: Data, hold: dict[str, float] | None = None) -> Optima:
    """Try a grid of the other parameters, each with its best K, refine all, and keep the best.

    `hold` fixes parameters at values in the fitter's own units.
    """
    parameters = data.model.parameters
    lower, upper = (bound.copy() for bound in data.model.bounds)
    axes = {name: np.log(parameter.starts) for name, parameter in parameters.items()}
    axes["K"] = _TRIAL_K
    for name, value in (hold or {}).items():
        position = list(parameters).index(name)
        lower[position] = upper[position] = np.log(value)
        axes[name] = np.log([value])

    # (parameters, starts, trial Ks)
    trial_k = axes.pop("K")
    others = np.array(list(product(*axes.values()))).T[..., None].repeat(len(trial_k), -1)
    grid = np.clip(np.insert(others, 1, trial_k, axis=0), lower[..., None], upper[..., None])
    per_set = grid.shape[1]
    starts = _with_best_k(data, np.tile(grid, (1, len(data), 1)), 0 if hold else _ZOOMS)

    found = best_of(descend(data.repeated(per_set), starts, bounds=(lower, upper)), per_set)
    for _ in range(3):  # a narrow, curved valley can outlast one search
        if (left := np.flatnonzero(~found.converged)).size:
            found.improve(left, descend(data[left], found.points[:, left], bounds=(lower, upper)))
    return found


def _with_best_k(data: Data, grid: Array, zooms: int) -> Array:
    """Each start with the best of its trial Ks, or of more near the least K that survives.

    The fit of a long-overfished stock lies just above that edge.
    """
    starts = np.arange(grid.shape[1])
    sets = starts // (len(starts) // len(data))
    best, least = grid[..., 0], np.full(len(starts), np.inf)
    for _ in range(zooms + 1):
        scored = _scored(data, grid.reshape(len(grid), -1), sets.repeat(grid.shape[2]))
        deviance, shortfall = scored.reshape(2, len(starts), -1)
        best = np.where(deviance.min(1) < least, grid[:, starts, deviance.argmin(1)], best)
        least = np.minimum(least, deviance.min(1))
        alive = (shortfall == 0).argmax(1)
        dead = np.maximum(alive - 1, 0)
        grid = np.linspace(grid[:, starts, dead], grid[:, starts, alive], _ZOOM_POINTS, axis=-1)
    return best


def descend(
    data: Data,
    starts: Array,
    tolerance: float = TOLERANCE,
    bounds: tuple[Array, Array] | None = None,
) -> Optima:
    """The minimum nearest to each data set's start."""
    powers = np.array([[parameter.power] for parameter in data.model.parameters.values()])
    settings = (*(bounds or data.model.bounds), tolerance, powers)

    def plainly(data: Data, starts: Array, **limits: Any) -> Optima:
        return Optima.unanchored(minimise(data.objective, starts, *settings, **limits), data)

    found = plainly(data, starts, iterations=_BRIEF, stiffest=_STIFFEST)
    # The most sensitive year moves as the fit does, so the anchor is chosen afresh.
    for _ in range(3):
        if (left := np.flatnonzero(~found.converged)).size:
            found.improve(left, descend_anchored(data[left], found[left], *settings))
    # No anchor suits a stock that dies out, or one whose K is on a bound.
    if (left := np.flatnonzero(~found.converged)).size:
        found.improve(left, plainly(data[left], found.points[:, left]))
    return found


def best_of(found: Optima, group: int) -> Optima:
    """The best of each run of `group` minima."""
    rank = found.rank.reshape(-1, group)
    return found[rank.argmin(1) + group * np.arange(len(rank))]


def deviance_at(data: Data, points: Array, sets: Array) -> Array:
    """The deviance of each point against its data set, infinite where the model breaks down."""
    return _scored(data, points, sets)[0]


def _scored(data: Data, points: Array, sets: Array) -> Array:
    """The deviance and the shortfall of each point."""
    scores = np.empty((2, len(sets)))
    for block in np.array_split(np.arange(len(sets)), len(sets) // _BLOCK + 1):
        with np.errstate(all="ignore"):
            values = data.model.values(points[:, None, block])
            biomass, shortfall = data.model.run(values, data.last[sets[block]])
            scores[:, block] = data.score(values, biomass, shortfall, sets[block])[1], shortfall[0]
    return np.nan_to_num(scores, nan=np.inf, posinf=np.inf)
