"""The options of a standardisation. The defaults are those of the 2006 hake OMP."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from hake.errors import InputError, choose
from hake.options import layered

# Table B2.
OFFSHORE_COMPANIES = tuple(
    str(code)
    for code in (
        *(1, 2, 3, 35, 36, 54, 56, 61, 62, 63, 65, 66, 67, 68, 69, 70, 102, 103, 104),
        *(107, 108, 109, 110, 111, 112, 113, 114, 115, 117, 118, 119, 120, 121),
    )
)
_RANGES = {
    "quantile": (0.5, 1),
    "max_effort_west": (1, 1e6),
    "max_effort_south": (1, 1e6),
    "delta": (0.001, 10),
    "foreign_from": (0, 1e12),
    "later_alpha": (-200, 200),
}


@dataclass(frozen=True)
class Settings:
    """docs/standardisation.md describes each field. Build one with `Settings.of`."""

    quantile: float = 0.99
    max_effort_west: float = 1090
    max_effort_south: float = 865
    delta: float = 0.1
    interactions: bool = True
    foreign_from: float = 500
    companies: tuple[str, ...] = OFFSHORE_COMPANIES
    later_alpha: float = 5.25

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> "Settings":
        """Later layers win. Values may be text, as they are on the command line."""
        return cls(**layered("standardisation option", NAMES, _checked, layers))


NAMES = tuple(field.name for field in fields(Settings))


def _checked(name: str, value: Any) -> Any:
    if name == "companies":
        items = value if isinstance(value, list | tuple) else str(value).split(",")
        codes = tuple(str(item).strip() for item in items)
        return () if codes == ("all",) else codes
    if name == "interactions":
        return choose("value of interactions", str(value).lower(), ("true", "false")) == "true"
    low, high = _RANGES[name]
    try:
        if not isinstance(value, bool) and low <= float(value) <= high:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"The option {name} must be a number from {low:g} to {high:g}, not '{value}'.")
