"""Project a conditioned lobster population, with every source of noise in the paper."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from hake import words
from hake.core.arrays import Array
from hake.procedures.models.base import Fishery, Outcome, Past, ar1, f01_position, split_tac
from hake.procedures.models.lobster.conditioning import LAST_RESIDUAL_YEAR, LAST_SPLIT_YEAR, History
from hake.procedures.models.lobster.parameters import Assumptions, Variant
from hake.procedures.models.lobster.population import Population
from hake.procedures.rules.lobster import AREAS, LAGS, LobsterRule

PREVIOUS_TAC = 345.0
BASE_YEAR, LAST_YEAR = 2006, 2025
STAND_IN = (
    "The paper does not print its operating models. Ours are reconstructed from parameters of 2008 "
    "and CPUE read off a graph, with K re-estimated. They show how a rule behaves, and are no "
    "ground for changing it."
)
# Where a year's standard normal draws go.
RESIDUAL, SPLIT, SELECTIVITY, CPUE, DRAWS = 0, slice(1, 4), slice(4, 10), slice(10, 13), 13


class State(NamedTuple):
    """Numbers at the start of a year, before recruitment, and the year before's AR(1) terms."""

    numbers: Array
    residual: Array
    split: Array
    selectivity: Array


@dataclass(frozen=True, eq=False, repr=False)
class LobsterModel:
    """One of the five operating models. `history` holds its fit to the past."""

    variant: Variant
    assumed: Assumptions
    population: Population
    history: History

    @cached_property
    def fishery(self) -> Fishery:
        record = self.history.record
        first_year = int(record.years[-1]) + 1
        untaken = 1 - self.history.catch.sum() / record.catch.sum()
        warning = f"The model could not take {words.percent(untaken, 1)} of the past catch."
        return Fishery(
            name=f"lobster {self.variant.title}",
            first_year=first_year,
            previous_tac=PREVIOUS_TAC,
            catch=record.catch.sum(axis=1),
            lags=LAGS,
            stocks=("lobster",),
            unit="t",
            biomass_name="female spawning biomass",
            years=LAST_YEAR - first_year + 1,
            base_year=BASE_YEAR,
            periods=(7, 10),
            first_tac={LobsterRule.name: self.assumed.first_tac} if self.assumed.first_tac else {},
            assumptions=(self.variant.description, *self._assumptions()),
            warnings=(STAND_IN, *([warning] if untaken > 0.001 else [])),
        )

    def start(self, runs: int, rng: Generator) -> tuple[State, Past]:
        """Give the cohorts and CPUE that were never estimated their noise (eqs 2, 4, 10, 25)."""
        history, population, record = self.history, self.population, self.history.record
        years = range(LAST_RESIDUAL_YEAR + 1, self.fishery.first_year)
        noise = rng.standard_normal((runs, len(years), DRAWS))
        numbers = np.repeat(history.numbers[None], runs, axis=0)
        residual = np.full(runs, history.residuals[-1])
        split = np.tile(history.splits[-1], (runs, 1))
        bias = 0 if self.assumed.inflate_recent_cohorts else self.assumed.recruitment_sd**2 / 2
        cpue = np.repeat(record.cpue[None], runs, axis=0)
        for i, year in enumerate(years):
            residual = self._next_residual(residual, noise[:, i])
            factor = np.exp(residual - bias)[:, None]
            if year > LAST_SPLIT_YEAR:
                split = self._next_split(split, noise[:, i])
                factor = factor * population.area_shares(split) / population.shares
            numbers[..., self.fishery.first_year - year] *= factor[..., None]
            if np.isnan(record.cpue[row := year - record.years[0]]).all():
                cpue[:, row] = self._cpue(history.exploitable[row], noise[:, i])
        # The past deviations of selectivity are unknown, so they start from their long-run spread.
        state = State(numbers, residual, split, noise[:, -1, SELECTIVITY].reshape(runs, 3, 2))
        series = dict(zip(AREAS, cpue.transpose(2, 0, 1), strict=True))
        return state, Past(history.biomass, history.K, series)

    def step(self, state: State, year: int, tac: Array, rng: Generator) -> tuple[State, Outcome]:
        population, noise = self.population, rng.standard_normal((len(tac), DRAWS))
        residual = self._next_residual(state.residual, noise)
        split = self._next_split(state.split, noise)
        rho = self.assumed.selectivity_autocorrelation
        selectivity = ar1(state.selectivity, rho, 1, noise[:, SELECTIVITY].reshape(-1, 3, 2))
        numbers, gear = state.numbers.copy(), population.gear(selectivity)
        population.recruit(numbers, self.history.K, residual, split)
        harvest = split_tac(tac, self.history.recent_harvest, population.available(numbers, gear))
        fished = population.fish(numbers, gear, harvest)
        outcome = Outcome(
            fished.catch.sum(axis=1),
            population.spawning_biomass(fished.numbers)[:, None],
            dict(zip(AREAS, self._cpue(fished.exploitable, noise).T, strict=True)),
        )
        return State(fished.numbers, residual, split, selectivity), outcome

    @cached_property
    def f01_efforts(self) -> dict[str, float]:
        """Catch over CPUE by area at the f0.1 point of the equilibrium yield of all areas."""
        multiples = np.linspace(0.001, 2.5, 80)
        catch, _ = self.equilibrium(multiples)
        best = f01_position(multiples, catch.sum(axis=1))
        catch, cpue = self.equilibrium(np.array([best]))
        return dict(zip(AREAS, (catch / cpue)[0].tolist(), strict=True))

    def equilibrium(self, multiples: Array) -> tuple[Array, Array]:
        """Catch and CPUE by area after 400 years at multiples of the recent harvest rates."""
        population, harvest = self.population, multiples[:, None] * self.history.recent_harvest
        numbers = population.unfished_numbers(np.full(len(multiples), self.history.K))
        gear = population.gear(np.zeros((1, 3, 2)))
        for _ in range(400):
            population.recruit(numbers, self.history.K, 0.0, np.zeros(3))
            numbers, catch, _, exploitable = population.fish(numbers, gear, harvest)
        return catch, self.history.catchability * exploitable

    def _next_residual(self, previous: Array, noise: Array) -> Array:
        rho = self.assumed.recruitment_autocorrelation
        return ar1(previous, rho, self.assumed.recruitment_sd, noise[:, RESIDUAL])

    def _next_split(self, previous: Array, noise: Array) -> Array:
        history = self.history
        return ar1(previous, history.split_autocorrelation, history.split_sd, noise[:, SPLIT])

    def _cpue(self, exploitable: Array, noise: Array) -> Array:
        """Eq. 25."""
        history = self.history
        return history.catchability * exploitable * np.exp(history.record.sigma * noise[:, CPUE])

    def _assumptions(self) -> tuple[str, ...]:
        assumed, record = self.assumed, self.history.record
        catch = record.catch[-1]
        fixed = (
            f" So {LobsterRule.name} starts from the TAC that it set for 2010 on the real CPUE, "
            f"{assumed.first_tac:g} t."
        )
        drift = (
            f"{assumed.shift_sd:g} mm in the length at 50% selectivity"
            if self.variant.selectivity == "shift"
            else f"{assumed.tilt_sd:g} in x, a kink at {assumed.kink_length} mm"
        )
        return (
            "The paper does not print its models. This one is reconstructed from the parameters "
            "of 2008, with recruitment fitted to CPUE that was read off a graph.",
            f"It is conditioned on a spawning biomass of {record.depletion:g} of K in 2006 and "
            f"{record.later_depletion:g} in 2010. These are inputs, and no evidence for the model.",
            f"K is re-estimated, at {self.history.K:.0f} t. Under our dynamics the K published in "
            "2008 cannot give the recorded catches, so compare biomass ratios, never tonnes.",
            "Past catches are assumed to have been split between the areas as in recent years: "
            f"{words.listed(words.percent(share) for share in catch / catch.sum())}.",
            "CPUE after 2005 was not available and is simulated." + fixed * bool(assumed.first_tac),
            f"The autocorrelation of recruitment is assumed to be "
            f"{assumed.recruitment_autocorrelation:g}.",
            f"The drift in selectivity is assumed: a standard deviation of {drift}, and an "
            f"autocorrelation of {assumed.selectivity_autocorrelation:g}.",
        )

    def __repr__(self) -> str:
        return f"<Operating model: {self.fishery.name}>"
