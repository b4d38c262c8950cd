"""The Butterworth-Andrew fit (Andrew 1986, chapter 5): observation error, and no process error."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.core.serialise import plain
from hake.core.settings import REPLICATES, SEED
from hake.production import doubts
from hake.production.likelihood import Data
from hake.production.model import Model, window
from hake.production.monte_carlo import refit, simulate
from hake.production.options import Options
from hake.production.population import Population
from hake.production.results import Draws, Fit, replicates_and_seed
from hake.production.search import search
from hake.production.solutions import Solutions
from hake.production.stock import Stock


class IndexFit(NamedTuple):
    """One index against the fit, by year. `residuals` are standardised, and NaN in the gaps."""

    name: str
    unit: str
    q: float
    sigma: float
    observed: Array
    expected: Array
    residuals: Array


@dataclass(frozen=True, eq=False, repr=False)
class DynamicFit(Fit):
    """`solution` is the machinery behind the estimates, for the rest of the package."""

    solution: Solutions

    @cached_property
    def raw(self) -> Mapping[str, float]:
        return MappingProxyType({k: float(v[0]) for k, v in self.solution.quantities.items()})

    @cached_property
    def failure(self) -> str:
        return doubts.failure(self.solution)

    @cached_property
    def withheld(self) -> str:
        return self.failure or doubts.undetermined(self.solution)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        return doubts.about_data(self.solution.model) + (
            () if self.withheld else doubts.about_estimates(self.solution)
        )

    @property
    def converged(self) -> bool:
        return bool(self.solution.minima.converged[0])

    @property
    def r(self) -> float:
        return self.estimates["r"]

    @property
    def K(self) -> float:
        return self.estimates["K"]

    @property
    def q(self) -> float:
        return self.estimates["q"]

    @property
    def years(self) -> Array:
        """The years of `biomass`: those of the catches, and one more."""
        return np.append(self.stock.years, self.advice_year)

    @property
    def biomass(self) -> Array:
        """At the start of each of `years`."""
        return self.solution.biomass[:, 0]

    @cached_property
    def population(self) -> Population:
        """The fitted dynamics, to step forward from `biomass`."""
        model = self.solution.model
        return model.population(model.values(self.solution.minima.points[:, 0]))

    @property
    def deviance(self) -> float:
        """Minus twice the log likelihood, priors included, up to a constant of the data."""
        return float(self.solution.minima.deviance[0])

    @property
    def sum_of_squares(self) -> float:
        """Of the weighted residuals (eq. 5.7)."""
        return float(sum((match.errors**2).sum() for match in self.solution.matches))

    @property
    def parameter_count(self) -> int:
        """With the catchabilities, and without the variances."""
        return len(self.solution.model.parameters) + len(self.indices)

    @cached_property
    def indices(self) -> tuple[IndexFit, ...]:
        best, found = self.solution, []
        for i, index in enumerate(best.model.indices):
            residuals = np.full(len(self.stock.years), np.nan)
            standardised = best.matches[i].errors / np.sqrt(best.variance(i))
            residuals[best.data.series[i].rows] = standardised[:, 0]
            q, sigma = float(best.catchability(i)[0]), float(best.sigma(i)[0])
            expected = best.expected(i)[:, 0]
            found.append(
                IndexFit(index.name, index.unit, q, sigma, index.values, expected, residuals)
            )
        return tuple(found)

    def bootstrap(self, replicates: int = REPLICATES, seed: int = SEED) -> "DynamicDraws":
        """Refit to pseudo data simulated from this fit (section 7.3)."""
        return self._replicate(*replicates_and_seed(replicates, seed))

    def _replicate(self, replicates: int, seed: int) -> "DynamicDraws":
        return _draws(self, replicates, seed)

    def to_dict(self) -> dict[str, Any]:
        indices = [
            {"name": i.name, "q": i.q, "sigma": i.sigma} for i in self.indices if not self.failure
        ]
        return super().to_dict() | {"converged": self.converged, "indices": plain(indices)}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DynamicDraws(Draws):
    fit: DynamicFit
    solutions: Solutions

    @property
    def biomass(self) -> Array:
        """(years, replicates)."""
        return self.solutions.biomass

    @property
    def population(self) -> Population:
        """The dynamics of every replicate."""
        return self.solutions.population


def in_effort_terms(source: DynamicFit | DynamicDraws) -> dict[str, Any]:
    """The estimates, with those that the equilibrium methods give too (eqs 5.5 and 5.6)."""
    fit = source.fit if isinstance(source, DynamicDraws) else source
    values: dict[str, Any] = dict(source.values if isinstance(source, DynamicDraws) else fit.raw)
    q, middle = values["q"], values["quota_msy"] / values["h_msy"]
    alpha, effort_msy = q * values["K"], values["h_msy"] / q
    values |= {
        "alpha": alpha,
        "effort_msy": effort_msy,
        "effort_f01": values["h_f01"] / q,
        "mid_year_biomass": middle,
        "expected_cpue": q * middle,
    }
    slopes = {"schaefer": alpha / 2 / effort_msy, "fox": 1 / effort_msy}
    return values | ({"beta": slopes[fit.options.model]} if fit.options.model in slopes else {})


# Chapters and checks ask for the same fits again and again.
@lru_cache(maxsize=256)
def fit_dynamic(stock: Stock, options: Options) -> DynamicFit:
    data = Data.observed(Model(window(stock, options), options))
    return DynamicFit(data.model.stock, options, "dynamic", Solutions(data, search(data)))


@lru_cache(maxsize=24)
def _draws(fit: DynamicFit, replicates: int, seed: int) -> DynamicDraws:
    best = fit.solution
    found = refit(simulate(best, replicates, np.random.default_rng(seed)), best.minima.points)
    kept = found[np.flatnonzero(found.minima.converged)]
    return DynamicDraws(
        fit=fit,
        values=MappingProxyType(kept.quantities),
        replicates=replicates,
        seed=seed,
        at_bound=int(np.sum(kept.unbounded | kept.collapsed)),
        cautions=doubts.about_pseudo_data(best),
        solutions=kept,
    )
