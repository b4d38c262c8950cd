"""OMP-2010 for South Coast rock lobster: Johnston and Butterworth (2010), eqs 26 to 33.

    TAC[y+1] = TAC[y] (1 + α (s - δ)) h(r), within 5% of TAC[y]

The paper's season y+1 is `data.year` here.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.procedures.controls import Controlled, control
from hake.procedures.data import Data, Trend, log_trend, mean
from hake.procedures.rules.limit import limited

AREAS = ("area1", "area2", "area3")
# The TAC for a season is set before the CPUE of the season before it is known.
LAGS = dict.fromkeys(AREAS, 2)
RECENT_YEARS = 3


class LobsterWorking(NamedTuple):
    """The steps to a TAC, before the limit on change. Areas lie along the first axis."""

    trend: Trend
    floored_se: Array
    weights: Array
    slope: Array
    recent: Array
    reference: Array
    ratio: Array
    h: Array
    tac: Array


@dataclass(frozen=True, kw_only=True)
class LobsterRule(Controlled):
    """OMP-2010. It reads the CPUE series named in `areas`.

    docs/procedures.md describes the control parameters.
    """

    delta: float = control(-0.029, -1, 1)
    alpha: float = control(3.0, 0)
    period: int = control(5, 3, 50)
    se_floor: float = control(0.15, 1e-6)
    h_floor: float = control(0.8, 0, 1)
    area_weights: tuple[float, ...] = control((0.08, 0.87, 0.05), 0)
    reference_year: int = control(2003)
    max_change: float = control(0.05, 0)
    areas: tuple[str, ...] = AREAS

    name = "lobster-2010"

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.area_weights) != len(self.areas) or not any(self.area_weights):
            raise InputError(
                f"The parameter area_weights needs one number for each of {', '.join(self.areas)}, "
                "not all zero."
            )

    def __call__(self, data: Data) -> Array:
        return limited(self.working(data).tac, data.previous_tac, self.max_change)

    def h(self, ratio: ArrayLike) -> Array:
        """Eq. 29: a further cut when CPUE is below its level at the start of the OMP."""
        return np.clip(ratio, self.h_floor, 1.0)

    def windows(self, year: int) -> dict[str, tuple[int, int]]:
        """The first and last season of the regression, of recent CPUE and of its reference."""
        return {
            "trend": (year - 1 - self.period, year - 2),
            "recent": (year - 1 - RECENT_YEARS, year - 2),
            "reference": (self.reference_year, self.reference_year + RECENT_YEARS - 1),
        }

    def working(self, data: Data) -> LobsterWorking:
        cpue = {
            purpose: np.array([data.window(area, *years) for area in self.areas])
            for purpose, years in self.windows(data.year).items()
        }
        trend = log_trend(cpue["trend"])
        floored = np.fmax(trend.se, self.se_floor)
        weights = floored**-2 / (floored**-2).sum(axis=0)
        slope = (weights * trend.slope).sum(axis=0)
        recent, reference = mean(cpue["recent"]), mean(cpue["reference"])
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.dot(self.area_weights, recent) / np.dot(self.area_weights, reference)
        h = self.h(ratio)
        tac = np.maximum(data.previous_tac * (1 + self.alpha * (slope - self.delta)) * h, 0)
        return LobsterWorking(trend, floored, weights, slope, recent, reference, ratio, h, tac)


def area_weights(catchability: ArrayLike, biomass_shares: ArrayLike) -> Array:
    """The weights λ of eqs 30 and 31: each area's share of the biomass over its q, summing to 1."""
    weights = np.asarray(biomass_shares) / np.asarray(catchability)
    return weights / weights.sum()
