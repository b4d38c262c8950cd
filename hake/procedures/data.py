"""What a rule may know when it sets a TAC, and the trend of an index."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hake.core.arrays import Array, frozen
from hake.core.errors import choose


class Trend(NamedTuple):
    """The slope of log index on year. It needs two points and its standard error three."""

    slope: Array
    se: Array
    points: Array


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """The series that exist when the TAC for `year` is set.

    Each series starts in `first_year` and ends with its newest available value, with NaN in the
    gaps. Years run along the last axis. In a simulation the runs lie along the first, and
    `previous_tac` has one value for each run.
    """

    year: int
    previous_tac: Array
    first_year: int
    series: Mapping[str, Array]

    @classmethod
    def known(
        cls,
        year: int,
        previous_tac: ArrayLike,
        first_year: int,
        series: Mapping[str, Array],
        lags: Mapping[str, int],
    ) -> "Data":
        """Copies of the series, each cut off after `year` minus its lag."""
        available = {
            name: frozen(values[..., : max(0, year - lags[name] - first_year + 1)])
            for name, values in series.items()
        }
        return cls(year, frozen(previous_tac), first_year, available)

    def __getitem__(self, name: str) -> Array:
        return self.series[choose("series", name, self.series)]

    def window(self, name: str, first: int, last: int) -> Array:
        """The values from year `first` to year `last`, with NaN where there is none."""
        values = self[name]
        start = max(first - self.first_year, 0)
        part = values[..., start : max(last - self.first_year + 1, 0)]
        offset = start + self.first_year - first
        padded = np.full((*values.shape[:-1], last - first + 1), np.nan)
        padded[..., offset : offset + part.shape[-1]] = part
        return padded

    def recent(self, name: str, years: int = 1) -> Array:
        """The mean over the newest `years` available, omitting gaps."""
        return mean(self[name][..., -years:])

    def trend(self, name: str, first: int, last: int) -> Trend:
        """The trend from year `first` to year `last`, omitting gaps."""
        return log_trend(self.window(name, first, last))

    def __repr__(self) -> str:
        return f"<Data for the TAC of {self.year}: {', '.join(self.series)}>"


# A rule gives the TAC for `data.year`: one number, or one for each run.
Rule: TypeAlias = Callable[[Data], ArrayLike]


def mean(values: Array) -> Array:
    """The mean along the last axis, omitting NaN."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=-1) / np.isfinite(values).sum(axis=-1)


def log_trend(values: Array) -> Trend:
    """Regress the log of yearly values, along the last axis, on the year."""
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(values)
        present = np.isfinite(logs)
        points = present.sum(axis=-1)

        def centred(x: Array) -> Array:
            x = np.where(present, x, 0.0)
            return (x - (x.sum(axis=-1) / points)[..., None]) * present

        x, y = centred(np.arange(values.shape[-1])), centred(logs)
        spread = (x * x).sum(axis=-1)
        slope = (x * y).sum(axis=-1) / spread
        squares = ((y - slope[..., None] * x) ** 2).sum(axis=-1)
        se = np.where(points > 2, np.sqrt(squares / (points - 2) / spread), np.nan)
    return Trend(slope, se, points)
