"""The syntax of ASPIC 5's input file: 22 records of settings, then each series of data."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError

MODELS = {
    "LOGISTIC": "schaefer",
    "FOX": "fox",
    "GENFIT": "pella-tomlinson",
    "GENGRID": "pella-tomlinson",
}
TYPES = {
    "CC": "CPUE and catch",
    "CE": "effort and catch",
    "I0": "an index at the start of the year",
    "I1": "an index averaged over the year",
    "I2": "an index at the end of the year",
    "B0": "biomass at the start of the year",
    "B1": "biomass averaged over the year",
    "B2": "biomass at the end of the year",
}
_CONTROLS = (
    *("verbosity", "bootstrap trials", "search", "simplex tolerance", "restart tolerance"),
    *("F tolerance", "maximum F", "weight on B1 > K"),
)


@dataclass(frozen=True)
class Series:
    """`values` is an index, or catch over effort. Missing values are NaN."""

    title: str
    kind: str
    lines: list[int]
    years: Array
    values: Array
    catch: Array | None


class _Records:
    """Reads as Fortran does: a record may span lines, and what follows it is comment."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.line = name, 1
        self._lines: Iterator[tuple[int, str]] = enumerate(text.split("\n"), start=1)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}, line {self.line}: {cause}")

    def text(self, what: str) -> str:
        for number, line in self._lines:
            if line.strip() and not line.lstrip().startswith("#"):
                self.line = number
                return line.strip()
        raise self.error(f"the file ends here, before {what}.")

    def title(self, what: str) -> str:
        line = self.text(what)
        return quoted[2].strip() if (quoted := re.match(r"""(["'])(.*?)\1""", line)) else line

    def words(self, what: str) -> list[str]:
        return re.findall(r"""[^\s,"']+""", self.text(what).partition("#")[0].upper())

    def code(self, what: str, valid: Iterable[str]) -> list[str]:
        found = self.words(what) or [""]
        if found[0] not in valid:
            raise self.error(f"{what} must be {words.listed(valid, 'or')}, not '{found[0][:30]}'.")
        return found

    def numbers(self, what: str, count: int = 1, *, one_line: bool = False) -> list[float]:
        found = self.words(what)
        while len(found) < count and not one_line:
            found += self.words(what)
        try:
            values = [float(word.replace("D", "E")) for word in found[:count]]
        except ValueError:
            values = []
        if len(values) < count or not all(map(math.isfinite, values)):
            needs = words.counted(count, "number")
            raise self.error(f"expected {needs} for {what}, not '{' '.join(found)[:60]}'.")
        return values

    def count(self, what: str) -> int:
        (value,) = self.numbers(what)
        if not (value.is_integer() and 1 <= value <= 1000):
            raise self.error(f"{what} must be a whole number from 1 to 1000.")
        return int(value)

    def end(self, cause: str) -> None:
        for number, line in self._lines:
            self.line = number
            if re.match(r"\s*\d{4}[\s,]+[-+.\d]", line):
                raise self.error(cause)


@dataclass(frozen=True)
class Run:
    """What the file sets. `estimated` holds the flags of B1/K, MSY, K and each q."""

    mode: str
    title: str
    shape: str
    method: str
    weights: list[float]
    start: float
    start_line: int
    estimated: list[float]
    msy_bounds: list[float]
    k_bounds: list[float]
    series: list[Series]


def parse(name: str, text: str, *, zero_is_missing: bool) -> Run:
    records = _Records(name, text)
    mode = (records.words("the run type") or [""])[0]
    if mode.startswith("ASPIC-V"):
        raise records.error("this is ASPIC 7's format; hake reads ASPIC 5's. Save the data as CSV.")
    if mode not in ("FIT", "BOT", "IRF"):
        raise records.error("this is not an ASPIC input file, which begins with FIT, BOT or IRF.")
    title = records.title("the title")
    shape, *method = records.code("the model", MODELS)
    for control in _CONTROLS:
        records.numbers(f"the {control}")
    count = records.count("the number of series")
    weights = records.numbers("the series' weights", count)
    (start,), start_line = records.numbers("B1/K"), records.line
    for guess, size in [("MSY", 1), ("K", 1), ("q", count)]:
        records.numbers(f"the guess of {guess}", size)
    estimated = records.numbers("the estimate flags", 3 + count)
    msy_bounds, k_bounds = (records.numbers(f"the bounds on {what}", 2) for what in ("MSY", "K"))
    records.numbers("the seed")
    length = records.count("the number of years")
    series = [_series(records, length, zero_is_missing) for _ in range(count)]
    records.end(f"there are more rows than the {length} years that the file declares.")
    return Run(
        mode,
        title,
        shape,
        " ".join(method[:2]),
        weights,
        start,
        start_line,
        estimated,
        msy_bounds,
        k_bounds,
        series,
    )


def _series(records: _Records, length: int, zero_is_missing: bool) -> Series:
    title = records.title("a series' title")
    kind = records.code("the series type", TYPES)[0]
    lines = []
    rows: list[list[float]] = []
    for _ in range(length):
        what = f"row {len(rows) + 1} of the {length} declared for '{title}'"
        year, value, *catch = records.numbers(what, 3 if kind[0] == "C" else 2, one_line=True)
        if not year.is_integer() or (rows and year <= rows[-1][0]):
            raise records.error(f"the year {year:g} is repeated or out of order.")
        closed = catch == [0]
        if value == 0 and not closed and not zero_is_missing:
            raise records.error(
                f"the {'effort' if kind == 'CE' else 'index'} is zero. If 0 means no value, "
                "write -1 or set --missing 0."
            )
        if value <= 0 or (kind == "CE" and catch[0] <= 0):
            value = math.nan
        lines.append(records.line)
        rows.append([year, catch[0] / value if kind == "CE" else value, *catch])
    years, values, *catches = np.array(rows).T
    catch_ = np.where(catches[0] < 0, np.nan, catches[0]) if catches else None
    return Series(title, kind, lines, years.astype(int), values, catch_)
