"""The 2006 OMP for South African hake.

    TAC[y] = sum over species of C* (1 + λ[y] (s - target)), within 10% of TAC[y-1]

Equations 1 to 3 are lost from the copy of the specification that we work from. The line above,
the weights of the three slopes in s, and the meaning of `target_years` are reconstructed.
"""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.core.settings import Many, Range
from hake.procedures.advice import Advice, Step, changed_parameters, limit_step, limited
from hake.procedures.controls import Amount, Amounts, Controlled
from hake.procedures.data import Data, Trend, log_trend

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

    target: Annotated[float, Range(-1, 1)] = 0.024
    capensis_target: Annotated[float, Range(-1, 1)] = 0.0
    target_years: Annotated[int, Range(0)] = 15
    weights: Amounts = (0.5, 0.25, 0.25)
    period: Annotated[int, Range(3, 50)] = 6
    calibration: Annotated[tuple[Annotated[float, Range(0.01, 100)], ...], Many(",")] = (0.95, 0.8)
    lambda_rising: Amount = 0.5
    lambda_falling: Amount = 2.0
    lambda_final: Amount = 1.1
    join_years: Annotated[int, Range(1)] = 10
    start_year: Annotated[int, Range()] = 2006
    max_change: Amount = 0.1
    single_stock: bool = False

    name = "hake-2006"
    caveats = (
        "Equations 1 to 3 of the rule are reconstructed, and the operating model is our stand-in. "
        "These are not the official tests of the procedure.",
    )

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


LABELS = {"cpue": "CPUE", "west": "west coast survey", "south": "south coast survey"}
RECONSTRUCTED = (
    "Equations 1 to 3 are lost from our copy of the specification. The form of the TAC equation, "
    "the weights of the three slopes and the year in which the target lapses are reconstructed. "
    "Confirm them against the official text before setting a catch limit."
)
Parts = dict[str, SpeciesWorking]


def advise(rule: HakeRule, data: Data, source: str) -> Advice:
    """Apply the rule once. `source` names the data in messages."""
    parts = rule.by_species(data)
    _require(rule, data, parts, source)
    previous, tac = float(data.previous_tac), float(rule(data))
    unconstrained = float(np.sum([part.tac for part in parts.values()]))
    steps = (
        _index_step(rule, data, parts),
        _slope_step(parts),
        _share_step(data, parts),
        _species_step(data, parts),
        limit_step(previous, unconstrained, tac, rule.max_change),
    )
    return Advice(
        rule.name,
        data.year,
        tac,
        unconstrained,
        previous,
        rule.parameters,
        {species: _numbers(rule, data, part) for species, part in parts.items()},
        steps,
        review=_review(rule, data, parts),
        warnings=(*changed_parameters(rule.changes()), *_warnings(rule, data, parts)),
        notes=(RECONSTRUCTED,),
    )


def _years(rule: HakeRule, data: Data, kind: str) -> np.ndarray:
    first, last = rule.window(data.year, kind)
    return np.arange(first, last + 1)


def _require(rule: HakeRule, data: Data, parts: Parts, source: str) -> None:
    year = data.year - 2
    catches = [data.window(f"catch_{species}", year, year)[0] for species in SPECIES]
    if not np.sum(catches) > 0:
        raise InputError(
            f"{source}: the TAC for {data.year} needs the catch of both species in {year}, "
            "to split last year's TAC between them."
        )
    for species, part in parts.items():
        if (points := int(part.trends["cpue"].points)) < 3:
            first, last = rule.window(data.year, "cpue")
            raise InputError(
                f"{source}: the TAC for {data.year} needs {species} CPUE for {first} to {last}, "
                f"and there are values for only {points} of those years."
            )
        if part.responsiveness < 0:
            raise InputError(
                f"The λ schedule starts in {rule.start_year}, and is negative as far back as "
                f"{data.year}. Set the parameter start_year."
            )


def _review(rule: HakeRule, data: Data, parts: Parts) -> tuple[str, ...]:
    """Clause (b), applied to every year of the survey regressions."""
    years = _years(rule, data, "west")
    missing = np.isnan([[part.indices[survey] for part in parts.values()] for survey in SURVEYS])
    reasons = []
    if (bare := years[missing.sum(axis=(0, 1)) > 2]).size:
        reasons.append(
            f"More than two of the four survey estimates are missing in {words.listed(bare)}."
        )
    missed = missing.sum(axis=1) > 0
    if (missed.sum(axis=1) >= 2).all():
        west, south = (words.listed(years[gaps]) for gaps in missed)
        reasons.append(
            f"Both surveys have missed two years or more: the west coast {west}, "
            f"and the south coast {south}."
        )
    return tuple(reasons)


