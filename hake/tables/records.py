"""A table's rows of data, read one column at a time, with errors that name the place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.tables import cells, headings
from hake.tables.grid import Grid
from hake.tables.layout import Layout
from hake.tables.notation import Notation

Column = str | int


@dataclass(frozen=True)
class Table:
    """Rows of data under headings. `roles` gives the position of each role's column."""

    grid: Grid
    layout: Layout
    roles: Mapping[str, int]
    rows: Array
    notation: Notation
    missing: tuple[str, ...] = ()
    label: str = ""
    _read: set[int] = field(default_factory=set)

    @property
    def name(self) -> str:
        """The file's name, as errors give it."""
        return f"{self.grid.name}, {self.label}" if self.label else self.grid.name

    @property
    def headings(self) -> tuple[str, ...]:
        return self.layout.headings

    @property
    def others(self) -> list[int]:
        """The positions of the columns that have a heading and no role."""
        return [i for i, text in enumerate(self.headings) if text and i not in self.roles.values()]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def heading(self, column: Column) -> str:
        return self.headings[self._position(column)]

    def unit(self, column: Column) -> str:
        """What the heading has in brackets."""
        return headings.unit(self.heading(column))

    def row_number(self, row: int) -> int:
        """The number that the row has in an editor or a spreadsheet."""
        return int(self.rows[row]) + self.grid.first_row

    def error(self, cause: str, row: int | None = None, column: Column | None = None) -> InputError:
        """An error to raise, which names the file and the place before the cause."""
        place = [self.name]
        if row is not None:
            place.append(f"{self.grid.row_word} {self.row_number(row)}")
        if column is not None and self.heading(column):
            place.append(f"{'row' if self.grid.turned else 'column'} '{self.heading(column)}'")
        return InputError(f"{', '.join(place)}: {cause}")

    def refuse(self, bad: Array, column: Column, cause: str) -> None:
        """Raise for the first row where `bad` holds. {} in the cause stands for the cell."""
        if bad.any():
            row = int(np.argmax(bad))
            text = self._cells(column).text(self.rows[row])
            raise self.error(cause.replace("{}", short(text), 1), row, column)

    def take(self, rows: Array | slice, label: str = "") -> "Table":
        """Some of the rows, by position or mask. Errors will give `label` after the file."""
        return replace(self, rows=self.rows[rows], label=label or self.label)

    def texts(self, column: Column) -> Array:
        """The cells as typed, without the spaces around them."""
        found = self._cells(column)
        return found.texts[found.codes[self.rows]]

    def distinct(self, role: str) -> list[str]:
        """The different things written in an optional column."""
        return list(filter(None, dict.fromkeys(self.texts(role)))) if role in self else []

    def kinds(self, column: Column) -> Array:
        """Each cell's kind, from `hake.tables.cells`. This does not count as using the column."""
        found = self.grid.columns[self._position(column)]
        return found.kinds[found.codes[self.rows]]

    def was_read(self, column: Column) -> bool:
        return self._position(column) in self._read

    def glance(self, column: Column) -> Array:
        """The numbers unchecked, and NaN elsewhere. This does not count as using the column."""
        found = self.grid.columns[self._position(column)]
        codes = found.codes[self.rows]
        return np.where(np.isnan(found.point[codes]), found.comma[codes], found.point[codes])

    def times(self, column: Column) -> Array:
        """Years with their fractions, and NaN elsewhere. This does not count as using it."""
        found = self.grid.columns[self._position(column)]
        return np.array([cells.time(text) for text in found.texts[found.codes[self.rows]]], float)

    def is_numeric(self, column: Column) -> bool:
        """Whether the column holds more numbers than text."""
        kinds = self.kinds(column)
        return bool((kinds == cells.NUMBER).sum() > (kinds == cells.TEXT).sum())

    def numbers(
        self,
        column: Column,
        *,
        gaps: bool = False,
        minimum: float | None = None,
        above: float | None = None,
    ) -> Array:
        """Finite numbers. With `gaps`, NaN for NA, -, a blank or the user's missing codes."""
        found, position = self._cells(column), self._position(column)
        codes = found.codes[self.rows]
        absent = found.kinds[codes] <= cells.MISSING
        values, doubtful, cause = self.notation.read(position, codes)
        if gaps and self.missing:
            absent |= np.isin(found.texts[codes], self.missing)
            absent |= np.isin(values, [cells.parse(code)[2] for code in self.missing])
        self.refuse(doubtful & ~absent, column, cause)
        hint = " If it stands for a missing value, give it with --missing." if gaps else ""
        self.refuse(~absent & ~np.isfinite(values), column, "'{}' is not a number." + hint)
        if not gaps:
            self.refuse(absent, column, "the value is missing.")
        values = np.where(absent, np.nan, values)
        if minimum is not None:
            limit = "negative" if minimum == 0 else f"below {minimum:g}"
            self.refuse(values < minimum, column, f"{{}} is {limit}.{hint}")
        if above is not None:
            self.refuse(values <= above, column, f"{{}} is not above {above:g}.{hint}")
        return values

    def years(self, column: Column = "year") -> Array:
        """Whole years, in the order of the rows. A season such as 2008/09 is its first year."""
        self.refuse(self.kinds(column) == cells.EMPTY, column, "the year is missing.")
        codes, texts = pd.factorize(self.texts(column))
        years = np.array([cells.year(text) for text in texts], float)[codes]
        self.refuse(~(years < 3000), column, "'{}' is not a year, such as 1984 or 2008/09.")
        return years.astype(int)

    def by_year(self, column: Column = "year", *, hint: str = "") -> "Table":
        """The rows in order of year. `hint` follows the refusal of a repeated year."""
        years = self.years(column)
        order = np.argsort(years, kind="stable")
        for i in np.flatnonzero(np.diff(years[order]) == 0)[:1]:
            first = self.row_number(order[i])
            cause = (
                f"the year {years[order[i]]} is repeated from {self.grid.row_word} {first}. {hint}"
            )
            raise self.error(cause.strip(), order[i + 1])
        return self.take(order)

    def notes(self) -> tuple[str, ...]:
        """How the file was read. Call it last: columns that nothing has read count as ignored."""
        offset = self.grid.first_row
        where = (
            f", with the headings in {self.grid.row_word} {self.layout.header + offset}"
            if offset
            else ""
        )
        notes = [f"Read as {self.grid.origin}{where}.", *self.notation.notes(self._read)]
        skipped = [f"row {r + offset} ('{short(t)}')" for r, t in self.layout.skipped.items()]
        if len(skipped) > 8:
            skipped[7:] = [f"{len(skipped) - 7} more"]
        if skipped:
            notes.append(f"Skipped, as not data: {words.listed(skipped)}.")
        ignored = [
            f"'{text}'" if text else f"column {i + 1} (no heading)"
            for i, text in enumerate(self.headings)
            if i not in self._read and (text or self.kinds(i).any())
        ]
        if ignored:
            notes.append(f"Columns ignored: {words.listed(ignored)}.")
        if self.missing:
            notes.append(f"Taken as missing, as asked: {words.listed(self.missing)}.")
        return tuple(notes)

    def _position(self, column: Column) -> int:
        return self.roles[column] if isinstance(column, str) else column

    def _cells(self, column: Column) -> cells.Cells:
        self._read.add(self._position(column))
        return self.grid.columns[self._position(column)]


def short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 60 else text[:57] + "..."
