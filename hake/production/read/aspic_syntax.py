"""The syntax of ASPIC 5's and ASPIC 7's input files: settings, then each series of data."""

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
    cv: Array | None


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

    def numbers(self, what: str, count: int = 1) -> list[float]:
        found = self.words(what)
        while len(found) < count:
            found += self.words(what)
        return self.convert(found, what, count)

    def convert(self, found: list[str], what: str, count: int) -> list[float]:
        try:
            values = [float(word.replace("D", "E")) for word in found[:count]]
        except ValueError:
            values = []
        if len(values) < count or not all(map(math.isfinite, values)):
            needs = words.counted(count, "number")
            raise self.error(f"expected {needs} for {what}, not '{' '.join(found)[:60]}'.")
        return values

    def counts(self, what: str, count: int = 1) -> list[int]:
        values = self.numbers(what, count)
        if not all(value.is_integer() and 1 <= value <= 1000 for value in values):
            raise self.error(f"{what} must be a whole number from 1 to 1000.")
        return list(map(int, values))

    def end(self, cause: str) -> None:
        for number, line in self._lines:
            self.line = number
            if re.match(r"\s*\d{4}[\s,]+[-+.\d]", line):
                raise self.error(cause)


@dataclass(frozen=True)
class Run:
    """What the file sets. `estimated` holds the flags of B1/K, MSY, `rate` and each q."""

    mode: str
    title: str
    shape: str
    method: str
    weights: list[float]
    start: float
    start_line: int
    estimated: list[float]
    rate: str
    series: list[Series]


def parse(name: str, text: str, *, zero_is_missing: bool) -> Run:
    records = _Records(name, text)
    mode = (records.words("the run type") or [""])[0]
    if mode.startswith("ASPIC-V"):
        return _version_7(records, zero_is_missing)
    if mode not in ("FIT", "BOT", "IRF"):
        raise records.error(
            "this is not an ASPIC input file, which begins with ASPIC-V7, FIT, BOT or IRF."
        )
    title = records.title("the title")
    shape, *method = records.code("the model", MODELS)
    for control in _CONTROLS:
        records.numbers(f"the {control}")
    (count,) = records.counts("the number of series")
    weights = records.numbers("the series' weights", count)
    (start,), start_line = records.numbers("B1/K"), records.line
    for guess, size in [("MSY", 1), ("K", 1), ("q", count)]:
        records.numbers(f"the guess of {guess}", size)
    estimated = records.numbers("the estimate flags", 3 + count)
    for what in ("MSY", "K"):
        records.numbers(f"the bounds on {what}", 2)
    records.numbers("the seed")
    (length,) = records.counts("the number of years")
    series = _every_series(records, count, length, zero_is_missing)
    return Run(
        mode, title, shape, " ".join(method[:2]), weights, start, start_line, estimated, "K", series
    )


def _version_7(records: _Records, zero_is_missing: bool) -> Run:
    """Each parameter has a line: its name, its guess, its estimate flag and, for a q, a weight."""
    title = records.title("the title")
    mode = records.code("the run type", ("FIT", "BOT", "IRF"))[0]
    shape, *method = records.code("the model", MODELS)
    length, count = records.counts("the number of years and of series", 2)
    lines: dict[str, list[list[float]]] = {"B1K": [], "MSY": [], "FMSY": [], "Q": []}
    start_line = 0
    while (found := records.words("the line DATA") or [""])[0] != "DATA":
        if (name := found[0]) in lines:
            lines[name].append(records.convert(found[1:], name, 3 if name == "Q" else 2))
            start_line = records.line if name == "B1K" else start_line
    for name, given in lines.items():
        if len(given) != (needed := count if name == "Q" else 1):
            raise records.error(f"expected {words.counted(needed, 'line')} for {name} before DATA.")
    weights, start = [line[2] for line in lines["Q"]], lines["B1K"][0][0]
    estimated = [line[1] for given in lines.values() for line in given]
    has_cv = not {"MLE", "MAP"}.isdisjoint(method[:2])
    series = _every_series(records, count, length, zero_is_missing, has_cv)
    return Run(
        mode,
        title,
        shape,
        " ".join(method[:2]),
        weights,
        start,
        start_line,
        estimated,
        "Fmsy",
        series,
    )


def _every_series(
    records: _Records, count: int, length: int, zero_is_missing: bool, has_cv: bool = False
) -> list[Series]:
    series = [_series(records, length, zero_is_missing, has_cv) for _ in range(count)]
    records.end(f"there are more rows than the {length} years that the file declares.")
    return series


def _series(records: _Records, length: int, zero_is_missing: bool, has_cv: bool) -> Series:
    title = records.title("a series' title")
    kind = records.code("the series type", TYPES)[0]
    lines, cvs = [], []
    rows: list[list[float]] = []
    for _ in range(length):
        what = f"row {len(rows) + 1} of the {length} declared for '{title}'"
        found, width = records.words(what), 3 if kind[0] == "C" else 2
        year, value, *catch = records.convert(found, what, width)
        cvs.append(records.convert(found, what, width + 1)[-1] if has_cv and found[width:] else -1)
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
    cv = np.where((np.array(cvs) > 0) & (values > 0), cvs, np.nan)
    return Series(
        title, kind, lines, years.astype(int), values, catch_, cv if (cv > 0).any() else None
    )
