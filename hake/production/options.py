"""The options of a production-model fit: one list for Python, stock files, plans and flags."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from hake.core.errors import InputError, choose
from hake.core.settings import Many, OneOf, Parsed, Range, Settings, Switch, Year, checked, flag
from hake.production.curves import CURVES

MODELS = tuple(CURVES)
FREE = "free"

_PRIORS = ("r", "K", "initial_depletion")


@dataclass(frozen=True)
class Prior:
    """A log-normal prior on one parameter."""

    parameter: str
    median: float
    cv: float

    @property
    def sd(self) -> float:
        """The standard deviation of the log."""
        return math.sqrt(math.log1p(self.cv**2))


def _priors(value: Any) -> tuple[Prior, ...]:
    """Each prior is {"median": 0.3, "cv": 0.5}, (0.3, 0.5) or "0.3,0.5"."""
    if not isinstance(value, Mapping):
        raise InputError("Give priors by parameter, as in r = { median = 0.3, cv = 0.5 }.")
    priors = []
    for key, given in value.items():
        name = choose("prior", str(key).replace("-", "_"), _PRIORS)
        if isinstance(given, Mapping):
            given = {choose("part of a prior", k, ("median", "cv")): v for k, v in given.items()}
            given = (given.get("median"), given.get("cv"))
        try:
            priors.append(Prior(name, *checked(name, _Pair, given)))
        except InputError:
            cause = f"The prior on {name} needs a median and a c.v., both above zero."
            raise InputError(cause) from None
    return tuple(sorted(priors, key=lambda prior: _PRIORS.index(prior.parameter)))


_Positive = Annotated[float, Range(math.ulp(0))]
_Pair = Annotated[tuple[_Positive, _Positive], Many(",")]
_Window = Annotated[int, Range(1, 20)]
_Free = Literal["free"]


@dataclass(frozen=True)
class Options(Settings):
    """docs/options.md describes each field."""

    model: Annotated[str, OneOf("model", CURVES)] = "schaefer"
    likelihood: Annotated[str, OneOf("likelihood", ("sqrt", "lognormal"))] = flag(
        "lognormal", "sqrt|lognormal", "Default: sqrt for built-in stocks, else lognormal."
    )
    index_timing: Annotated[str, OneOf("index timing", ("mid", "start"))] = flag(
        "mid", "mid|start", "When in the year the index measures the stock."
    )
    initial_depletion: Annotated[float, Range(0.001, 5)] | _Free = flag(
        1.0, "NUMBER|free", "First biomass over K. Default: 1."
    )
    max_initial_depletion: Annotated[float, Range(0.05, 5)] | None = flag(
        None, "NUMBER", "A cap on a free initial depletion."
    )
    priors: Annotated[tuple[Prior, ...], Parsed(_priors)] = flag(
        (), "NAME=MEDIAN,CV", "On r, K or initial_depletion, as in r=0.3,0.5. Repeatable.", "prior"
    )
    shape: Annotated[float, Range(0.01, 50)] | _Free = flag(
        FREE, "NUMBER|free", "The shape of a curve that has one. Default: free."
    )
    natural_mortality: Annotated[float, Range(0.001, 5)] = flag(
        0.3, "M", "M in Shepherd's curve. Default: 0.3."
    )
    lag: Annotated[float, Range(0, 20)] = flag(0.0, "YEARS", "Delay growth by this many years.")
    efficiency_gain: Annotated[float, Range(-50, 50)] = flag(
        0.0, "PERCENT", "An undetected yearly gain in fishing power."
    )
    efficiency_from: Year | None = flag(None, "YEAR", "The last year without that gain.")
    first_year: Year | None = flag(None, "YEAR", "Drop the years before this one.")
    early_catches: Switch = flag(
        False, None, "Start from the stock's separately listed earlier catches."
    )
    change: Annotated[str, OneOf("change", ("q", "r"))] | None = flag(
        None, "q|r", "Estimate a step change in q or r."
    )
    change_year: Year | None = flag(None, "YEAR", "The first year after that change.")
    effort_power: Annotated[float, Range(-0.7, 2)] | _Free = flag(
        0.0, "NUMBER|free", "Let q vary as effort to this power."
    )
    catch_discount: Annotated[float, Range(0.1, 10)] = flag(
        1.0, "NUMBER", "Biomass lost for each unit caught. Default: 1."
    )
    fleet_weights: Switch = flag(False, None, "Weight the first index by one fleet's effort.")
    effort_window: _Window = flag(3, "YEARS", "The span of Gulland's mean effort. Default: 3.")
    early_window: _Window | None = None
    early_window_until: Year | None = None
    percentile: Annotated[float, Range(1, 99)] = flag(
        35.0, "NUMBER", "The hockey-stick rule's percentile. Default: 35."
    )

    def settings(self) -> dict[str, Any]:
        """Every option as plain data, which `of` reads back."""
        priors = {p.parameter: {"median": p.median, "cv": p.cv} for p in self.priors}
        return {name: getattr(self, name) for name in NAMES} | {"priors": priors}


NAMES = tuple(Options.annotations())
