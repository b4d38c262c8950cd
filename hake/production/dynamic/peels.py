"""The dynamic fit's peels, which are all fitted in one batch."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from hake.core.arrays import Array
from hake.production.biomass import Peels
from hake.production.dynamic.monte_carlo import refit, simulate
from hake.production.dynamic.search import search
from hake.production.dynamic.solutions import Solutions
from hake.production.results import limits


@dataclass(frozen=True, eq=False)
class DynamicPeels(Peels):
    """`whole` is the fit to all the years."""

    whole: Solutions
    solutions: Solutions

    def __getitem__(self, chosen: slice | Array) -> Self:
        return replace(self, solutions=self.solutions[np.arange(len(self))[chosen]])

    def trajectory(self, name: str) -> Array:
        return getattr(self.solutions, name)

    @property
    def last(self) -> Array:
        return self.solutions.data.last

    @cached_property
    def sound(self) -> Array:
        """Whether a peel converged, away from the bounds of r and K."""
        return self.solutions.sound

    def expected(self, index: int) -> Array:
        seen = self.solutions.data.series[index].weight.any(0)
        return np.where(seen, self.solutions.expected(index), np.nan)

    def forecast_sd(self, index: int) -> Array:
        """The error s.d. of next year's root or log index, as each peel estimates it (eq. 8.4)."""
        series = self.whole.data.series[index]
        variance = np.full((len(self.fit.stock.years), len(self)), np.nan)
        variance[series.rows] = self.solutions.variance(index) / series.weight
        return self.ahead(np.sqrt(variance))

    def standardised_errors(self, index: int) -> Array:
        """Observed less forecast one year ahead, over its error s.d. (eq. 8.5)."""
        scale = np.sqrt if self.fit.options.likelihood == "sqrt" else np.log
        errors = scale(self.fit.indices[index].observed[:, None]) - scale(self.expected(index))
        return self.ahead(errors) / self.forecast_sd(index)

    def forecast_cv(self, index: int) -> Array:
        """One standard error of next year's index, relative to the observed value."""
        if self.fit.options.likelihood != "sqrt":
            return self.forecast_sd(index)
        observed = self.fit.indices[index].observed[:, None]
        return 2 * self.forecast_sd(index) * self.ahead(np.sqrt(self.expected(index)) / observed)

    def intervals(self, replicates: int, seed: int) -> tuple[dict[str, Array], int]:
        """Each peel's 95% limits as (2, peels), and how many replicates failed in all."""
        pseudo = simulate(self.solutions, replicates, np.random.default_rng(seed))
        found = refit(pseudo, self.solutions.minima.points)
        converged = found.minima.converged.reshape(len(self), replicates)
        bounds: dict[str, Array] = {}
        for name, values in history_quantities(found).items():
            rows = zip(values.reshape(converged.shape), converged, strict=True)
            pairs = [limits(row[kept]) if kept.any() else [np.nan] * 2 for row, kept in rows]
            bounds[name] = np.array(pairs).T
        return bounds, int((~converged).sum())


def history_quantities(solutions: Solutions) -> dict[str, Array]:
    """The five estimates whose history the thesis draws. α = qK is the unfished index."""
    found = {name: solutions.quantities[name] for name in ("r", "q", "K", "msy")}
    seen = np.where(solutions.data.series[0].weight.any(0), 1, np.nan)
    return found | {"q": found["q"] * seen, "alpha": found["q"] * found["K"] * seen}


def peeled(best: Solutions, count: int) -> Solutions:
    """Drop 1 to `count` years, or as many as leave two index values more than the parameters."""
    data = best.data
    final = int(data.last[0])
    shorter = data.ending(np.arange(max(final - count, 0), final))
    used = np.array([(series.weight > 0).sum(0) for series in shorter.series])
    spare = used.sum(0) - (used > 0).sum(0) - len(data.model.parameters)
    shorter = shorter[np.flatnonzero(spare >= 2)]
    return Solutions(shorter, search(shorter) if len(shorter) else best.minima[np.arange(0)])
