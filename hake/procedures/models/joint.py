"""A fitted case of the joint hake assessment, or a set of them, as an operating model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.random import Generator

from hake import words
from hake.core.arrays import Array
from hake.core.errors import FitError, InputError
from hake.core.settings import Range
from hake.joint import outlook, population
from hake.joint.population import Biology
from hake.joint.series import IndexFit
from hake.joint.solution import Solution
from hake.procedures.controls import Amount, Controlled
from hake.procedures.models.base import Fishery, Outcome, Past, ar1, f01_position, split_tac
from hake.procedures.models.later import Forecast, Later
from hake.procedures.models.revisions import SURVEYS
from hake.procedures.rules.hake import LAGS, SPECIES

CAPENSIS_FALL = (
    "Real capensis CPUE halved from 2005 to 2007, which the reference set does not foresee. Its "
    "outlook for capensis may be too hopeful."
)


@dataclass(frozen=True, kw_only=True)
class Assumptions(Controlled):
    """The procedure's own operating models were never printed. docs/procedures.md has ours."""

    previous_tac: Amount = 0.0  # zero stands for that of `Later`, or the last catch
    recent_years: Annotated[int, Range(1, 20)] = 3
    average_cohorts: Annotated[int, Range(0, 3)] = 0
    recruitment_factor: Annotated[float, Range(0, 5)] = 1.0
    noise_factor: Annotated[float, Range(0, 10)] = 1.0


class Truth(NamedTuple):
    """What one set of parameters fixes. In a reference set, every array has the runs first."""

    biology: Biology
    spawners: Array  # [year, species], over the fitted years
    numbers: Array  # this and the next two are of the last fitted year
    fished: Array
    residual: Array
    selectivity: Array
    pattern: Array  # recent harvest rates by species and fleet. Future ones stay in this ratio
    seen: Array  # [index, species, age]: catchability, with the new gear, times selectivity
    sigma: Array  # [index]: the root mean square over years of the assessment's own


class State(NamedTuple):
    """The year just fished: its numbers, the share of each age taken, and its residual."""

    truth: Truth
    numbers: Array
    fished: Array
    residual: Array


