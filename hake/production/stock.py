"""A stock: catches and abundance indices over consecutive years, with their units and source."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Annotated, Any

import numpy as np

from hake.core.arrays import Array, frozen
from hake.core.errors import InputError
from hake.core.serialise import plain, to_json
from hake.core.settings import Range, checked
from hake.words import spans

# Format 2 adds `advice` and these fields of an index. A stock with none is saved as format 1.
FORMAT = 2
_ADDED: dict[str, Any] = {"timing": None, "later": []}
_Part = Annotated[float, Range(0, 1)]


@dataclass(frozen=True, eq=False)
class _Record:
    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is built afresh, because NumPy's own copies of read-only arrays are writeable."""
        values = (getattr(self, entry.name) for entry in fields(self))
        return type(self), tuple(dict(v) if isinstance(v, Mapping) else v for v in values)


@dataclass(frozen=True, eq=False)
class Index(_Record):
    """An abundance index such as CPUE, one value per year of its stock and NaN in the gaps.

    `se` is the standard error of the log of each value, about its c.v.
    `timing` is its time of year, from 0 (the start) to 1 (the end), or None if that is not known.
    `later` holds the (year, value, se or None) of each value after the last year of catch.
    """

    name: str
    values: Array
    se: Array | None = None
    unit: str = ""
    timing: float | None = None
    later: tuple[tuple[int, float, float | None], ...] = ()

    def __post_init__(self) -> None:
        _freeze(self, "values", "se")
        later = tuple(
            (int(year), float(value), None if se is None or np.isnan(se) else float(se))
            for year, value, se in sorted(self.later, key=lambda entry: entry[0])
        )
        object.__setattr__(self, "later", later)
        if self.timing is not None:
            object.__setattr__(
                self, "timing", checked(f"The timing of '{self.name}'", _Part, self.timing)
            )


@dataclass(frozen=True, eq=False)
class Stock(_Record):
    """Everything that a production model knows about a stock. Equal data make equal stocks.

    key: the built-in stock's name, such as "1.6"; empty for a user's stock.
    source: the citation, or the name of the file (never its folder).
    notes: sentences on how the file was read, for the data chapter.
    warnings: sentences on doubts about the data, which reach every fit and summary.
    remarks: by year, why a value is assumed, provisional or footnoted.
    settings: this stock's model options (see docs/options.md), which arguments override.
    fleet_effort: one fleet's effort, to weight the residuals by (Andrew 1986, section 11.6).
    earlier_catch: catches of the years just before `years`, which only the option
        `early_catches` uses. Catches that belong in every fit go in `catch`.
    advice: this stock's settings for `hake advise`, such as its TAC, which arguments override.
    """

    name: str
    years: Array
    catch: Array
    indices: tuple[Index, ...]
    catch_unit: str = ""
    effort_unit: str = ""
    key: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    remarks: Mapping[int, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    fleet_effort: Array | None = None
    earlier_catch: Array | None = None
    advice: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "years", frozen(self.years, int))
        object.__setattr__(self, "indices", tuple(self.indices))
        _freeze(self, "catch", "fleet_effort", "earlier_catch")
        series = [self.catch, *(index.values for index in self.indices)]
        if not self.indices or any(values.shape != self.years.shape for values in series):
            raise InputError(f"{self.name}: the catch and each index need one value per year.")
        if np.any(np.diff(self.years) != 1):
            raise InputError(f"{self.name}: the years must be consecutive and rising.")
        if not np.all(np.isfinite(self.catch) & (self.catch >= 0)):
            raise InputError(f"{self.name}: every year needs a catch of zero or more.")
        if any(np.any((values <= 0) | np.isinf(values)) for values in series[1:]):
            raise InputError(f"{self.name}: an index must be above zero, or NaN where missing.")
        for index in (index for index in self.indices if index.later):
            rising = np.all(np.diff([*self.years[-1:], *(year for year, _, _ in index.later)]) > 0)
            if not (rising and all(0 < value < np.inf for _, value, _ in index.later)):
                raise InputError(
                    f"{self.name}: the later values of '{index.name}' must be above zero, and one "
                    "to a year after the last catch."
                )

    @property
    def cpue(self) -> Array:
        """The first index."""
        return self.indices[0].values

    @property
    def effort(self) -> Array:
        """Catch over the first index."""
        return self.catch / self.cpue

    def to_dict(self) -> dict[str, Any]:
        """The stored form, which `from_dict` and `hake.load` read back."""
        stored = plain(self)
        for index in stored["indices"]:
            for name, unset in _ADDED.items():
                if index[name] == unset:
                    del index[name]
        if not self.advice:
            del stored["advice"]
        return {"hake_stock": FORMAT if self._dated or self.advice else 1, **stored}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Stock":
        parts = dict(stored)
        if parts.pop("hake_stock", None) not in range(1, FORMAT + 1):
            raise InputError(f"This version of hake reads saved stocks up to format {FORMAT}.")
        parts["indices"] = tuple(Index(**index) for index in parts["indices"])
        parts["notes"], parts["warnings"] = tuple(parts["notes"]), tuple(parts["warnings"])
        parts["remarks"] = {int(year): text for year, text in parts["remarks"].items()}
        return cls(**parts)

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the numbers as read, so the same for every way of saving them."""
        indices = [(index.values, index.se) for index in self.indices]
        numbers = [self.years, self.catch, indices, self.fleet_effort, self.earlier_catch]
        dates = [(index.timing, index.later) for index in self.indices] if self._dated else []
        return hashlib.sha256(to_json([*numbers, *dates]).encode()).hexdigest()

    @property
    def _dated(self) -> bool:
        return any(index.timing is not None or index.later for index in self.indices)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stock) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.checksum)

    def __repr__(self) -> str:
        names = [index.name for index in self.indices]
        return f"<Stock {self.name!r}, {self.years[0]}-{self.years[-1]}, indices {names}>"


def later_warnings(indices: tuple[Index, ...], last: int) -> list[str]:
    """What a user must be told of values after the catches, which end in the year `last`."""
    return [
        f"The index '{index.name}' runs past the last catch, of {last}, into "
        f"{spans([year for year, _, _ in index.later])}. The stock keeps such values for a method "
        "that can use them; the dynamic and steady-state fits leave them out."
        for index in indices
        if index.later
    ]


def _freeze(instance: object, *names: str) -> None:
    for name in names:
        if (values := getattr(instance, name)) is not None:
            object.__setattr__(instance, name, frozen(values))
