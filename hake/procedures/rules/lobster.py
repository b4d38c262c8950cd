"""OMP-2010 for South Coast rock lobster: Johnston and Butterworth (2010), eqs 26 to 33.

    TAC[y+1] = TAC[y] (1 + α (s - δ)) h(r), within 5% of TAC[y]

The paper's season y+1 is `data.year` here.
"""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.core.settings import Range
from hake.procedures.advice import Advice, Step, changed_parameters, limit_step, limited
from hake.procedures.controls import Amount, Amounts, Controlled
from hake.procedures.data import Data, Trend, log_trend, mean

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

    delta: Annotated[float, Range(-1, 1)] = -0.029
    alpha: Amount = 3.0
    period: Annotated[int, Range(3, 50)] = 5
    se_floor: Annotated[float, Range(1e-6)] = 0.15
    h_floor: Annotated[float, Range(0, 1)] = 0.8
    area_weights: Amounts = (0.08, 0.87, 0.05)
    reference_year: Annotated[int, Range()] = 2003
    max_change: Amount = 0.05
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


def advise(rule: LobsterRule, data: Data, source: str) -> Advice:
    """Apply the rule once. `source` names the data in messages."""
    cpue = _cpue(rule, data, source)
    working = rule.working(data)
    previous, unconstrained, tac = float(data.previous_tac), float(working.tac), float(rule(data))
    numbers = _numbers(rule, data, working)
    first, last = rule.windows(data.year)["trend"]
    steps = (
        Step(
            "CPUE",
            f"The TAC for {data.year} is set before the CPUE of {data.year - 1} is known, so the "
            f"series end in {last}.",
            cpue.rename(columns=str).rename_axis("Area"),
            dict.fromkeys(map(str, cpue.columns), 4),
        ),
        _slope_step(rule, working, first, last),
        _level_step(rule, data, working, numbers),
        _tac_step(rule, previous, working),
        limit_step(previous, unconstrained, tac, rule.max_change),
    )
    warnings = tuple(changed_parameters(rule.changes()))
    return Advice(
        rule.name,
        data.year,
        tac,
        unconstrained,
        previous,
        rule.parameters,
        numbers,
        steps,
        warnings=warnings,
    )


def _cpue(rule: LobsterRule, data: Data, source: str) -> pd.DataFrame:
    """Every value that the rule reads. It has no clause on missing data, so a gap is refused."""
    windows = rule.windows(data.year)
    first, last = windows["reference"]
    if last > data.year - 2:
        raise InputError(
            f"The rule compares recent CPUE with that of {first} to {last}, which is not known "
            f"until the TAC for {last + 2} is set. Give a later year, or set the parameter "
            "reference_year."
        )
    years = sorted({year for a, b in windows.values() for year in range(a, b + 1)})
    cpue = pd.DataFrame(
        [[data.window(area, year, year)[0] for year in years] for area in rule.areas],
        index=list(rule.areas),
        columns=years,
    )
    for area, values in cpue.iterrows():
        if values.isna().any():
            raise InputError(
                f"{source}: {area} has no CPUE for {words.listed(values.index[values.isna()])}. "
                f"The TAC for {data.year} needs {windows['trend'][0]} to {data.year - 2} for the "
                f"slopes, and {first} to {last} for the reference level."
            )
    return cpue


def _numbers(rule: LobsterRule, data: Data, working: LobsterWorking) -> dict[str, Any]:
    areas = {
        area: {
            "slope": working.trend.slope[i],
            "se": working.trend.se[i],
            "floored_se": working.floored_se[i],
            "weight": working.weights[i],
        }
        for i, area in enumerate(rule.areas)
    }
    return {
        "years": rule.windows(data.year),
        "areas": areas,
        "slope": float(working.slope),
        "recent_cpue": float(np.average(working.recent, weights=rule.area_weights)),
        "reference_cpue": float(np.average(working.reference, weights=rule.area_weights)),
        "r": float(working.ratio),
        "h": float(working.h),
        "multiplier": float(working.tac / data.previous_tac),
    }


def _slope_step(rule: LobsterRule, working: LobsterWorking, first: int, last: int) -> Step:
    columns = {
        "Slope (per year)": working.trend.slope,
        "Standard error": working.trend.se,
        "After the floor": working.floored_se,
        "Weight": working.weights,
    }
    return Step(
        "Slopes",
        f"Log CPUE is regressed on season from {first} to {last}. Each slope is weighted by its "
        f"inverse variance, with a floor of {rule.se_floor:g} on the standard error (eq. 28). "
        f"The weighted sum is s = {words.number(float(working.slope), 4)}.",
        pd.DataFrame({"Area": rule.areas} | columns),
        dict.fromkeys(columns, ".4f"),
    )


def _level_step(
    rule: LobsterRule, data: Data, working: LobsterWorking, numbers: dict[str, Any]
) -> Step:
    spans = {name: f"{a} to {b}" for name, (a, b) in rule.windows(data.year).items()}
    weights = np.divide(rule.area_weights, sum(rule.area_weights))
    columns = {
        "Weight": [*weights, 1.0],
        f"Recent, {spans['recent']}": [*working.recent, numbers["recent_cpue"]],
        f"Reference, {spans['reference']}": [*working.reference, numbers["reference_cpue"]],
    }
    return Step(
        "CPUE level",
        f"Recent mean CPUE over its reference level is r = {working.ratio:.4f} (eqs 30 to 32). "
        f"Held between {rule.h_floor:g} and 1, it gives h(r) = {working.h:.4f} (eq. 29).",
        pd.DataFrame({"Area": [*rule.areas, "weighted mean"]} | columns),
        dict.fromkeys(columns, 4) | {"Weight": ".2f"},
    )


def _tac_step(rule: LobsterRule, previous: float, working: LobsterWorking) -> Step:
    row = {"Previous TAC": previous, "α": rule.alpha, "s": float(working.slope), "δ": rule.delta}
    row |= {"h(r)": float(working.h), "Before the limit": float(working.tac)}
    return Step(
        "TAC",
        "The previous TAC is multiplied by [1 + α(s − δ)] × h(r) (eq. 26).",
        pd.DataFrame([row]),
        {"Previous TAC": 5, "α": "g", "s": ".4f", "δ": "g", "h(r)": ".4f", "Before the limit": 5},
    )
