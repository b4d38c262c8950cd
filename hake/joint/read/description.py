"""The species, selectivities, fleets and surveys that a `model.toml` describes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hake.joint.case import Curve, Floats, Gear, Parameter, Species, Split
from hake.joint.read.settings import Settings

_SPECIES = (
    "label plus_group maturity_age maturity growth mass mid_mass K_sp steepness M M_decline "
    "recruitment additional_variance new_gear projected_catch"
)


def read_species(name: str, given: Settings, years: range, surveyed: bool) -> Species:
    given.only(_SPECIES.split())
    ages = np.arange(given.whole("plus_group", None, 1, 100) + 1)
    mass, mid_mass = _masses(given, ages)
    maturity = _maturity(given, ages)
    recruitment = given.table("recruitment").only(["first_year", "last_year", "sd", "correlation"])
    residual_years = range(0)
    if recruitment.values.keys() & {"first_year", "last_year"}:
        first = recruitment.whole("first_year", None, years[0] + 1, years[-1])
        last = recruitment.whole("last_year", years[-1], first, years[-1])
        residual_years = range(first, last + 1)
    gear = given.table("new_gear").only(["log_ratio", "sd"])
    size = given.table("K_sp") if isinstance(given.values.get("K_sp"), Mapping) else None
    if size and size.values.keys() - {"start"}:
        raise size.error(
            "", "give only a start, as in { start = 1000 }, or a plain number to fix it"
        )
    extra = given.parameter("additional_variance", f"{name} additional survey variance", 0, 0, 10)
    return Species(
        name=name,
        label=given.text("label", name),
        maturity=maturity,
        mass=mass,
        mid_mass=mid_mass,
        K_sp=given.parameter("K_sp", f"{name} K_sp", None, 1e-9, 1e18, log=True),
        steepness=given.parameter("steepness", f"{name} steepness", None, 0.21, 1),
        M=given.parameter("M", f"{name} M", None, 0.01, 3, log=True),
        M_decline=given.parameter("M_decline", f"{name} decline of M with age", 0, 0, 1),
        additional_variance=extra if surveyed else Parameter.fixed(extra.name, 0),
        residual_years=residual_years,
        recruitment_sd=recruitment.number("sd", None, 0.001, 3) if recruitment.values else 0.0,
        recruitment_correlation=recruitment.number("correlation", 0, -0.99, 0.99),
        gear_log_ratio=gear.number("log_ratio", None if gear.values else 0, -10, 10),
        gear_sd=gear.number("sd", None if gear.values else 1, 1e-4),
        projected_catch=given.number("projected_catch", None, 0)
        if "projected_catch" in given
        else None,
    )


def _by_age(given: Settings, key: str, ages: Sequence[Any], high: float = math.inf) -> Floats:
    values = given.numbers(key, 0, high)
    if len(values) != len(ages):
        wanted = f"{len(ages)} values, for ages 0 to {ages[-1]}"
        raise given.error(key, f"this should have {wanted}, but it has {len(values)}")
    return values


def _masses(given: Settings, ages: Any) -> tuple[Floats, Floats]:
    """Mass at the start and the middle of the year, from a growth curve or as listed."""
    if ("growth" in given) == ("mass" in given or "mid_mass" in given):
        raise given.error("", "give either growth, or mass and mid_mass")
    if "growth" not in given:
        mass, mid_mass = _by_age(given, "mass", ages), _by_age(given, "mid_mass", ages)
        if min(mass[1:] + mid_mass) <= 0:
            raise given.error("", "masses should be above zero")
        return mass, mid_mass
    growth = given.table("growth").only(["l_inf", "k", "t0", "alpha", "beta"])
    l_inf, k, alpha = (growth.number(key, None, 1e-15, 1e6) for key in ("l_inf", "k", "alpha"))
    t0, beta = growth.number("t0", None, -20, 0.49), growth.number("beta", None, 1, 5)
    lengths = l_inf * -np.expm1(-k * np.maximum([ages - t0, ages + 0.5 - t0], 0))
    start, middle = (alpha * lengths**beta).tolist()
    return tuple(start), tuple(middle)


def _maturity(given: Settings, ages: Any) -> Floats:
    if ("maturity" in given) == ("maturity_age" in given):
        raise given.error("", "give either maturity_age or maturity")
    if "maturity_age" in given:
        return tuple((1.0 * (ages >= given.whole("maturity_age", None, 1, ages[-1]))).tolist())
    maturity = _by_age(given, "maturity", ages, high=1)
    if maturity[0] or not any(maturity):
        raise given.error("maturity", "this should be 0 at age 0, and above 0 at some later age")
    return maturity


def read_curves(top: Settings) -> dict[str, Curve]:
    tables = dict(top.tables("selectivity"))
    own = {name: _curve(name, given, {}) for name, given in tables.items() if "like" not in given}
    logistic = {name: curve for name, curve in own.items() if curve.midpoints}
    return {name: own.get(name) or _curve(name, given, logistic) for name, given in tables.items()}


def _curve(name: str, given: Settings, logistic: dict[str, Curve]) -> Curve:
    label = f"selectivity {name}"
    shape = ["slope", "slope_age"]
    if "by_age" in given:
        curve = Curve(name, factors=_free_ages(label, given.only(["by_age", *shape])))
    else:
        shape += ["young_factor", "young_age"]
        curve = _logistic(name, given, shape, logistic)
    if "young_factor" in given or "young_age" in given:
        young = given.parameter("young_factor", f"{label} young factor", None, 1e-6, 1, log=True)
        count = given.whole("young_age", None, 0, 100) + 1
        curve = replace(curve, factors=(young,) * count + curve.factors)
    if "slope" in given or "slope_age" in given:
        slope = given.parameter("slope", f"{label} slope", None, 0, 3)
        curve = replace(curve, slope=slope, slope_age=given.whole("slope_age", None, 0, 100))
    return curve


def _logistic(name: str, given: Settings, shape: list[str], others: dict[str, Curve]) -> Curve:
    if "like" not in given:
        given.only(["midpoint", "width", *shape, "by_age", "like"])
        midpoint = given.parameter("midpoint", f"selectivity {name} midpoint", None, 0, 100)
        width = given.parameter("width", f"selectivity {name} width", None, 0.05, 20, log=True)
        return Curve(name, (midpoint,), (width,))
    names = given.only(["like", "shift", *shape]).items("like")
    like = [others[names.choice(at, "logistic curve", others)] for at in names.values]
    if not like:
        raise given.error("like", "name at least one curve")
    midpoints, widths = tuple(c.midpoints[0] for c in like), tuple(c.widths[0] for c in like)
    return Curve(name, midpoints, widths, given.number("shift", 0, -20, 20))


def _free_ages(label: str, given: Settings) -> tuple[Parameter, ...]:
    """Only ratios matter, so the age that starts highest stays at 1. So does a zero at 0."""
    estimated = isinstance(given.values["by_age"], Mapping)
    if estimated:
        starts = given.table("by_age").only(["start"]).numbers("start", 0)
    else:
        starts = given.numbers("by_age", 0)
    if not any(starts):
        raise given.error("by_age", "some age should be selected")
    anchor = starts.index(max(starts))
    return tuple(
        Parameter(f"{label} at age {age}", max(start / max(starts), 1e-6), 1e-6, 1e3, log=True)
        if estimated and start and age != anchor
        else Parameter.fixed(f"{label} at age {age}", start / max(starts))
        for age, start in enumerate(starts)
    )


def read_gear(
    name: str, given: Settings, species: Sequence[Species], curves: dict[str, Curve], fleet: bool
) -> Gear:
    names = [one.name for one in species]
    given.only(["selectivity", "catchability"] if fleet else ["selectivity", "timing", "weight"])
    chosen = given.table("selectivity").only(names, "species")
    if not chosen.values:
        raise given.error("selectivity", f'name a curve for a species: {{ {names[0]} = "..." }}')
    selectivity = tuple(_dated(chosen, one, curves) for one in species)
    if not fleet:
        timing: Any = given.choice("timing", "timing", ["start", "mid"])
        return Gear(name, timing, selectivity)
    relative = given.table("catchability").only(chosen.values, "species of this fleet")
    catchability = tuple(
        relative.parameter(one, f"{name} catchability of {one}", 1, 1e-4, 1e4, log=True)
        for one in names
    )
    return Gear(name, "fleet", selectivity, catchability)


def _dated(
    chosen: Settings, species: Species, curves: dict[str, Curve]
) -> tuple[tuple[int, Curve], ...]:
    if species.name not in chosen:
        return ()
    if isinstance(chosen.values[species.name], Mapping):
        years = chosen.table(species.name)
        if not years.values or not all(year.isdecimal() for year in years.values):
            raise years.error("", 'list curves by year: { 1984 = "early", 1993 = "late" }')
        dated = {int(year): years.choice(year, "curve", curves) for year in years.values}
    else:
        dated = {0: chosen.choice(species.name, "curve", curves)}
    for curve in map(curves.__getitem__, dated.values()):
        if not any(factor.start for factor in curve.factors[: species.plus_group + 1]):
            raise chosen.error(species.name, f"'{curve.name}' selects no age of this species")
    return tuple((year, curves[dated[year]]) for year in sorted(dated))


def read_split(top: Settings, species: Sequence[str], fleets: Sequence[Gear]) -> Split | None:
    given = top.table("split")
    if not given.values:
        return None
    given.only(["fleet", "last_year", "species", "final_share", "midpoint", "width", "constant"])
    by_name = {fleet.name: fleet for fleet in fleets}
    fleet = by_name[given.choice("fleet", "fleet", by_name)]
    if len(fleet.species) != 2:
        raise given.error("fleet", "a split needs a fleet that catches two species")
    first = given.choice("species", "species of this fleet", [species[s] for s in fleet.species])
    shares = given.table("final_share")
    return Split(
        fleet=fleet.name,
        last_year=given.whole("last_year"),
        species=species.index(first),
        final_share=tuple((area, shares.number(area, None, 0, 1)) for area in shares.values),
        midpoint=given.number("midpoint"),
        width=given.number("width", None, 0.01),
        constant=given.flag("constant"),
    )
