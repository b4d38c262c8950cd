"""A VPA's numbers and fishing mortality, and the series that follow from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array, frozen
from hake.vpa import oldest, tuning
from hake.vpa.data import CatchAtAge
from hake.vpa.options import Options
from hake.vpa.setup import Setup

_NUMBERS = {"fish": 0, "ones": 0, "thousands": 3, "millions": 6, "billions": 9}
_MASSES = {"g": 0, "grams": 0, "kg": 3, "kilograms": 3, "t": 6, "tonnes": 6}
_BIOMASSES = {0: "g", 3: "kg", 6: "t", 9: "kt", 12: "Mt"}


@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """Tables have a row per year and a column per age, and everything is in the input's units.

    numbers: alive at the start of the year. A cohort counts as zero after its last catch.
    changes: the largest change in log terminal F at each sweep of the iteration.
    """

    _setup: Setup
    numbers: Array
    fishing_mortality: Array
    changes: tuple[float, ...]

    @property
    def data(self) -> CatchAtAge:
        """The data as analysed: with the years, plus group and natural mortality that were used."""
        return self._setup.data

    @property
    def options(self) -> Options:
        """The options, with every choice that was left to the data filled in."""
        return self._setup.options

    @property
    def years(self) -> Array:
        return self.data.years

    @property
    def ages(self) -> Array:
        return self.data.ages

    @property
    def natural_mortality(self) -> Array:
        return self._setup.natural

    @property
    def terminal(self) -> Array:
        """True where a cohort was last caught, and F was assumed or tuned rather than solved."""
        return frozen(self._setup.terminal, bool)

    @property
    def biomass_unit(self) -> str:
        number, mass = self.data.number_unit, self.data.mass_unit
        power = _NUMBERS.get(number.lower(), -99) + _MASSES.get(mass.lower(), -99)
        return _BIOMASSES.get(power, f"{number} × {mass}" if number and mass else "")

    @property
    def _mass(self) -> Array | None:
        return self.data.catch_mass if self.data.stock_mass is None else self.data.stock_mass

    def _total(self, numbers: Array, mass: Array | None) -> Array:
        return frozen((numbers * (np.nan if mass is None else mass)).sum(axis=1))

    @cached_property
    def biomass(self) -> Array:
        """Of all ages, at the time of year set by `biomass_timing`. NaN without masses."""
        elapsed = 0.5 if self.options.biomass_timing == "mid" else 0.0
        total = self.fishing_mortality + self.natural_mortality
        return self._total(self.numbers * np.exp(-elapsed * total), self._mass)

    @cached_property
    def spawning_biomass(self) -> Array:
        """Of mature fish, at spawning time. NaN without maturity and masses."""
        data = self.data
        of_f = 0.0 if data.f_before_spawning is None else data.f_before_spawning
        of_m = 0.0 if data.m_before_spawning is None else data.m_before_spawning
        alive = np.exp(-of_f * self.fishing_mortality - of_m * self.natural_mortality)
        mature = np.nan if data.maturity is None else data.maturity
        return self._total(self.numbers * alive * mature, self._mass)

    @cached_property
    def catch_biomass(self) -> Array:
        """The mass of each year's catch, summed over ages. NaN without masses."""
        mass = self.data.catch_mass
        return self._total(self.data.catch, self._mass if mass is None else mass)

    @cached_property
    def recruitment(self) -> Array:
        """Numbers at the youngest age. NaN for a year class that was never caught."""
        return frozen(np.where(self.numbers[:, 0] > 0, self.numbers[:, 0], np.nan))

    @cached_property
    def year_class_strength(self) -> Array:
        """The number at age 0 of the fish born in each year; NaN if they are not yet caught.

        Ages below the youngest caught are given that age's natural mortality.
        """
        age = int(self.ages[0])
        born = self.recruitment * np.exp(age * self.natural_mortality[:, 0])
        return frozen(np.r_[born, np.full(age, np.nan)][age:])

    @cached_property
    def mean_f(self) -> Array:
        """F-bar: the mean F at the reference ages, or of F/S under the selectivity rule."""
        setup = self._setup
        if self.options.oldest_f == "selectivity":
            return frozen(oldest.fully_selected(*self._true_ages, setup.reference.start))
        alive = self.numbers[:, setup.reference] > 0
        return frozen(oldest.mean_where(self.fishing_mortality[:, setup.reference], alive, axis=1))

    @cached_property
    def selectivity(self) -> Array:
        """S: F at each age over all years, relative to F-bar."""
        if self.options.oldest_f == "selectivity":
            return frozen([*oldest.selectivity(*self._true_ages), *[1.0] * self.data.plus_group])
        used = (self.numbers > 0) & (self.mean_f > 0)[:, None]
        level = oldest.mean_where(np.broadcast_to(self.mean_f[:, None], used.shape), used, axis=0)
        return frozen(oldest.mean_where(self.fishing_mortality, used, axis=0) / level)

    @property
    def _true_ages(self) -> tuple[Array, Array]:
        count = self._setup.true_ages
        return self.fishing_mortality[:, :count], self.data.catch[:, :count]

    @cached_property
    def tuning_residuals(self) -> dict[str, Array]:
        """By fleet: log catchability by year and age, less its mean over the tuning years."""
        setup, found = self._setup, {}
        for fleet in setup.fleets:
            if fleet.catch is None:
                ratio = (
                    self.fishing_mortality
                    / np.where(fleet.effort > 0, fleet.effort, np.nan)[:, None]
                )
                log_q = np.log(np.where(ratio > 0, ratio, np.nan))
            else:
                total = self.fishing_mortality + self.natural_mortality
                log_q = tuning.log_catchability(fleet, self.numbers, total)
            log_q[:, setup.true_ages :] = np.nan
            recent = log_q[-setup.tuning_years - 1 : -1]
            found[fleet.name] = frozen(log_q - oldest.mean_where(recent, np.isfinite(recent), 0))
        return found

    def by_year(self) -> pd.DataFrame:
        """The yearly series that these data allow, with units in the headings."""
        unit, when = self.biomass_unit, self.options.biomass_timing
        series = {
            words.labelled("Catch", unit): self.catch_biomass,
            words.labelled("Mid-year biomass" if when == "mid" else "Biomass", unit): self.biomass,
            words.labelled("Spawning biomass", unit): self.spawning_biomass,
            words.labelled("Number of fish", self.data.number_unit): (
                self.numbers.sum(axis=1) if self._mass is None else np.nan
            ),
            words.labelled(f"Recruits at age {self.ages[0]}", self.data.number_unit): (
                self.recruitment
            ),
            "Mean F (per year)": self.mean_f,
        }
        return pd.DataFrame(series, pd.Index(self.years, name="Year")).dropna(axis=1, how="all")

    def by_age(self, values: Array) -> pd.DataFrame:
        """Any table by year and age, such as `numbers`, with its headings."""
        columns = [f"Age {age}" for age in self.data.age_labels]
        return pd.DataFrame(values, pd.Index(self.years, name="Year"), columns)
