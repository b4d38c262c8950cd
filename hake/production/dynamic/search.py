"""Find the best fit to each data set, with no start values from the user."""

from itertools import product

import numpy as np

from hake.core.arrays import Array
from hake.production.dynamic.likelihood import Data
from hake.production.dynamic.model import K_RANGE
from hake.production.fitter import TOLERANCE, Minima, minimise

_TRIAL_K = np.log(np.geomspace(1.0, K_RANGE[1], 48))
# Trial points are scored in blocks of about this many, which bounds the memory.
_BLOCK = 6000


def search(data: Data, hold: dict[str, float] | None = None) -> Minima:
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
    scores = deviance_at(
        data,
        np.tile(grid.reshape(len(grid), -1), len(data)),
        np.repeat(np.arange(len(data)), grid[0].size),
    )
    best_k = scores.reshape(len(data), per_set, -1).argmin(-1)
    starts = grid[:, np.arange(per_set), best_k].reshape(len(grid), -1)

    found = best_of(descend(data.repeated(per_set), starts, bounds=(lower, upper)), per_set)
    for _ in range(3):  # a narrow, curved valley can outlast one search
        if not found.converged.all():
            found = descend(data, found.points, bounds=(lower, upper))
    return found


def descend(
    data: Data,
    starts: Array,
    tolerance: float = TOLERANCE,
    bounds: tuple[Array, Array] | None = None,
) -> Minima:
    """The minimum nearest to each data set's start."""
    powers = np.array([[parameter.power] for parameter in data.model.parameters.values()])
    return minimise(data.objective, starts, *(bounds or data.model.bounds), tolerance, powers)


def best_of(found: Minima, group: int) -> Minima:
    """The best of each run of `group` minima. Of two that tie, the converged one wins."""
    rank = (found.deviance + 1e-3 * ~found.converged).reshape(-1, group)
    return found[rank.argmin(1) + group * np.arange(len(rank))]


def deviance_at(data: Data, points: Array, sets: Array) -> Array:
    """The deviance of each point against its data set, infinite where the model breaks down."""
    blocks = np.array_split(np.arange(len(sets)), len(sets) // _BLOCK + 1)
    with np.errstate(all="ignore"):
        scores = [data.objective(points[:, None, block], sets[block])[1] for block in blocks]
    return np.nan_to_num(np.concatenate(scores), nan=np.inf, posinf=np.inf)
