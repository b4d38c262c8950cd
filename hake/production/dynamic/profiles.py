"""The likelihood around a fit: its profiles, and searches from other starts."""

from dataclasses import dataclass, replace

import numpy as np

from hake.core.arrays import Array
from hake.production.dynamic.doubts import CHI_SQUARE_95
from hake.production.dynamic.fit import DynamicFit
from hake.production.dynamic.likelihood import PULL, QUANTITIES, Data
from hake.production.dynamic.model import Model
from hake.production.dynamic.search import descend, search
from hake.production.dynamic.solutions import Solutions

# A profile reaches no further than this factor from the estimate.
_REACH = 6.0
_POINTS = 41


@dataclass(frozen=True)
class Profile:
    """The rise in deviance when a quantity is held at each value and all else is refitted."""

    values: Array
    rise: Array

    @property
    def interval(self) -> tuple[float, float]:
        """95% limits. NaN on a side where the profile never rises far enough."""
        inside = np.flatnonzero(self.rise < CHI_SQUARE_95)

        def crossing(inner: int, outer: int) -> float:
            if not 0 <= outer < len(self.rise):
                return np.nan
            pair = [inner, outer]
            return float(np.interp(CHI_SQUARE_95**0.5, self.rise[pair] ** 0.5, self.values[pair]))

        return crossing(inside[0], inside[0] - 1), crossing(inside[-1], inside[-1] + 1)


def profile(fit: DynamicFit, quantity: str, *, priors: bool = True) -> Profile:
    """Profile "msy", "depletion", "r", "K" or "initial_depletion": widely, then near the foot."""
    best = fit.solution
    centre = np.log(fit.raw[quantity])
    if not priors:
        data = Data.observed(Model(fit.stock, replace(fit.options, priors=())))
        best = Solutions(data, search(data))
        centre = centre if best.unbounded[0] else np.log(best.quantities[quantity][0])
    side = np.geomspace(0.01, np.log(_REACH), 8)
    wide = centre + np.concatenate([-side[::-1], [0], side])
    coarse = _held(best, quantity, wide, best.minima.points.repeat(len(wide), 1))
    _, rise = _trace(coarse, quantity)

    near = np.flatnonzero(rise - rise.min() < 10)
    low, high = wide[np.clip([near[0] - 1, near[-1] + 1], 0, len(wide) - 1)]
    targets = np.append(np.linspace(low, high, _POINTS), wide[rise.argmin()])
    starts = np.array([np.interp(targets, wide, row) for row in coarse.minima.points])
    values, rise = _trace(_held(best, quantity, targets, starts), quantity)
    order = np.argsort(values)
    return Profile(values[order], rise[order] - rise.min())


def _held(best: Solutions, quantity: str, targets: Array, starts: Array) -> Solutions:
    """Pull the quantity towards each target. Wherever it settles is a point of the profile."""
    data = best.data.repeated(len(targets))
    pulled = replace(data, pull=(quantity, targets))
    held = Solutions(data, descend(pulled, starts, 1e-5))
    reached = np.log(QUANTITIES[quantity](held.model, held.values, held.biomass))
    deviance = held.minima.deviance - ((reached - targets) / PULL) ** 2
    return Solutions(
        data, replace(held.minima, deviance=np.nan_to_num(deviance, nan=np.inf, posinf=np.inf))
    )


def _trace(held: Solutions, quantity: str) -> tuple[Array, Array]:
    values = QUANTITIES[quantity](held.model, held.values, held.biomass)
    return values, held.minima.deviance


@dataclass(frozen=True)
class Jitter:
    """Where searches from scattered starts ended. `rise` is their deviance less the fit's."""

    start_r: Array
    start_K: Array
    msy: Array
    rise: Array
    converged: Array
    agrees: Array

    @property
    def better(self) -> Array:
        return self.rise < -0.01

    @property
    def rivals(self) -> Array:
        """Other answers that the data cannot reject."""
        return self.converged & ~self.agrees & (self.rise < CHI_SQUARE_95)


def jitter(fit: DynamicFit, seed: int, starts: int = 30) -> Jitter:
    """Restart with every parameter scattered by a log s.d. of 0.7: about a factor of two."""
    best = fit.solution
    data, points = best.data.repeated(starts), best.minima.points
    scatter = 0.7 * np.random.default_rng(seed).standard_normal((len(points), starts))
    begun = np.clip(points + scatter, *data.model.bounds)
    found = Solutions(data, descend(data, begun))
    gaps = [found.quantities[name] / fit.raw[name] - 1 for name in ("msy", "depletion")]
    first = data.model.values(begun)
    return Jitter(
        data.model.population(first).r,
        first["K"],
        found.quantities["msy"],
        found.minima.deviance - fit.deviance,
        found.minima.converged,
        found.minima.converged & (np.abs(gaps).max(0) < 0.01),
    )
