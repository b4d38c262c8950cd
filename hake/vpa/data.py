"""Catch at age, with the biology and the tuning series that go with it."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hake.core.arrays import Array, frozen
from hake.core.errors import InputError
from hake.core.serialise import to_json

PROPORTIONS = ("maturity", "f_before_spawning", "m_before_spawning")
AT_AGE = ("natural_mortality", "catch_mass", "stock_mass", *PROPORTIONS, "fishing_mortality")
LABELS = {name: name.replace("_", " ") for name in ("catch", "landings", *AT_AGE)} | {
    "f_before_spawning": "share of F before spawning",
    "m_before_spawning": "share of M before spawning",
}


@dataclass(frozen=True, eq=False)
class Fleet:
    """A fleet or survey that the last year's F can be tuned to. NaN marks what is missing.

    effort: one value per year of the catch at age.
    catch: the fleet's own catch, by the same years and ages. None means that `effort` is the
        effort of the whole fishery.
    season: when it fishes, as the fractions of the year at which it starts and ends.
    """

    name: str
    effort: Array
    catch: Array | None = None
    season: tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "effort", frozen(self.effort))
        if self.catch is not None:
            object.__setattr__(self, "catch", frozen(self.catch))


@dataclass(frozen=True, eq=False)
class CatchAtAge:
    """Numbers caught, with a row per year and a column per age.

    Each other quantity at age may be one number, one per age, or a full table.

    catch_mass, stock_mass: the mean mass of one fish in the catch and in the sea.
    fishing_mortality: F from another analysis, as terminal values; NaN where not given.
    landings: the reported mass of each year's catch; NaN where not given.
    plus_group: whether the last age also holds all older fish.
    key: the built-in stock's name; empty for a user's data.
    notes, warnings: sentences on how the files were read, and on doubts about them.
    settings: these data's VPA options, which arguments override.
    files: every file that was read.
    """

    name: str
    years: Array
    ages: Array
    catch: Array
    natural_mortality: Array | None = None
    catch_mass: Array | None = None
    stock_mass: Array | None = None
    maturity: Array | None = None
    f_before_spawning: Array | None = None
    m_before_spawning: Array | None = None
    fishing_mortality: Array | None = None
    landings: Array | None = None
    fleets: tuple[Fleet, ...] = ()
    plus_group: bool = False
    number_unit: str = ""
    mass_unit: str = ""
    key: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    files: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        for name in ("years", "ages"):
            object.__setattr__(self, name, frozen(getattr(self, name), int))
            if np.any(np.diff(getattr(self, name)) != 1):
                raise InputError(f"{self.name}: the {name} must be consecutive and rising.")
        shape = (len(self.years), len(self.ages))
        if np.shape(self.catch) != shape:
            raise InputError(f"{self.name}: the catch needs a row per year and a column per age.")
        for name in ("catch", *AT_AGE):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, self._table(name, shape))
        if self.landings is not None:
            object.__setattr__(self, "landings", frozen(self.landings))
        object.__setattr__(self, "fleets", tuple(self.fleets))
        for fleet in self.fleets:
            fits = fleet.catch is None or fleet.catch.shape == shape
            if fleet.effort.shape != shape[:1] or not fits:
                raise InputError(f"{self.name}: '{fleet.name}' needs the catch's years and ages.")

    def _table(self, name: str, shape: tuple[int, int]) -> Array:
        label = LABELS[name]
        try:
            table = frozen(np.broadcast_to(getattr(self, name), shape))
        except ValueError:
            raise InputError(
                f"{self.name}: the {label} needs one value, one for each of the {shape[1]} ages, "
                "or one for each year and age."
            ) from None
        limit = 1.0 if name in PROPORTIONS else 10.0 if name == "natural_mortality" else 1e100
        bad = ~((table >= 0) & (table <= limit))
        if name == "fishing_mortality":
            bad &= ~np.isnan(table)
        if bad.any():
            row, column = np.argwhere(bad)[0]
            value = table[row, column]
            raise InputError(
                f"{self.name}: the {label} at age {self.ages[column]} in {self.years[row]} is "
                f"{'missing' if np.isnan(value) else format(value, 'g')}. It must be "
                f"{'zero or more' if limit > 10 else f'from 0 to {limit:g}'}."
            )
        return table

    @property
    def age_labels(self) -> list[str]:
        """The ages as text, with a + on a plus group."""
        return [*map(str, self.ages[:-1]), f"{self.ages[-1]}{'+' if self.plus_group else ''}"]

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the numbers as read, so the same for every way of saving them."""
        names = ("years", "ages", "catch", *AT_AGE, "landings", "fleets", "plus_group")
        return hashlib.sha256(to_json([getattr(self, name) for name in names]).encode()).hexdigest()

    def __repr__(self) -> str:
        years, ages = self.years, self.age_labels
        return f"<CatchAtAge {self.name!r}, {years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}>"


def between(data: CatchAtAge, first_year: int, last_year: int) -> CatchAtAge:
    """The data of these years and those between."""
    keep = (data.years >= first_year) & (data.years <= last_year)
    names = ("years", "catch", *AT_AGE, "landings")
    kept = {name: getattr(data, name)[keep] for name in names if getattr(data, name) is not None}
    fleets = tuple(
        replace(f, effort=f.effort[keep], catch=None if f.catch is None else f.catch[keep])
        for f in data.fleets
    )
    return replace(data, **kept, fleets=fleets)


def pooled(data: CatchAtAge, age: int) -> CatchAtAge:
    """The data with `age` and all older ages as one plus group, their biology weighted by catch."""
    at = int(age - data.ages[0])
    total = data.catch[:, at:].sum(axis=1)
    weights = data.catch[:, at:].copy()
    weights[total == 0, 0] = 1.0
    tables = {"catch": np.column_stack([data.catch[:, :at], total])}
    for name in AT_AGE:
        if (table := getattr(data, name)) is not None:
            older = table[:, at:]
            mean = np.average(older, axis=1, weights=weights).clip(max=older.max(axis=1))
            tables[name] = np.column_stack([table[:, :at], mean])
    untuned = np.full(len(total), np.nan)
    fleets = tuple(
        f if f.catch is None else replace(f, catch=np.column_stack([f.catch[:, :at], untuned]))
        for f in data.fleets
    )
    changes: dict[str, Any] = {**tables, "ages": data.ages[: at + 1], "fleets": fleets}
    return replace(data, **changes, plus_group=True)
