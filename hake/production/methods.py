"""The table of methods, and the two ways into it. A new method is one more row."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple, overload

from hake import words
from hake.core.errors import InputError, choose
from hake.core.settings import REPLICATES, SEED, whole
from hake.production.assessment import Assessment
from hake.production.dynamic import DynamicFit, fit_dynamic
from hake.production.dynamic.assessment import DynamicAssessment
from hake.production.equilibrium import EquilibriumFit, fit_equilibrium
from hake.production.options import COMMON_PRIORS, FREE, NAMES, PROCESS_OPTIONS, Options
from hake.production.results import Fit, replicates_and_seed
from hake.production.state_space.assessment import StateSpaceAssessment
from hake.production.state_space.fit import StateSpaceFit, fit_state_space
from hake.production.stock import Stock

_USUAL = tuple(name for name in NAMES if name not in PROCESS_OPTIONS)


class Method(NamedTuple):
    """A method has an `assessment` if its fit follows the biomass, as `biomass.py` describes.

    `takes` names its options, and `defaults` has those whose default is its own.
    """

    title: str
    fit: Callable[[Stock, Options], Fit]
    assessment: type[Assessment] | None = None
    takes: tuple[str, ...] = _USUAL
    priors: Callable[[str], bool] = COMMON_PRIORS.__contains__
    defaults: Mapping[str, Any] = {}


def _fit_inertia(stock: Stock, options: Options) -> Fit:
    from hake.production.inertia import fit_inertia  # it needs SciPy, which is slow to load

    return fit_inertia(stock, options)


_SHARED = (
    *("model", "shape", "index_timing", "initial_depletion", "priors"),
    *("first_year", "early_catches", "percentile"),
)
METHODS = {
    "dynamic": Method("dynamic fit", fit_dynamic, DynamicAssessment),
    "state-space": Method(
        "state-space fit",
        fit_state_space,
        StateSpaceAssessment,
        takes=(*_SHARED, *PROCESS_OPTIONS),
        priors=lambda name: True,
        defaults={"initial_depletion": FREE},
    ),
    "steady-state": Method("steady-state fit", partial(fit_equilibrium, method="steady-state")),
    "gulland": Method("Gulland square-root fit", partial(fit_equilibrium, method="gulland")),
    "gfr": Method("Gulland functional regression", partial(fit_equilibrium, method="gfr")),
    "inertia": Method("inertia fit", _fit_inertia),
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
def fit(
    stock: Stock, model: str | None = None, *, method: Literal["state-space"], **options: Any
) -> StateSpaceFit: ...
@overload
def fit(stock: Stock, model: str | None = None, *, method: str, **options: Any) -> Fit: ...
def fit(stock: Stock, model: str | None = None, *, method: str = "dynamic", **options: Any) -> Fit:
    """Fit a production model to a stock from `hake.load`.

    model: "schaefer" (the default), "fox", "shepherd", "pella-tomlinson" or "flat-topped".
    method: "dynamic", "state-space", "steady-state", "gulland", "gfr" or "inertia".
    options: see docs/options.md. They override the stock's own settings. `seed` is that of
        the state-space method's sampler.

    Where the data cannot determine the model, the result says so in `withheld` and `warnings`,
    and its unsupported estimates are NaN.
    """
    if not isinstance(stock, Stock):
        raise InputError("hake.fit takes a stock: use hake.fit(hake.load(...)).")
    seed = whole("seed", options.pop("seed", SEED), 0)
    stock, chosen = _settled(stock, choose("method", method, METHODS), options | {"model": model})
    return METHODS[method].fit(stock, chosen).seeded(seed)


def taken(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the options, and of their priors, that a method takes."""
    row = METHODS[method]
    kept = {name: v for name, v in options.items() if name.replace("-", "_") in row.takes}
    if priors := kept.get("priors"):
        kept["priors"] = {k: v for k, v in priors.items() if row.priors(k.replace("-", "_"))}
    return kept


def _lacking(method: Method, options: Options) -> list[str]:
    names = [name for name in options.changed() if name not in method.takes]
    priors = [prior.parameter for prior in options.priors if not method.priors(prior.parameter)]
    return [f"the option {name}" for name in names] + [f"a prior on {name}" for name in priors]


def _settled(stock: Stock, name: str, given: Mapping[str, Any]) -> tuple[Stock, Options]:
    """An option that a method lacks is refused if it is asked for now.

    A stock's own settings serve every method, so there it is left out, with a warning.
    """
    method = METHODS[name]
    if lacking := _lacking(method, Options.of(given)):
        raise InputError(f"The {name} method does not take {words.listed(lacking, 'or')}.")
    options = Options.of(method.defaults, stock.settings, given)
    if not (lacking := _lacking(method, options)):
        return stock, options
    if not stock.key:
        warning = f"The {name} method does not take {words.listed(lacking, 'or')}, which the "
        stock = replace(stock, warnings=(*stock.warnings, f"{warning}stock's own settings give."))
    kept = {option: getattr(options, option) for option in method.takes}
    kept["priors"] = tuple(prior for prior in options.priors if method.priors(prior.parameter))
    return stock, Options(**kept)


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
    fitted = fit(stock, model, method=method, seed=seed, **options)
    draws = fitted.bootstrap(replicates, seed) if wanted and not fitted.failure else None
    found = kind._of(fitted, draws, whole("seed", seed, 0))
    if method == "dynamic" and not stock.key:
        shared = taken("state-space", options)
        with suppress(InputError):  # such as a curve that it lacks
            other = fit(stock, model, method="state-space", seed=seed, **shared)
            found = replace(found, beside=None if other.failure else other.draws)
    return found
