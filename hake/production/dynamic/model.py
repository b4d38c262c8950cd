"""A stock and its options, laid out as the parameters and series of the dynamic model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.curves import CURVES
from hake.production.options import FREE, Options
from hake.production.population import Population, mid_year
from hake.production.stock import Index, Stock
from hake.production.window import within

LOWEST_RATE = 0.005
# K is sought between these multiples of the largest catch.
K_RANGE = (0.5, 1000.0)
# An index needs this many values to tell anything once its q and variance are estimated.
FEWEST_VALUES = 3


class Parameter(NamedTuple):
    """The fitter works on its log, and steps along straight lines in the parameter to `power`."""

    lower: float
    upper: float
    starts: tuple[float, ...]
    power: float = 0.0


@dataclass(frozen=True, eq=False)
class Model:
    """`stock` is already cut to its window. Points have the parameters along their first axis."""

    stock: Stock
    options: Options

    def __post_init__(self) -> None:
        stock, options = self.stock, self.options
        first, last = stock.years[0], stock.years[-1]
        if options.change:
            within("change_year", options.change_year, stock, first + 2, last - 1)
        if options.efficiency_from is not None:
            within("efficiency_from", options.efficiency_from, stock, first - 100, last)
        values = sum(self.usable(index).sum() for index in self.indices)
        needed = len(self.parameters) + max(len(self.indices), 1) + 2
        free_start = options.initial_depletion == FREE
        faults = {
            "every catch is zero, so nothing sets the size of the stock": not stock.catch.any(),
            "fleet_weights needs a column of one fleet's effort": (
                options.fleet_weights and stock.fleet_effort is None
            ),
            f"this model needs at least {needed} index values, and has {values} that it can use": (
                values < needed
            ),
            "a prior or a cap on initial depletion needs initial_depletion to be 'free'": (
                not free_start
                and (
                    options.max_initial_depletion is not None
                    or any(prior.parameter == "initial_depletion" for prior in options.priors)
                )
            ),
        }
        for cause, found in faults.items():
            if found:
                raise InputError(f"{stock.name}: {cause}.")

    def fleet_weight(self, index: Index) -> Array | None:
        """One fleet's effort weights the first index, which is taken to be that fleet's CPUE."""
        wanted = self.options.fleet_weights and index is self.stock.indices[0]
        return self.stock.fleet_effort if wanted else None

    def usable(self, index: Index) -> Array:
        """The years in which an index counts. Where effort matters, that needs some catch."""
        usable = np.isfinite(index.values)
        if self.options.likelihood == "sqrt" or self.options.effort_power != 0:
            usable &= self.stock.catch > 0
        weight = self.fleet_weight(index)
        return usable if weight is None else usable & (weight > 0)

    @cached_property
    def indices(self) -> tuple[Index, ...]:
        return tuple(i for i in self.stock.indices if self.usable(i).sum() >= FEWEST_VALUES)

    @cached_property
    def catch_scale(self) -> float:
        return float(self.stock.catch.max() * self.options.catch_discount)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """What is searched for. Catchabilities and variances have closed forms, so are not here."""
        options, curve = self.options, CURVES[self.options.model]
        rates = (0.03, 0.1, 0.25, 0.5, 1.0, *([4.0, 30.0] if curve.saturates else []))
        found = {
            "r": Parameter(LOWEST_RATE, curve.highest_rate, rates, curve.powers[0]),
            "K": Parameter(*K_RANGE, (), curve.powers[1]),
        }
        if options.initial_depletion == FREE:
            cap = options.max_initial_depletion or 5.0
            found["initial_depletion"] = Parameter(0.01, cap, (0.3, 0.7, 1.0, 2.0), power=1)
        if curve.has_shape and options.shape == FREE:
            found["shape"] = Parameter(*curve.shape_bounds, curve.shape_starts, curve.powers[2])
        if options.change:
            found[f"{options.change}_change"] = Parameter(0.1, 10.0, (1.0,))
        if options.effort_power == FREE:
            found["effort_power"] = Parameter(0.3, 3.0, (1.0,))  # one plus the power
        return found

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        limits = np.log([(p.lower, p.upper) for p in self.parameters.values()])
        return limits[:, :1], limits[:, 1:]

    def values(self, points: Array) -> dict[str, Any]:
        """Every parameter by name, whether estimated or fixed."""
        values: dict[str, Any] = dict(zip(self.parameters, np.exp(points), strict=True))
        values["K"] = values["K"] * self.catch_scale
        if "r_change" in values:
            # The fitter moves the old rate, so a peel that ends before the change sees no change.
            values["r"] = values["r"] * values["r_change"]
        if "effort_power" in values:
            values["effort_power"] = values["effort_power"] - 1
        fixed = ("initial_depletion", "shape", "effort_power")
        return {name: getattr(self.options, name) for name in fixed} | values

    def population(self, values: dict[str, Any]) -> Population:
        options = self.options
        rest = (options.natural_mortality, options.lag, options.catch_discount)
        return Population(CURVES[options.model], values["r"], values["K"], values["shape"], *rest)

    def rates(self, values: dict[str, Any]) -> list[Any]:
        """The curve's rate in each year."""
        old = values["r"] / values["r_change"] if "r_change" in values else values["r"]
        return [values["r"] if changed else old for changed in self._changed.tolist()]

    def run(
        self, values: dict[str, Any], last: Array, path: Array | None = None
    ) -> tuple[Array, Array]:
        """Biomass at the start of each year and of the year after, and the total shortfall.

        The shortfall counts up to the position `last`, as a fraction of the largest catch.
        `path` is B/K where that has been solved for already, and NaN elsewhere.
        """
        population, catches = self.population(values), self.stock.catch.tolist()
        biomass = np.empty((len(catches) + 1, *values["K"].shape))
        biomass[0] = values["initial_depletion"] * values["K"]
        total, shared = np.zeros_like(biomass[0]), last.min(initial=len(catches))
        for year, (catch, rate) in enumerate(zip(catches, self.rates(values), strict=True)):
            biomass[year + 1], shortfall = population.step(biomass[: year + 1], catch, rate=rate)
            if path is not None:
                unknown = np.isnan(path[year + 1])
                np.copyto(biomass[year + 1], path[year + 1] * values["K"], where=~unknown)
                shortfall *= unknown
            total += shortfall if year <= shared else shortfall * (year <= last)
        return biomass, total / self.catch_scale

    def exposed(self, biomass: Array) -> Array:
        """The biomass that an index measures: at mid-year (eq. 5.4), or at the year's start."""
        return mid_year(biomass) if self.options.index_timing == "mid" else biomass[:-1]

    def signal(self, biomass: Array, values: dict[str, Any]) -> Array:
        """The expected index in each year, up to each index's own constant catchability."""
        options, signal = self.options, self.exposed(biomass)
        by_year = (slice(None), *[None] * (signal.ndim - 1))
        if options.effort_power != 0:
            # C = q·E^(1+γ)·B, solved for C/E, keeps the observed index out of its own prediction.
            catch = np.where(self.stock.catch > 0, self.stock.catch, np.nan)[by_year]
            power = values["effort_power"]
            signal = signal * (catch / signal) ** (power / (1 + power))
        if options.efficiency_gain:
            since = options.efficiency_from or self.stock.years[0]
            elapsed = np.maximum(self.stock.years - since, 0)[by_year]
            signal = signal * (1 + options.efficiency_gain / 100) ** elapsed
        if "q_change" in values:
            signal = signal * np.where(self._changed[by_year], values["q_change"], 1)
        return signal

    @cached_property
    def _changed(self) -> Array:
        return self.stock.years >= (self.options.change_year or self.stock.years[0])
