"""Whether a table's numbers have a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import choose
from hake.tables.grid import Grid

_OTHER = {"point": "comma", "comma": "point"}
_AMBIGUOUS = (
    "'{}' is ambiguous: its separator could mark decimals or thousands. "
    "Set --decimal point or --decimal comma."
)


class Notation:
    """Decides each column's mark: as the user says, or as the column or else the table proves."""

    def __init__(self, grid: Grid, rows: Array, decimal: str | None) -> None:
        self._grid, self._rows = grid, rows
        word = {".": "point", ",": "comma", "dot": "point"}.get(decimal or "", decimal)
        self._given = choose("decimal mark", word, _OTHER) if word else None
        self._marks: dict[int, str | None] = {}

    def read(self, position: int, codes: Array) -> tuple[Array, Array, str]:
        """The values of some cells, which of them are in doubt, and the sentence that says why."""
        column = self._grid.columns[position]
        if position not in self._marks:
            self._marks[position] = self._given or self._decide(position)
        point, comma = column.point[codes], column.comma[codes]
        if (mark := self._marks[position]) is None:
            return point, np.isfinite(point + comma) & (point != comma), _AMBIGUOUS
        values, other = (point, comma) if mark == "point" else (comma, point)
        if not self._given and (outlying := _outlying(values, other)).any():
            return values, outlying, _AMBIGUOUS
        reason = f"--decimal is {mark}" if self._given else f"other rows have a decimal {mark}"
        cause = f"'{{}}' is written for a decimal {_OTHER[mark]}, but {reason}."
        return values, np.isnan(values) & np.isfinite(other), cause

    def notes(self, positions: Iterable[int]) -> list[str]:
        """A sentence for each notation that was met, other than plain decimal points."""
        notes: dict[str, str] = {}
        for position in sorted(positions):
            if mark := self._marks.get(position):
                column = self._grid.columns[position]
                values = getattr(column, mark)
                for code in np.unique(column.codes[self._rows[:5000]]):
                    text = str(column.texts[code])
                    if np.isfinite(values[code]) and (kind := _kind(text, mark)):
                        notes.setdefault(kind, f"{kind}: '{text}' is read as {values[code]:.12g}.")
        return list(notes.values())

    @cached_property
    def _proven(self) -> set[str]:
        return set().union(*(column.marks(self._rows) for column in self._grid.columns))

    def _decide(self, position: int) -> str | None:
        column = self._grid.columns[position]
        codes = column.codes[self._rows]
        point, comma = column.point[codes], column.comma[codes]
        if len(marks := column.marks(self._rows)) == 2:
            return "point" if np.isfinite(point).sum() >= np.isfinite(comma).sum() else "comma"
        if not marks and self._grid.delimiter not in ("comma", "", None) and _dwarfed(point, comma):
            return "comma" if self._proven == {"comma"} else None
        if len(marks := marks or self._proven) == 1:
            return next(iter(marks))
        # Only 1.234 or 1,234 is left. Where commas part the columns, a point is a decimal point.
        # So it is among tabs, unless whole numbers beside it suggest 987 and 1.234 thousand.
        if np.any(np.abs(point) > np.abs(comma)) or self._grid.delimiter == "semicolon":
            return None
        return "point" if self._grid.delimiter == "comma" or not np.any(point == comma) else None


def _dwarfed(point: Array, comma: Array) -> bool:
    """Cells like 1.047 among whole numbers like 677 may be thousands, whatever other columns do."""
    doubtful, whole = np.abs(point) < np.abs(comma), (point == comma) & (point != 0)
    if not (doubtful.any() and whole.any()):
        return False
    return bool(np.median(np.abs(point[whole])) > 30 * np.median(np.abs(point[doubtful])))


def _outlying(values: Array, other: Array) -> Array:
    """A few cells like 1,310 among values like 1.78 are more likely mistyped than thousands."""
    grouped = np.abs(values) > np.abs(other)
    plain = np.abs(values[np.isfinite(values) & ~grouped])
    if not 0 < grouped.sum() < len(plain):
        return np.zeros(len(values), bool)
    return grouped & (np.abs(values) > 30 * plain.max())


def _kind(text: str, mark: str) -> str:
    separator = "," if mark == "point" else "."
    if re.search(rf"\d[{separator}\s'’]\d\d\d", text):
        return "Thousands are separated"
    return "The decimal mark is a comma" if mark == "comma" and "," in text else ""
