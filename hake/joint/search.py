"""Start values, and the search for the likelihood's minima from several of them."""

from dataclasses import replace

import numpy as np

from hake.arrays import Array
from hake.joint import model
from hake.joint.case import Case, Parameter
from hake.joint.design import Design, parameters
from hake.joint.optimiser import Minimum, Search
from hake.joint.population import HARVEST_LIMIT

# No stock is sought beyond this multiple of its largest catch, where fishing has no effect.
LARGEST_SIZE = 1000
# Harvest that passes its limit by less than this leaves no catch untaken to speak of.
TOUCHING = 0.005


def scaled(chosen: tuple[Parameter, ...], field: str) -> Array:
    """The start values or a limit, on the scales of the model's vector."""
    return np.array([np.log(getattr(p, field)) if p.log else getattr(p, field) for p in chosen])


def start_values(case: Case, design: Design, start: int) -> Array:
    """Start 0 is the case's own. Later ones scatter about it, the same way every time.

    A sharp, domed selectivity and a gradual, flat one can fit nearly as well as each other, so
    the scattered starts take turns at making the logistic curves sharper and more gradual.
    """
    x, low, high = (scaled(parameters(case), field) for field in ("start", "low", "high"))
    if start:
        spread = np.where(design.is_log, 0.3, np.minimum(0.15 * (high - low), 0.15))
        spread[design.stocks.residual_at] = 0
        x += spread * np.random.default_rng(start).normal(size=len(x))
        x += (-1) ** start * design.selectivities.width.any(0)
    return np.clip(x, low, high)


def search_from(case: Case, design: Design, start: int) -> Minimum | None:
    """Minimise from one of the `start_values`."""
    from hake.joint.objective import Objective

    x = start_values(case, design, start)
    low, high = (scaled(parameters(case), field) for field in ("low", "high"))
    stocks = np.flatnonzero([one.K_sp.estimated for one in case.species])
    sizes = design.stocks.K_sp_at[stocks]
    for _ in range(200):
        # The search begins with stocks large enough to give their catches with ease.
        small = model.history(x, design).fishing.asked.max((0, 2))[stocks] > 0.7
        if not small.any():
            break
        x[sizes[small]] += 0.2
    low[sizes] = -np.inf
    high[sizes] = np.log(LARGEST_SIZE * design.catch.sum(2).max(0))[stocks]
    with np.errstate(all="ignore"):
        search = Search(Objective(design), low, high, sizes, stocks)
        minimum = search.minimise(x)
        return _clear_of_limit(minimum, search, design) if minimum and minimum.converged else minimum


def _clear_of_limit(minimum: Minimum, search: Search, design: Design) -> Minimum:
    """For a fit that just touches the harvest limit, take the Hessian from just clear of it.

    The penalty is a wall on one side only. Its curvature would make intervals narrow on both.
    """
    peak = model.history(minimum.x, design).fishing.asked.max((0, 2))
    touching = (peak > HARVEST_LIMIT) & (peak < HARVEST_LIMIT + TOUCHING)
    if not touching.any():
        return minimum
    beside = replace(minimum, hessian=search.hessian_beside(minimum, 0.02 * touching))
    return beside if beside.converged else minimum
