"""Which row of a grid holds the headings, which rows hold data, and which are only words."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hake.arrays import Array
from hake.reading.cells import EMPTY, NUMBER, TEXT, Cells, footnote_mark, year
from hake.reading.grid import Grid
from hake.reading.headings import Aliases, matches

_SEARCHED_ROWS = 200
_REMARK = re.compile(r"[*†‡]|\(\+\)|(sources?|notes?|fuente|quelle|fonte)\s*:", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average|median|min|max)\b|[(#]", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """Positions in the grid. `skipped` gives the words of each row that is not blank or data."""

    header: int
    headings: tuple[str, ...]
    rows: Array
    skipped: Mapping[int, str]
    matched: int


def find_layout(grid: Grid, aliases: Aliases) -> Layout | None:
    """None if the grid is blank."""
    if not len(grid):
        return None
    kinds = np.column_stack([column.kinds[column.codes] for column in grid.columns])
    filled = np.flatnonzero((kinds != EMPTY).any(axis=1))
    if not filled.size:
        return None
    header, matched = _header(grid, kinds, filled[:_SEARCHED_ROWS], aliases)
    headings = [" ".join(text.split()) for text in grid.row(header)]
    below = filled[filled > header]
    rows = below[_is_data(grid, kinds[below], below)]
    skipped = {
        int(row): _words(grid, row)
        for row in np.setdiff1d(filled, rows, assume_unique=True)[:1000]
        if row != header
    }
    if rows.size and header + 1 in skipped:
        headings = _with_units(headings, grid.row(header + 1))
    return Layout(header, tuple(headings), rows, skipped, matched)


def upright(grid: Grid, year_names: Iterable[str]) -> Grid:
    """The grid, turned if its years run along a row that starts with their heading or a blank."""
    for top in range(min(len(grid), 20) if len(grid.columns) > 5 and len(grid) < 200 else 0):
        first, *others = grid.row(top)
        years = [year(text) or 0 for text in others if text]
        headed = not first or matches([first], {"year": year_names})
        if headed and len(years) > 4 and min(years) > 1000:
            rows = [row for row in range(top, len(grid)) if any(grid.row(row)[1:])]
            columns = tuple(_row_cells(grid, row) for row in rows)
            origin = f"{grid.origin}, one year to a column"
            return replace(grid, columns=columns, origin=origin, first_row=1, turned=True)
    return grid


def _row_cells(grid: Grid, row: int) -> Cells:
    parts = [
        np.array([getattr(column, name)[column.codes[row]] for column in grid.columns], kind)
        for name, kind in [
            ("texts", object),
            ("kinds", np.int8),
            ("point", float),
            ("comma", float),
        ]
    ]
    return Cells(np.arange(len(grid.columns)), *parts)


def _header(grid: Grid, kinds: Array, rows: Array, aliases: Aliases) -> tuple[int, int]:
    """The row that names the most roles. With none named, the last row of words above the data."""
    if grid.first_row == 0:
        return 0, len(matches(grid.row(0), aliases))
    best, most = int(rows[0]), (0, 0)
    numeric_rows = 0
    for row in rows:
        numbers, texts = np.sum(kinds[row] == NUMBER), np.sum(kinds[row] == TEXT)
        matched = len(matches(grid.row(row), aliases)) if texts else 0
        if (matched, numbers + texts) > most and (matched or not (numeric_rows or numbers)):
            best, most = int(row), (matched, numbers + texts)
        numeric_rows += bool(numbers > 1 and not matched)
        if numeric_rows >= 3 and most[0] > 1:
            break
    return best, most[0]


def _is_data(grid: Grid, kinds: Array, rows: Array) -> Array:
    """Rows with a number, but for footnotes and totals. A mistyped row stays, to be refused."""
    numbers = kinds == NUMBER
    data = numbers.any(axis=1)
    if not data.any():
        return data
    usual = numbers[data].mean(axis=0) > 0.5
    lead = int(np.argmax(usual))
    odd = data & (kinds[:, usual] != NUMBER).any(axis=1) & (kinds == TEXT).any(axis=1)
    regular = np.flatnonzero(data & ~odd)
    last = regular[-1] if regular.size else len(data)
    for i in np.flatnonzero(odd & (~numbers[:, lead] | (np.arange(len(data)) > last)))[-1000:]:
        first = next(text for text in grid.row(rows[i]) if text)
        if numbers[i, lead] and lead == 0:
            data[i] = not (footnote_mark(first) and numbers[i].sum() == 1)
        elif _REMARK.match(first):
            data[i] = False
        elif not numbers[i, lead]:
            prose = _words(grid, rows[i]) if grid.delimiter == "space" else first
            wordy = len(re.findall(r"[^\W\d]{2,}", prose)) > 1 and i > last
            sentence = wordy and (lead == 0 or numbers[i].sum() < 2) and not first[0].isdigit()
            data[i] = not (_TOTAL.match(first) or sentence)
    return data


def _words(grid: Grid, row: int) -> str:
    return (" " if grid.delimiter == "space" else ", ").join(filter(None, grid.row(row)))


def _with_units(headings: list[str], below: list[str]) -> list[str]:
    """A row of words right under the headings gives their units, if it is not a lone remark."""
    if not any(below[1:]) or below == headings or max(map(len, below)) > 25:
        return headings
    return [
        f"{heading} ({unit.strip('()[]')})" if heading and unit.strip("-–()[]") else heading
        for heading, unit in zip(headings, below, strict=True)
    ]
