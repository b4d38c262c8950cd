"""The options of a production-model fit: one list for Python, stock files, plans and flags."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from hake.errors import InputError, choose

MODELS = ("schaefer", "fox", "shepherd", "pella-tomlinson", "flat-topped")
METHODS = ("dynamic", "steady-state", "gulland", "gfr", "inertia")
FREE = "free"
REPLICATES = 1000
SEED = 1

_CHOICES = {
    "model": MODELS,
    "likelihood": ("sqrt", "lognormal"),
    "index_timing": ("mid", "start"),
    "change": ("q", "r"),
}
_RANGES = {
    "initial_depletion": (0.001, 5),
    "max_initial_depletion": (0.05, 5),
    "shape": (0.01, 50),
    "natural_mortality": (0.001, 5),
    "lag": (0, 20),
    "efficiency_gain": (-50, 50),
    "effort_power": (-0.7, 2),
    "catch_discount": (0.1, 10),
    "percentile": (1, 99),
}
_ESTIMABLE = ("initial_depletion", "shape", "effort_power")
_YEARS = ("efficiency_from", "first_year", "change_year", "early_window_until")
_WINDOWS = ("effort_window", "early_window")
_SWITCHES = ("early_catches", "fleet_weights")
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


@dataclass(frozen=True)
class Options:
    """docs/options.md describes each field. Build one with `Options.of`, which checks values."""

    model: str = "schaefer"
    likelihood: str = "lognormal"
    index_timing: str = "mid"
    initial_depletion: float | str = 1.0
    max_initial_depletion: float | None = None
    priors: tuple[Prior, ...] = ()
    shape: float | str = FREE
    natural_mortality: float = 0.3
    lag: float = 0.0
    efficiency_gain: float = 0.0
    efficiency_from: int | None = None
    first_year: int | None = None
    early_catches: bool = False
    change: str | None = None
    change_year: int | None = None
    effort_power: float | str = 0.0
    catch_discount: float = 1.0
    fleet_weights: bool = False
    effort_window: int = 3
    early_window: int | None = None
    early_window_until: int | None = None
    percentile: float = 35.0

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> "Options":
        """Options from layers of settings: later layers win, and None leaves a setting alone.

        Names may use hyphens. A prior is `{"r": {"median": 0.3, "cv": 0.5}}` or
        `{"r": (0.3, 0.5)}`.
        """
        return cls(**layered("option", NAMES, _checked, layers))

    def settings(self) -> dict[str, Any]:
        """Every option as plain data, which `of` reads back."""
        priors = {p.parameter: {"median": p.median, "cv": p.cv} for p in self.priors}
        return {name: getattr(self, name) for name in NAMES} | {"priors": priors}


NAMES = tuple(field.name for field in fields(Options))


def layered(
    kind: str,
    names: Sequence[str],
    checked: Callable[[str, Any], Any],
    layers: Iterable[Mapping[str, Any]],
) -> dict[str, Any]:
    """Merge layers of settings, checking each name and value. Later layers win; None is skipped."""
    values = {}
    for layer in layers:
        for key, value in layer.items():
            name = choose(kind, str(key).replace("-", "_"), names)
            if value is not None:
                values[name] = checked(name, value)
    return values


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        return choose(name.replace("_", " "), value, _CHOICES[name])
    if name == "priors":
        return _priors(value)
    if name in _SWITCHES:
        if not isinstance(value, bool):
            raise InputError(f"The option {name} must be true or false, not '{value}'.")
        return value
    if name in _ESTIMABLE and value == FREE:
        return FREE
    if name in _WINDOWS:
        return whole(f"The option {name}", value, 1, 20)
    number = _number(value)
    if name in _YEARS:
        if not number.is_integer():
            raise InputError(f"The option {name} must be a year, not '{value}'.")
        return int(number)
    low, high = _RANGES[name]
    if not low <= number <= high:
        other = f", or '{FREE}'" if name in _ESTIMABLE else ""
        raise InputError(
            f"The option {name} must be a number from {low} to {high}{other}, not '{value}'."
        )
    return number


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real | str):
        return math.nan
    try:
        return float(value)
    except ValueError:
        return math.nan


def _priors(value: Any) -> tuple[Prior, ...]:
    if not isinstance(value, Mapping):
        raise InputError("Give priors by parameter, as in r = { median = 0.3, cv = 0.5 }.")
    priors = []
    for key, given in value.items():
        name = choose("prior", str(key).replace("-", "_"), _PRIORS)
        if isinstance(given, Mapping):
            given = {choose("part of a prior", k, ("median", "cv")): v for k, v in given.items()}
            given = (given.get("median"), given.get("cv"))
        pair = [_number(part) for part in given] if isinstance(given, list | tuple) else []
        if len(pair) != 2 or not all(0 < part < math.inf for part in pair):
            raise InputError(f"The prior on {name} needs a median and a c.v., both above zero.")
        priors.append(Prior(name, *pair))
    return tuple(sorted(priors, key=lambda prior: _PRIORS.index(prior.parameter)))


def whole(name: str, value: Any, low: int, high: int = 2**63) -> int:
    """Check a count or a seed."""
    number = _number(value)
    if not (number.is_integer() and low <= number <= high):
        limit = f"from {low} to {high}" if high < 2**63 else f"of {low} or more"
        raise InputError(f"{name} must be a whole number {limit}, not '{value}'.")
    return value if isinstance(value, int) else int(number)
