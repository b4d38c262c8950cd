"""The one population recursion, B' = B + G(B) - C (Andrew 1986, eq. 5.1), and its equilibria."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hake.core.arrays import Array
from hake.production.curves import Curve

# A stock cannot fall below this fraction of K. Catch that would take it lower is a shortfall.
FLOOR = 1e-4


@dataclass(frozen=True, eq=False)
class Population:
    """A stock's dynamics. `rate`, `K` and `shape` are numbers, or arrays with one per replicate.

    lag: growth answers to the biomass this many years ago (eq. 10.1).
    discount: a tonne caught lowers next year's biomass by this many tonnes (eq. 11.5).
    """

    curve: Curve
    rate: Any
    K: Any
    shape: Any = None
    mortality: float = 0.3
    lag: float = 0.0
    discount: float = 1.0

    def growth(self, biomass: Any, rate: Any = None) -> Any:
        """Surplus production G(B)."""
        rate = self.rate if rate is None else rate
        return self.K * self.curve.growth(biomass / self.K, rate, self.shape, self.mortality)

    def step(
        self, history: Sequence[Any] | Array, catch: Any, *, rate: Any = None, shock: Any = None
    ) -> tuple[Array, Array]:
        """Next year's biomass, and the shortfall: the biomass that the catch needed and lacked.

        `history` is the biomass at the start of each year, up to this one. `rate` stands in for
        the population's own in this year, and `shock` multiplies the biomass before the catch.
        """
        available = history[-1] + self.growth(self.lagged(history), rate)
        if shock is not None:
            available = available * shock
        left = available - self.discount * catch
        following = np.maximum(left, self._floor)
        return following, following - left

    def taken(self, catch: Any, shortfall: Array) -> Array:
        """The part of a catch that the stock could give."""
        return np.maximum(catch - shortfall / self.discount, 0)

    def lagged(self, history: Sequence[Any] | Array) -> Any:
        """Before the first year, the stock is taken to have stood at its first biomass."""
        whole, part = int(self.lag), self.lag % 1
        newer = history[max(len(history) - 1 - whole, 0)]
        if not part:
            return newer
        return (1 - part) * newer + part * history[max(len(history) - 2 - whole, 0)]

    @cached_property
    def _floor(self) -> Any:
        return FLOOR * self.K

    @property
    def r(self) -> Any:
        return self.curve.intrinsic_rate(self.rate, self.shape)

    def sustainable_yield(self, biomass: Any) -> Any:
        """The catch that holds the stock at this biomass."""
        return self.growth(biomass) / self.discount

    def slope(self, biomass: Any) -> Any:
        """G'(B), by central differences."""
        step = 1e-6 * biomass
        return (self.growth(biomass + step) - self.growth(biomass - step)) / (2 * step)

    @cached_property
    def b_msy(self) -> Any:
        return self.K * self.curve.peak(self.rate, self.shape, self.mortality)

    @cached_property
    def msy(self) -> Any:
        return self.sustainable_yield(self.b_msy)

    @property
    def h_msy(self) -> Any:
        """The harvest fraction, catch over biomass, that gives MSY."""
        return self.msy / self.b_msy

    def marginal_yield(self, biomass: Any) -> Any:
        """The slope of yield against effort in equilibrium at B, over its slope at no effort."""
        slope = self.slope(biomass)
        return slope * biomass**2 / (self.K * (slope * biomass - self.growth(biomass)))

    @cached_property
    def b_f01(self) -> Any:
        """The equilibrium under f0.1, where the marginal yield is a tenth (section 6.3.1)."""
        return bisect(lambda biomass: self.marginal_yield(biomass) - 0.1, self.b_msy, self.K)

    @property
    def h_f01(self) -> Any:
        return self.sustainable_yield(self.b_f01) / self.b_f01

    def estimates(self, q: Any, current: Any, middle: Any, f_over_fmsy: Any) -> dict[str, Any]:
        """What every method reports, from the biomass at the end and middle of the last year."""
        return {
            "r": self.r,
            "K": self.K,
            "q": q,
            "msy": self.msy,
            "b_msy": self.b_msy,
            "h_msy": self.h_msy,
            "h_f01": self.h_f01,
            "biomass": current,
            "depletion": current / self.K,
            "b_over_bmsy": current / self.b_msy,
            "f_over_fmsy": f_over_fmsy,
            "quota_steady_state": self.sustainable_yield(current),
            "quota_msy": self.h_msy * middle,
            "quota_f01": self.h_f01 * middle,
        }


def bisect(rising: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """The root of a rising function, for many brackets at once, to a billionth of each."""
    for _ in range(30):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


def mid_year(biomass: Array) -> Array:
    middle = biomass[:-1] + biomass[1:]
    middle *= 0.5
    return middle
