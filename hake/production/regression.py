"""Functional (geometric-mean) regression, for two variables that both carry error."""

from typing import Any

import numpy as np

from hake.core.arrays import Array


def functional_regression(x: Array, y: Array) -> tuple[Any, Any]:
    """The intercept and slope (Andrew 1986, eq. A7.2.2), with the points along the first axis."""
    dx, dy = x - x.mean(0), y - y.mean(0)
    with np.errstate(all="ignore"):
        slope = np.sign((dx * dy).sum(0)) * np.sqrt((dy**2).sum(0) / (dx**2).sum(0))
    return y.mean(0) - slope * x.mean(0), slope


def resample_residuals(
    x: Array, y: Array, replicates: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """New points: the nearest on the line, plus x and y residuals drawn apart (Appendix 7.2)."""
    count, (intercept, slope) = len(x), functional_regression(x, y)
    true_x = (x + (y - intercept) / slope) / 2
    inflation = np.sqrt(2 * count / (count - 2))
    new_x, new_y = (
        true[:, None] + inflation * random.choice(seen - true, (count, replicates))
        for true, seen in ((true_x, x), (intercept + slope * true_x, y))
    )
    return new_x, new_y
