"""The split of a catch between the two hake species, by depth and size (equations A1-A3)."""

import tomllib
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from hake.core.arrays import Array
from hake.resources import data_path

SPECIES = ("paradoxus", "capensis")


@cache
def _parameters(coast: str) -> dict[str, Any]:
    """Table A1 of the 2006 hake OMP."""
    file = data_path("standardisation", "species-split.toml")
    return tomllib.loads(file.read_text("utf-8"))[coast]


def capensis_share(
    coast: str, depth: ArrayLike, position: ArrayLike, year: ArrayLike, later_alpha: float
) -> Array:
    """p_s = 1 / (1 + exp(B_s)), with small, medium and large along the last axis.

    `position` is degrees south on the west coast, and degrees east on the south coast. The
    printed year effects end in 2003, and `later_alpha` stands for those after it.
    """
    table = _parameters(coast)
    shift = np.take(table["beta"], np.searchsorted(table["edges"], position, side="right"))
    if coast == "west":
        row = np.asarray(year) - table["first_year"]
        alpha = np.take([*table["alpha"], later_alpha], row, mode="clip")
        shift = shift + alpha + 0.5 * table["gamma_summer"]
    return expit(
        -np.multiply(table["kappa"], (np.asarray(depth) - shift)[..., None] - table["depth"])
    )


def last_printed_year() -> int:
    west = _parameters("west")
    return west["first_year"] + len(west["alpha"]) - 1
