"""The state-space model and its exact posterior density. docs/state-space.md has the equations.

The states are x = ln(B/K) at the start of each year. Years run down each array, and draws across.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.curves import CURVES
from hake.production.options import FREE, Options
from hake.production.state_space.priors import CLOSED, Belief, beliefs
from hake.production.stock import Index, Stock

# Single precision halves the time, and its rounding is far below the sampling error.
REAL = np.float32
# One value tells nothing once its catchability is estimated.
FEWEST_VALUES = 2
FEWEST_IN_ALL = 5


@dataclass(frozen=True, eq=False)
class Series:
    """An index's values. `rows` count years from the first, and `logs` are less their `mean`."""

    index: Index
    rows: Array
    logs: Array
    mean: float
    known_variance: Array
    timing: float

    def measured(self, states: Array, rows: Any) -> Array:
        """The state at the index's time of year."""
        if not self.timing:
            return states[rows]
        return (1 - self.timing) * states[rows] + self.timing * states[rows + 1]


class Parameters(NamedTuple):
    """`rate` and `power` are those of Pella and Tomlinson's curve: Schaefer's has power 1, and
    Fox's is the limit at 0. An index's `level` is ln(B/K) where it has its geometric mean.
    """

    h_msy: Array
    msy: Array
    process_sd: Array
    index_sd: Array
    level: Array
    power: Any
    autocorrelation: Any

    @property
    def rate(self) -> Array:
        return self.h_msy * (1 + self.power)

    @property
    def peak(self) -> Any:
        """Bmsy/K."""
        return (1 + self.power) ** (-1 / self.power) if np.any(self.power) else float(np.exp(-1))

    @property
    def K(self) -> Array:
        return self.msy / self.h_msy / self.peak


class Step(NamedTuple):
    """One year without noise: next year's biomass over this year's, and its slope in x."""

    ratio: Array
    slope: Array


def step(states: Array, taken: Array, rate: Array, power: Any) -> Step:
    """`taken` is the catch over K."""
    fished = taken * np.exp(-states)
    if not np.any(power):
        return Step(1 - rate * states - fished, fished - rate)
    crowding = np.exp(power * states)
    return Step(1 + rate / power * (1 - crowding) - fished, fished - rate * crowding)


class Whitened(NamedTuple):
    """Index values as independent observations of unit variance.

    Each says that `value` is the sum of `loadings` times the states of the year before its row,
    of its row, and of the year after. A loading of None is zero.
    """

    rows: Array
    value: Array
    loadings: tuple[Array | None, Array, Array | None]
    log_scale: Array

    def errors(self, states: Array) -> Array:
        found = self.value
        for offset, loading in enumerate(self.loadings, start=-1):
            if loading is not None:
                found = found - loading * states[self.rows + offset]
        return found


