"""Growth, natural mortality and the catch discount (Andrew 1986, Appendices 9.1, 9.2; 11.5)."""

import numpy as np
from numpy.typing import ArrayLike

from hake.core.arrays import Array
from hake.core.errors import InputError


def length_at_age(
    age: ArrayLike, *, asymptotic_length: float, growth_rate: float, t0: float = 0.0
) -> Array:
    """Von Bertalanffy's L∞ (1 - exp(-K (t - t0))), eq A9.2.2; zero before age t0."""
    return -asymptotic_length * np.expm1(-growth_rate * np.maximum(np.asarray(age) - t0, 0.0))


def mass_at_length(length: ArrayLike, *, a: float, b: float) -> Array:
    """The power law a l^b, eq A9.2.1."""
    return a * np.asarray(length, dtype=float) ** b


def pauly_mortality(
    *,
    growth_rate: ArrayLike,
    temperature: ArrayLike,
    asymptotic_length: ArrayLike | None = None,
    asymptotic_mass: ArrayLike | None = None,
) -> Array:
    """Pauly's (1980) M a year, from K a year, °C, and either L∞ in cm or W∞ in g.

    Eqs A9.1.2 and A9.1.1, with logarithms to base 10 on both sides.
    """
    if asymptotic_length is not None and asymptotic_mass is None:
        size, (constant, *powers) = asymptotic_length, (-0.0066, -0.279, 0.6543, 0.4634)
    elif asymptotic_mass is not None and asymptotic_length is None:
        size, (constant, *powers) = asymptotic_mass, (-0.2107, -0.0824, 0.6757, 0.4627)
    else:
        raise InputError("Give Pauly's formula asymptotic_length or asymptotic_mass, not both.")
    terms = [_positive("Size, growth and temperature", x) for x in (size, growth_rate, temperature)]
    log_m = constant + sum(p * np.log10(x) for p, x in zip(powers, terms, strict=True))
    return np.power(10.0, log_m)


def rikhter_efanov_mortality(age_at_maturity: ArrayLike, *, exponent: float = 0.72) -> Array:
    """Rikhter and Efanov's M a year, 1.521 / x^0.72 - 0.155, where half are mature at age x.

    Andrew (1986) prints the exponent as 0.70.
    """
    rate = 1.521 / _positive("The age at maturity", age_at_maturity) ** exponent - 0.155
    if np.any(rate <= 0):
        raise InputError("Rikhter and Efanov's formula gives no M above zero for so late an age.")
    return rate


def catch_discount(
    catch: ArrayLike, *, mass: ArrayLike, year_end_mass: ArrayLike, natural_mortality: ArrayLike
) -> float:
    """Omega of eq 11.5: what the fish caught would have weighed at the year's end, over the catch.

    `catch` is numbers at age, for one year or pooled over a row per year. The fish are taken
    at mid-year, at `mass`; left in the sea, a share exp(-M/2) would reach `year_end_mass`.
    """
    numbers = np.asarray(catch, dtype=float)
    spared = numbers * np.exp(-np.asarray(natural_mortality) / 2) * np.asarray(year_end_mass)
    return float(spared.sum() / _positive("The catch", (numbers * np.asarray(mass)).sum()))


def _positive(what: str, values: ArrayLike) -> Array:
    array = np.asarray(values, dtype=float)
    if not np.all(np.isfinite(array) & (array > 0)):
        raise InputError(f"{what} must be above zero.")
    return array
