"""Newton's method with bounds, in coordinates that suit a heavily fished stock.

A depleted stock's recent biomass is a small difference between large production and large
catches, so it is extremely sensitive to K: a change of 0.01% can move it by a third. In terms of
K the likelihood is a narrow, curved ravine beside a cliff. So the search does not move K. It
moves each stock's *size*, the log of its harmonic mean spawning biomass, and solves for the K
that gives that size. The minimum is the same, but the ravine is gone and no step can make a
stock collapse.

Below, `x` is the model's vector, and `u` is the same with size in the place of ln K.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from hake.arrays import Array

# A minimum has no slope steeper than this, and curves upward by more than this in every direction.
GRADIENT_TOLERANCE = 1e-4
CURVATURE_TOLERANCE = 1e-5
_ITERATIONS = 150


class Objective(Protocol):
    def value(self, x: Array) -> Array: ...
    def curvature(self, x: Array, mixture: Array) -> tuple[Array, Array]: ...


@dataclass(frozen=True)
class Minimum:
    """Where a search ended. `gradient` and `hessian` are for the parameters marked `free`."""

    x: Array
    value: float
    iterations: int
    free: Array
    on_bound: Array  # -1 at the lower limit, +1 at the upper and 0 otherwise
    gradient: Array
    hessian: Array
    basis: Array  # the change in x for a change in each free element of u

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


@dataclass(frozen=True)
class Search:
    """`low` and `high` limit u. Stock `stocks[i]` has its estimated ln K at `sizes[i]`."""

    objective: Objective
    low: Array
    high: Array
    sizes: Array
    stocks: Array

    def minimise(self, start: Array) -> Minimum | None:
        """Search from `start`. None means that the model could not be evaluated."""
        point, damping = self._point(start), 10.0
        for iteration in range(_ITERATIONS + 1):
            gradient, hessian, basis = self._derivatives(point)
            if not (np.isfinite(point.value) and np.isfinite(hessian).all()):
                return None
            side = (point.u >= self.high - 1e-7) * 1 - (point.u <= self.low + 1e-7)
            free = (self.low < self.high) & (side * gradient >= 0)
            if iteration == _ITERATIONS or np.abs(gradient[free]).max(initial=0.0) < 1e-5:
                break
            better, damping = self._improve(point, gradient, hessian, basis, free, damping)
            if better is None:
                break
            point = better
        free &= (side == 0) | (np.abs(gradient) > GRADIENT_TOLERANCE)
        on_bound = side * ((self.low < self.high) & ~free)
        derivatives = gradient[free], hessian[np.ix_(free, free)], basis[:, free]
        return Minimum(point.x, point.value, iteration, free, on_bound, *derivatives)

    def _point(self, x: Array) -> _Point:
        outputs, u = self.objective.value(x), x.copy()
        u[self.sizes] = outputs[1 + self.stocks]
        return _Point(x, u, float(outputs[0]))

    def _derivatives(self, point: _Point) -> tuple[Array, Array, Array]:
        """The gradient and Hessian in u, and dx/du.

        The Hessian needs the slope λ of the objective along each size, before the exact gradient
        is known. A difference does for that, since λ is zero at the minimum.
        """
        mixture = np.zeros(len(self.objective.value(point.x)))
        mixture[0] = 1.0
        for at, stock in zip(self.sizes, self.stocks, strict=True):
            nudge = 1e-7 * (np.arange(len(point.x)) == at)
            change = self.objective.value(point.x + nudge) - self.objective.value(point.x - nudge)
            mixture[1 + stock] = -change[0] / change[1 + stock]
        jacobian, hessian = self.objective.curvature(point.x, mixture)
        rows, basis = jacobian[1 + self.stocks], np.eye(len(point.x))
        own = rows[np.arange(len(rows)), self.sizes]
        basis[self.sizes] = -rows / own[:, None]
        basis[self.sizes, self.sizes] = 1 / own
        hessian = basis.T @ hessian @ basis
        return jacobian[0] @ basis, (hessian + hessian.T) / 2, basis

    def _improve(
        self,
        point: _Point,
        gradient: Array,
        hessian: Array,
        basis: Array,
        free: Array,
        damping: float,
    ) -> tuple[_Point | None, float]:
        """One Levenberg-Marquardt step, with downward curvature treated as upward."""
        curvatures, directions = np.linalg.eigh(hessian[np.ix_(free, free)])
        convex = (directions * np.abs(curvatures)) @ directions.T
        limits = (self.low - point.u)[free], (self.high - point.u)[free]
        step = np.zeros_like(gradient)
        for _ in range(25):
            step[free] = _bounded_step(
                convex + damping * np.eye(len(convex)), gradient[free], *limits
            )
            expected = -(gradient @ step + step @ hessian @ step / 2)
            if expected > 0 and np.abs(step).max() <= 2:
                trial = self._reach(
                    np.clip(point.u + step, self.low, self.high), point.x + basis @ step, basis
                )
                gain = point.value - trial.value
                # Close to the minimum, the gain is lost in rounding and the step is safe.
                if gain > 0.05 * expected or (expected < 1e-8 and gain > -1e-8):
                    factor = 0.2 if gain > 0.7 * expected else 1.0 if gain > 0.3 * expected else 2
                    return trial, max(damping * factor, 1e-8)
            damping = max(4 * damping, 1e-3)
        return None, damping

    def _reach(self, u: Array, guess: Array, basis: Array) -> _Point:
        """Solve for each ln K by secant steps, kept within a bracket. Size rises with K."""
        at, x = self.sizes, u.copy()
        x[at], slope = guess[at], basis[at, at]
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