@dataclass(frozen=True, eq=False)
class Model:
    """`stock` is already cut to its window. Biomass and catch are in units of the largest catch.

    interim: the catches expected in the years after the stock's last.
    moved: a prior that takes the place of the one of its name and position.
    """

    stock: Stock
    options: Options
    interim: tuple[float, ...] = ()
    moved: Belief | None = None

    def __post_init__(self) -> None:
        values = sum(len(series.rows) for series in self.series)
        if not self.stock.catch.any():
            cause = "every catch is zero, so nothing sets the size of the stock"
        elif len({index.name for index in self.stock.indices}) < len(self.stock.indices):
            cause = "two indices have the same name"
        elif values < FEWEST_IN_ALL:
            cause = f"this model needs at least {FEWEST_IN_ALL} index values, and can use {values}"
        else:
            return
        raise InputError(f"{self.stock.name}: {cause}.")

    @cached_property
    def scale(self) -> float:
        return float(self.stock.catch.max())

    @cached_property
    def series(self) -> tuple[Series, ...]:
        found = (self._series(index) for index in self.stock.indices)
        return tuple(series for series in found if series)

    def _series(self, index: Index) -> Series | None:
        stock, options = self.stock, self.options
        errors = np.full(len(stock.years), np.nan) if index.se is None else index.se
        table = np.array(
            [*zip(stock.years, index.values, errors, strict=True), *index.later], float
        )
        years, values, errors = table[np.isfinite(table[:, 1])].T
        if len(years) < FEWEST_VALUES:
            return None
        given = np.isfinite(errors)
        errors = np.where(given, errors, errors[given].mean() if given.any() else 0)
        usual = 0.5 if options.index_timing == "mid" else 0.0
        logs = np.log(values)
        return Series(
            index,
            (years - stock.years[0]).astype(int),
            (logs - logs.mean()).astype(REAL)[:, None],
            float(logs.mean()),
            (errors**2 + options.min_index_sd**2).astype(REAL)[:, None],
            usual if index.timing is None else float(index.timing),
        )

    @cached_property
    def catch(self) -> Array:
        """For as long as an index goes on: the interim catches, and then the last again."""
        reach = max(series.rows[-1] + (series.timing > 0) for series in self.series)
        known = np.append(self.stock.catch, self.interim)
        catch = np.pad(known, (0, reach), "edge")[: max(reach, len(self.stock.catch))]
        return (catch / self.scale).astype(REAL)[:, None]

    @cached_property
    def observed_rows(self) -> Array:
        """The years of catch from the first index value to the last."""
        rows = np.concatenate([series.rows for series in self.series])
        first, last = np.minimum([rows.min(), rows.max()], len(self.stock.years) - 1)
        return np.arange(first, last + 1)

    @cached_property
    def beliefs(self) -> tuple[Belief, ...]:
        names = [series.index.name for series in self.series]
        found = beliefs(self.stock, self.options, names, self.observed_rows)
        if not (moved := self.moved):
            return found
        place = moved.name, moved.position
        return tuple(moved if (each.name, each.position) == place else each for each in found)

    @cached_property
    def power(self) -> float | None:
        """None where it is estimated."""
        curve, shape = CURVES[self.options.model], self.options.shape
        if not curve.has_shape:
            return curve.power
        return None if shape == FREE else float(shape)

    def parameters(self, points: Array) -> Parameters:
        """The sampler's points hold the logs of Fmsy, MSY, σ and each τ, then each level, and
        then the log of the power and the atanh of the autocorrelation if these are estimated.
        """
        count = len(self.series)
        positive, rest = np.exp(points[: 3 + count]), points[3 + count :]
        return Parameters(
            positive[0],
            positive[1],
            positive[2],
            positive[3:],
            rest[:count],
            np.exp(rest[count]) if self.power is None else self.power,
            np.tanh(rest[-1]) if self.options.autocorrelated_errors else None,
        )

    def whitened(self, parameters: Parameters) -> list[Whitened]:
        found = []
        for i, series in enumerate(self.series):
            weight = (series.known_variance + parameters.index_sd[i] ** 2) ** -0.5
            value = weight * (series.logs + parameters.level[i])
            own, after = weight * (1 - series.timing), weight * series.timing
            before = None
            if (rho := parameters.autocorrelation) is not None:
                # The autocorrelation starts afresh after a gap.
                carried = rho * (np.diff(series.rows, prepend=-2) == 1)[:, None]
                fresh = (1 - carried**2) ** -0.5
                value = fresh * (value - carried * np.roll(value, 1, 0))
                before = -fresh * carried * np.roll(own, 1, 0)
                own = fresh * (own - carried * np.roll(after, 1, 0))
                weight, after = fresh * weight, fresh * after
            loadings = (before, own, after if series.timing else None)
            found.append(Whitened(series.rows, value, loadings, np.log(weight).sum(0)))
        return found

    def deviations(self, parameters: Parameters, states: Array) -> Array:
        """Each year's process error in ln B. NaN where the catch exceeds the stock."""
        taken = self.catch / parameters.K
        ratio = step(states[:-1], taken, parameters.rate, parameters.power).ratio
        return np.diff(states, axis=0) - np.log(ratio) + parameters.process_sd**2 / 2

    def quantity(self, belief: Belief, parameters: Parameters, states: Array) -> Array:
        """What a prior is about, on the scale on which that prior is normal."""
        p, rows = parameters, self.observed_rows
        match belief.name:
            case "initial_depletion" | "depletion":
                return states[belief.position]
            case "f_level":
                biomass = (states[rows] + states[rows + 1]).mean(0) / 2 + np.log(p.K)
                return np.log(max(self.catch[rows].mean(), CLOSED) / p.h_msy) - biomass
            case "autocorrelation":
                return np.arctanh(p.autocorrelation)
            case "r":
                return np.log(CURVES[self.options.model].intrinsic_rate(p.rate, p.power))
            case "K" | "msy":
                return np.log(getattr(p, belief.name)) + np.log(self.scale)
            case "index_sd":
                return np.log(p.index_sd[belief.position])
        return np.log(p.power if belief.name == "shape" else getattr(p, belief.name))

    def log_density(self, parameters: Parameters, states: Array, seen: list[Whitened]) -> Array:
        """Of the parameters, states and indices together, up to a constant. ln q is flat."""
        sd = parameters.process_sd
        squares = (self.deviations(parameters, states) ** 2).sum(0) / sd**2
        total = -len(self.catch) * np.log(sd)
        for series in seen:
            squares += (series.errors(states) ** 2).sum(0)
            total += series.log_scale
        for belief in self.beliefs:
            squares += belief.score(self.quantity(belief, parameters, states)) ** 2
        total = (total - squares / 2).astype(float)
        stable = parameters.rate <= CURVES[self.options.model].highest_rate
        return np.where(stable & np.isfinite(total), total, -np.inf)
