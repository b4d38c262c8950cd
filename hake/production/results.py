"""What every method returns: estimates with their warnings, and replicates of them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array, ReadOnly
from hake.core.errors import FitError, InputError, choose
from hake.core.markup import Listing
from hake.core.result import Part, Result
from hake.core.serialise import plain
from hake.core.settings import REPLICATES, SEED, whole
from hake.production.curves import CURVES
from hake.production.labels import label
from hake.production.options import PROCESS_OPTIONS, Options
from hake.production.stock import Stock

FORMAT = 1
MAX_REPLICATES = 100_000
# Of replicates x years x (indices + 2). A bootstrap of this size takes about 1 GB.
_MAX_VALUES = 30_000_000
QUOTAS = {
    "f0.1": "quota_f01",
    "msy": "quota_msy",
    "steady-state": "quota_steady_state",
    "ices": "quota_ices",
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result, ABC):
    """A fitted production model. `stock` holds the years that the fit used."""

    stock: Stock
    options: Options
    method: str

    # The table of methods fills this in.
    METHOD_TITLES: ClassVar[dict[str, str]] = {}

    @property
    @abstractmethod
    def raw(self) -> Mapping[str, float]:
        """The values where the search stopped, whether or not they can be trusted."""

    @property
    def failure(self) -> str:
        """Why there is no estimate at all; empty if there is one."""
        return ""

    @property
    def withheld(self) -> str:
        """Why no quota is given; empty if one is."""
        return self.failure

    @property
    def cautions(self) -> tuple[str, ...]:
        """Lesser doubts about the fit."""
        return ()

    @abstractmethod
    def _replicate(self, replicates: int, seed: int) -> "Draws": ...

    def bootstrap(self, replicates: int = REPLICATES, seed: int = SEED) -> "Draws":
        """Refit to many resampled or simulated data sets. The same seed gives the same draws."""
        return self._replicate(*replicates_and_seed(self.stock, replicates, seed))

    def seeded(self, seed: int) -> Self:
        """The same fit from other random numbers, if the method uses any."""
        return self

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences, the gravest first."""
        return tuple(filter(None, (self.withheld, *self.cautions, *self.stock.warnings)))

    def shows(self, name: str) -> bool:
        return not (self.failure or (self.withheld and "quota" in name))

    @cached_property
    def estimates(self) -> Mapping[str, float]:
        """NaN stands for a value that the data do not support."""
        return ReadOnly({k: v if self.shows(k) else np.nan for k, v in self.raw.items()})

    @property
    def msy(self) -> float:
        return self.estimates["msy"]

    @property
    def depletion(self) -> float:
        return self.estimates["depletion"]

    @property
    def advice_year(self) -> int:
        return int(self.stock.years[-1]) + 1

    def quota(self, rule: str = "f0.1") -> float:
        """Next year's catch under a rule of `QUOTAS`. Raises if advice is withheld."""
        rules = [name for name, key in QUOTAS.items() if key in self.raw]
        key = QUOTAS[choose("quota rule", rule, rules)]
        if self.withheld:
            raise FitError(self.withheld)
        return self.estimates[key]

    @property
    def model_title(self) -> str:
        return CURVES[self.options.model].title

    @property
    def title(self) -> str:
        return f"{self.stock.name}: {self.model_title} model, {self.METHOD_TITLES[self.method]}"

    def label(self, name: str) -> str:
        """An estimate's name in words, with its unit."""
        return label(name, self.stock, status_ahead=False)

    def summary(self) -> Listing:
        rows = [(self.label(k), value) for k, value in self.estimates.items() if self.shows(k)]
        frame = pd.DataFrame(rows, columns=["Quantity", "Estimate"])
        return Listing(self.title, frame, self.warnings, digits=4)

    def to_dict(self) -> dict[str, Any]:
        options = {k: v for k, v in self.options.settings().items() if k not in PROCESS_OPTIONS}
        return plain(
            {
                "format": FORMAT,
                "stock": self.stock.name,
                "model": self.options.model,
                "method": self.method,
                "catch_unit": self.stock.catch_unit,
                "advice_year": self.advice_year,
                "withheld": self.withheld or None,
                "warnings": self.warnings,
                "estimates": self.estimates,
                "options": options,
            }
        )

    def _label(self) -> str:
        result = "no estimate" if self.failure else f"MSY {words.number(self.msy)}"
        return f"{self.title}, {result}"

    def _parts(self) -> list[Part]:
        return [self.summary()]


