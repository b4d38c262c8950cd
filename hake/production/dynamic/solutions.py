"""What follows from fitted parameters, for one fit or for many replicates or peels alike."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hake.core.arrays import Array, frozen
from hake.production.dynamic.anchored import Optima
from hake.production.dynamic.likelihood import Data, Match
from hake.production.dynamic.model import Model
from hake.production.population import Population, mid_year

CHANGES = ("q_change", "r_change", "effort_power")


@dataclass(frozen=True, eq=False)
class Solutions:
    """One minimum for each data set. The last axis of every array runs over them."""

    data: Data
    minima: Optima

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, chosen: Array) -> "Solutions":
        return Solutions(self.data[chosen], self.minima[chosen])

    @property
    def model(self) -> Model:
        return self.data.model

    @cached_property
    def values(self) -> dict[str, Any]:
        return self.model.values(self.minima.points)

    @cached_property
    def population(self) -> Population:
        return self.model.population(self.values)

    @cached_property
    def _run(self) -> tuple[Array, Array]:
        biomass, shortfall = self.model.run(self.values, self.data.last, self.minima.path)
        return frozen(biomass), shortfall > 0

    @property
    def biomass(self) -> Array:
        """At the start of each year, and of the year after the last catch."""
        return self._run[0]

    @property
    def collapsed(self) -> Array:
        """Whether the fitted stock runs out, or all but, before the catches end."""
        used = np.arange(len(self.biomass))[:, None] <= self.data.last + 1
        return self._run[1] | (used & (self.biomass < 1e-3 * self.population.K)).any(0)

    @property
    def b_over_bmsy(self) -> Array:
        return self.biomass / self.population.b_msy

    @property
    def f_over_fmsy(self) -> Array:
        """F is the harvest fraction: the catch over the mid-year biomass."""
        return self.model.stock.catch[:, None] / mid_year(self.biomass) / self.population.h_msy

    def at_bound(self, name: str) -> Array:
        """-1 where a parameter is on its lower bound, 1 on its upper, and otherwise 0."""
        if name not in self.model.parameters:
            return np.zeros(len(self), int)
        position = list(self.model.parameters).index(name)
        point, (lower, upper) = self.minima.points[position], self.model.bounds
        return (point > upper[position] - 1e-3) * 1 - (point < lower[position] + 1e-3) * 1

    @property
    def unbounded(self) -> Array:
        """Whether a bound, not the data, sets the scale. Shepherd's curve ignores a large r."""
        rate = self.at_bound("r")
        ran_off = rate < 0
        if not self.population.curve.saturates:
            ran_off |= rate > 0
        # With a steeper slope at K the stock oscillates, and can be made to trace mere noise.
        ran_off |= self.population.slope(self.population.K) < -2
        for name in ("K", *CHANGES):
            ran_off |= self.at_bound(name) != 0
        return ran_off | (self.at_bound("initial_depletion") < 0)

    @property
    def sound(self) -> Array:
        return self.minima.converged & ~self.unbounded & ~self.collapsed

    @cached_property
    def log_standard_errors(self) -> dict[str, float]:
        """For a single fit: of each parameter off its bounds. Infinite where the fit is flat."""
        names = self.model.parameters
        inside = {name: i for i, name in enumerate(names) if not self.at_bound(name)[0]}
        information = self.minima.information[..., 0][np.ix_(*[list(inside.values())] * 2)]
        if not inside or not np.isfinite(information).all():
            return dict.fromkeys(names, np.inf)
        curvature, axes = np.linalg.eigh(information)
        errors = np.sqrt(axes**2 @ (1 / np.maximum(curvature, 1e-12)))
        return dict(zip(inside, np.where(errors > 1000, np.inf, errors).tolist(), strict=True))

    @cached_property
    def signal(self) -> Array:
        return self.model.signal(self.biomass, self.values)

    @cached_property
    def matches(self) -> list[Match]:
        """By index."""
        sets = np.arange(len(self))
        found = (series.match(self.signal[:, None], sets) for series in self.data.series)
        return [match._replace(q=match.q[0], errors=match.errors[:, 0]) for match in found]

    def expected(self, index: int) -> Array:
        """An index's expected value in every year."""
        return self.matches[index].q * self.signal

    def freedom(self, index: int) -> Array:
        """An index's residual degrees of freedom: less its q, and its share of the rest."""
        counts = [(series.weight > 0).sum(0) for series in self.data.series]
        share = len(self.model.parameters) * counts[index] / np.maximum(sum(counts), 1)
        return np.maximum(counts[index] - 1 - share, 1)

    def variance(self, index: int) -> Array:
        """The variance of the weighted errors, corrected for what was estimated (eq. 7.7)."""
        count = (self.data.series[index].weight > 0).sum(0)
        return self.matches[index].variance * count / self.freedom(index)

    def sigma(self, index: int) -> Array:
        return np.sqrt(self.variance(index).mean(0))

    def catchability(self, index: int) -> Array:
        """The index over the biomass that it measures, in the latest year that defines it."""
        ratio = self.expected(index) / self.model.exposed(self.biomass)
        defined = np.flatnonzero(np.isfinite(ratio[:, 0]))
        latest = defined[np.searchsorted(defined, self.data.last, side="right") - 1]
        return ratio[latest, np.arange(len(self))]

    @cached_property
    def quantities(self) -> dict[str, Array]:
        """Every estimate, as of each data set's last year. docs/results.md defines them."""
        population, at_end = self.population, (self.data.last, np.arange(len(self)))
        current, middle = self.biomass[1:][at_end], mid_year(self.biomass)[at_end]
        fishing = self.f_over_fmsy[at_end]
        found = population.estimates(self.catchability(0), current, middle, fishing)
        found["sigma"] = self.sigma(0)
        found |= population.curve.extras(population.r, population.K)
        others = (name for name in self.model.parameters if name not in found)
        return {
            name: frozen(values)
            for name, values in (found | {name: self.values[name] for name in others}).items()
        }
