"""The count of the records that each step removes."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hake.core.errors import InputError


@dataclass
class Ledger:
    """Applies the steps in turn, so that a record counts under the first rule that removes it."""

    name: str
    rows: list[tuple[str, str, int, int]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def start(self, step: str, unit: str, count: int) -> None:
        self.rows.append((step, unit, 0, count))

    def remove(
        self, records: pd.DataFrame, bad: ArrayLike, step: str, hint: str = ""
    ) -> pd.DataFrame:
        """The records without the bad ones. `hint` is advice for when too many go."""
        bad = np.asarray(bad, bool)
        removed, unit = int(bad.sum()), self.rows[-1][1]
        hint = f" {hint}".rstrip()
        if removed == len(records):
            raise InputError(f"{self.name}: no {unit} are left after the step '{step}'.{hint}")
        if removed > len(records) / 4:
            share = f"{removed / len(records):.0%}"
            self.warnings.append(f"The step '{step}' removes {share} of the {unit}.{hint}")
        self.rows.append((step, unit, removed, len(records) - removed))
        return records[~bad] if removed else records

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=["step", "unit", "removed", "left"])
