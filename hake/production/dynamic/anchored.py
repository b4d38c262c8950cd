"""A search for stocks that were long overfished, with one year's depletion standing in for K.

Below Bmsy a stock under given catches is unstable: a small change in K grows year by year, often
a millionfold, until the stock recovers or dies out. The good fits then lie along a curved valley
in r and K that is too narrow to follow. So this search moves the depletion in the most sensitive
year, the anchor, and solves for the K and the path that lead there. The likelihood is the same,
and in those terms its valley is wide.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hake.core.arrays import Array
from hake.production.dynamic.likelihood import Data
from hake.production.fitter import Minima, minimise
from hake.production.population import FLOOR

# The position of K among the parameters.
_K = 1
_ANCHOR_BOUNDS = np.log([FLOOR, 5.0])
# Where a start dies out, its path is guessed to stay at this depletion.
_GUESS = 0.2
_ITERATIONS = 25
_NEWTON_STEPS = 12
# Newton's method stops after a step of this relative size, which leaves about its square.
_SETTLED = 1e-5
_DIFFERENCE = 1e-7
# The information takes log K to move by at least this much with the log of the anchor. Its
# standard error cannot show the difference, and the matrix stays invertible.
_LEAST_RESPONSE = 1e-4


@dataclass(frozen=True)
class Optima(Minima):
    """Minima in terms of K. `path` is B/K by year where it was solved for, and otherwise NaN.

    It is kept because running such a stock forward from r and K would magnify their rounding.
    """

    path: Array

    @classmethod
    def unanchored(cls, found: Minima, data: Data) -> "Optima":
        path = np.full((len(data.model.stock.years) + 1, len(data)), np.nan)
        return cls(found.points, found.deviance, found.converged, found.information, path)


def descend_anchored(
    data: Data, starts: Optima, lower: Array, upper: Array, tolerance: float, powers: Array
) -> Optima:
    """The minimum nearest to each start. The bounds and powers are those of a search in K."""
    with np.errstate(all="ignore"):
        problem = _Anchored.around(data, starts, (lower[_K, 0], upper[_K, 0]))
        anchors = np.log(problem.guide[problem.year, np.arange(len(data))])
        found = minimise(
            problem.objective,
            _with_k(starts.points, anchors),
            _with_k(lower, _ANCHOR_BOUNDS[0]),
            _with_k(upper, _ANCHOR_BOUNDS[1]),
            tolerance,
            _with_k(powers, 0),
            _ITERATIONS,
        )
        return problem.optima(found)


def _fitted_years(data: Data) -> Array:
    return np.arange(len(data.model.stock.years) + 1)[:, None] <= data.last + 1


def _with_k(points: Array, row: Any) -> Array:
    changed = points.astype(float)
    changed[_K] = row
    return changed


@dataclass(frozen=True)
class _Anchored:
    """Paths are B/K by year, and `load` is the largest catch over K.

    Each data set has a `guide` path and load, from which others are solved, and an anchor `year`.
    """

    data: Data
    guide: Array
    load: Array
    year: Array
    k_bounds: tuple[float, float]

    @classmethod
    def around(cls, data: Data, starts: Optima, k_bounds: tuple[float, float]) -> "_Anchored":
        values = data.model.values(starts.points[:, None])
        path = data.model.run(values, data.last, starts.path[:, None])[0] / values["K"]
        dies = (_fitted_years(data)[:, None] & ~(path > 10 * FLOOR)).any(0)
        fallen = np.logical_or.accumulate(~(path > _GUESS))
        path, load = np.where(dies & fallen, _GUESS, path), np.exp(-starts.points[_K])
        _, response = _linearised(data, values, path, load, data.last)
        year = np.nan_to_num(np.abs(response / path)[:, 0]).argmax(0)
        return cls(data, path[:, 0], load, year, k_bounds)

    def objective(self, points: Array, sets: Array) -> tuple[list[Array], Array]:
        model = self.data.model
        path, log_k = self._solve(points, sets)
        values = model.values(_with_k(points, log_k))
        return self.data.score(values, path * values["K"], np.zeros_like(log_k), sets)

    def optima(self, found: Minima) -> Optima:
        size, sets = len(found.points), np.arange(len(self.data))
        nudges = _DIFFERENCE * np.eye(size, size + 1, 1)
        path, log_k = self._solve(found.points[:, None] + nudges[..., None], sets)
        slopes = (log_k[1:] - log_k[0]) / _DIFFERENCE
        response = np.copysign(np.maximum(np.abs(slopes[_K]), _LEAST_RESPONSE), slopes[_K])
        # The derivatives of the anchored parameters by the usual ones.
        change = np.eye(size)[..., None].repeat(len(sets), -1)
        change[_K] = _with_k(-slopes, 1) / response
        information = np.einsum("ipb,ijb,jqb->pqb", change, found.information, change)
        points = _with_k(found.points, log_k[0])
        path = np.where(_fitted_years(self.data), path[:, 0], np.nan)
        return Optima(points, found.deviance, found.converged, information, path)

    def _solve(self, points: Array, sets: Array) -> tuple[Array, Array]:
        """The paths through the anchors, and log K. They are NaN where there is no such stock."""
        path, load = self.guide.take(sets, 1)[:, None], self.load[None, sets]
        # The other variants are one short step from the first.
        for variants in (points[:, :1], points):
            path, load = self._newton(variants, sets, path, load)
        log_k = -np.log(load)
        inside = (self.k_bounds[0] <= log_k[0]) & (log_k[0] <= self.k_bounds[1])
        return path, np.where(inside, log_k, np.nan)

    def _newton(self, points: Array, sets: Array, path: Array, load: Array) -> tuple[Array, Array]:
        """Correct every year of the path at once, so that no error has the time to grow."""
        values, target = self.data.model.values(points), np.exp(points[_K])
        year, last = self.year[None, None, sets], self.data.last[sets]
        path = np.broadcast_to(path, (len(path), *target.shape)).copy()
        path[0] = values["initial_depletion"]
        for _ in range(_NEWTON_STEPS):
            mend, response = _linearised(self.data, values, path, load, last)
            reached = np.take_along_axis(path + mend, year, 0)[0]
            extra = (target - reached) / np.take_along_axis(response, year, 0)[0]
            step = mend + extra * response
            path, load = np.maximum(path + step, path / 10), load + extra
            moving = np.abs(step / path).max(0) > _SETTLED
            if not moving.any():
                break
        return path, np.where(moving, np.nan, load)


def _linearised(
    data: Data, values: dict[str, Any], path: Array, load: Array, last: Array
) -> tuple[Array, Array]:
    """To first order: the change that makes a path obey the model, and its slope by the load.

    Both are zero after the year that follows `last`.
    """
    model = data.model
    population = replace(model.population(values), K=1.0)
    years = np.arange(len(path) - 1)
    lagged = path[:-1]
    if population.lag:
        lagged = np.array([population.lagged(path[: year + 1]) for year in years])
    rates = np.array(model.rates(values))
    growth = population.growth(lagged, rates)
    nudge = _DIFFERENCE * lagged
    slope = (population.growth(lagged + nudge, rates) - growth) / nudge
    catch = (model.stock.catch / model.stock.catch.max())[:, None, None]

    changes = np.zeros((len(path), 2, *path.shape[1:]))
    changes[1:, 0], changes[1:, 1] = path[:-1] + growth - load * catch - path[1:], -catch
    for year in years:
        changes[year + 1] += changes[year] + slope[year] * population.lagged(changes[: year + 1])
    changes[1:] *= (years[:, None] <= last)[:, None, None]
    return changes[:, 0], changes[:, 1]
