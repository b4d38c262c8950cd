"""Start values, and the search for the likelihood's minima from several of them."""

from dataclasses import replace

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import NotApplicable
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


def find_minima(case: Case, design: Design) -> tuple[list[Minimum], int]:
    """The distinct minima in the order found, and the number of starts that reached none.

    If no start converged, the list holds the best point reached instead.
    """
    try:
        from hake.joint.objective import Objective
    except ImportError as error:
        raise NotApplicable(
            f"Fitting the joint model needs JAX, which cannot be loaded here ({error}). JAX has "
            "no wheel for an Intel Mac or for Windows on ARM. Elsewhere, 'pip install jax' adds it."
        ) from None

    low, high = (scaled(parameters(case), field) for field in ("low", "high"))
    stocks = np.flatnonzero([one.K_sp.estimated for one in case.species])
    sizes = design.stocks.K_sp_at[stocks]
    low[sizes], high[sizes] = -np.inf, np.log(LARGEST_SIZE * design.catch.sum(2).max(0))[stocks]
    search = Search(Objective(design), low, high, sizes, stocks)
    minima: list[Minimum] = []
    failures: list[Minimum | None] = []
    for start in range(case.starts):
        late = np.array([one.late and not start for one in parameters(case)])
        with np.errstate(all="ignore"):
            x = _large_enough(start_values(case, design, start), search, design)
            if late.any():
                held = replace(search, low=np.where(late, x, low), high=np.where(late, x, high))
                x = settled.x if (settled := held.minimise(x)) else x
            end = search.minimise(x, minima)
            if end is None or not end.converged:
                failures.append(end)
            elif end not in minima:
                minima.append(_clear_of_limit(end, search, design))
    return minima or sorted(filter(None, failures), key=lambda end: end.value)[:1], len(failures)


def _large_enough(x: Array, search: Search, design: Design) -> Array:
    """Raise each K until the stock gives its catches with ease."""
    for _ in range(250):
        small = model.history(x, design).fishing.asked.max((0, 2))[search.stocks] > 0.7
        if not small.any():
            break
        x[search.sizes[small]] += 0.2
    return x


def _clear_of_limit(minimum: Minimum, search: Search, design: Design) -> Minimum:
    """For a fit that just touches the harvest limit, take the Hessian from just clear of it.

    The penalty is a wall on one side only. Its curvature would make intervals narrow on both.
    """
    peak = model.history(minimum.x, design).fishing.asked.max((0, 2))
    touching = (peak > HARVEST_LIMIT) & (peak < HARVEST_LIMIT + TOUCHING)
    if not touching.any():
        return minimum
    growth = touching * (3 * (peak - HARVEST_LIMIT) + 1e-4)
    beside = replace(minimum, hessian=search.hessian_beside(minimum, growth))
    return beside if beside.converged else minimum
