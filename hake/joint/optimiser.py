"""Newton's method with bounds, in coordinates that suit a heavily fished stock.

A depleted stock's recent biomass is a small difference between large production and large
catches, so it is extremely sensitive to K: a change of 0.01% can move it by a third. In terms of
K the likelihood is a narrow, curved ravine beside a cliff. So the search does not move K. It
moves each stock's *size*, the log of its harmonic mean spawning biomass, and solves for the K
that gives that size. The minimum is the same, but the ravine is gone and no step can make a
stock collapse.

Below, `x` is the model's vector, and `u` is the same with size in the place of ln K.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from hake.core.arrays import Array

# A minimum has no slope steeper than this, and curves upward by more than this in every direction.
GRADIENT_TOLERANCE = 1e-4
CURVATURE_TOLERANCE = 1e-5
_HESSIANS, _STEPS = 30, 20


class Objective(Protocol):
    def value(self, x: Array) -> Array: ...
    def jacobian(self, x: Array) -> Array: ...
    def hessian(self, x: Array, mixture: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Minimum:
    """Where a search ended. `gradient` and `hessian` are for the parameters marked `free`."""

    x: Array
    value: float
    free: Array
    on_bound: Array  # -1 at the lower limit, +1 at the upper and 0 otherwise
    gradient: Array
    hessian: Array
    basis: Array  # the change in x for a change in each free element of u

    @classmethod
    def at(cls, x: Array) -> "Minimum":
        """A point that is taken as given, with every parameter fixed."""
        free, nothing = np.zeros(len(x), dtype=bool), np.zeros((len(x), 0))
        return cls(x, np.nan, free, free.astype(int), np.zeros(0), nothing[:0], nothing)

    @property
    def steepest(self) -> float:
        return float(np.abs(self.gradient).max(initial=0.0))

    @property
    def least_curvature(self) -> float:
        return float(np.linalg.eigvalsh(self.hessian).min(initial=np.inf))

    @property
    def converged(self) -> bool:
        return self.steepest < GRADIENT_TOLERANCE and self.least_curvature > CURVATURE_TOLERANCE


class _Point(NamedTuple):
    x: Array
    u: Array
    value: float


class _Slope(NamedTuple):
    gradient: Array  # in u
    basis: Array  # dx/du


@dataclass(frozen=True)
class Search:
    """`low` and `high` limit u. Stock `stocks[i]` has its estimated ln K at `sizes[i]`."""

    objective: Objective
    low: Array
    high: Array
    sizes: Array
    stocks: Array

    def minimise(self, start: Array, known: Sequence[Minimum] = ()) -> Minimum | None:
        """Search from `start`. None means that the model could not be evaluated.

        A Hessian costs as much as twenty steps, so each one is kept up to date by the BFGS
        formula for a run of steps before the next is computed. A search that arrives at a `known`
        minimum returns that one.
        """
        point, damping = self._point(start), 10.0
        slope = self._slope(point)
        for hessians in range(1, _HESSIANS + 1):
            for minimum in known:
                near = np.abs(point.x - minimum.x).max() < 0.02
                if near and abs(point.value - minimum.value) < 1e-3:
                    return minimum
            hessian = self._hessian(point, slope)
            if not (np.isfinite(point.value) and np.isfinite(hessian).all()):
                return None
            free = self._free(point, slope)
            if hessians == _HESSIANS or self._level(point, slope):
                break
            before = point
            point, slope, damping = self._descend(point, slope, hessian, free, damping)
            if point is before:
                break
        side = self._side(point)
        free &= (side == 0) | (np.abs(slope.gradient) > GRADIENT_TOLERANCE)
        on_bound = side * ((self.low < self.high) & ~free)
        derivatives = slope.gradient[free], hessian[np.ix_(free, free)], slope.basis[:, free]
        return Minimum(point.x, point.value, free, on_bound, *derivatives)

    def hessian_beside(self, minimum: Minimum, growth: Array) -> Array:
        """The Hessian where each stock is larger than at the minimum by `growth`, in logs."""
        point = self._point(minimum.x)
        step = np.zeros_like(point.u)
        step[self.sizes] = growth[self.stocks]
        beside = self._reach(point, self._slope(point), step)
        return self._hessian(beside, self._slope(beside))[np.ix_(minimum.free, minimum.free)]

    def _point(self, x: Array) -> _Point:
        outputs, u = self.objective.value(x), x.copy()
        u[self.sizes] = outputs[1 + self.stocks]
        return _Point(x, u, float(outputs[0]))

    def _slope(self, point: _Point) -> _Slope:
        jacobian, basis = self.objective.jacobian(point.x), np.eye(len(point.x))
        own = jacobian[1 + self.stocks, self.sizes]
        basis[self.sizes] = -jacobian[1 + self.stocks] / own[:, None]
        basis[self.sizes, self.sizes] = 1 / own
        return _Slope(jacobian[0] @ basis, basis)

    def _hessian(self, point: _Point, slope: _Slope) -> Array:
        """In u. The sizes' own curvature in x comes off, in proportion to the slope along each."""
        mixture = np.zeros(len(self.objective.value(point.x)))
        mixture[0], mixture[1 + self.stocks] = 1.0, -slope.gradient[self.sizes]
        hessian = slope.basis.T @ self.objective.hessian(point.x, mixture) @ slope.basis
        return (hessian + hessian.T) / 2

    def _side(self, point: _Point) -> Array:
        return (point.u >= self.high - 1e-7) * 1 - (point.u <= self.low + 1e-7)

    def _free(self, point: _Point, slope: _Slope) -> Array:
        """The estimated parameters, less those that press against a limit."""
        return (self.low < self.high) & (self._side(point) * slope.gradient >= 0)

    def _level(self, point: _Point, slope: _Slope, among: Array | bool = True) -> bool:
        steepest = np.abs(slope.gradient[self._free(point, slope) & among]).max(initial=0.0)
        return bool(steepest < GRADIENT_TOLERANCE / 5)

    def _descend(
        self, point: _Point, slope: _Slope, hessian: Array, free: Array, damping: float
    ) -> tuple[_Point, _Slope, float]:
        """A run of Levenberg-Marquardt steps, with downward curvature treated as upward."""
        curvatures, directions = np.linalg.eigh(hessian[np.ix_(free, free)])
        matrix = (directions * np.abs(curvatures)) @ directions.T
        step = np.zeros_like(point.u)
        for _ in range(_STEPS):
            gradient, limits = slope.gradient[free], (self.low - point.u, self.high - point.u)
            damped = matrix + damping * np.eye(len(matrix))
            step[free] = move = _bounded_step(damped, gradient, limits[0][free], limits[1][free])
            expected = -(gradient @ move + move @ matrix @ move / 2)
            trial = self._reach(point, slope, step) if np.abs(move).max() <= 2 else point
            gain = point.value - trial.value
            # Close to the minimum, the gain is lost in rounding and the step is safe.
            if not (gain > 0.05 * expected > 0 or (0 < expected < 1e-8 and gain > -1e-8)):
                damping = max(4 * damping, 1e-2)
                continue
            damping *= 0.3 if gain > 0.7 * expected else 1.0 if gain > 0.3 * expected else 2.0
            point, slope, damping = trial, self._slope(trial), max(damping, 1e-8)
            if self._level(point, slope, free):
                break
            change, pull = slope.gradient[free] - gradient, matrix @ move
            if change @ move > 0.1 * pull @ move > 0:
                matrix += np.outer(change, change) / (change @ move)
                matrix -= np.outer(pull, pull) / (pull @ move)
        return point, slope, damping

    def _reach(self, start: _Point, tangent: _Slope, step: Array) -> _Point:
        """Take a step in u, solving for each ln K by bracketed secants. Size rises with K."""
        at, u = self.sizes, np.clip(start.u + step, self.low, self.high)
        x, slope = u.copy(), tangent.basis[at, at]
        x[at] = start.x[at] + tangent.basis[at] @ step
        below, above = np.full(len(at), -np.inf), np.full(len(at), np.inf)
        point, stride = self._point(x), 0.01
        for _ in range(60):
            miss, here = point.u[at] - u[at], point.x[at]
            solved = np.abs(miss) < 1e-9
            if solved.all() or not np.isfinite(miss).all():
                break
            below, above = np.where(miss < 0, here, below), np.where(miss > 0, here, above)
            bracketed = np.isfinite(below + above)
            target = here - np.clip(miss * slope, -stride, stride)
            inside = (below < target) & (target < above)
            fallback = np.where(bracketed, (below + above) / 2, here - np.sign(miss) * stride)
            x = point.x.copy()
            x[at] = np.where(solved, here, np.where(inside, target, fallback))
            following = self._point(x)
            slope = (x[at] - here) / (following.u[at] - point.u[at])
            point, stride = following, min(3 * stride, 1.0)
        return point


def _bounded_step(matrix: Array, gradient: Array, low: Array, high: Array) -> Array:
    """The Newton step, re-solved with each element that oversteps a limit held at that limit."""
    step, loose = np.zeros_like(gradient), np.ones(len(gradient), dtype=bool)
    while loose.any():
        pull = gradient[loose] + matrix[np.ix_(loose, ~loose)] @ step[~loose]
        step[loose] = -np.linalg.solve(matrix[np.ix_(loose, loose)], pull)
        over = (step < low) | (step > high)
        if not over.any():
            break
        step, loose = np.clip(step, low, high), loose & ~over
    return step
