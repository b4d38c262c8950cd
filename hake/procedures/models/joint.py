"""A fitted case of the joint hake assessment as an operating model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np
from numpy.random import Generator

from hake import words
from hake.core.arrays import Array
from hake.core.errors import FitError, InputError
from hake.core.settings import Range
from hake.joint import JointFit, outlook, population
from hake.joint.series import IndexFit
from hake.procedures.controls import Amount, Controlled
from hake.procedures.models.base import Fishery, Outcome, Past, ar1, f01_position, split_tac
from hake.procedures.models.later import Forecast, Later
from hake.procedures.rules.hake import LAGS, SPECIES

SURVEYS = {"west": "west coast summer", "south": "south coast autumn"}


@dataclass(frozen=True, kw_only=True)
class Assumptions(Controlled):
    """The procedure's own operating models were never printed. docs/procedures.md has ours."""

    previous_tac: Amount = 0.0  # zero stands for that of `Later`, or the last catch
    recent_years: Annotated[int, Range(1, 20)] = 3
    average_cohorts: Annotated[int, Range(0, 3)] = 0
    recruitment_factor: Annotated[float, Range(0, 5)] = 1.0
    noise_factor: Annotated[float, Range(0, 10)] = 1.0


class State(NamedTuple):
    """The year just fished: its numbers, the share of each age taken, and its residual."""

    numbers: Array
    fished: Array
    residual: Array


