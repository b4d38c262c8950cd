"""Any fitted production model as an operating model, with process noise added."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.random import Generator

from hake import words
from hake.core.arrays import Array
from hake.core.errors import FitError, InputError
from hake.core.settings import Range
from hake.procedures.controls import Amount, Controlled
from hake.procedures.models.base import Fishery, Outcome, Past, ar1
from hake.production import DynamicFit
from hake.production.biomass import BiomassDraws, BiomassFit
from hake.production.population import Population


@dataclass(frozen=True, kw_only=True)
class Assumptions(Controlled):
    """What the fit cannot tell us. docs/procedures.md describes each."""

    process_sd: Annotated[float, Range(0, 2)] = 0.1
    process_autocorrelation: Annotated[float, Range(-0.99, 0.99)] = 0.0
    noise_factor: Annotated[float, Range(0, 10)] = 1.0
    lag: Annotated[int, Range(1, 5)] = 1
    previous_tac: Amount = 0.0  # zero stands for the last catch


class State(NamedTuple):
    """`biomass` holds the runs for each year so far. `catchability` is (runs, indices)."""

    population: Population
    catchability: Array
    biomass: tuple[Array, ...]
    shock: Array


@dataclass(frozen=True, eq=False, repr=False)
class ProductionModel:
    """Rules see `catch`, each index under its own name, and the leading index as `cpue`.

    With `draws`, each run takes the parameters and biomass of one replicate. With
    `fitted_noise`, its process error comes from there too, and is not assumed.
    """

    fit: BiomassFit
    draws: BiomassDraws | None
    assumed: Assumptions
    fitted_noise: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.fit, BiomassFit):
            raise InputError("An operating model needs a dynamic fit or a state-space fit.")
        if self.fit.withheld:
            raise FitError(f"This fit cannot serve as an operating model. {self.fit.withheld}")
        if self.draws is not None and self.draws.failed == self.draws.replicates:
            raise FitError("None of the fit's replicates converged.")

    @cached_property
    def leading(self) -> int:
        """The position of the first index among those with most values in the last seven years."""
        return int(np.argmax([np.isfinite(i.observed[-7:]).sum() for i in self.fit.indices]))

    @cached_property
    def sigma(self) -> Array:
        """By index, the standard deviation of the log residuals."""
        if not isinstance(self.fit, DynamicFit):
            return self.assumed.noise_factor * np.array([i.sigma for i in self.fit.indices])
        fitted = (self.fit.parameter_count - len(self.fit.indices)) / len(self.fit.indices) + 1
        logs = np.log([index.observed / index.expected for index in self.fit.indices])
        freedom = np.maximum(np.isfinite(logs).sum(axis=1) - fitted, 1)
        return self.assumed.noise_factor * np.sqrt(np.nansum(logs**2, axis=1) / freedom)

    @cached_property
    def catchability(self) -> Array:
        """By index, at its latest fitted level, which any trend or change in q has led to."""
        biomass = self.fit.biomass
        ratios = (i.expected / self._exposed(biomass[:-1], biomass[1:]) for i in self.fit.indices)
        return np.array([ratio[np.isfinite(ratio)][-1] for ratio in ratios])

    @property
    def f01_efforts(self) -> dict[str, float]:
        return {"cpue": float(self.fit.population.h_f01 / self.catchability[self.leading])}

    @cached_property
    def fishery(self) -> Fishery:
        fit, stock = self.fit, self.fit.stock
        names = [*(index.name for index in fit.indices), "cpue", "catch"]
        closed: tuple[str, ...] = ()
        if not (self.assumed.previous_tac or stock.catch[-1]):
            closed = (
                "The last catch is zero, and a rule that scales the last TAC can never reopen "
                "the fishery. Give the assumption previous_tac.",
            )
        return Fishery(
            name=f"{stock.name}, {fit.model_title} model",
            first_year=fit.advice_year,
            previous_tac=self.assumed.previous_tac or float(stock.catch[-1]),
            catch=stock.catch,
            lags=dict.fromkeys(names, self.assumed.lag),
            unit=stock.catch_unit,
            assumptions=self._assumptions(),
            warnings=fit.warnings + (self.draws.warnings if self.draws else ()) + closed,
        )

    def start(self, runs: int, rng: Generator) -> tuple[State, Past]:
        source = self.draws or self.fit
        every = source.biomass.reshape(len(self.fit.years), -1)
        chosen = np.arange(runs) % every.shape[1]
        biomass, population = every[:, chosen], source.population
        varying = {name: getattr(population, name) for name in ("rate", "K", "shape")}
        population = replace(population, **{k: v[chosen] for k, v in varying.items() if np.ndim(v)})
        # A replicate with a larger stock explains the same index with a smaller q.
        best = self.fit.biomass[:, None]
        larger = np.log(
            self._exposed(biomass[:-1], biomass[1:]) / self._exposed(best[:-1], best[1:])
        )
        scale = np.array([larger[np.isfinite(i.observed)].mean(axis=0) for i in self.fit.indices])
        shock = self._process_sd(runs) * rng.standard_normal(runs)
        state = State(population, self.catchability / np.exp(scale.T), tuple(biomass), shock)
        series = self._named([index.observed for index in self.fit.indices], self.fit.stock.catch)
        return state, Past(biomass.T[:, None], np.reshape(population.K, (-1, 1)), series)

    def step(self, state: State, year: int, tac: Array, rng: Generator) -> tuple[State, Outcome]:
        assumed, noise = self.assumed, rng.standard_normal((len(tac), 1 + len(self.sigma)))
        sd = self._process_sd(len(tac))
        shock = ar1(state.shock, assumed.process_autocorrelation, sd, noise[:, 0])
        multiplier = np.exp(shock - sd**2 / 2)
        following, shortfall = state.population.step(state.biomass, tac, shock=multiplier)
        catch = state.population.taken(tac, shortfall)
        expected = state.catchability * self._exposed(state.biomass[-1], following)[:, None]
        indices = expected * np.exp(self.sigma * noise[:, 1:])
        outcome = Outcome(catch, following[:, None], self._named(list(indices.T), catch))
        return state._replace(biomass=(*state.biomass, following), shock=shock), outcome

    def _process_sd(self, runs: int) -> Any:
        if not self.fitted_noise:
            return self.assumed.process_sd
        return np.resize(
            self.draws["process_sd"] if self.draws else self.fit.raw["process_sd"], runs
        )

    def _exposed(self, start: Array, end: Array) -> Array:
        return (start + end) / 2 if self.fit.options.index_timing == "mid" else start

    def _named(self, indices: list[Array], catch: Array) -> dict[str, Array]:
        named = {index.name: v for index, v in zip(self.fit.indices, indices, strict=True)}
        return named | {"cpue": indices[self.leading], "catch": catch}

    def _assumptions(self) -> tuple[str, ...]:
        assumed, stock = self.assumed, self.fit.stock
        last_catch = (
            f"The catch of {stock.years[-1]}, {words.amount(stock.catch[-1], stock.catch_unit)}, "
            "stands in for the last TAC."
        )
        drawn = "Monte Carlo replicate" if isinstance(self.fit, DynamicFit) else "posterior draw"
        noise, size = "is assumed, not estimated", f"a standard deviation of {assumed.process_sd:g}"
        if self.fitted_noise:
            noise = "comes from the fit"
            size = f"a median standard deviation of {self.fit.raw['process_sd']:.2f}"
        parameters = (
            f"Each run takes its parameters from one {drawn} of the fit."
            if self.draws
            else "Every run uses the best-fitting parameters, so their uncertainty is left out."
        )
        return (
            f"Process noise {noise}: log-normal on biomass, with {size} and an autocorrelation of "
            f"{assumed.process_autocorrelation:g}.",
            parameters,
            f"The built-in rules read the index '{self.fit.indices[self.leading].name}'. It is "
            f"observed every year, with log-normal error of {self.sigma[self.leading]:.2f}, "
            "and its catchability stays at the latest fitted level.",
            *([] if assumed.previous_tac else [last_catch]),
        )

    def __repr__(self) -> str:
        return f"<Operating model: {self.fishery.name}>"
