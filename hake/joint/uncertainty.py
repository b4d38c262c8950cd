"""Hessian-based intervals for any result, by the delta method.

The Hessian is exact. A result's slope along each principal axis of the covariance is a central
difference over a tiny fraction of a standard error, with all axes in one NumPy batch.
"""

from statistics import NormalDist

import numpy as np

from hake.core.arrays import Array
from hake.joint.optimiser import Minimum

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
