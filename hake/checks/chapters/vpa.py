"""Andrew (1986), chapter 9 and its appendices, and what sections 8.3 and 11.5 take from them."""

import numpy as np
from numpy.typing import ArrayLike

from hake import production, vpa
from hake.checks.chapters import Values
from hake.core.arrays import Array
from hake.production.advice import harvest_fractions
from hake.production.read.builtin import BUILT_IN
from hake.production.read.loader import load
from hake.vpa.cohorts import fraction_caught
from hake.vpa.read.hake_biology import biology, growth_studies


def computed(stock: str, model: str) -> Values:
    if not stock:
        return _worked_examples() | _natural_mortality()
    data = vpa.load(stock)
    result = vpa.fit(data)
    if model:
        draws = [production.fit(load(key), model).bootstrap() for key in BUILT_IN]
        limit = harvest_fractions(draws).h_f01 * result.biomass[-1]
        return {("Section 8.3", "catch limit from VPA biomass (kt)"): limit}
    return _analysis(result) | _from_growth(data)


def _analysis(result: vpa.Vpa) -> Values:
    values = {}
    for row, year in enumerate(result.years):
        for age, rate in zip(result.ages, result.fishing_mortality[row], strict=True):
            values["Table 9.2", f"F at age {age} in {year}"] = rate
        values["Table 9.2", f"mean F in {year}"] = result.mean_f[row]
        values["Table 9.3", f"mid-year biomass in {year} (kt)"] = result.biomass[row]
        strength = result.year_class_strength[row]
        values["Table 9.3", f"0-group strength in {year} (millions)"] = strength
    for age, share in zip(result.ages, result.selectivity, strict=True):
        values["Table 9.2", f"selectivity at age {age}"] = share
    return values


def _grams(age: ArrayLike) -> Array:
    cape_hake = biology()
    return vpa.mass_at_length(
        vpa.length_at_age(age, **cape_hake["growth"]), **cape_hake["length_to_mass"]
    )


def _from_growth(data: vpa.CatchAtAge) -> Values:
    assert data.catch_mass is not None
    values = {
        ("Table 9.1", f"mass at age {age} (g)"): float(_grams(age + 0.5)) for age in data.ages
    }
    for rate in (0.3, 0.4):
        values["Section 11.5", f"omega at M = {rate}"] = vpa.catch_discount(
            data.catch,
            mass=data.catch_mass,
            year_end_mass=_grams(data.ages + 1) / 1000,
            natural_mortality=rate,
        )
    return values


def _worked_examples() -> Values:
    numbers, selectivity = np.array([2000, 1000, 500, 200, 100]), np.array([0, 0.25, 0.5, 1, 1])
    instant = 1e-9
    caught = numbers * fraction_caught(0.25 * selectivity * instant, np.array(0.3 * instant))
    values = {("Section 9.4", f"catch rate at age {a}"): c / instant for a, c in enumerate(caught)}
    error = 100 * abs(float(vpa.pope_error(0.3, 1.2)))
    return values | {("Section 9.3", "error of Pope's method at M = 0.3, F = 1.2 (%)"): error}


def _natural_mortality() -> Values:
    cape_hake, values = biology(), {}
    for row in growth_studies().itertuples():
        study = f"{row.study} ({row.divisions}, {row.species})"
        mass = row.asymptotic_mass
        if np.isnan(mass):
            mass = float(vpa.mass_at_length(row.asymptotic_length, **cape_hake["length_to_mass"]))
            values["Table A9.1.1", f"{study}: asymptotic mass (g)"] = mass
        for form, size in (("length", row.asymptotic_length), ("mass", mass)):
            rate = vpa.pauly_mortality(
                growth_rate=row.growth_rate,
                temperature=row.temperature,
                **{f"asymptotic_{form}": size},
            )
            values["Table A9.1.1", f"{study}: M from {form} at {row.temperature} °C"] = float(rate)
    for species in cape_hake["temperature"]:
        for sex, age in cape_hake["age_at_maturity"].items():
            rate = vpa.rikhter_efanov_mortality(age, exponent=0.70)
            values["Appendix 9.1", f"Rikhter-Efanov M, {species} {sex}"] = float(rate)
    return values