def _warnings(rule: HakeRule, data: Data, parts: Parts) -> list[str]:
    found = []
    if data.year <= rule.start_year:
        found.append(
            f"The procedure sets its first TAC in {rule.start_year + 1}. "
            f"Its λ schedule is extended back to {data.year}."
        )
    for species, part in parts.items():
        if (gaps := _years(rule, data, "cpue")[np.isnan(part.indices["cpue"])]).size:
            found.append(
                f"The {species} CPUE is missing for {words.listed(gaps)}. The procedure makes no "
                "provision for that; the slope uses the other years."
            )
        for survey in SURVEYS:
            if part.trends[survey].points < 2:
                found.append(
                    f"The {LABELS[survey]} has too few {species} estimates for a slope. The "
                    "procedure makes no provision for that; its weight goes to the other indices."
                )
    return found


def _numbers(rule: HakeRule, data: Data, part: SpeciesWorking) -> dict[str, Any]:
    indices = {
        kind: {
            "years": _years(rule, data, kind),
            "values": part.indices[kind],
            "slope": float(trend.slope),
            "weight": float(part.weights[kind]),
        }
        for kind, trend in part.trends.items()
    }
    return {
        "indices": indices,
        "slope": float(part.slope),
        "lambda": float(part.responsiveness),
        "target": part.target,
        "catch_share": float(part.share),
        "previous_tac": float(part.last_tac),
        "unconstrained_tac": float(part.tac),
    }


def _index_step(rule: HakeRule, data: Data, parts: Parts) -> Step:
    rows = {
        f"{species} {LABELS[kind]}": pd.Series(values, _years(rule, data, kind).astype(str))
        for species, part in parts.items()
        for kind, values in part.indices.items()
    }
    table = pd.DataFrame(rows).sort_index().T.rename_axis("Index")
    calibrated = []
    for survey in SURVEYS:
        years = _years(rule, data, survey)
        held = np.isfinite([part.indices[survey] for part in parts.values()]).any(axis=0)
        old = years[held & (data.window(f"{survey}_old_gear", years[0], years[-1]) == 1)]
        calibrated += [f"the {survey} coast in {words.listed(old)}"] if old.size else []
    gear = (
        f"Surveys with the old gear ({'; '.join(calibrated)}) are shown after multiplying by "
        f"{rule.calibration[0]:g} for paradoxus and {rule.calibration[1]:g} for capensis."
        if calibrated
        else "No survey is marked as using the old gear, so none is calibrated."
    )
    cpue, surveys = rule.window(data.year, "cpue"), rule.window(data.year, "west")
    text = f"CPUE runs from {cpue[0]} to {cpue[1]}, and surveys from {surveys[0]} to {surveys[1]}."
    return Step("Indices", f"{text} {gear}", table, dict.fromkeys(table.columns, 4))


def _slope_step(parts: Parts) -> Step:
    rows = [
        (species, LABELS[kind], int(trend.points), float(trend.slope), float(part.weights[kind]))
        for species, part in parts.items()
        for kind, trend in part.trends.items()
    ]
    return Step(
        "Slopes",
        "The log of each index is regressed on year, omitting gaps. A species' trend s is the "
        "weighted sum of its three slopes.",
        pd.DataFrame(rows, columns=["Species", "Index", "Points", "Slope (per year)", "Weight"]),
        {"Slope (per year)": ".5f", "Weight": ".3f"},
    )


def _share_step(data: Data, parts: Parts) -> Step:
    year = data.year - 2
    rows = [
        (name, data.window(f"catch_{name}", year, year)[0], float(part.share), float(part.last_tac))
        for name, part in parts.items()
    ]
    columns = ["Species", f"Catch in {year}", "Share", "C*"]
    return Step(
        "Species split",
        f"The TAC for {year + 1} is split in the ratio of the {year} catch, the latest known, "
        "to give each species' C*.",
        pd.DataFrame(rows, columns=columns),
        {columns[1]: 5, "Share": ".4f", "C*": 5},
    )


def _species_step(data: Data, parts: Parts) -> Step:
    rows = [
        (name, *np.array([part.last_tac, part.slope, part.target, part.responsiveness, part.tac]))
        for name, part in parts.items()
    ]
    return Step(
        "TAC by species",
        f"Each species gets C* × [1 + λ(s − target)], where λ depends on the year ({data.year}) "
        "and on the sign of s.",
        pd.DataFrame(rows, columns=["Species", "C*", "s", "Target", "λ", "Before the limit"]),
        {"C*": 5, "s": ".5f", "Target": ".3f", "λ": ".2f", "Before the limit": 5},
    )
