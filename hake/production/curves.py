"""Surplus-production curves g(x), for biomass x and growth g as fractions of K.

Equation numbers are Andrew's (1986). Each curve has a `rate`, which is what the fitter moves,
and may have a `shape`. All functions broadcast. A new curve is one more record in `CURVES`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Curve:
    """growth(x, rate, shape, M) is g, and peak(rate, shape, M) is Bmsy/K.

    For all but Shepherd's curve, `rate` is minus the slope of g at K. Above 2, an unfished stock
    would never settle at K, so the search stops there.

    The search steps along straight lines in the rate, K and the shape raised to `powers` (0 for
    the log), chosen so that the valley of good fits is about straight. With a fixed shape, B/K
    changes by r·g(B/K) - C/K, which is linear in r and 1/K.
    """

    title: str
    equation: str
    growth: Callable[..., Any]
    peak: Callable[..., Any]
    highest_rate: float = 2.0
    powers: tuple[float, float, float] = (1, -1, 0)
    shape_starts: tuple[float, ...] = ()
    shape_bounds: tuple[float, float] = (0.05, 20.0)
    intrinsic_rate: Callable[..., Any] = lambda rate, shape: rate
    fixed_peak: bool = False
    uses_mortality: bool = False
    # The p that makes it Pella and Tomlinson's curve, or the usual p if that is its shape. The
    # state-space method takes only curves that have one.
    power: float | None = None
    # Estimates that only this curve has, from r and K.
    extras: Callable[..., dict[str, Any]] = lambda r, K: {}

    @property
    def has_shape(self) -> bool:
        return bool(self.shape_starts)

    @property
    def saturates(self) -> bool:
        """Whether the curve stops depending on a large rate, whose bound then does no harm."""
        return self.highest_rate > 2

    def __reduce__(self) -> tuple[Any, ...]:
        return _titled, (self.title,)


def _titled(title: str) -> Curve:
    return next(curve for curve in CURVES.values() if curve.title == title)


def _schaefer(x: Any, r: Any, shape: Any, mortality: float) -> Any:
    """Eq. 5.2."""
    return r * x * (1 - x)


def _fox(x: Any, r: Any, shape: Any, mortality: float) -> Any:
    """Eq. 5.3, with a rate that has no unit. The thesis's r is this one times ln K."""
    return -r * x * np.log(x)


def _pella_tomlinson(x: Any, rate: Any, p: Any, mortality: float) -> Any:
    """Eq. 10.4, with rate = r·p, which stays finite as the curve tends to Fox's."""
    return rate / p * x * (1 - x**p)


def _shepherd(x: Any, r: Any, p: Any, mortality: float) -> Any:
    """Eq. 10.6."""
    return x * ((mortality + r) / (1 + r / mortality * x**p) - mortality)


def _shepherd_peak(r: Any, p: Any, m: float) -> Any:
    """Eq. 10.7, rederived: the printed form is not a root of g'."""
    root = np.sqrt((1 + p**2) * (m + r) ** 2 + 2 * p * (m**2 - r**2))
    return ((r - m - p * (m + r) + root) / (2 * r)) ** (1 / p)


def _flat_topped(x: Any, r: Any, mu: Any, mortality: float) -> Any:
    """Eq. 11.4, with the absolute value that it needs above K/2."""
    return r / (2 * mu) * (1 - np.abs(1 - 2 * x) ** mu)


CURVES = {
    "schaefer": Curve(
        "Schaefer",
        "r B (1 − B/K)",
        _schaefer,
        lambda *_: 0.5,
        fixed_peak=True,
        power=1.0,
    ),
    "fox": Curve(
        "Fox",
        "r B ln(K/B)",
        _fox,
        lambda *_: np.exp(-1),
        fixed_peak=True,
        power=0.0,
        extras=lambda r, K: {"r_thesis": r * np.log(K)},
    ),
    "shepherd": Curve(
        "Shepherd",
        "(M + r) B / (1 + (r/M) (B/K)^p) − M B",
        _shepherd,
        _shepherd_peak,
        highest_rate=50.0,
        powers=(-1, 0, 0),
        shape_starts=(0.5, 1.0, 3.0),
        uses_mortality=True,
    ),
    "pella-tomlinson": Curve(
        "Pella-Tomlinson",
        "r B (1 − (B/K)^p)",
        _pella_tomlinson,
        lambda rate, p, _: (1 + p) ** (-1 / p),
        powers=(0, 0, 1),
        shape_starts=(0.2, 1.0, 3.0),
        shape_bounds=(0.01, 20.0),
        intrinsic_rate=lambda rate, p: rate / p,
        power=0.5,
    ),
    "flat-topped": Curve(
        "flat-topped",
        "r K (1 − |1 − 2B/K|^μ) / 2μ",
        _flat_topped,
        lambda *_: 0.5,
        powers=(0, 0, 0),
        shape_starts=(1.2, 2.0, 6.0),
        # Below 1 the top is a spike, and the sum of squares has a local minimum for every year.
        shape_bounds=(1.0, 50.0),
        fixed_peak=True,
    ),
}
