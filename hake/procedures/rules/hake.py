"""The 2006 OMP for South African hake.

    TAC[y] = sum over species of C* (1 + λ[y] (s - target)), within 10% of TAC[y-1]

Equations 1 to 3 are lost from the copy of the specification that we work from. The line above,
the weights of the three slopes in s, and the meaning of `target_years` are reconstructed.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.procedures.controls import Controlled, control
from hake.procedures.data import Data, Trend, log_trend
from hake.procedures.rules.limit import limited

SPECIES = ("paradoxus", "capensis")
SURVEYS = ("west", "south")
# A TAC for year y is set during y-1: that year's surveys are in, but its fishing is not over.
LAGS = (
    {f"{kind}_{species}": 2 for kind in ("cpue", "catch") for species in SPECIES}
    | {f"{survey}_{species}": 1 for survey in SURVEYS for species in SPECIES}
    | {f"{survey}_old_gear": 1 for survey in SURVEYS}
)


class SpeciesWorking(NamedTuple):
    """One species' part of the TAC. `slope` is the paper's s, and `last_tac` its C*."""

    indices: dict[str, Array]
    trends: dict[str, Trend]
    weights: dict[str, Array]
    slope: Array
    responsiveness: Array
    target: float
    share: Array
    last_tac: Array
    tac: Array


@dataclass(frozen=True, kw_only=True)
class HakeRule(Controlled):
    """OMP-2006. docs/procedures.md describes the control parameters.

    It reads `cpue_`, `west_`, `south_` and `catch_` series of each species, and `west_old_gear`
    and `south_old_gear`, which are 1 in the years of the old trawl. With `single_stock` it reads
    one series, `cpue`, and treats the stock as it does paradoxus.
    """

    target: float = control(0.024, -1, 1)
    capensis_target: float = control(0.0, -1, 1)
    target_years: int = control(15, 0)
    weights: tuple[float, ...] = control((0.5, 0.25, 0.25), 0)
    period: int = control(6, 3, 50)
    calibration: tuple[float, ...] = control((0.95, 0.8), 0.01, 100)
    lambda_rising: float = control(0.5, 0)
    lambda_falling: float = control(2.0, 0)
    lambda_final: float = control(1.1, 0)
    join_years: int = control(10, 1)
    start_year: int = control(2006)
    max_change: float = control(0.1, 0)
    single_stock: bool = False

    name = "hake-2006"

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.weights) != 3 or not self.weights[0]:
            raise InputError(
                "The parameter weights needs three numbers: for CPUE (above zero), the west "
                "coast survey and the south coast survey."
            )
        if len(self.calibration) != 2:
            raise InputError("The parameter calibration needs two numbers: paradoxus, capensis.")

    def __call__(self, data: Data) -> Array:
        total = np.sum([part.tac for part in self.by_species(data).values()], axis=0)
        return limited(total, data.previous_tac, self.max_change)

    def responsiveness(self, year: ArrayLike, slope: ArrayLike) -> Array:
        """λ of eq. 4: slow to follow a rise and quick to follow a fall, until the two meet."""
        start = np.where(np.asarray(slope) > 0, self.lambda_rising, self.lambda_falling)
        progress = np.minimum((np.asarray(year) - self.start_year) / self.join_years, 1)
        return start + (self.lambda_final - start) * progress

    def window(self, year: int, kind: str) -> tuple[int, int]:
        """The first and last year of the regression on CPUE, or on a survey."""
        last = year - (2 if kind == "cpue" else 1)
        return last - self.period + 1, last

    def by_species(self, data: Data) -> dict[str, SpeciesWorking]:
        """Each species' TAC before the limit on change, with everything that led to it."""
        if self.single_stock:
            indices = {"cpue": data.window("cpue", *self.window(data.year, "cpue"))}
            return {"stock": self._part(data, indices, self.target, np.ones(()))}
        year = data.year - 2
        catches = [data.window(f"catch_{species}", year, year)[..., 0] for species in SPECIES]
        total = catches[0] + catches[1]
        parts = {}
        for species, catch, target, factor in zip(
            SPECIES, catches, (self.target, self.capensis_target), self.calibration, strict=True
        ):
            indices = {"cpue": data.window(f"cpue_{species}", *self.window(data.year, "cpue"))}
            for survey in SURVEYS:
                years = self.window(data.year, survey)
                gear = np.where(data.window(f"{survey}_old_gear", *years) == 1, factor, 1.0)
                indices[survey] = data.window(f"{survey}_{species}", *years) * gear
            # A closed fishery has no species ratio, so the TAC is then split evenly.
            share = np.divide(catch, total, out=np.full_like(total, 0.5), where=total != 0)
            parts[species] = self._part(data, indices, target, share)
        return parts

    def _part(
        self, data: Data, indices: dict[str, Array], target: float, share: Array
    ) -> SpeciesWorking:
        trends = {kind: log_trend(values) for kind, values in indices.items()}
        slopes = np.array([trend.slope for trend in trends.values()])
        # An index with too few points for a slope passes its weight to the others.
        weights = np.array(
            [w * np.isfinite(slope) for w, slope in zip(self.weights, slopes, strict=False)]
        )
        with np.errstate(invalid="ignore"):
            weights = weights / weights.sum(axis=0)
        slope = (weights * np.nan_to_num(slopes)).sum(axis=0)
        if data.year > self.start_year + self.target_years:
            target = 0.0
        gain = self.responsiveness(data.year, slope)
        last_tac = data.previous_tac * share
        tac = np.maximum(last_tac * (1 + gain * (slope - target)), 0)
        by_index = dict(zip(trends, weights, strict=True))
        return SpeciesWorking(indices, trends, by_index, slope, gain, target, share, last_tac, tac)
