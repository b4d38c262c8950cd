"""Selectivity at length, in its two time-varying forms (eqs 11 and 15 to 21).

Arrays are (..., areas, sexes, lengths). Three slips in the print are mended: the bracket of
eq. 11, a stray λ in eq. 15, and a product in eq. 19 that must be a quotient, which eq. 21 repeats.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import expit

from hake.core.arrays import Array
from hake.procedures.models.lobster.parameters import FEMALE, Assumptions, by_area_and_sex

# Carapace length in mm, the middles of 1 mm classes.
LENGTHS = np.arange(1.0, 181.0)
TILT_FROM = 50


def logistic(l50: Array, l95: Array) -> Array:
    """Eqs 11 and 16. A knife edge selects the part of each length class that lies above it."""
    width = l95 - l50
    smooth = expit(np.log(19) * (LENGTHS - l50) / np.maximum(width, 0.5))
    return np.where(width < 0.5, np.clip(LENGTHS + 0.5 - l50, 0, 1), smooth)


def tilt(x: Array, assumed: Assumptions) -> Array:
    """α of eqs 18 to 21: x up to 50 mm, 1 beyond the kink, a line between, and a mean of 1."""
    ramp = np.clip((LENGTHS - TILT_FROM) / (assumed.kink_length - TILT_FROM), 0, 1)
    factor = x + (1 - x) * ramp
    counted = slice(assumed.shortest_length - 1, assumed.longest_length)
    return factor / factor[..., counted].mean(axis=-1, keepdims=True)


def at_length(
    published: Mapping[str, Any], form: str, deviation: Array, assumed: Assumptions
) -> Array:
    """Selectivity when δ (the `shift` form, in mm) or x - 1 (the `tilt` form) is `deviation`."""
    l50, l95 = by_area_and_sex(published, "l50"), by_area_and_sex(published, "l95")
    if form == "shift":
        curves = logistic(l50 + deviation, l95 + deviation)
    else:
        curves = logistic(l50, l95) * tilt(np.maximum(1 + deviation, 0), assumed)
    peak = by_area_and_sex(published, "dome_peak")
    dome = np.exp(-(((LENGTHS - peak) / published["dome_width"]) ** 2))
    share = np.array([0, 0, published["dome_share"]])[:, None, None]  # eq. 15, in Area 3 only
    curves = (1 - share) * curves + share * dome
    curves[..., FEMALE, :] *= np.asarray(published["female_scale"])[:, None]
    return curves
