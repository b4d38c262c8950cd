"""Refits as they would have been made in earlier years, and how well they foresaw what came.

A peel drops the later catches and index values alike. Its population is then run on through the
real catches, which gives its forecasts (Andrew 1986, sections 8.4 and 8.5).
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from hake.core.arrays import Array
from hake.production.dynamic import DynamicFit
from hake.production.monte_carlo import refit, simulate
from hake.production.results import limits
from hake.production.search import search
from hake.production.solutions import Solutions


@dataclass(frozen=True, eq=False)
class Peels:
    """The last axis of every array runs over the peels, from the shortest to the longest."""

    fit: DynamicFit
    solutions: Solutions

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, chosen: slice | Array) -> "Peels":
        return Peels(self.fit, self.solutions[np.arange(len(self))[chosen]])

    @property
    def last(self) -> Array:
        """The position of each peel's last year."""
        return self.solutions.data.last

    @property
    def years(self) -> Array:
        return self.fit.stock.years[self.last]

    @cached_property
    def sound(self) -> Array:
        """Whether a peel converged, away from the bounds of r and K."""
        return self.solutions.sound

    def bias(self, quantity: str) -> Array:
        """Each peel's final "biomass", "b_over_bmsy" or "f_over_fmsy" against the full fit's."""
        rows = self.last + (quantity != "f_over_fmsy")
        peeled = getattr(self.solutions, quantity)[rows, np.arange(len(self))]
        full = getattr(self.fit.solution, quantity)[rows, 0]
        return peeled / np.where(full > 0, full, np.nan) - 1

    def mohns_rho(self, quantity: str) -> float:
        """The mean of `bias` over the sound peels."""
        biases = finite(self.bias(quantity)[self.sound])
        return float(biases.mean()) if len(biases) else np.nan

    def expected(self, index: int) -> Array:
        """An index as each peel fits and then forecasts it. NaN for a peel that never saw it."""
        seen = self.solutions.data.series[index].weight.any(0)
        return np.where(seen, self.solutions.expected(index), np.nan)

    def ahead(self, values: Array, horizon: int = 1) -> Array:
        """From (years, peels) or (years,), the value `horizon` years after each peel's end."""
        by_peel = np.broadcast_to(values.T, (len(self), len(values))).T
        padded = np.vstack([by_peel, np.full((horizon, len(self)), np.nan)])
        return padded[self.last + horizon, np.arange(len(self))]

    def relative_error(self, index: int, horizon: int = 1) -> Array:
        """Forecast less observed, over observed (eq. 8.3)."""
        observed = self.fit.indices[index].observed
        return self.ahead(self.expected(index) / observed[:, None] - 1, horizon)

    def forecast_sd(self, index: int) -> Array:
        """The error s.d. of next year's root or log index, as each peel estimates it (eq. 8.4)."""
        series = self.fit.solution.data.series[index]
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

    def mase(self, index: int) -> float:
        """Mean absolute log error of one-year forecasts, over that of repeating the last value."""
        logs = np.log(self.fit.indices[index].observed)
        model = np.abs(self.ahead(logs[:, None] - np.log(self.expected(index))))
        latest = np.maximum.accumulate(np.where(np.isfinite(logs), np.arange(len(logs)), 0))
        naive = np.abs(self.ahead(logs) - logs[latest[self.last]])
        scored = self.sound & np.isfinite(model) & np.isfinite(naive)
        if scored.sum() < 2 or not naive[scored].any():
            return np.nan
        return float(model[scored].sum() / naive[scored].sum())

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


def finite(values: Array) -> Array:
    return values[np.isfinite(values)]


@lru_cache(maxsize=16)
def peel(fit: DynamicFit, count: int = 5) -> Peels:
    """Drop 1 to `count` years, or as many as leave two index values more than the parameters."""
    data = fit.solution.data
    final = int(data.last[0])
    peeled = data.ending(np.arange(max(final - count, 0), final))
    used = np.array([(series.weight > 0).sum(0) for series in peeled.series])
    spare = used.sum(0) - (used > 0).sum(0) - len(data.model.parameters)
    peeled = peeled[np.flatnonzero(spare >= 2)]
    minima = search(peeled) if len(peeled) else fit.solution.minima[np.arange(0)]
    return Peels(fit, Solutions(peeled, minima))
