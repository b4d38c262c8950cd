"""The options of a standardisation. The defaults are those of the 2006 hake OMP."""

from dataclasses import dataclass
from typing import Annotated, Any

from hake.core import settings
from hake.core.settings import Many, Parsed, Range, Switch, Text, checked

# Table B2.
OFFSHORE_COMPANIES = tuple(
    str(code)
    for code in (
        *(1, 2, 3, 35, 36, 54, 56, 61, 62, 63, 65, 66, 67, 68, 69, 70, 102, 103, 104),
        *(107, 108, 109, 110, 111, 112, 113, 114, 115, 117, 118, 119, 120, 121),
    )
)


def _companies(value: Any) -> tuple[str, ...]:
    codes = checked("companies", Annotated[tuple[Text, ...], Many(",")], value, "option")
    return () if codes == ("all",) else tuple(code.strip() for code in codes)


@dataclass(frozen=True)
class Settings(settings.Settings):
    """docs/standardisation.md describes each field."""

    NOUN = "standardisation option"

    quantile: Annotated[float, Range(0.5, 1)] = 0.99
    max_effort_west: Annotated[float, Range(1, 1e6)] = 1090
    max_effort_south: Annotated[float, Range(1, 1e6)] = 865
    delta: Annotated[float, Range(0.001, 10)] = 0.1
    interactions: Switch = True
    foreign_from: Annotated[float, Range(0, 1e12)] = 500
    companies: Annotated[tuple[str, ...], Parsed(_companies)] = OFFSHORE_COMPANIES
    later_alpha: Annotated[float, Range(-200, 200)] = 5.25
