"""The options of a VPA: one list for Python, descriptions, reports and flags."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hake.errors import InputError, choose
from hake.options import layered, whole

METHODS = ("exact", "pope")
MAX_F = 10.0

_CHOICES = {"method": METHODS, "biomass_timing": ("start", "mid")}
_RULES = {
    "natural_mortality": (),
    "terminal_f": ("given", "tuned", "catch-curve"),
    "oldest_f": ("given", "mean", "selectivity"),
}


@dataclass(frozen=True)
class Options:
    """docs/vpa.md describes each field. None leaves the choice to the data."""

    natural_mortality: float | tuple[float, ...] | None = None
    plus_group: bool | int | None = None
    terminal_f: float | tuple[float, ...] | str | None = None
    oldest_f: float | str | None = None
    fleets: tuple[str, ...] | None = None
    tuning_years: int | None = None
    reference_ages: tuple[int, int] | None = None
    method: str = "exact"
    biomass_timing: str | None = None
    first_year: int | None = None
    last_year: int | None = None
    number_unit: str | None = None
    mass_unit: str | None = None

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> "Options":
        """Checked options from layers of settings: later layers win, and None changes nothing."""
        return cls(**layered("VPA option", NAMES, _checked, layers))


NAMES = tuple(field.name for field in fields(Options))


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        return choose(name.replace("_", " "), value, _CHOICES[name])
    if name in _RULES:
        return _rates(name, value)
    if name.endswith("_unit"):
        return str(value)
    if name == "fleets":
        return tuple(map(str, value if isinstance(value, list | tuple) else [value]))
    if name == "plus_group":
        switches = {"true": True, "last": True, "false": False, "none": False}
        if str(value).lower() in switches:
            return switches[str(value).lower()]
        return whole("The plus group, unless it is true or false,", str(value).rstrip("+"), 1, 200)
    if name == "reference_ages":
        pair = _parts(value.replace("-", ",") if isinstance(value, str) else value)
        ages = tuple(whole("A reference age", age, 0, 200) for age in pair)
        if len(ages) != 2 or ages[0] > ages[1]:
            raise InputError(f"reference_ages is the first and last of a range, not '{value}'.")
        return ages
    return whole(f"The option {name}", value, *((1, 200) if name == "tuning_years" else (0, 9999)))


def _parts(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return list(value) if isinstance(value, list | tuple) or np.ndim(value) else [value]


def _rates(name: str, value: Any) -> Any:
    """A rule's name, one rate, or a rate for each age."""
    rules = _RULES[name]
    if rules and isinstance(value, str) and value[:1].isalpha():
        return choose(f"rule for {name}", value, rules)
    try:
        rates = [math.nan if isinstance(part, bool) else float(part) for part in _parts(value)]
    except (TypeError, ValueError):
        rates = []
    lowest = 0.0 if name == "natural_mortality" else 1e-6
    by_age = name != "oldest_f"
    if not rates or not all(lowest <= r <= MAX_F for r in rates) or (len(rates) > 1 and not by_age):
        forms = [f"a number {'above 0 and up' if lowest else 'from 0'} to {MAX_F:g}"]
        forms += ["one such for each age"] * by_age + [f"'{rule}'" for rule in rules]
        raise InputError(f"The option {name} must be {', or '.join(forms)}; not '{value}'.")
    return rates[0] if len(rates) == 1 else tuple(rates)