@dataclass(frozen=True, eq=False, repr=False)
class JointModel:
    """Rules see the series that `HakeRule` reads.

    With `draws`, the runs take their parameters from each in turn, and `fit` gives only the data.
    """

    fit: Solution
    later: Later
    assumed: Assumptions
    draws: tuple[Solution, ...] = ()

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
        return _indices(self.fit)

    @cached_property
    def _best(self) -> Truth:
        return self._truth(self.fit)

    @cached_property
    def _drawn(self) -> Truth:
        return _each(lambda *arrays: np.stack(arrays), [self._truth(one) for one in self.draws])

    def _truth(self, fit: Solution) -> Truth:
        assumed, indices, numbers = self.assumed, _indices(fit).values(), np.array(fit.numbers[-1])
        for age in range(assumed.average_cohorts):
            numbers[:, age] *= np.exp(-fit.recruitment_residuals[-1 - age])
        q = np.array([i.q * (i.gear_ratio if i.data.new_gear else 1) for i in indices])
        return Truth(
            biology=fit.biology,
            spawners=population.spawning_biomass(fit.biology, fit.numbers),
            numbers=numbers,
            fished=fit.fishing.fished[-1],
            residual=fit.recruitment_residuals[-1] * (not assumed.average_cohorts),
            selectivity=fit.fleet_selectivity[-1],
            pattern=fit.fishing.F[-assumed.recent_years :].mean(axis=0),
            seen=q[..., None] * [i.selectivity for i in indices],
            sigma=assumed.noise_factor * np.sqrt([np.mean(i.sd**2) for i in indices]),
        )

    @property
    def sigma(self) -> dict[str, float]:
        """Each index's standard deviation in `fit`."""
        return dict(zip(self.indices, self._best.sigma.tolist(), strict=True))

    @property
    def pattern(self) -> Array:
        return self._best.pattern

    @property
    def last_numbers(self) -> Array:
        """Numbers in the last fitted year, with no residual in any `average_cohorts`."""
        return self._best.numbers

    @cached_property
    def forecast(self) -> Forecast:
        return self.later.forecast(self.fit, self.last_numbers, self.indices["cpue_paradoxus"])

    @cached_property
    def fishery(self) -> Fishery:
        fit, catch = self.fit, self.later.catches(self.fit).sum(axis=1)
        doubts = self.later.doubts(self.forecast, self.indices["cpue_paradoxus"])
        return Fishery(
            name="hake reference set" if self.draws else f"joint assessment, case {fit.case.name}",
            first_year=self.later.years.stop,
            previous_tac=self.assumed.previous_tac or self.later.last_tac or float(catch[-1]),
            catch=catch,
            lags=LAGS,
            stocks=SPECIES,
            unit=fit.case.unit,
            biomass_name="spawning biomass",
            periods=(10,),
            assumptions=self._assumptions(),
            warnings=(CAPENSIS_FALL,) if self.draws else doubts,
            members=tuple(dict.fromkeys(one.case.name for one in self.draws)),
        )

    def start(self, runs: int, rng: Generator) -> tuple[State, Past]:
        """Take the real catches of the later years, and simulate the indices that we lack."""
        fit, known = self.fit, len(self.fit.years)
        noise = rng.standard_normal((runs, 1 + len(self.later.years), 2 + len(self.indices)))
        truth = self._best
        if self.draws:
            truth = _each(lambda array: array[np.arange(runs) % len(array)], [self._drawn])
        shape = (runs, *fit.numbers.shape[1:])
        numbers, fished = (np.broadcast_to(a, shape) for a in (truth.numbers, truth.fished))
        state = State(truth, numbers, fished, np.broadcast_to(truth.residual, shape[:2]))
        spawners = list(np.moveaxis(truth.spawners, -2, 0))
        record = self.later.record(fit, self.indices)
        series = {name: np.tile(values, (runs, 1)) for name, values in record.items()}
        for i in range(1 + len(self.later.years)):
            if i:
                numbers, residual = self._next_year(state, noise[:, i])
                spawners.append(population.spawning_biomass(fit.biology, numbers))
                fished = self.later.harvest(fit, numbers, i - 1).fished
                state = State(truth, numbers, fished, residual)
            for name, values in self._observe(state, noise[:, i]).items():
                # A survey that is missing from the assessment's own years was not held.
                if np.isnan(series[name][0, known - 1 + i]) and (i or name.startswith("cpue")):
                    series[name][:, known - 1 + i] = values
        spawners.append(self._next_spawners(state))
        biomass = np.stack(np.broadcast_arrays(*spawners), axis=-1)
        return state, Past(biomass, truth.biology.K_sp, series)

    def step(self, state: State, year: int, tac: Array, rng: Generator) -> tuple[State, Outcome]:
        truth, biology = state.truth, state.truth.biology
        noise = rng.standard_normal((len(tac), 2 + len(self.indices)))
        numbers, residual = self._next_year(state, noise)
        weight = population.mid_year_numbers(biology, numbers, np.zeros(())) * biology.mid_mass
        available = np.einsum("...sa,...sfa->...sf", weight, truth.selectivity)
        pattern = truth.pattern.reshape(-1, available[0].size)
        rates = split_tac(tac, pattern, available.reshape(len(tac), -1))
        asked = rates.reshape(available.shape) * available
        fishing = population.harvest(biology, numbers, truth.selectivity, asked)
        state, catch = State(truth, numbers, fishing.fished, residual), fishing.taken.sum(axis=-1)
        series = self._observe(state, noise)
        series |= {f"catch_{name}": catch[:, s] for s, name in enumerate(SPECIES)}
        series |= {f"{survey}_old_gear": np.zeros(len(tac)) for survey in SURVEYS}
        return state, Outcome(catch.sum(axis=-1), self._next_spawners(state), series)

    @cached_property
    def f01_efforts(self) -> dict[str, float]:
        """Catch over CPUE by species, at the f0.1 point of the equilibrium yield of both."""
        biology = self.fit.biology
        shape = (self._best.selectivity * self.pattern[..., None]).sum(-2)
        multiples = np.linspace(1e-4, population.HARVEST_LIMIT / shape.max(), 200)
        yields = outlook.equilibrium(biology, shape, multiples[:, None]).catch
        best = f01_position(multiples, yields.sum(axis=1))
        catch, spawners, _ = outlook.equilibrium(biology, shape, np.full(2, best))
        numbers = population.survivorship(biology.M, biology.plus_group, best * shape)
        numbers *= (spawners / population.spawning_biomass(biology, numbers))[:, None]
        cpue = self._expected(numbers, best * shape, self._best)
        return {f"cpue_{n}": float(catch[s] / cpue[f"cpue_{n}"]) for s, n in enumerate(SPECIES)}

    def _next_year(self, state: State, noise: Array) -> tuple[Array, Array]:
        species = self.fit.case.species
        sd = self.assumed.recruitment_factor * np.array([one.recruitment_sd for one in species])
        rho = np.array([one.recruitment_correlation for one in species])
        residual = ar1(state.residual, rho, sd, noise[:, :2])
        factor = np.exp(residual - sd**2 / 2)
        numbers = population.advance(state.truth.biology, state.numbers, state.fished, factor)
        return numbers, residual

    def _next_spawners(self, state: State) -> Array:
        """Next year's recruits are not yet drawn, but are too young to count."""
        numbers = population.advance(state.truth.biology, state.numbers, state.fished)
        return population.spawning_biomass(state.truth.biology, numbers)

    def _expected(self, numbers: Array, fished: Array, truth: Truth) -> dict[str, Array]:
        """Every index without error (B10-B12): surveys with the new gear, and CPUE as it was."""
        biology = truth.biology
        mass = {
            "start": numbers * biology.mass,
            "mid": population.mid_year_numbers(biology, numbers, fished) * biology.mid_mass,
        }
        return {
            name: np.einsum("...sa,...sa->...", mass[index.timing], truth.seen[..., i, :, :])
            for i, (name, index) in enumerate(self.indices.items())
        }

    def _observe(self, state: State, noise: Array) -> dict[str, Array]:
        expected = self._expected(state.numbers, state.fished, state.truth)
        return {
            name: values * np.exp(state.truth.sigma[..., i] * noise[:, 2 + i])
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
        one_case = (
            f"Our stand-in is Case {self.fit.case.name} of the joint assessment: "
            f"“{self.fit.case.description}”. Every run uses the best-fitting parameters."
        )
        reference_set = (
            "Our stand-in is a set of versions of the joint assessment, refitted to the data to "
            f"{self.fit.years[-1]} with every series counted once. They have equal weight, which "
            f"is a choice. The runs take in turn {len(self.draws)} sets of parameters, drawn with "
            "the uncertainty of each member's fit."
        )
        data = (
            "The catches and CPUE from 1978, and the later survey ages, are from Rademeyer and "
            "Butterworth (2008). That CPUE is a stand-in: the sum of the two coasts. The surveys "
            "of 2005 and 2006 are read off a graph, and their standard errors are assumed. The TAC "
            "of 2006 is not in our sources, and is assumed."
        )
        return (
            "The specification does not print the models that the rule was tested on.",
            *([reference_set, data] if self.draws else [one_case]),
            "Recruitment, CPUE and surveys vary as the assessment assumes or estimates, and no "
            "future survey is missed.",
            "The TAC is taken so that every fleet and species keeps its share of the fishing "
            f"mortality of the last {words.counted(self.assumed.recent_years, 'fitted year')}.",
            *([later] if self.later.years else []),
            *([averaged] if count else []),
        )

    def __repr__(self) -> str:
        return f"<Operating model: {self.fishery.name}>"


def _indices(fit: Solution) -> dict[str, IndexFit]:
    kinds, found = {gear: kind for kind, gear in SURVEYS.items()}, {}
    for index in sorted(fit.indices, key=lambda index: index.data.years[-1]):
        kind = "cpue" if index.data.kind == "CPUE" else kinds.get(index.data.gear)
        if kind and len(index.data.species) == 1:
            found[f"{kind}_{fit.species[index.data.species[0]]}"] = index
    return dict(sorted(found.items()))


def _each(function: Callable[..., Array], records: Sequence[Any]) -> Any:
    """Apply a function to the matching arrays of some nested named tuples."""
    if not isinstance(records[0], tuple):
        return function(*records)
    return type(records[0])(*(_each(function, parts) for parts in zip(*records, strict=True)))
