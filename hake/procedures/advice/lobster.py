"""The working of the lobster rule."""

from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.errors import InputError
from hake.procedures.advice.result import Advice, Step, changed_parameters, limit_step
from hake.procedures.data import Data
from hake.procedures.rules.lobster import LobsterRule, LobsterWorking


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
