"""The options of a production-model fit: one list for Python, stock files, plans and flags."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal

from hake.core.errors import InputError, choose
from hake.core.settings import Many, OneOf, Parsed, Range, Settings, Switch, Year, checked, flag
from hake.production.curves import CURVES

MODELS = tuple(CURVES)
FREE = "free"

# The range of Schaefer's r in each of FishBase's classes (Froese et al. 2017, Table 2).
RESILIENCE = {
    "very-low": (0.015, 0.1),
    "low": (0.05, 0.5),
    "medium": (0.2, 0.8),
    "high": (0.6, 1.5),
}
# What only the state-space method has.
PROCESS_OPTIONS = ("prior_set", "resilience", "min_index_sd", "autocorrelated_errors")
COMMON_PRIORS = ("r", "K", "initial_depletion")

_PRIORS = (*COMMON_PRIORS, "process_sd", "index_sd", "depletion_YEAR")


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

    @property
    def year(self) -> int | None:
        """That of a prior on depletion in a stated year, whose name is like depletion_1990."""
        return _year(self.parameter)


def _year(name: str) -> int | None:
    found = re.fullmatch(r"depletion_([0-9]{1,4})", name)
    return int(found[1]) if found else None


def _priors(value: Any) -> tuple[Prior, ...]:
    """Each prior is {"median": 0.3, "cv": 0.5}, (0.3, 0.5) or "0.3,0.5"."""
    if not isinstance(value, Mapping):
        raise InputError("Give priors by parameter, as in r = { median = 0.3, cv = 0.5 }.")
    priors = []
    for key, given in value.items():
        name = str(key).replace("-", "_")
        if _year(name) is None and choose("prior", name, _PRIORS) == _PRIORS[-1]:
            raise InputError("Put the year in the name of the prior, as in depletion_1990.")
        if isinstance(given, Mapping):
            given = {choose("part of a prior", k, ("median", "cv")): v for k, v in given.items()}
            given = (given.get("median"), given.get("cv"))
        try:
            priors.append(Prior(name, *checked(name, _Pair, given)))
        except InputError:
            cause = f"The prior on {name} needs a median and a c.v., both above zero."
            raise InputError(cause) from None
    return tuple(sorted(priors, key=lambda p: p.year or _PRIORS.index(p.parameter)))


def _resilience(value: Any) -> str:
    return choose("resilience", re.sub("[ _]", "-", str(value).lower()), RESILIENCE)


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
        1.0, "NUMBER|free", "First biomass over K. Default: 1, or free if state-space."
    )
    max_initial_depletion: Annotated[float, Range(0.05, 5)] | None = flag(
        None, "NUMBER", "A cap on a free initial depletion."
    )
    priors: Annotated[tuple[Prior, ...], Parsed(_priors)] = flag(
        (),
        "NAME=MEDIAN,CV",
        "On r, K or initial_depletion, as in r=0.3,0.5. State-space: also on process_sd, "
        "index_sd, or depletion in a year, as in depletion_1990. Repeatable.",
        "prior",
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
        35.0, "NUMBER", "The percentile of the ICES or hockey-stick rule. Default: 35."
    )
    prior_set: Annotated[str, OneOf("set of priors", ("learned", "vague"))] = flag(
        "learned", "learned|vague", "State-space: the default priors. Default: learned."
    )
    resilience: Annotated[str, Parsed(_resilience)] | None = flag(
        None, "CLASS", f"State-space: a prior on growth. One of {', '.join(RESILIENCE)}."
    )
    min_index_sd: Annotated[float, Range(0, 2)] = flag(
        0.05, "NUMBER", "State-space: a floor on each index's log error. Default: 0.05."
    )
    autocorrelated_errors: Switch = flag(
        False, None, "State-space: estimate the autocorrelation of index errors."
    )

    def changed(self) -> list[str]:
        """The options that are not at their defaults."""
        return [f.name for f in fields(self) if getattr(self, f.name) != f.default]

    def settings(self) -> dict[str, Any]:
        """Every option as plain data, which `of` reads back."""
        priors = {p.parameter: {"median": p.median, "cv": p.cv} for p in self.priors}
        return {name: getattr(self, name) for name in NAMES} | {"priors": priors}


NAMES = tuple(Options.annotations())
