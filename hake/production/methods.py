"""The table of methods, and the two ways into it. A new method is one more row."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NamedTuple, overload

from hake import words
from hake.core.errors import InputError, choose
from hake.core.settings import REPLICATES, SEED, whole
from hake.production.assessment import Assessment
from hake.production.dynamic import DynamicFit, fit_dynamic
from hake.production.dynamic.assessment import DynamicAssessment
from hake.production.equilibrium import EquilibriumFit, fit_equilibrium
from hake.production.inertia import fit_inertia
from hake.production.options import Options
from hake.production.results import Fit, replicates_and_seed
from hake.production.stock import Stock


class Method(NamedTuple):
    """A method has an `assessment` if its fit follows the biomass, as `biomass.py` describes."""

    title: str
    fit: Callable[[Stock, Options], Fit]
    assessment: type[Assessment] | None = None


METHODS = {
    "dynamic": Method("dynamic fit", fit_dynamic, DynamicAssessment),
    "steady-state": Method("steady-state fit", partial(fit_equilibrium, method="steady-state")),
    "gulland": Method("Gulland square-root fit", partial(fit_equilibrium, method="gulland")),
    "gfr": Method("Gulland functional regression", partial(fit_equilibrium, method="gfr")),
    "inertia": Method("inertia fit", fit_inertia),
}
ASSESSING = tuple(name for name, method in METHODS.items() if method.assessment)
Fit.METHOD_TITLES.update({name: method.title for name, method in METHODS.items()})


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
    return METHODS[choose("method", method, METHODS)].fit(stock, chosen)


def assess(
    stock: Stock,
    model: str | None = None,
    *,
    method: str = "dynamic",
    replicates: int = REPLICATES,
    seed: int = SEED,
    **options: Any,
) -> Assessment:
    """Everything on a report's first screen, with no notebook. Arguments are as for `hake.fit`."""
    if not (kind := METHODS[choose("method", method, METHODS)].assessment):
        others = words.listed((f"'{name}'" for name in ASSESSING), "or")
        raise InputError(
            f"The method '{method}' does not follow the biomass, so it gives no assessment. "
            f"Use it with hake.fit, or assess with {others}."
        )
    if (wanted := whole("replicates", replicates, 0)) and isinstance(stock, Stock):
        replicates_and_seed(stock, replicates, seed)
    fitted = fit(stock, model, method=method, **options)
    draws = fitted.bootstrap(replicates, seed) if wanted and not fitted.failure else None
    return kind._of(fitted, draws, whole("seed", seed, 0))