@dataclass(frozen=True, eq=False, repr=False)
class JointModel:
    """Rules see the series that `HakeRule` reads."""

    fit: JointFit
    later: Later
    assumed: Assumptions

    def __post_init__(self) -> None:
        if self.fit.species != SPECIES or len(self.indices) < 6:
            raise InputError(
                f"An operating model needs an assessment of {words.listed(SPECIES)}, each with a "
                f"CPUE series and the {words.listed(SURVEYS.values())} surveys."
            )
        if not self.fit.converged:
            raise FitError(f"Case {self.fit.case.name} has not converged.")

    @cached_property
    def indices(self) -> dict[str, IndexFit]:
        """The assessment's series, under the names that the rule knows them by."""
        kinds, found = {gear: kind for kind, gear in SURVEYS.items()}, {}
        for index in sorted(self.fit.indices, key=lambda index: index.data.years[-1]):
            kind = "cpue" if index.data.kind == "CPUE" else kinds.get(index.data.gear)
            if kind and len(index.data.species) == 1:
                found[f"{kind}_{self.fit.species[index.data.species[0]]}"] = index
        return dict(sorted(found.items()))

    @cached_property
    def sigma(self) -> dict[str, float]:
        """Each index's standard deviation in the assessment, as a root mean square over years."""
        scale = self.assumed.noise_factor
        return {name: scale * np.sqrt(np.mean(i.sd**2)) for name, i in self.indices.items()}

    @cached_property
    def pattern(self) -> Array:
        """Recent harvest rates by species and fleet. Future ones stay in this ratio."""
        return self.fit.fishing.F[-self.assumed.recent_years :].mean(axis=0)

    @cached_property
    def last_numbers(self) -> Array:
        """Numbers in the last fitted year, with no residual in any `average_cohorts`."""
        numbers = np.array(self.fit.numbers[-1])
        for age in range(self.assumed.average_cohorts):
            numbers[:, age] *= np.exp(-self.fit.recruitment_residuals[-1 - age])
        return numbers

    @cached_property
    def forecast(self) -> Forecast:
        return self.later.forecast(self.fit, self.last_numbers, self.indices["cpue_paradoxus"])

    @cached_property
    def fishery(self) -> Fishery:
        fit, catch = self.fit, self.later.catches(self.fit).sum(axis=1)
        return Fishery(
            name=f"joint assessment, case {fit.case.name}",
            first_year=self.later.years.stop,
            previous_tac=self.assumed.previous_tac or self.later.last_tac or float(catch[-1]),
            catch=catch,
            lags=LAGS,
            stocks=SPECIES,
            unit=fit.case.unit,
            biomass_name="spawning biomass",
            periods=(10,),
            assumptions=self._assumptions(),
            warnings=self.later.doubts(self.forecast, self.indices["cpue_paradoxus"]),
        )

    def start(self, runs: int, rng: Generator) -> tuple[State, Past]:
        """Take the real catches of the later years, and simulate the indices that we lack."""
        fit, known = self.fit, len(self.fit.years)
        noise = rng.standard_normal((runs, 1 + len(self.later.years), 2 + len(self.indices)))
        residual = fit.recruitment_residuals[-1] * (not self.assumed.average_cohorts)
        last = (self.last_numbers, fit.fishing.fished[-1], residual)
        state = State(*(np.repeat(part[None], runs, axis=0) for part in last))
        spawners = list(population.spawning_biomass(fit.biology, fit.numbers)[:, None])
        record = self.later.record(fit, self.indices)
        series = {name: np.tile(values, (runs, 1)) for name, values in record.items()}
        for i in range(1 + len(self.later.years)):
            if i:
                numbers, residual = self._next_year(state, noise[:, i])
                spawners.append(population.spawning_biomass(fit.biology, numbers))
                state = State(numbers, self.later.harvest(fit, numbers, i - 1).fished, residual)
            for name, values in self._observe(state, noise[:, i]).items():
                # A survey that is missing from the assessment's own years was not held.
                if np.isnan(series[name][0, known - 1 + i]) and (i or name.startswith("cpue")):
                    series[name][:, known - 1 + i] = values
        spawners.append(self._next_spawners(state))
        biomass = np.stack(np.broadcast_arrays(*spawners), axis=-1)
        return state, Past(biomass, fit.biology.K_sp, series)

    def step(self, state: State, year: int, tac: Array, rng: Generator) -> tuple[State, Outcome]:
        biology, noise = self.fit.biology, rng.standard_normal((len(tac), 2 + len(self.indices)))
        numbers, residual = self._next_year(state, noise)
        weight = population.mid_year_numbers(biology, numbers, np.zeros(())) * biology.mid_mass
        available = np.einsum("nsa,sfa->nsf", weight, self._selectivity)
        rates = split_tac(tac, self.pattern.ravel(), available.reshape(len(tac), -1))
        asked = rates.reshape(available.shape) * available
        fishing = population.harvest(biology, numbers, self._selectivity, asked)
        state, catch = State(numbers, fishing.fished, residual), fishing.taken.sum(axis=-1)
        series = self._observe(state, noise)
        series |= {f"catch_{name}": catch[:, s] for s, name in enumerate(SPECIES)}
        series |= {f"{survey}_old_gear": np.zeros(len(tac)) for survey in SURVEYS}
        return state, Outcome(catch.sum(axis=-1), self._next_spawners(state), series)

    @cached_property
    def f01_efforts(self) -> dict[str, float]:
        """Catch over CPUE by species, at the f0.1 point of the equilibrium yield of both."""
        biology, shape = self.fit.biology, (self._selectivity * self.pattern[..., None]).sum(-2)
        multiples = np.linspace(1e-4, population.HARVEST_LIMIT / shape.max(), 200)
        yields = outlook.equilibrium(biology, shape, multiples[:, None]).catch
        best = f01_position(multiples, yields.sum(axis=1))
        catch, spawners, _ = outlook.equilibrium(biology, shape, np.full(2, best))
        numbers = population.survivorship(biology.M, biology.plus_group, best * shape)
        numbers *= (spawners / population.spawning_biomass(biology, numbers))[:, None]
        cpue = self._expected(numbers, best * shape)
        return {f"cpue_{n}": float(catch[s] / cpue[f"cpue_{n}"]) for s, n in enumerate(SPECIES)}

    @cached_property
    def _selectivity(self) -> Array:
        return self.fit.fleet_selectivity[-1]

    def _next_year(self, state: State, noise: Array) -> tuple[Array, Array]:
        species = self.fit.case.species
        sd = self.assumed.recruitment_factor * np.array([one.recruitment_sd for one in species])
        rho = np.array([one.recruitment_correlation for one in species])
        residual = ar1(state.residual, rho, sd, noise[:, :2])
        factor = np.exp(residual - sd**2 / 2)
        return population.advance(self.fit.biology, state.numbers, state.fished, factor), residual

    def _next_spawners(self, state: State) -> Array:
        """Next year's recruits are not yet drawn, but are too young to count."""
        numbers = population.advance(self.fit.biology, state.numbers, state.fished)
        return population.spawning_biomass(self.fit.biology, numbers)

    def _expected(self, numbers: Array, fished: Array) -> dict[str, Array]:
        """Every index without error: the surveys with the new gear, and CPUE as it was."""
        return {
            name: (index.biomass(self.fit.biology, numbers, fished) @ index.q)
            * (index.gear_ratio if index.data.new_gear else 1)
            for name, index in self.indices.items()
        }

    def _observe(self, state: State, noise: Array) -> dict[str, Array]:
        expected = self._expected(state.numbers, state.fished)
        return {
            name: values * np.exp(self.sigma[name] * noise[:, 2 + i])
            for i, (name, values) in enumerate(expected.items())
        }

    def _assumptions(self) -> tuple[str, ...]:
        later = (
            f"The catches of {words.listed(self.later.years)} are real, and so are those years' "
            "surveys, read off a graph. CPUE after the assessment's last value is simulated. The "
            f"TAC of {self.later.years.stop - 1} is not in our sources, and is assumed."
        )
        count = self.assumed.average_cohorts
        averaged = (
            f"The recruitment of {words.listed(self.fit.years[-count:])} is taken as average: its "
            "fitted residuals are set to zero."
        )
        return (
            "The specification does not print the models that the rule was tested on. Our stand-in "
            f"is Case {self.fit.case.name} of the joint assessment: "
            f"“{self.fit.case.description}”.",
            "Every run uses the best-fitting parameters. Recruitment, CPUE and surveys vary as "
            "the assessment assumes or estimates, and no future survey is missed.",
            "The TAC is taken so that every fleet and species keeps its share of the fishing "
            f"mortality of the last {words.counted(self.assumed.recent_years, 'fitted year')}.",
            *([later] if self.later.years else []),
            *([averaged] if count else []),
        )

    def __repr__(self) -> str:
        return f"<Operating model: {self.fishery.name}>"
