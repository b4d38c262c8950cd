"""Surplus-production models: equilibrium, inertia and dynamic fits to catch and indices."""

from typing import Any, Literal, overload

from hake.core.errors import InputError, choose
from hake.production.dynamic import DynamicDraws, DynamicFit, fit_dynamic
from hake.production.equilibrium import EquilibriumFit, fit_equilibrium
from hake.production.options import METHODS, Options
from hake.production.results import Draws, Fit
from hake.production.stock import Stock

__all__ = ["Draws", "DynamicDraws", "DynamicFit", "EquilibriumFit", "Fit", "fit"]


@overload
def fit(
    stock: Stock, model: str | None = None, *, method: Literal["dynamic"] = ..., **options: Any
) -> DynamicFit: ...
@overload
def fit(
    stock: Stock,
    model: str | None = None,
    *,
    method: Literal["steady-state", "gulland", "gfr"],
    **options: Any,
) -> EquilibriumFit: ...
@overload
def fit(stock: Stock, model: str | None = None, *, method: str, **options: Any) -> Fit: ...
def fit(stock: Stock, model: str | None = None, *, method: str = "dynamic", **options: Any) -> Fit:
    """Fit a production model to a stock from `hake.load`.

    model: "schaefer" (the default), "fox", "shepherd", "pella-tomlinson" or "flat-topped".
    method: "dynamic", "steady-state", "gulland", "gfr" or "inertia".
    options: see docs/options.md. They override the stock's own settings.

    Where the data cannot determine the model, the result says so in `withheld` and `warnings`,
    and its unsupported estimates are NaN.
    """
    if not isinstance(stock, Stock):
        raise InputError("hake.fit takes a stock: use hake.fit(hake.load(...)).")
    chosen = Options.of(stock.settings, options, {"model": model})
    if choose("method", method, METHODS) == "dynamic":
        return fit_dynamic(stock, chosen)
    if method == "inertia":
        from hake.production.inertia import fit_inertia

        return fit_inertia(stock, chosen)
    return fit_equilibrium(stock, chosen, method)
