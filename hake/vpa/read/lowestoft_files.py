"""The three kinds of Lowestoft file, one at a time: data, tuning and index."""

import re
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.tables import cells
from hake.tables.text import read_text
from hake.vpa.read.blocks import Block

_MAX_YEARS, _MAX_AGES = 500, 200


class Line(NamedTuple):
    number: int
    text: str
    tokens: list[str]


class Survey(NamedTuple):
    """One fleet of a tuning file. `effort` has a single column. A biomass index has no ages."""

    name: str
    season: tuple[float, float]
    effort: Block
    catch: Block

    def is_like(self, other: "Survey") -> bool:
        """Whether this may be another version of the same fleet, by its name or its numbers."""
        ours = self.catch.on(other.catch.years, other.catch.ages)
        theirs, same_name = other.catch.values, self.name.casefold() == other.name.casefold()
        both = (ours > 0) & (theirs > 0)
        same = both.sum() > 2 and np.isclose(ours[both], theirs[both]).mean() > 0.5
        return bool(same or (same_name and self.season == other.season))


class File:
    """A file's title, and its lines that are neither blank nor comments."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path, self.name = path, path.name
        texts = [text.strip() for text in read_text(path, encoding=encoding).split("\n")]
        # Commas separate values only if they separate the whole numbers of the header.
        commas = any(re.fullmatch(r"\d{4} *, *\d{4}[ ,]*", text) for text in texts[:12])
        gap = re.compile(r"[\s;,]+" if commas else r"[\s;]+")
        lines = [
            Line(number, text.strip(' \t;,"'), [t.strip('"') for t in gap.split(text) if t])
            for number, text in enumerate(texts, start=1)
        ]
        title, *rest = lines
        self.lines = [line for line in rest if line.tokens and not line.text.startswith("#")]
        while self.lines and not self.lines[0].tokens[0].isdecimal():
            heading = self.lines.pop(0)
            title = title if title.text else heading
        self.title = title.text

    @property
    def kind(self) -> str:
        """One of data, tuning and index, or empty for any other file."""
        counts = [_leading_integers(line) for line in self.lines[:4]]
        if len(counts) == 4 and min(counts[1:3]) >= 2 and counts[3] >= 1:
            code, year, age, layout = (int(line.tokens[0]) for line in self.lines[:4])
            return "data" if year > 1000 and max(code, age, layout) < _MAX_AGES else ""
        if len(counts) == 4 and counts[2] >= 2:
            named = counts[0] == 1 and int(self.lines[0].tokens[0]) < 1000 and counts[1] < 2
            return "tuning" if named and int(self.lines[2].tokens[0]) > 1000 else ""
        names = [line.text for line in self.lines[1:]]
        if len(names) >= 2 and counts[0] == 1 and all(re.search(r"[^\d\s.,;]", n) for n in names):
            return "index" if any(re.search(r"\.[A-Za-z]\w{0,3}$", n) for n in names) else ""
        return ""

    def error(self, line: Line, cause: str) -> InputError:
        return InputError(f"{self.name}, line {line.number}: {cause}")

    def numbers(self, line: Line, count: int | None = None, *, gaps: bool = False) -> list[float]:
        """A line's numbers, or its first `count`. With `gaps`, NaN for NA and negative values."""
        if count is not None and len(line.tokens) < count:
            raise self.error(line, f"there should be {count} values, not {len(line.tokens)}.")
        values = []
        for token in line.tokens[:count]:
            _, kind, point, comma = cells.parse(token)
            if "," in token and np.isfinite(point) and np.isfinite(comma):
                raise self.error(line, f"'{token}' could be {point:g} or {comma:g}. Use points.")
            value = point if np.isfinite(point) else comma
            if not value >= 0 and not (gaps and (kind == cells.MISSING or value < 0)):
                raise self.error(line, f"'{token}' is not a number of zero or more.")
            values.append(value if value >= 0 else np.nan)
        return values

    def span(self, line: Line, what: str) -> Array:
        """The years or the ages from a line's first number to its second."""
        first, last = self.numbers(line, 2)
        most = _MAX_YEARS if what == "year" else _MAX_AGES
        if not (
            first.is_integer() and last.is_integer() and 0 <= last - first < most and last < 1e4
        ):
            raise self.error(line, f"this should be the first and the last {what}.")
        return np.arange(int(first), int(last) + 1)

    def block(self, *, by_year: bool = False, gaps: bool = False) -> Block:
        """A data file's values. A quantity `by_year` has one value a year, whatever the ages."""
        if self.kind != "data":
            raise InputError(
                f"{self.name}: this is not a Lowestoft data file, which opens with a title, two "
                "codes, the first and last year, the first and last age, and a layout code."
            )
        years, ages = self.span(self.lines[1], "year"), self.span(self.lines[2], "age")
        layout, rows = self.layout, self.lines[4:]
        if layout not in (1, 2, 3, 5):
            raise self.error(self.lines[3], f"the layout code must be 1, 2, 3 or 5, not {layout}.")
        width = len(ages) if layout in (1, 2) and not by_year else 1
        height = len(years) if layout in (1, 5) or len(rows) == len(years) else 1
        warnings, every = [], self.glance() if by_year else np.empty(0)
        # FLCore fills a table by year and age with the yearly totals, over and over.
        repeated = np.tile(every[: len(years)], len(ages))
        if by_year and layout == 1 and np.array_equal(every, repeated, equal_nan=True):
            values = every[: len(years), None]
        elif len(rows) != height and sum(len(row.tokens) for row in rows) == height * width:
            flat = [value for row in rows for value in self.numbers(row, gaps=gaps)]
            values = np.reshape(flat, (height, width))
        elif len(rows) < height:
            raise self.error(
                self.lines[1],
                f"the header calls for {words.counted(height, 'row')} of values, but {len(rows)} "
                "follow. Correct the years, or the rows.",
            )
        else:
            used, surplus = rows[:height], rows[height:]
            values = np.array([self.numbers(row, width, gaps=gaps) for row in used])
            if any(row.tokens != used[-1].tokens for row in surplus):
                warnings.append(
                    f"{self.name} has more rows than its header calls for. Those from line "
                    f"{surplus[0].number} are not used."
                )
            if layout in (2, 3) and np.ptp(values, axis=0).any():
                warnings.append(
                    f"{self.name} has layout {layout}, which takes one row, but holds a row for "
                    "each year, and they differ. Each year's own row is used."
                )
            if any(cells.parse(token)[2] > 0 for row in used for token in row.tokens[width:]):
                warnings.append(f"{self.name} has more columns than its header gives: not used.")
        table = np.broadcast_to(values, (len(years), len(ages)))
        lacking = (row for row in rows if np.isnan(self.glance([row])).any())
        gap = f"{self.name}, line {next(lacking).number}:" if np.isnan(table).any() else ""
        return Block(self.name, years, ages, table, self.title, tuple(warnings), gap)

    def glance(self, lines: list[Line] | None = None) -> Array:
        """A data file's values in one row, unchecked. NaN stands for a missing one."""
        found = [cells.parse(token) for line in lines or self.lines[4:] for token in line.tokens]
        values = np.array([np.fmin(*cell[2:]) for cell in found if cell[1] != cells.TEXT])
        return np.where(values >= 0, values, np.nan)

    @property
    def layout(self) -> int:
        return int(self.lines[3].tokens[0])

    @property
    def code(self) -> int:
        """What a data file says that it holds."""
        return int(self.lines[0].tokens[1]) if _leading_integers(self.lines[0]) > 1 else 0

    @cached_property
    def surveys(self) -> list[Survey]:
        """A tuning file's fleets, found by their shape: the count in the header is often wrong."""
        found, rest = [], self.lines[1:]
        while rest:
            if len(rest) < 5 or len(rest[1].tokens) < 2 or _leading_integers(rest[0]) > 1:
                raise self.error(rest[0], "a fleet's name, years, season and ages should be here.")
            name, years = rest[0].text, self.span(rest[1], "year")
            start, end = self.numbers(rest[2], 4)[2:]
            if not start <= end <= 1:
                raise self.error(rest[2], "the season must be two rising fractions of a year.")
            rows = rest[4 : 4 + len(years)]
            if len(rows) < len(years):
                raise self.error(rest[1], f"'{name}' needs {len(years)} rows, not {len(rows)}.")
            if rest[3].text.startswith("-"):  # a negative age marks an index of biomass
                nothing = Block(self.name, years, np.arange(0), np.empty((len(years), 0)))
                found.append(Survey(name, (start, end), nothing, nothing))
            else:
                ages = self.span(rest[3], "age")
                values = np.array([self.numbers(row, len(ages) + 1, gaps=True) for row in rows])
                effort = Block(self.name, years, np.array([0]), values[:, :1])
                catch = Block(self.name, years, ages, values[:, 1:])
                found.append(Survey(name, (start, end), effort, catch))
            rest = rest[4 + len(years) :]
        return found


def _leading_integers(line: Line) -> int:
    whole = [token.isdecimal() and len(token) < 10 for token in line.tokens]
    return [*whole, False].index(False)
