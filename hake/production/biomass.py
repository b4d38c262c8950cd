"""The interface of a method that follows the biomass through the years.

Diagnostics, advice and figures know a fit, its draws and its peels only through these classes.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from hake.core.arrays import Array
from hake.production.labels import label
from hake.production.population import Population
from hake.production.results import Draws, Fit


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
class BiomassFit(Fit):
    @abstractmethod
    def trajectory(self, name: str) -> Array:
        """By year: "biomass" or "b_over_bmsy" at the start of each of `years`, or "f_over_fmsy"."""

    @property
    @abstractmethod
    def population(self) -> Population:
        """The fitted dynamics, to step forward from `biomass`."""

    @property
    @abstractmethod
    def indices(self) -> tuple[IndexFit, ...]: ...

    @abstractmethod
    def _peel(self, count: int) -> "Peels":
        """Refits without the last 1 to `count` years, or as many as the data allow."""

    @property
    def biomass(self) -> Array:
        """At the start of each of `years`."""
        return self.trajectory("biomass")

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

    def label(self, name: str) -> str:
        return label(name, self.stock)


@dataclass(frozen=True, eq=False, repr=False)
class BiomassDraws(Draws, ABC):
    fit: BiomassFit

    @abstractmethod
    def trajectory(self, name: str) -> Array:
        """As the fit's, with a column for each draw."""

    @property
    @abstractmethod
    def population(self) -> Population:
        """The dynamics of every draw."""

    @property
    def biomass(self) -> Array:
        """(years, draws)."""
        return self.trajectory("biomass")

    def _history(self, interim: Sequence[float]) -> Array:
        """`biomass`, and on through as many of these later catches as the fit has followed."""
        return self.biomass

    def _shocks(self, years: int) -> Any:
        """What multiplies each draw's biomass in each coming year. The same at every call."""
        return np.ones(years)


@dataclass(frozen=True, eq=False)
class Peels(ABC):
    """Refits as they would have been made in earlier years, and how well they foresaw what came.

    A peel drops the later catches and index values alike. Its population is then run on through
    the real catches, which gives its forecasts (Andrew 1986, sections 8.4 and 8.5). The last axis
    of every array runs over the peels, from the shortest to the longest.
    """

    fit: BiomassFit

    @abstractmethod
    def __getitem__(self, chosen: slice | Array) -> Self: ...

    @property
    @abstractmethod
    def last(self) -> Array:
        """The position of each peel's last year."""

    @property
    @abstractmethod
    def sound(self) -> Array:
        """Whether a peel gave an estimate."""

    @abstractmethod
    def trajectory(self, name: str) -> Array:
        """As the fit's, with a column for each peel. Beyond its last year it is a forecast."""

    @abstractmethod
    def expected(self, index: int) -> Array:
        """An index as each peel fits and then forecasts it. NaN for a peel that never saw it."""

    @abstractmethod
    def standardised_errors(self, index: int) -> Array:
        """Observed less forecast one year ahead, over its error s.d."""

    def __len__(self) -> int:
        return len(self.last)

    @property
    def years(self) -> Array:
        return self.fit.stock.years[self.last]

    def bias(self, quantity: str) -> Array:
        """Each peel's final "biomass", "b_over_bmsy" or "f_over_fmsy" against the full fit's."""
        rows = self.last + (quantity != "f_over_fmsy")
        peeled = self.trajectory(quantity)[rows, np.arange(len(self))]
        full = self.fit.trajectory(quantity)[rows]
        return peeled / np.where(full > 0, full, np.nan) - 1

    def mohns_rho(self, quantity: str) -> float:
        """The mean of `bias` over the sound peels."""
        biases = finite(self.bias(quantity)[self.sound])
        return float(biases.mean()) if len(biases) else np.nan

    def ahead(self, values: Array, horizon: int = 1) -> Array:
        """From (years, peels) or (years,), the value `horizon` years after each peel's end."""
        by_peel = np.broadcast_to(values.T, (len(self), len(values))).T
        padded = np.vstack([by_peel, np.full((horizon, len(self)), np.nan)])
        return padded[self.last + horizon, np.arange(len(self))]

    def relative_error(self, index: int, horizon: int = 1) -> Array:
        """Forecast less observed, over observed (eq. 8.3)."""
        observed = self.fit.indices[index].observed
        return self.ahead(self.expected(index) / observed[:, None] - 1, horizon)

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


def finite(values: Array) -> Array:
    return values[np.isfinite(values)]
