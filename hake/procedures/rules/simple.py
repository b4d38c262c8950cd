"""The two yardsticks for a feedback rule: constant catch and constant effort."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from hake.core.arrays import Array
from hake.core.settings import Range
from hake.procedures.controls import Amount, Controlled
from hake.procedures.data import Data


@dataclass(frozen=True, kw_only=True)
class ConstantCatch(Controlled):
    """The same TAC every year, whatever the data say."""

    catch: Amount = 0.0

    name = "constant-catch"

    def __call__(self, data: Data) -> Array:
        return np.full_like(data.previous_tac, self.catch)


@dataclass(frozen=True, kw_only=True)
class ConstantEffort(Controlled):
    """TAC = `multiple` × effort × the mean CPUE of the newest `years`, summed over the series.

    `efforts` is keyed by CPUE series. An operating model's `f01_efforts` make this f0.1.
    """

    efforts: Mapping[str, float] = field(default_factory=dict)
    multiple: Amount = 1.0
    years: Annotated[int, Range(1, 50)] = 3

    name = "f0.1"

    def __call__(self, data: Data) -> Array:
        catches = [effort * data.recent(name, self.years) for name, effort in self.efforts.items()]
        return self.multiple * np.sum(catches, axis=0)
