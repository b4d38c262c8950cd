"""Fits as tables with readable headings, for notebooks and the command line."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.joint import review
from hake.joint.case import Case, Quoted
from hake.joint.solution import Solution


def _headings(case: Case) -> dict[str, str]:
    return {
        "K_sp": words.labelled("K", case.unit),
        "B_sp": words.labelled(f"B {case.years[-1]}", case.unit),
        "depletion": "B/K",
        "steepness": "Steepness",
        "M": "M at age 2",
        "msy": words.labelled("MSY", case.unit),
        "B_msy": words.labelled("Bmsy", case.unit),
        "B_over_B_msy": "B/Bmsy",
    }


def estimates(fit: Solution) -> pd.DataFrame:
    """The headline estimates and their 90% intervals. B and K are spawning biomass."""
    rows = []
    for one in fit.case.species:
        for key, heading in _headings(fit.case).items():
            low, high = fit.intervals[one.name][key]
            text = words.span(low, high) if np.isfinite(high) else words.MISSING
            if parameter := getattr(one, key, None):
                text = "on a limit" if parameter.name in fit.on_bound else text
                text = text if parameter.estimated else "fixed"
            rows.append((one.label, heading, fit.estimates[one.name][key], text))
    return pd.DataFrame(rows, columns=["Species", "Quantity", "Estimate", "90% interval"])


def reference_points(fit: Solution) -> pd.DataFrame:
    """By species, for the average selectivity and then as if each fleet took the whole catch."""
    names = {"K_ex": "Kex", "B_ex": "Bex", "msy": "MSY", "B_msy": "Bmsy"}
    names["B_ex_msy"] = "Bex at MSY"
    points, rows = fit.reference_points._asdict(), []
    for s, one in enumerate(fit.case.species):
        for i, name in enumerate(["average", *fit.fleets]):
            if i == 0 or s in fit.case.fleets[i - 1].species:
                row = {words.labelled(h, fit.case.unit): points[k][i, s] for k, h in names.items()}
                row["F at MSY"] = points["F_msy"][i, s]
                rows.append({"Species": one.label, "Selectivity": name, **row})
    return pd.DataFrame(rows)


def side_by_side(
    fits: Mapping[str, Solution], species: str, quoted: Mapping[str, Quoted] | None = None
) -> pd.DataFrame:
    """One species' estimates, with a row for each fit. Quoted results come first, marked so."""
    rows: dict[str, Mapping[str, float]] = {
        f"{name} (as printed, for {one.year})": one.species.get(species, {})
        for name, one in (quoted or {}).items()
    }
    for name, fit in fits.items():
        usable = review.usable(fit)
        rows[name if usable else f"{name} (no fit)"] = (
            fit.estimates.get(species, {}) if usable else {}
        )
    headings = _headings(next(iter(fits.values())).case)
    del headings["B_over_B_msy"]
    table = [[name, *(row.get(key, np.nan) for key in headings)] for name, row in rows.items()]
    return pd.DataFrame(table, columns=["Case", *headings.values()])


def health(fits: Mapping[str, Solution]) -> pd.DataFrame:
    """What each fit is, and how its search went."""
    rows = []
    for name, fit in fits.items():
        other = min((one.nll for one in fit.other_minima), default=np.nan)
        rows.append(
            {
                "Case": name,
                "Description": fit.case.description,
                "−ln L": fit.nll,
                "Converged": fit.converged,
                "On a limit": len(fit.on_bound),
                "Other minimum": other,
                words.labelled("Catch not taken", fit.case.unit): review.untaken(fit).sum(),
            }
        )
    return pd.DataFrame(rows)


def likelihood(fits: Mapping[str, Solution]) -> pd.DataFrame:
    """Each component before weighting, and the weighted total, with a column for each fit."""
    columns = {
        name: {
            f"{kind[0].upper()}{kind[1:]}: {part}": v for (kind, part), v in fit.likelihood.items()
        }
        for name, fit in fits.items()
    }
    frame = pd.DataFrame(columns)
    frame.loc["Weighted total"] = [fit.nll for fit in fits.values()]
    return frame.rename_axis("Component")


def series(case: Case) -> pd.DataFrame:
    """The data that a case is fitted to."""

    def row(kind: str, one: Any) -> Sequence[Any]:
        species = words.listed(case.species[s].label for s in one.species)
        span = f"{one.years[0]}–{one.years[-1]}"
        return kind, one.gear, species, span, len(one.years), f"{one.weight:g}"

    rows = [row(one.kind, one) for one in case.indices] + [row("ages", one) for one in case.ages]
    return pd.DataFrame(rows, columns=["Kind", "From", "Species", "Span", "Years", "Weight"])


def catchability(fit: Solution) -> pd.DataFrame:
    """Each index's q and scatter. A CPUE of several species has a row for each."""
    rows = [
        (
            index.data.gear if index.data.cv else index.data.name,
            fit.case.species[s].label,
            index.q[s],
            index.q[s] * index.gear_ratio if any(index.data.new_gear) else np.nan,
            np.sqrt(np.mean(index.sd**2)),
            np.sqrt(np.mean(index.residuals**2)),
        )
        for index in fit.indices
        for s in index.data.species
    ]
    columns = ["Series", "Species", "q", "q with new gear", "Assumed s.d.", "Residual s.d."]
    return pd.DataFrame(rows, columns=columns).dropna(axis=1, how="all")


def at_age(fit: Solution, species: str) -> pd.DataFrame:
    """One species' biology and selectivities, with a column for each age."""
    s = fit.species.index(species)
    rows = {"M": fit.biology.M[s], "Mass": fit.biology.mass[s], "Maturity": fit.biology.maturity[s]}
    for gear in fit.case.gears:
        for year, _ in gear.selectivity[s]:
            when = f", {year}" if len(gear.selectivity[s]) > 1 else ""
            row = np.clip(year - fit.years[0], 0, len(fit.years) - 1)
            rows[f"Selectivity: {gear.name}{when}"] = fit.selectivity(gear.name)[row, s]
    oldest = fit.case.species[s].plus_group
    ages = [*map(str, range(oldest)), f"{oldest}+"]
    values = [row[: oldest + 1] for row in rows.values()]
    return pd.DataFrame(values, index=pd.Index(list(rows), name="Age"), columns=ages)


def projection(fit: Solution, years: int = 20) -> pd.DataFrame:
    """Each species at the end of a projection under its usual constant catch."""
    future, unit = fit.project(years=years), fit.case.unit
    depletion = future.depletion
    return pd.DataFrame(
        {
            "Species": [one.label for one in fit.case.species],
            words.labelled("Catch asked", unit): future.catch,
            words.labelled("Least taken", unit): future.taken.min(0),
            f"B/K in {fit.years[-1]}": [fit.estimates[name]["depletion"] for name in fit.species],
            f"B/K in {depletion.years[-1]}": depletion.value[-1],
            "90% interval": list(map(words.span, depletion.low[-1], depletion.high[-1])),
        }
    )
