"""The one fitter: Levenberg-Marquardt within bounds, on many problems at once.

The last axis of every array runs over the problems: starts, replicates, peels or the points of
a profile. Parameters should be logs or ratios, so that steps and tolerances have no unit.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from hake.core.arrays import Array, keep_freed_memory

# objective(points, problems) takes points of shape (parameters, variants, problems), where
# variant 0 is the point itself and any others lie close to it, and the problems' numbers. It
# returns blocks of residuals (residuals, variants, problems), all divided by the standard
# deviations that suit variant 0, and the deviance (minus twice the log likelihood) of variant 0.
# The fitter overwrites the blocks.
Objective: TypeAlias = Callable[[Array, Array], tuple[Sequence[Array], Array]]

_DIFFERENCE = 1e-7
_LONGEST_STEP = 0.8
TOLERANCE = 1e-10
# A search that can go no further has converged if it could gain less deviance than this.
_STALLED_GAIN = 1e-3


@dataclass(frozen=True)
class Minima:
    """`information` is J'J, the inverse of the parameters' approximate covariance."""

    points: Array
    deviance: Array
    converged: Array
    information: Array

    def __getitem__(self, chosen: Array) -> Self:
        return type(self)(*(values[..., chosen] for values in vars(self).values()))

    def improve(self, chosen: Array, others: Self) -> None:
        """Replace the `chosen` problems' minima with `others`, where those are no worse."""
        better = np.isfinite(others.deviance) & (others.rank <= self.rank[chosen])
        for whole, part in zip(vars(self).values(), vars(others).values(), strict=True):
            whole[..., chosen[better]] = part[..., better]

    @property
    def rank(self) -> Array:
        """Lower is better. Of two that tie in deviance, the converged one wins."""
        return self.deviance + _STALLED_GAIN * ~self.converged


def minimise(
    objective: Objective,
    starts: Array,
    lower: Array,
    upper: Array,
    tolerance: float = TOLERANCE,
    powers: Array | float = 0.0,
    iterations: int = 150,
    stiffest: float = np.inf,
) -> Minima:
    """Minimise from `starts` (parameters, problems), within bounds that broadcast to them.

    A problem has converged once a full Gauss-Newton step would gain less deviance than
    `tolerance`. Equal bounds fix a parameter. A parameter that is the log of x steps in a straight
    line in x to its `power`, which lets the search follow a valley that is curved in the logs.
    A problem whose information on any parameter passes `stiffest` stops there, unconverged.
    """
    keep_freed_memory()
    lower, upper = (np.broadcast_to(bound, starts.shape) for bound in (lower, upper))
    point = np.ascontiguousarray(np.clip(starts, lower, upper))
    count = point.shape[1]
    live = np.arange(count)
    damping = np.full(count, 0.01)
    with np.errstate(all="ignore"):
        deviance, gradient, information = _linearise(objective, point, live)
        found = Minima(point.copy(), deviance.copy(), np.zeros(count, bool), information.copy())
        for iteration in range(iterations + 1):
            free = ~((point <= lower) & (gradient >= 0) | (point >= upper) & (gradient <= 0))
            pull, curvature = gradient * free, information * free * free[:, None]
            step = -_solve(curvature, pull, damping)
            step /= np.maximum(np.abs(step).max(0) / _LONGEST_STEP, 1)

            converged = (pull * _solve(curvature, pull, 1e-3)).sum(0) < tolerance
            stiff = information.max((0, 1)) > stiffest
            done = converged | stiff | ~(np.abs(step).max(0) > 1e-9) | (iteration == iterations)
            if done.any():
                if (done & ~converged).any():
                    converged |= (pull * _solve(curvature, pull, 1.0)).sum(0) < _STALLED_GAIN
                ended = np.flatnonzero(done)
                state = (point, deviance, converged & ~stiff & np.isfinite(deviance), information)
                for result, values in zip(vars(found).values(), state, strict=True):
                    result[..., live[ended]] = values.take(ended, -1)
                if done.all():
                    break
                going = np.flatnonzero(~done)
                search = (live, point, deviance, gradient, information, damping, step, lower, upper)
                live, point, deviance, gradient, information, damping, step, lower, upper = (
                    values.take(going, -1) for values in search
                )

            bent = np.where(powers, np.log1p(powers * step) / powers, step)
            trial = np.clip(point + bent, lower, upper)
            new_deviance, new_gradient, new_information = _linearise(objective, trial, live)
            descent = np.abs((gradient * step).sum(0))
            gain = deviance - new_deviance
            # The second term is the damping that would about halve this step.
            tighter = np.maximum(3 * damping, descent / (step * step).sum(0))
            damping = np.where(gain > 0.25 * descent, damping / 5, tighter)
            better = gain > 0
            point = np.where(better, trial, point)
            deviance = np.where(better, new_deviance, deviance)
            gradient = np.where(better, new_gradient, gradient)
            information = np.where(better, new_information, information)
    return found


def _linearise(objective: Objective, point: Array, problems: Array) -> tuple[Array, Array, Array]:
    """The deviance, J'r and J'J, with the Jacobian J by forward differences in the same call."""
    nudges = _DIFFERENCE * np.eye(len(point), len(point) + 1, 1)
    blocks, deviance = objective(point[:, None] + nudges[..., None], problems)
    gradient, information = np.zeros_like(point), np.zeros((len(point), *point.shape))
    for block in blocks:
        residuals, change = block[:, 0].copy(), block[:, 1:]
        change -= residuals[:, None]
        gradient += np.einsum("npb,nb->pb", change, residuals) / _DIFFERENCE
        information += np.einsum("npb,nqb->pqb", change, change) / _DIFFERENCE**2
    usable = np.isfinite(deviance) & np.isfinite(information).all((0, 1))
    return np.where(usable, deviance, np.inf), gradient, information


def _solve(matrix: Array, vector: Array, ridge: Array | float) -> Array:
    """Solve (matrix + ridge·I) x = vector by elimination across the batch.

    For these tiny positive definite systems that is several times faster than LAPACK, and one
    singular problem does not stop the others.
    """
    size = len(vector)
    system = np.concatenate([matrix, vector[:, None]], axis=1)
    for i in range(size):
        system[i, i] += ridge + 1e-13 * system[i, i]
    for i in range(size):
        pivot = system[i] / system[i, i]
        system -= system[:, i : i + 1] * pivot
        system[i] = pivot
    return system[:, size]