def replicates_and_seed(stock: Stock, replicates: int, seed: int) -> tuple[int, int]:
    """Checked, and within what memory allows for a stock of this size."""
    count = whole("replicates", replicates, 2, MAX_REPLICATES)
    years, indices = len(stock.years), len(stock.indices)
    if count > (most := _MAX_VALUES // (years * (indices + 2))):
        size = f"{years} years and {words.counted(indices, 'index', 'indices')}"
        raise InputError(f"{stock.name}: with {size}, the limit is {most} replicates, not {count}.")
    return count, whole("seed", seed, 0)


@dataclass(frozen=True, eq=False, repr=False)
class Draws(Result):
    """Replicates of a fit. `values` holds those that succeeded, out of `replicates` tried.

    Replicates `at_bound` are kept: dropping them would make the intervals look better than they
    are.
    """

    fit: Fit
    values: Mapping[str, Array]
    replicates: int
    seed: int
    at_bound: int = 0
    cautions: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    @property
    def failed(self) -> int:
        return self.replicates - len(self.values["msy"])

    def _shows(self, name: str) -> bool:
        return self.fit.shows(name) and len(self[name]) > 1

    @cached_property
    def cv(self) -> Mapping[str, float]:
        """The replicates' standard deviation over their mean (Andrew 1986, eq. 7.4)."""
        return ReadOnly({k: cv(self[k]) if self._shows(k) else np.nan for k in self.values})

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """Percentile limits."""
        if not self._shows(choose("estimate", name, self.values)):
            return np.nan, np.nan
        low, high = limits(self[name], level)
        return float(low), float(high)

    @property
    def warnings(self) -> tuple[str, ...]:
        found, of = list(self.cautions), f"of {self.replicates} replicates"
        if self.failed:
            verb = "is" if self.failed == 1 else "are"
            found.append(f"{self.failed} {of} gave no estimate and {verb} not in the intervals.")
        if self.at_bound > 0.025 * self.replicates:
            found.append(
                f"{self.at_bound} {of} ended on a limit of the search, so the limit and not the "
                "data may set one end of an interval."
            )
        low, high = self.interval("msy")
        if np.isfinite(low) and self["msy"].std() > (high - low) / 2:
            found.append("A few extreme replicates inflate the c.v.s. Go by the intervals.")
        if self.replicates < 200:
            found.append(f"Intervals from only {self.replicates} replicates are rough.")
        return () if self.fit.failure else tuple(found)

    def summary(self) -> Listing:
        rows = [
            (self.fit.label(name), self.fit.estimates[name], self.cv[name], *self.interval(name))
            for name in self.values
            if self.fit.shows(name)
        ]
        frame = pd.DataFrame(rows, columns=["Quantity", "Estimate", "c.v.", "2.5%", "97.5%"])
        title = f"{self.fit.title}, {self.replicates} replicates"
        return Listing(title, frame, self.fit.warnings + self.warnings, 4, {"c.v.": ".3f"})

    def to_dict(self) -> dict[str, Any]:
        """The fit's dictionary, with c.v.s and 95% intervals."""
        return self.fit.to_dict() | self._spread()

    def _spread(self) -> dict[str, Any]:
        counts = {"requested": self.replicates, "failed": self.failed, "at_bound": self.at_bound}
        return plain(
            {
                "warnings": self.fit.warnings + self.warnings,
                "cv": self.cv,
                "intervals": {name: self.interval(name) for name in self.values},
                "replicates": counts,
                "seed": self.seed,
            }
        )

    def _label(self) -> str:
        return f"{self.replicates} replicates of {self.fit.title}, {self.failed} failed"

    def _parts(self) -> list[Part]:
        return [self.summary()]


def cv(values: Array) -> float:
    mean = values.mean()
    return float(values.std(ddof=1) / mean) if mean else np.nan


def limits(values: Array, level: float = 0.95) -> Array:
    """Percentile limits along the last axis, with the ranks of Andrew's eq. 7.5."""
    return np.quantile(values, [0.5 - level / 2, 0.5 + level / 2], axis=-1, method="weibull")
