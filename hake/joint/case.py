"""One case of an assessment: its data and assumptions, as plain immutable values.

Cases compare and hash by content, so a fit can be remembered for as long as nothing changes.
Species are referred to by their position in `Case.species`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hake.core.arrays import Array
from hake.core.markup import Listing
from hake.core.result import Part, Result, Warnings
from hake.core.serialise import plain

Floats = tuple[float, ...]


@dataclass(frozen=True)
class Parameter:
    """A quantity that is estimated between two limits, or fixed if they are equal.

    A `late` one is held at its start until the others have settled.
    """

    name: str
    start: float
    low: float
    high: float
    log: bool = False
    late: bool = False

    @classmethod
    def fixed(cls, name: str, value: float) -> "Parameter":
        return cls(name, value, value, value)

    @property
    def estimated(self) -> bool:
        return self.low < self.high


ONE, ZERO = Parameter.fixed("one", 1.0), Parameter.fixed("zero", 0.0)


@dataclass(frozen=True)
class Species:
    """A stock. Maturity and the masses run from age 0 to the plus group."""

    name: str
    label: str
    maturity: Floats
    mass: Floats
    mid_mass: Floats
    K_sp: Parameter
    steepness: Parameter
    M: Parameter
    M_decline: Parameter
    additional_variance: Parameter
    residual_years: range
    recruitment_sd: float
    recruitment_correlation: float
    gear_log_ratio: float
    gear_sd: float
    projected_catch: float | None

    @property
    def plus_group(self) -> int:
        return len(self.mass) - 1


@dataclass(frozen=True)
class Curve:
    """A selectivity curve: a logistic (B35) times a decline (B36), or a value for each age (B34).

    The logistic's midpoint and width are the means of those listed, which lets one curve follow
    others. `factors` multiply it from age 0, and the last one applies to all older ages.
    """

    name: str
    midpoints: tuple[Parameter, ...] = ()
    widths: tuple[Parameter, ...] = ()
    shift: float = 0.0
    slope: Parameter = ZERO
    slope_age: int = 0
    factors: tuple[Parameter, ...] = (ONE,)


@dataclass(frozen=True)
class Gear:
    """A fleet or a survey.

    `selectivity` has, for each species, the years in which given curves apply: none if it is not
    caught, and several if selectivity changes linearly between them.
    """

    name: str
    timing: Literal["fleet", "start", "mid"]
    selectivity: tuple[tuple[tuple[int, Curve], ...], ...]
    catchability: tuple[Parameter, ...] = ()

    @property
    def species(self) -> tuple[int, ...]:
        return tuple(s for s, curves in enumerate(self.selectivity) if curves)


@dataclass(frozen=True)
class Index:
    """A CPUE series, or one species in a survey. Only surveys have `cv` and `new_gear`."""

    name: str
    gear: str
    species: tuple[int, ...]
    years: tuple[int, ...]
    values: Floats
    unit: str = ""
    weight: float = 1.0
    min_sd: float = 0.0
    cv: Floats = ()
    new_gear: tuple[bool, ...] = ()

    @property
    def kind(self) -> str:
        return "survey" if self.cv else "CPUE"


@dataclass(frozen=True)
class Ages:
    """Proportions by year, from the minus group to the plus group."""

    name: str
    gear: str
    species: tuple[int, ...]
    years: tuple[int, ...]
    proportions: tuple[Floats, ...]
    minus_group: int
    plus_group: int
    weight: float = 1.0

    @property
    def labels(self) -> list[str]:
        first = f"≤{self.minus_group}" if self.minus_group else "0"
        between = map(str, range(self.minus_group + 1, self.plus_group))
        return [first, *between, f"{self.plus_group}+"]


@dataclass(frozen=True)
class Split:
    """How one fleet's early catches are shared between two species (equation 1)."""

    fleet: str
    last_year: int
    species: int
    final_share: tuple[tuple[str, float], ...]
    midpoint: float
    width: float
    constant: bool = False

    def share(self, area: str, years: ArrayLike) -> Array:
        """The share of `species`, which falls from 1 to its final value."""
        final = dict(self.final_share)[area]
        early = 0.5 - 0.5 * np.tanh((np.asarray(years) - self.midpoint) / (2 * self.width))
        return final + (1 - final) * early * (not self.constant)


@dataclass(frozen=True, repr=False)
class Case:
    """Everything that one fit depends on. `catches` is by year, species and fleet."""

    name: str
    description: str
    unit: str
    years: range
    species: tuple[Species, ...]
    fleets: tuple[Gear, ...]
    surveys: tuple[Gear, ...]
    catches: tuple[tuple[Floats, ...], ...]
    indices: tuple[Index, ...]
    ages: tuple[Ages, ...]
    split: Split | None
    catch_penalty: float
    starts: int
    keep: Literal["lowest", "first"]

    @property
    def gears(self) -> tuple[Gear, ...]:
        return self.fleets + self.surveys

    def __repr__(self) -> str:
        return f"<Case {self.name}: {self.description}>"


@dataclass(frozen=True, repr=False)
class Quoted(Result):
    """A case whose results come from elsewhere. They are shown as printed, and never fitted."""

    description: str
    source: str
    year: int
    species: Mapping[str, Mapping[str, float]]
    name: str = ""
    unit: str = ""

    @property
    def warnings(self) -> tuple[str, ...]:
        origin = f"It is for {self.year}, as printed in {self.source}."
        return (f"Case {self.name} was not fitted here. {origin}",)

    def to_dict(self) -> dict[str, Any]:
        head = {"case": self.name, "unit": self.unit, "fitted": False}
        return plain({**head, **self.species, "warnings": self.warnings})

    def _label(self) -> str:
        return f"Case {self.name}, as printed in {self.source}"

    def _parts(self) -> Iterator[Part]:
        frame = pd.DataFrame({name: dict(values) for name, values in self.species.items()})
        yield Listing(f"Case {self.name}. {self.description}", frame.rename_axis("As printed"))
        yield Warnings(self.warnings)
