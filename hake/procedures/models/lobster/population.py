"""The lobster population by area, sex and age: growth, recruitment and one year's fishing.

The paper does not print its dynamics. Ours are the usual ones for an age-structured production
model: a mid-year pulse of fishing, a plus group, and Beverton-Holt recruitment from the spawning
biomass of all females. Numbers are (runs, areas, sexes, ages), and biomass is in tonnes.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.procedures.models.lobster import selectivity
from hake.procedures.models.lobster.parameters import FEMALE, Assumptions, by_area_and_sex

TONNES_PER_GRAM = 1e-6
# Selectivity at age is tabulated at this many deviations, over six standard deviations each way.
KNOTS = 241


class Gear(NamedTuple):
    """Selectivity at age, and selectivity times mid-year weight and survival to mid-year."""

    selected: Array
    weight: Array


class Fished(NamedTuple):
    """The next year's numbers, without its recruits, and (runs, areas) of the rest.

    `exploitable` is the biomass halfway through the catch, which CPUE follows.
    """

    numbers: Array
    catch: Array
    harvest: Array
    exploitable: Array


class Population:
    """Everything that the published parameters fix. The size of the stock, K, is given to it."""

    def __init__(self, published: Mapping[str, Any], form: str, assumed: Assumptions) -> None:
        self.steepness = published["steepness"]
        self.shares = np.divide(published["recruit_share"], sum(published["recruit_share"]))
        self.survival = np.exp(-published["natural_mortality"])
        self.max_harvest = assumed.max_harvest
        ages = np.arange(published["max_age"] + 1.0)
        weight = published["weight_coefficient"] * selectivity.LENGTHS ** published["weight_power"]
        weight *= TONNES_PER_GRAM

        female_weight = (_length_key(published, ages) @ weight)[:, FEMALE]
        self.mature_weight = female_weight * (ages >= published["age_at_maturity"])
        survivors = self.survival**ages
        survivors[-1] /= 1 - self.survival
        per_recruit = self.shares[:, None, None] * np.full((2, 1), 0.5) * survivors
        self._per_tonne = per_recruit / self.spawning_biomass(per_recruit[None])[0]

        self._published, self._form, self._assumed = published, form, assumed
        curves = self.selectivity_at_length(np.linspace(-6, 6, KNOTS)[:, None, None, None])
        key = _length_key(published, ages + 0.5)
        keys = np.concatenate([key, key * weight * np.sqrt(self.survival)], axis=-2)
        self._table = np.einsum("krsl,rsal->krsa", curves, keys).reshape(KNOTS * 6, -1)
        self._rise = np.roll(self._table, -6, axis=0) - self._table

    def selectivity_at_length(self, deviation: Array) -> Array:
        """(..., areas, sexes, lengths), for a deviation in standard deviations."""
        sd = self._assumed.shift_sd if self._form == "shift" else self._assumed.tilt_sd
        return selectivity.at_length(self._published, self._form, sd * deviation, self._assumed)

    def gear(self, deviation: Array) -> Gear:
        """Selectivity at age for deviations (runs, areas, sexes), in standard deviations."""
        position = np.clip((deviation + 6) / 12 * (KNOTS - 1), 0, KNOTS - 1.000001)
        knot = position.astype(int)
        rows = 6 * knot + np.arange(6).reshape(3, 2)
        values = self._rise[rows]
        values *= (position - knot)[..., None]
        values += self._table[rows]
        ages = values.shape[-1] // 2
        return Gear(values[..., :ages], values[..., ages:])

    def spawning_biomass(self, numbers: Array) -> Array:
        return np.einsum("nra,ra->n", numbers[:, :, FEMALE], self.mature_weight)

    def unfished_numbers(self, K: Array) -> Array:
        return K[:, None, None, None] * self._per_tonne

    def recruit(
        self, numbers: Array, K: Array | float, residual: Array | float, split: Array
    ) -> None:
        """Fill in age 0, from the recruitment residual (eq. 1) and the area effects (eq. 6)."""
        h, depletion = self.steepness, self.spawning_biomass(numbers) / K
        unfished = K * self._per_tonne[..., 0].sum()
        total = unfished * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
        by_area = (total * np.exp(residual))[:, None] * self.area_shares(split)
        numbers[..., 0] = by_area[..., None] / 2

    def area_shares(self, split: Array) -> Array:
        """Eqs 6 and 9."""
        shares = self.shares * np.exp(split)
        return shares / shares.sum(axis=-1, keepdims=True)

    def available(self, numbers: Array, gear: Gear) -> Array:
        """The exploitable biomass by area at mid-year, before the catch."""
        return np.einsum("...sa,...sa->...", numbers, gear.weight)

    def fish(self, numbers: Array, gear: Gear, harvest: Array) -> Fished:
        """Take harvest rates by area, capped so that no age loses more than `max_harvest`."""
        harvest = np.minimum(harvest, self.max_harvest / gear.selected.max(axis=(-2, -1)))
        left = numbers * (1 - harvest[..., None, None] * gear.selected)
        before = self.available(numbers, gear)
        aged = np.zeros_like(left)
        np.multiply(left[..., :-1], self.survival, out=aged[..., 1:])
        aged[..., -1] += left[..., -1] * self.survival
        return Fished(aged, harvest * before, harvest, (before + self.available(left, gear)) / 2)


def _length_key(published: Mapping[str, Any], ages: Array) -> Array:
    """(areas, sexes, ages, lengths): normal lengths about the von Bertalanffy curve."""
    growth = 1 - np.exp(-published["kappa"] * (ages - published["t0"]))
    mean = (by_area_and_sex(published, "linf") * growth)[..., None]
    density = np.exp(-0.5 * ((selectivity.LENGTHS - mean) / (published["length_cv"] * mean)) ** 2)
    return density / density.sum(axis=-1, keepdims=True)
