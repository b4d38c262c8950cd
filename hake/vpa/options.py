"""The options of a VPA: one list for Python, descriptions, reports and flags."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from hake.core.errors import InputError, choose
from hake.core.settings import Many, OneOf, Parsed, Range, Settings, Text, Year, checked, flag

METHODS = ("exact", "pope")
MAX_F = 10.0
_OLDEST_RULES = ("given", "mean", "pattern", "selectivity")


def _rates(*rules: str, lowest: float = 1e-6, by_age: bool = True) -> Parsed:
    """The mark of one rate, a rate for each age, or a rule's name."""
    kind = Annotated[tuple[Annotated[float, Range(lowest, MAX_F)], ...], Many(",")]

    def parse(value: Any) -> Any:
        if rules and isinstance(value, str) and value[:1].isalpha():
            return choose("rule for F", value, rules)
        with suppress(InputError):
            rates = checked("A rate", kind, value)
            if len(rates) == 1 or (rates and by_age):
                return rates if rates[1:] else rates[0]
        raise ValueError

    forms = [f"a number {'above 0 and up' if lowest else 'from 0'} to {MAX_F:g}"]
    forms += ["one such for each age"] * by_age + [f"'{rule}'" for rule in rules]
    return Parsed(parse, ", or ".join(forms))


def _plus_group(value: Any) -> bool | int:
    text = str(value).lower().rstrip("+")
    switches = {"true": True, "last": True, "false": False, "none": False}
    return switches[text] if text in switches else int(text)


def _ages(value: Any) -> tuple[int, int]:
    pair = value.replace("-", ",") if isinstance(value, str) else value
    first, last = checked("reference_ages", Annotated[tuple[_Age, ...], Many(",")], pair)
    if first > last:
        raise ValueError
    return first, last


_Age = Annotated[int, Range(0, 200)]
_Ages = Annotated[tuple[int, int], Parsed(_ages, "the first and last of a range, as in 2-4")]
_PlusGroup = Annotated[bool | int, Parsed(_plus_group, "an age, true or false")]
_Rates = float | tuple[float, ...]


@dataclass(frozen=True)
class Options(Settings):
    """docs/vpa.md describes each field. None leaves the choice to the data."""

    NOUN = "VPA option"

    natural_mortality: Annotated[_Rates, _rates(lowest=0)] | None = flag(
        None, "M", "One rate a year, or one for each age with commas between."
    )
    plus_group: _PlusGroup | None = flag(None, "AGE|last|none", "Pool this age and all older ones.")
    terminal_f: Annotated[_Rates | str, _rates("given", "tuned", "catch-curve")] | None = flag(
        None, "F|RULE", "F in the last year: one, one for each age, given, tuned or catch-curve."
    )
    oldest_f: Annotated[float | str, _rates(*_OLDEST_RULES, by_age=False)] | None = flag(
        None,
        "F|RULE",
        "F at earlier cohorts' last catch: a number, given, mean, pattern or selectivity.",
    )
    fleets: Annotated[tuple[Text, ...], Many()] | None = flag(
        None, "NAME", "Tune to this fleet. Repeatable.", "fleet"
    )
    tuning_years: Annotated[int, Range(1, 200)] | None = flag(
        None, "N", "Years over which catchability is averaged."
    )
    reference_ages: _Ages | None = flag(None, "A-B", "The ages of mean F.")
    method: Annotated[str, OneOf("method", METHODS)] = flag(
        "exact", "exact|pope", "How cohorts are stepped back."
    )
    biomass_timing: Annotated[str, OneOf("biomass timing", ("start", "mid"))] | None = None
    first_year: Year | None = None
    last_year: Year | None = flag(None, "YEAR", "Leave out later years.")
    number_unit: Text | None = None
    mass_unit: Text | None = None
    oldest_ratio: Annotated[float, Range(0.2, 5)] | None = None
