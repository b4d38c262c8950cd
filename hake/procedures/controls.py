"""Numbers that users may set by name: a rule's control parameters and a model's assumptions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, Self

import numpy as np

from hake.core.errors import InputError, choose


def control(default: Any, low: float = -math.inf, high: float = math.inf) -> Any:
    """A control parameter and its range. A whole-number default takes whole numbers only."""
    return field(default=default, metadata={"range": (low, high)})


@dataclass(frozen=True, kw_only=True)
class Controlled:
    """A frozen record whose `control` fields are checked, and can be set by name."""

    def __post_init__(self) -> None:
        for entry in fields(self):
            if "range" in entry.metadata:
                value, limits = getattr(self, entry.name), entry.metadata["range"]
                object.__setattr__(
                    self, entry.name, _checked(entry.name, value, entry.default, *limits)
                )

    @property
    def parameters(self) -> dict[str, Any]:
        """The control parameters, by name."""
        return {f.name: getattr(self, f.name) for f in fields(self) if "range" in f.metadata}

    def set(self, **parameters: Any) -> Self:
        """A copy with some control parameters changed."""
        return replace(
            self, **{choose("parameter", k, self.parameters): v for k, v in parameters.items()}
        )

    def limits(self, name: str) -> tuple[float, float]:
        """The range that a control parameter may take."""
        return next(entry.metadata["range"] for entry in fields(self) if entry.name == name)

    def changes(self) -> Mapping[str, Any]:
        """The control parameters that differ from their defaults."""
        defaults = {entry.name: entry.default for entry in fields(self)}
        return {name: value for name, value in self.parameters.items() if value != defaults[name]}


def _checked(name: str, value: Any, default: Any, low: float, high: float) -> Any:
    if isinstance(default, tuple):
        parts = value.split(",") if isinstance(value, str) else np.ravel(value).tolist()
        return tuple(_checked(name, part, default[0], low, high) for part in parts)
    try:
        usable = isinstance(value, Real | str) and not isinstance(value, bool)
        number = float(value) if usable else math.nan
    except ValueError:
        number = math.nan
    whole = isinstance(default, int)
    if not (math.isfinite(number) and low <= number <= high and (number.is_integer() or not whole)):
        kind = "a whole number" if whole else "a number"
        limits = f" from {low:g} to {high:g}" if high < math.inf else f" of {low:g} or more"
        raise InputError(
            f"The parameter {name} must be {kind}{limits if low > -math.inf else ''}, "
            f"not '{value}'."
        )
    return int(number) if whole else number
