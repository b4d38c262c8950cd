"""Start values, and the search for the likelihood's minima from several of them."""

import numpy as np

from hake.arrays import Array
from hake.joint import model
from hake.joint.case import Case, Parameter
from hake.joint.design import Design, parameters
from hake.joint.optimiser import Minimum, Search

# No stock is sought beyond this multiple of its largest catch, where fishing has no effect.
LARGEST_SIZE = 1000


def scaled(chosen: tuple[Parameter, ...], field: str) -> Array:
    """The start values or a limit, on the scales of the model's vector."""
    return np.array([np.log(getattr(p, field)) if p.log else getattr(p, field) for p in chosen])


def search_from(case: Case, design: Design, start: int) -> Minimum | None:
    """Start 0 is the case's own start values. Later ones scatter about them, repeatably."""
    from hake.joint.objective import Objective

    chosen = parameters(case)
    x, low, high = (scaled(chosen, field) for field in ("start", "low", "high"))
    stocks = np.flatnonzero([one.K_sp.estimated for one in case.species])
    sizes = design.stocks.K_sp_at[stocks]
    if start:
        spread = np.where(design.is_log, 0.4, np.minimum(0.2 * (high - low), 0.4))
        spread[design.stocks.residual_at] = 0
        x = np.clip(x + spread * np.random.default_rng(start).normal(size=len(x)), low, high)
    for _ in range(200):
        # The search begins with stocks large enough to give their catches with ease.
        small = model.history(x, design).fishing.asked.max((0, 2))[stocks] > 0.7
        if not small.any():
            break
        x[sizes[small]] += 0.2
    low[sizes] = -np.inf
    high[sizes] = np.log(LARGEST_SIZE * design.catch.sum(2).max(0))[stocks]
    with np.errstate(all="ignore"):
        return Search(Objective(design), low, high, sizes, stocks).minimise(x)
