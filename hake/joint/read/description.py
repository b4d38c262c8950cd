"""The species, selectivities, fleets and surveys that a `model.toml` describes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from hake.core.errors import InputError, choose, naming
from hake.core.settings import Range, checked
from hake.joint.case import Curve, Floats, Gear, Parameter, Species, Split
from hake.joint.read import settings
from hake.joint.read.settings import ByAge, EarlySplit, Fleet, Model, Selectivity, Stock, Survey

_RESERVED = ("case", "unit", "fitted", "converged", "fit", "nll", "warnings", "notes")


def describe(
    model: Model, years: range
) -> tuple[list[Species], list[Gear], list[Gear], Split | None]:
    """The species, the fleets, the surveys and any split of the early catches."""
    if not (model.species and model.fleets):
        raise InputError("Describe at least one species and one fleet.")
    for taken in model.species.keys() & _RESERVED:
        raise InputError(f"species.{taken}: Results use this name. Choose another.")
    for shared in model.surveys.keys() & model.fleets.keys():
        raise InputError(f"surveys.{shared}: A fleet has this name too.")
    surveyed = {name for survey in model.surveys.values() for name in survey.selectivity}
    species = _each("species", model.species, _species, years, surveyed)
    curves = _curves(model.selectivity)
    fleets = _each("fleets", model.fleets, _gear, species, curves)
    surveys = _each("surveys", model.surveys, _gear, species, curves)
    with naming("split"):
        split = _split(model.split, list(model.species), fleets) if model.split else None
    return species, fleets, surveys, split


def between(name: str, value: int | None, low: int, high: int, default: int | None = None) -> int:
    """A whole number whose limits depend on the data or on other settings."""
    if value is None and default is None:
        raise InputError(f"The setting {name} is missing.")
    kind = Annotated[int, Range(low, high)]
    return checked(name, kind, default if value is None else value, "setting")


def _each(section: str, tables: Mapping[str, Any], build: Any, *context: Any) -> list[Any]:
    built = []
    for name, given in tables.items():
        with naming(f"{section}.{name}"):
            built.append(build(name, given, *context))
    return built


def _species(name: str, given: Stock, years: range, surveyed: set[str]) -> Species:
    ages = np.arange(given.plus_group + 1)
    mass, mid_mass = _masses(given, ages)
    recruitment, gear = given.recruitment, given.new_gear
    residual_years = range(0)
    if recruitment and (recruitment.first_year, recruitment.last_year) != (None, None):
        first = between("recruitment.first_year", recruitment.first_year, years[1], years[-1])
        last = between("recruitment.last_year", recruitment.last_year, first, years[-1], years[-1])
        residual_years = range(first, last + 1)
    extra = given.additional_variance if name in surveyed else settings.ZERO
    return Species(
        name=name,
        label=name if given.label is None else given.label,
        maturity=_maturity(given, ages),
        mass=mass,
        mid_mass=mid_mass,
        K_sp=given.K_sp.named(f"{name} K_sp", log=True),
        steepness=given.steepness.named(f"{name} steepness"),
        M=given.M.named(f"{name} M", log=True),
        M_decline=given.M_decline.named(f"{name} decline of M with age"),
        additional_variance=extra.named(f"{name} additional survey variance"),
        residual_years=residual_years,
        recruitment_sd=recruitment.sd if recruitment else 0.0,
        recruitment_correlation=recruitment.correlation if recruitment else 0.0,
        gear_log_ratio=gear.log_ratio if gear else 0.0,
        gear_sd=gear.sd if gear else 1.0,
        projected_catch=given.projected_catch,
    )


def _by_age(given: Stock, key: str) -> Floats:
    values = getattr(given, key)
    if len(values) != given.plus_group + 1:
        wanted = f"{given.plus_group + 1} values, for ages 0 to {given.plus_group}"
        raise InputError(f"The setting {key} must have {wanted}, but it has {len(values)}.")
    return values


def _masses(given: Stock, ages: Any) -> tuple[Floats, Floats]:
    """Mass at the start and the middle of the year, from a growth curve or as listed."""
    growth = given.growth
    if bool(growth) == bool(given.mass or given.mid_mass):
        raise InputError("Give either growth, or mass and mid_mass.")
    if not growth:
        mass, mid_mass = _by_age(given, "mass"), _by_age(given, "mid_mass")
        if min(mass[1:] + mid_mass) <= 0:
            raise InputError("Masses must be above zero.")
        return mass, mid_mass
    elapsed = np.maximum([ages - growth.t0, ages + 0.5 - growth.t0], 0)
    lengths = growth.l_inf * -np.expm1(-growth.k * elapsed)
    start, middle = (growth.alpha * lengths**growth.beta).tolist()
    return tuple(start), tuple(middle)


def _maturity(given: Stock, ages: Any) -> Floats:
    if bool(given.maturity) == (given.maturity_age is not None):
        raise InputError("Give either maturity_age or maturity.")
    if not given.maturity:
        first = between("maturity_age", given.maturity_age, 1, given.plus_group)
        return tuple((1.0 * (ages >= first)).tolist())
    maturity = _by_age(given, "maturity")
    if maturity[0] or not any(maturity):
        raise InputError("The setting maturity must be 0 at age 0, and above 0 at some later age.")
    return maturity


def _curves(tables: Mapping[str, Selectivity]) -> dict[str, Curve]:
    own = {name: given for name, given in tables.items() if given.midpoint}
    logistic = {curve.name: curve for curve in _each("selectivity", own, _curve, {})}
    return {curve.name: curve for curve in _each("selectivity", tables, _curve, logistic)}


def _curve(name: str, given: Selectivity, logistic: dict[str, Curve]) -> Curve:
    label = f"selectivity {name}"
    if given.by_age:
        curve = Curve(name, factors=_free_ages(label, given.by_age))
    elif given.midpoint and given.width:
        width = given.width.named(f"{label} width", log=True)
        curve = Curve(name, (given.midpoint.named(f"{label} midpoint"),), (width,))
    else:
        like = [logistic[choose("logistic curve", other, logistic)] for other in given.like]
        midpoints, widths = tuple(c.midpoints[0] for c in like), tuple(c.widths[0] for c in like)
        curve = Curve(name, midpoints, widths, given.shift or 0.0)
    if given.young_factor and given.young_age is not None:
        young = given.young_factor.named(f"{label} young factor", log=True)
        curve = replace(curve, factors=(young,) * (given.young_age + 1) + curve.factors)
    if given.slope and given.slope_age is not None:
        curve = replace(curve, slope=given.slope.named(f"{label} slope"), slope_age=given.slope_age)
    return curve


def _free_ages(label: str, given: ByAge) -> tuple[Parameter, ...]:
    """Only ratios matter, so the age that starts highest stays at 1. So does a zero at 0."""
    starts, estimated = given
    if not any(starts):
        raise InputError("The setting by_age must select some age.")
    anchor = starts.index(max(starts))
    return tuple(
        Parameter(f"{label} at age {age}", max(start / max(starts), 1e-6), 1e-6, 1e3, log=True)
        if estimated and start and age != anchor
        else Parameter.fixed(f"{label} at age {age}", start / max(starts))
        for age, start in enumerate(starts)
    )


def _gear(
    name: str, given: Fleet | Survey, species: Sequence[Species], curves: dict[str, Curve]
) -> Gear:
    names = [one.name for one in species]
    with naming("selectivity"):
        if not [choose("species", caught, names) for caught in given.selectivity]:
            raise InputError(f'Name a curve for a species: {{ {names[0]} = "..." }}.')
        dated = tuple(_dated(given.selectivity.get(one.name, {}), one, curves) for one in species)
    if isinstance(given, Survey):
        return Gear(name, "start" if given.timing == "start" else "mid", dated)
    with naming("catchability"):
        for caught in given.catchability:
            choose("species of this fleet", caught, given.selectivity)
    catchability = tuple(
        given.catchability.get(one, settings.ONE).named(f"{name} catchability of {one}", log=True)
        for one in names
    )
    return Gear(name, "fleet", dated, catchability)


def _dated(
    names: Mapping[int, str], species: Species, curves: dict[str, Curve]
) -> tuple[tuple[int, Curve], ...]:
    dated = tuple((year, curves[choose("curve", names[year], curves)]) for year in sorted(names))
    for _, curve in dated:
        if not any(factor.start for factor in curve.factors[: species.plus_group + 1]):
            raise InputError(f"'{curve.name}' selects no age of {species.name}.")
    return dated


def _split(given: EarlySplit, species: Sequence[str], fleets: Sequence[Gear]) -> Split:
    by_name = {fleet.name: fleet for fleet in fleets}
    fleet = by_name[choose("fleet", given.fleet, by_name)]
    if len(fleet.species) != 2:
        raise InputError("A split needs a fleet that catches two species.")
    first = choose("species of this fleet", given.species, [species[s] for s in fleet.species])
    return Split(
        fleet=fleet.name,
        last_year=given.last_year,
        species=species.index(first),
        final_share=tuple(given.final_share.items()),
        midpoint=given.midpoint,
        width=given.width,
        constant=given.constant,
    )
