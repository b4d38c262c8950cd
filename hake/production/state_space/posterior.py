"""What follows from a sample of the posterior. The last axis of every array runs over the draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hake.core.arrays import Array, frozen
from hake.production import advice
from hake.production.curves import CURVES
from hake.production.population import FLOOR, Population, mid_year
from hake.production.state_space.model import Model, Parameters, step
from hake.production.state_space.priors import Belief
from hake.production.state_space.proposal import linearised
from hake.production.state_space.sampler import Sample

# The ICES rule for production models advises no catch below this fraction of Bmsy.
LIMIT = 0.3
# One-step-ahead residuals are averaged over this many draws.
_FILTERED = 100


class NoisyPopulation(Population):
    """The shock falls on what is left after the catch, as it does in the fit."""

    def step(
        self, history: Sequence[Any] | Array, catch: Any, *, rate: Any = None, shock: Any = None
    ) -> tuple[Array, Array]:
        following, shortfall = super().step(history, catch, rate=rate)
        if shock is not None:
            following = np.maximum(following * shock, FLOOR * self.K)
        return following, shortfall


def ices_fraction(population: Population, biomass: Array) -> Array:
    """Fmsy, cut in proportion below the trigger, and zero below the limit."""
    status = biomass / population.b_msy
    return population.h_msy * np.where(status < LIMIT, 0, np.minimum(status / advice.TRIGGER, 1))


@dataclass(frozen=True, eq=False)
class Posterior:
    model: Model
    sample: Sample

    @cached_property
    def parameters(self) -> Parameters:
        return self.model.parameters(self.sample.points)

    @cached_property
    def states(self) -> Array:
        return self.sample.states.astype(float)

    @cached_property
    def population(self) -> Population:
        p, curve = self.parameters, CURVES[self.model.options.model]
        return NoisyPopulation(curve, p.rate, p.K * self.model.scale, p.power)

    def quantity(self, belief: Belief) -> Array:
        return self.model.quantity(belief, self.parameters, self.states)

    def trajectory(self, name: str) -> Array:
        stock, population = self.model.stock, self.population
        biomass = np.exp(self.states[: len(stock.years) + 1]) * population.K
        if name == "f_over_fmsy":
            return stock.catch[:, None] / mid_year(biomass) / population.h_msy
        return biomass / {"biomass": 1, "b_over_bmsy": population.b_msy}[name]

    @property
    def deviations(self) -> Array:
        """The process error of each year of catch."""
        return self.model.deviations(self.parameters, self.states)[: len(self.model.stock.years)]

    def log_q(self, index: int) -> Array:
        level = self.parameters.level[index]
        return self.model.series[index].mean - level - np.log(self.population.K)

    def index_sd(self, index: int) -> Array:
        """The whole log error of an index, at its mean standard error."""
        known = self.model.series[index].known_variance.mean()
        return np.sqrt(known + self.parameters.index_sd[index] ** 2)

    def log_expected(self, index: int, states: Array) -> Array:
        """An index in each year that `states` span."""
        series = self.model.series[index]
        measured = series.measured(states, np.arange(len(states) - 1))
        return series.mean - self.parameters.level[index] + measured

    def carried(self, catches: Array, random: np.random.Generator) -> Array:
        """The states, run on through later catches. NaN once a draw cannot give them."""
        p, states = self.parameters, list(self.states[: len(self.model.stock.years) + 1])
        for catch in catches:
            ratio = step(states[-1], catch / self.population.K, p.rate, p.power).ratio
            noise = random.normal(-(p.process_sd**2) / 2, p.process_sd)
            states.append(states[-1] + np.log(np.where(ratio > 0, ratio, np.nan)) + noise)
        return np.array(states)

    @cached_property
    def estimates(self) -> dict[str, Array]:
        """docs/results.md defines them."""
        p, population, biomass = self.parameters, self.population, self.trajectory("biomass")
        current, middle = biomass[-1], mid_year(biomass[-2:])[0]
        fishing = self.model.stock.catch[-1] / middle / population.h_msy
        found = population.estimates(np.exp(self.log_q(0)), current, middle, fishing)
        found |= {
            "quota_steady_state": np.maximum(found["quota_steady_state"], 0),
            "quota_ices": advice.AtRate(ices_fraction).catch(population, biomass),
            "sigma": self.index_sd(0),
            "process_sd": p.process_sd,
            "initial_depletion": np.exp(self.states[0]),
            "shape": p.power if self.model.power is None else None,
            "autocorrelation": p.autocorrelation,
        }
        return {name: frozen(values) for name, values in found.items() if values is not None}

    @cached_property
    def residuals(self) -> list[Array]:
        """By index: each value less its forecast from all earlier values, over that one's s.d.

        They come from a Kalman filter of the model, linearised about each of some draws, so they
        take the parameters as known, as SPiCT's do. The filter holds three years' states.
        """
        model, states = self.model, self.states[:, :_FILTERED]
        p = model.parameters(self.sample.points[:, :_FILTERED])
        seen = model.whitened(p)
        expected, slope = linearised(states[:-1], model.catch / p.K, p)
        first = next(belief for belief in model.beliefs if belief.name == "initial_depletion")
        mean, spread = np.zeros((_FILTERED, 3)), np.zeros((_FILTERED, 3, 3))
        mean[:, 2], spread[:, 2, 2] = first.centre, first.sd**2
        found = [np.empty(len(series.rows)) for series in seen]
        by_time = sorted(range(len(seen)), key=lambda i: model.series[i].timing)
        for year in range(len(states)):
            move, inside = np.tile(np.eye(3, k=1), (_FILTERED, 1, 1)), min(year, len(slope) - 1)
            move[:, 2, 2] = slope[inside]
            mean, spread = (move @ mean[..., None])[..., 0], move @ spread @ move.mT
            mean[:, 2] += expected[inside] - slope[inside] * states[inside]
            spread[:, 2, 2] += p.process_sd**2
            for i in by_time:
                for k in np.flatnonzero(seen[i].rows == year):
                    parts = [np.zeros(_FILTERED) if x is None else x[k] for x in seen[i].loadings]
                    loading = np.stack(parts, -1)
                    gain = (spread @ loading[..., None])[..., 0]
                    variance = 1 + (loading * gain).sum(-1)
                    error = seen[i].value[k] - (loading * mean).sum(-1)
                    found[i][k] = np.mean(error / np.sqrt(variance))
                    mean += gain * (error / variance)[:, None]
                    spread -= gain[:, None] * (gain / variance[:, None])[..., None]
        return found
