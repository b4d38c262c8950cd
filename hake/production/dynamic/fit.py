"""The dynamic fit and its replicates."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from hake.core.arrays import Array, ReadOnly
from hake.core.serialise import plain
from hake.core.settings import REPLICATES, SEED
from hake.production.advice import about_catch
from hake.production.biomass import BiomassDraws, BiomassFit, IndexFit
from hake.production.dynamic import doubts
from hake.production.dynamic.likelihood import Data
from hake.production.dynamic.model import Model
from hake.production.dynamic.monte_carlo import refit, simulate
from hake.production.dynamic.peels import DynamicPeels, peeled
from hake.production.dynamic.search import search
from hake.production.dynamic.solutions import Solutions
from hake.production.options import Options
from hake.production.population import Population
from hake.production.results import replicates_and_seed
from hake.production.stock import Stock
from hake.production.window import window

# Lost replicates tend to be the extreme ones, so beyond this share the rest give no interval.
_MOST_LOST = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class DynamicFit(BiomassFit):
    """`solution` is the machinery behind the estimates, for the rest of the package."""

    solution: Solutions

    @cached_property
    def raw(self) -> Mapping[str, float]:
        return ReadOnly({k: float(v[0]) for k, v in self.solution.quantities.items()})

    @cached_property
    def failure(self) -> str:
        return doubts.failure(self.solution)

    @cached_property
    def withheld(self) -> str:
        return self.failure or doubts.undetermined(self.solution)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        found = doubts.about_data(self.solution.model)
        if self.withheld:
            return found
        return about_catch(self, self.quota()) + found + doubts.about_estimates(self.solution)

    @property
    def converged(self) -> bool:
        return bool(self.solution.minima.converged[0])

    def trajectory(self, name: str) -> Array:
        return getattr(self.solution, name)[:, 0]

    def _peel(self, count: int) -> DynamicPeels:
        return DynamicPeels(self, self.solution, peeled(self.solution, count))

    @cached_property
    def population(self) -> Population:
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
        return self._replicate(*replicates_and_seed(self.stock, replicates, seed))

    def _replicate(self, replicates: int, seed: int) -> "DynamicDraws":
        return _draws(self, replicates, seed)

    def to_dict(self) -> dict[str, Any]:
        indices = [
            {"name": i.name, "q": i.q, "sigma": i.sigma} for i in self.indices if not self.failure
        ]
        return super().to_dict() | {"converged": self.converged, "indices": plain(indices)}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DynamicDraws(BiomassDraws):
    fit: DynamicFit
    solutions: Solutions

    def trajectory(self, name: str) -> Array:
        return getattr(self.solutions, name)

    @property
    def population(self) -> Population:
        return self.solutions.population

    @property
    def _too_many_lost(self) -> bool:
        return self.failed > _MOST_LOST * self.replicates

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """Percentile limits, or NaN if over a tenth of the replicates gave no estimate."""
        limits = super().interval(name, level)
        return (np.nan, np.nan) if self._too_many_lost else limits

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.fit.failure or not self._too_many_lost:
            return super().warnings
        return (
            f"No intervals are given, because {self.failed} of {self.replicates} replicates gave "
            "no estimate. The c.v.s and probabilities describe only the rest, and probably "
            "understate the uncertainty.",
            *self.cautions,
        )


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
        values=ReadOnly(kept.quantities),
        replicates=replicates,
        seed=seed,
        at_bound=int(np.sum(kept.unbounded | kept.collapsed)),
        cautions=doubts.about_pseudo_data(best),
        solutions=kept,
    )
