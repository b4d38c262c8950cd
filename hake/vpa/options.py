"""The options of a VPA: one list for Python, descriptions, reports and flags."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import numpy as np

from hake.core.errors import InputError, choose
from hake.core.settings import Many, OneOf, Parsed, Range, Settings, Text, Year, whole

METHODS = ("exact", "pope")
MAX_F = 10.0

_RULES = {
    "natural_mortality": (),
    "terminal_f": ("given", "tuned", "catch-curve"),
    "oldest_f": ("given", "mean", "selectivity"),
}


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


def _plus_group(value: Any) -> bool | int:
    switches = {"true": True, "last": True, "false": False, "none": False}
    if str(value).lower() in switches:
        return switches[str(value).lower()]
    return whole("The plus group, unless it is true or false,", str(value).rstrip("+"), 1, 200)


def _ages(value: Any) -> tuple[int, ...]:
    pair = _parts(value.replace("-", ",") if isinstance(value, str) else value)
    ages = tuple(whole("A reference age", age, 0, 200) for age in pair)
    if len(ages) != 2 or ages[0] > ages[1]:
        raise InputError(f"reference_ages is the first and last of a range, not '{value}'.")
    return ages


Rates = float | tuple[float, ...]


@dataclass(frozen=True)
class Options(Settings):
    """docs/vpa.md describes each field. None leaves the choice to the data."""

    NOUN = "VPA option"

    natural_mortality: Annotated[Rates, Parsed(partial(_rates, "natural_mortality"))] | None = None
    plus_group: Annotated[bool | int, Parsed(_plus_group)] | None = None
    terminal_f: Annotated[Rates | str, Parsed(partial(_rates, "terminal_f"))] | None = None
    oldest_f: Annotated[float | str, Parsed(partial(_rates, "oldest_f"))] | None = None
    fleets: Annotated[tuple[Text, ...], Many()] | None = None
    tuning_years: Annotated[int, Range(1, 200)] | None = None
    reference_ages: Annotated[tuple[int, int], Parsed(_ages)] | None = None
    method: Annotated[str, OneOf("method", METHODS)] = "exact"
    biomass_timing: Annotated[str, OneOf("biomass timing", ("start", "mid"))] | None = None
    first_year: Year | None = None
    last_year: Year | None = None
    number_unit: Text | None = None
    mass_unit: Text | None = None


NAMES = tuple(Options.annotations())
