"""What the closed loop asks of an operating model, and the pieces that the models share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from hake.core.arrays import Array
from hake.core.errors import FitError


@dataclass(frozen=True, kw_only=True)
class Fishery:
    """The fixed facts of a trial.

    catch: the known catches, ending in the year before the rule's first TAC, `first_year`.
    lags: for each series, how many years old its newest value is in the year of a TAC.
    stocks: their names. The first leads the statistics.
    years: for how many years the rule runs, unless the caller says otherwise.
    base_year: where the statistics start, if before `first_year`.
    periods: the lengths of any shorter periods to give statistics for.
    first_tac: by the name of a rule, the first TAC that it really set, on data that we lack.
    members: the names of the members of a reference set, which take the runs in turn.
    assumptions: sentences on what is assumed, reconstructed or simulated.
    """

    name: str
    first_year: int
    previous_tac: float
    catch: Array
    lags: Mapping[str, int]
    stocks: tuple[str, ...] = ("stock",)
    unit: str = ""
    biomass_name: str = "biomass"
    years: int = 20
    base_year: int | None = None
    periods: tuple[int, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    first_tac: Mapping[str, float] = field(default_factory=dict)
    members: tuple[str, ...] = ()


class Past(NamedTuple):
    """What happened in the years of `Fishery.catch`. An array may leave out the axis of runs.

    biomass: (runs, stocks, years + 1), at the start of each year and then of `first_year`.
    unfished: (runs, stocks), the biomass K.
    series: each (runs, years), with NaN where nothing was observed.
    """

    biomass: Array
    unfished: ArrayLike
    series: Mapping[str, Array]


class Outcome(NamedTuple):
    """One year of fishing.

    catch: (runs,), what was really taken.
    biomass: (runs, stocks), at the start of the next year.
    series: each (runs,), this year's observations. The loop holds them back until they are due.
    """

    catch: Array
    biomass: Array
    series: Mapping[str, Array]


class OperatingModel(Protocol):
    """A population and its observations, for many runs at once. The state is the model's own.

    Draw random numbers from `rng` alone. It is seeded afresh for each year, so every rule meets
    the same ones. One draw in each call, with the runs first, also makes a run's numbers
    independent of how many runs there are.
    """

    @property
    def fishery(self) -> Fishery: ...

    def start(self, runs: int, rng: Generator) -> tuple[Any, Past]: ...

    def step(self, state: Any, year: int, tac: Array, rng: Generator) -> tuple[Any, Outcome]: ...


def autocorrelation(deviations: Array) -> Array:
    """The lag-one autocorrelation about zero, along the first axis (lobster eqs 3, 7, 14, 24)."""
    return (deviations[1:] * deviations[:-1]).sum(axis=0) / (deviations[:-1] ** 2).sum(axis=0)


def ar1(previous: Array, rho: Array | float, sd: Array | float, noise: Array) -> Array:
    """The next value of an AR(1) process of standard deviation `sd` (lobster eqs 4, 13, 23)."""
    return rho * previous + np.sqrt(1 - rho**2) * sd * noise


def split_tac(tac: Array, pattern: Array, exploitable: Array) -> Array:
    """Harvest rates, (runs, parts), that take the TAC and stay in the ratio of `pattern`."""
    return pattern * (tac / np.maximum((exploitable * pattern).sum(axis=-1), 1e-300))[:, None]


def f01_position(effort: Array, catch: Array) -> float:
    """The effort at which an equilibrium yield curve has a tenth of its slope at the origin.

    `effort` rises from a value close to zero.
    """
    slopes = np.diff(catch) / np.diff(effort)
    target = 0.1 * catch[0] / effort[0]
    if not (flat := np.flatnonzero(slopes <= target)).size or flat[0] == 0:
        raise FitError("This operating model's yield curve has no f0.1 point.")
    around = [flat[0], flat[0] - 1]
    return float(np.interp(target, slopes[around], ((effort[1:] + effort[:-1]) / 2)[around]))
