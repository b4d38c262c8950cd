"""From a parameter vector to the population's history.

The same code runs under JAX, for exact derivatives, and under NumPy, where the vector may have
leading batch axes.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.joint import population
from hake.joint.design import Design, Selectivities, Stocks
from hake.joint.population import Biology, Harvest

# Where selectivity changes with time, its scale matters to CPUE, and a true maximum would put
# kinks in the likelihood. This norm is smooth, and within 0.1% of the maximum when two ages tie.
_NORM = 1000


class History(NamedTuple):
    """Arrays by year have that axis first, before any batch axes."""

    values: Array  # the parameters on their natural scales
    biology: Biology
    table: Array  # [..., row, age]: every distinct selectivity
    numbers: Array
    fishing: Harvest


def numpy_scan(year: Callable[..., Any], state: Array, inputs: tuple[Array, ...]) -> Any:
    """What `jax.lax.scan` does, for the one form of output used here."""
    numbers, fishing = [], []
    for given in zip(*inputs, strict=True):
        state, (before, harvest) = year(state, given)
        numbers.append(before)
        fishing.append(harvest)
    return state, (np.array(numbers), Harvest(*map(np.array, zip(*fishing, strict=True))))


def history(x: Array, design: Design, xp: Any = np, scan: Any = numpy_scan) -> History:
    """Start unfished, and take the recorded catches year by year."""
    values = xp.where(design.is_log, xp.exp(x * design.is_log), x)
    stocks = design.stocks
    biology = _biology(values, stocks, xp)
    table = _selectivity_table(values, design.selectivities, xp)
    fleet_rows = design.selectivities.row[..., : design.catch.shape[-1]]
    selectivity = xp.moveaxis(table[..., fleet_rows, :], -4, 0)
    bias = stocks.has_residual * stocks.recruitment_sd**2 / 2
    multiplier = xp.moveaxis(xp.exp(values[..., stocks.residual_at] - bias), -2, 0)

    def year(numbers: Array, given: tuple[Array, ...]) -> tuple[Array, tuple[Array, Harvest]]:
        following, fishing = population.step(biology, numbers, *given, xp=xp)  # type: ignore[misc]
        return following, (numbers, fishing)

    per_recruit = population.survivorship(biology.M, biology.plus_group, xp=xp)
    unfished = biology.unfished_recruits[..., None] * per_recruit
    # A year's step makes the next year's recruits. Those made by the last step are not used.
    inputs = (selectivity, design.catch, xp.roll(multiplier, -1, axis=0))
    _, (numbers, fishing) = scan(year, unfished, inputs)
    return History(values, biology, table, numbers, fishing)


def _biology(values: Array, stocks: Stocks, xp: Any) -> Biology:
    """B33 is written as M at age 2 and the share of it that declines with age."""
    falling = 3 / (np.maximum(np.arange(stocks.mass.shape[-1]), 2) + 1)
    decline = values[..., stocks.M_decline_at, None]
    M = values[..., stocks.M_at, None] * (1 - decline * (1 - falling))
    K_sp, steepness = values[..., stocks.K_sp_at], values[..., stocks.steepness_at]
    per_recruit = population.survivorship(M, stocks.plus_group, xp=xp)
    recruits = K_sp / (per_recruit * stocks.maturity * stocks.mass).sum(-1)
    given = (stocks.mass, stocks.mid_mass, stocks.maturity, stocks.plus_group)
    return Biology(M, *given, K_sp, steepness, recruits)


def _selectivity_table(values: Array, forms: Selectivities, xp: Any) -> Array:
    """B34-B36. Curves are scaled to a maximum of 1, blended, and scaled again."""
    ages = np.arange(forms.present.shape[-1])
    midpoint, width = values @ forms.midpoint.T + forms.shift, values @ forms.width.T
    rising = xp.logaddexp(0.0, (midpoint[..., None] - ages) / width[..., None])
    falling = values[..., forms.slope_at, None] * forms.past_slope_age
    curves = xp.exp(-rising - falling) * values[..., forms.factor_at]

    def scaled(rows: Array, changing: Array) -> Array:
        rows = rows / rows.max(-1, keepdims=True)
        return rows * (rows**_NORM).sum(-1, keepdims=True) ** (-changing / _NORM)

    pairs = curves[..., forms.curves, :] * forms.present[:, None]
    blended = (scaled(pairs, forms.changing[:, None, None]) * forms.blend[..., None]).sum(-2)
    table = scaled(blended, forms.changing[:, None])
    return xp.concatenate([table, xp.zeros_like(table[..., :1, :])], axis=-2)
