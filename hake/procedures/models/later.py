"""The real years between the end of the joint assessment and the hake rule's first TAC."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.joint import population
from hake.joint.series import IndexFit
from hake.joint.solution import Solution
from hake.procedures.rules.hake import LAGS, SPECIES


class Forecast(NamedTuple):
    """How a model meets the later years.

    untaken: by year, the share of the real catch that it cannot give.
    modelled, real: paradoxus CPUE in the last of them, over that of its last fitted year.
    """

    untaken: dict[int, float]
    modelled: float
    real: float


@dataclass(frozen=True, eq=False)
class Later:
    """`series` start in `first_year`, and `years`, which may be none, are those to bridge.

    Their CPUE is from a later standardisation than the assessment's. It is never spliced on, and
    serves only to test the model's forecast.
    """

    years: range
    first_year: int
    series: Mapping[str, Array]
    last_tac: float

    def _values(self, name: str) -> Array:
        return self.series[name][np.array(self.years, int) - self.first_year]

    def catches(self, fit: Solution) -> Array:
        """By year and species, from the assessment's first year."""
        later = np.transpose([self._values(f"catch_{name}") for name in SPECIES])
        return np.concatenate([fit.catch.sum(axis=-1), later])

    def record(self, fit: Solution, indices: Mapping[str, IndexFit]) -> dict[str, Array]:
        """Every real observation that the rule reads, from the assessment's first year."""
        catches = self.catches(fit)
        record = {name: np.full(len(catches), np.nan) for name in LAGS}
        for name, index in indices.items():
            rows = np.subtract(index.data.years, fit.years[0])
            record[name][rows] = index.data.values
            if index.data.new_gear:
                record[f"{name.partition('_')[0]}_old_gear"][rows] = ~np.array(index.data.new_gear)
        for name in LAGS:
            if not name.startswith("cpue"):
                record[name][len(fit.years) :] = self._values(name)
        return record | {f"catch_{name}": catches[:, s] for s, name in enumerate(SPECIES)}

    def harvest(self, fit: Solution, numbers: Array, position: int) -> population.Harvest:
        """One later year's catch of each species, shared among the fleets as it last was."""
        last, catch = fit.catch[-1], self.catches(fit)[len(fit.years) + position]
        asked = catch[:, None] * last / last.sum(axis=-1, keepdims=True)
        return population.harvest(fit.biology, numbers, fit.fleet_selectivity[-1], asked)

    def forecast(self, fit: Solution, numbers: Array, cpue: IndexFit) -> Forecast:
        """Carry the last fitted year's `numbers` on, without noise, under the real catches."""
        fished, untaken = fit.fishing.fished[-1], {}
        for i, year in enumerate(self.years):
            numbers = population.advance(fit.biology, numbers, fished)
            fishing = self.harvest(fit, numbers, i)
            fished = fishing.fished
            untaken[year] = 1 - fishing.taken.sum() / self.catches(fit)[len(fit.years) + i].sum()
        since = cpue.data.years[-1]
        if not self.years or since < self.first_year:
            return Forecast(untaken, np.nan, np.nan)
        modelled = cpue.biomass(fit.biology, numbers, fished) @ cpue.q / cpue.predicted[-1]
        series = self.series["cpue_paradoxus"]
        real = series[self.years[-1] - self.first_year] / series[since - self.first_year]
        return Forecast(untaken, float(modelled), float(real))

    def doubts(self, forecast: Forecast, cpue: IndexFit) -> tuple[str, ...]:
        """Where the later years contradict the model. `cpue` is its fit to paradoxus CPUE."""
        untaken, modelled, real = forecast
        found = [
            f"The model cannot give {share:.0%} of the real catch of {year}."
            for year, share in untaken.items()
            if share > 0.005
        ]
        if abs(np.log(modelled / real)) > 2 * np.sqrt(2) * cpue.sd[-1]:
            found.append(
                f"From {cpue.data.years[-1]} to {self.years[-1]} this model has paradoxus CPUE "
                f"changing by {words.percent(modelled - 1, signed=True)}, but a later "
                f"standardisation shows {words.percent(real - 1, signed=True)}. Its outlook is "
                f"probably too {'hopeful' if modelled > real else 'gloomy'}: use it to compare "
                "rules, and not as a forecast."
            )
        return tuple(found)
