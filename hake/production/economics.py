"""Clark's bioeconomic optimum (Andrew 1986, section 11.2)."""

from typing import Any

import numpy as np

from hake.production.dynamic import DynamicFit
from hake.production.population import bisect


def break_even_cpue(fit: DynamicFit) -> float:
    """Cost over price, if the fleet just broke even at the lowest CPUE on record: an assumption."""
    return float(np.nanmin(fit.indices[0].observed))


def clark_optimum(fit: DynamicFit, discount_rate: Any, break_even: Any) -> Any:
    """The biomass that maximises the present value of the profits (eq. 11.1).

    `break_even` is c/p, the CPUE at which fishing just pays. Arguments broadcast. A fishery that
    would not pay even at K gives K.
    """
    stock = fit.population
    rate, unprofitable = np.broadcast_arrays(discount_rate, np.divide(break_even, fit.raw["q"]))

    def excess(biomass: Any) -> Any:
        saving = stock.growth(biomass) / biomass * unprofitable
        return (rate - stock.slope(biomass)) * (biomass - unprofitable) - saving

    return bisect(excess, np.clip(unprofitable, 1e-6 * stock.K, stock.K), stock.K)
