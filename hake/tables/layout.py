"""Which row of a grid holds the headings, which rows hold data, and which are only words."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hake.core.arrays import Array
from hake.tables.cells import EMPTY, NUMBER, TEXT, Cells, footnote_mark, year
from hake.tables.grid import Grid
from hake.tables.headings import Aliases, bare, fold, matches, unit

_SEARCHED_ROWS = 200
_REMARK = re.compile(r"[*†‡]|\(\+\)|(sources?|notes?|fuente|quelle|fonte)\s*:", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average|median|min|max)\b|[(#]", re.IGNORECASE)
_YEAR_OR_AGE = re.compile(r"\b(?:(?:19|20)\d\d|plus|older|and over|and above)\b", re.IGNORECASE)

# A year, or a mistyped one such as l996, which is to be refused and not skipped.
_YEARLIKE = re.compile(
    r"(?![\d.,]+$)(?:\D*\d{3}.*|[12]\w\w\d)|(?:1[,. ]?[7-9]|2[,. ]?[01])\d\d(?:[.,]\d+)?"
)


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
    numbered = header + 1 in filled and (kinds[header + 1] == NUMBER).sum() > 2
    if numbered and _spans_labels(headings, grid.row(header + 1)):
        header += 1
        headings = [headings[0], *grid.row(header)[1:]]
    below = filled[filled > header]
    comments = below[_is_comment(grid.columns[0], below)]
    below = np.setdiff1d(below, comments, assume_unique=True)
    rows = below[_is_data(grid, kinds[below], below)]
    skipped = {
        int(row): _words(grid, row)
        for row in np.setdiff1d(filled, rows, assume_unique=True)[:1000]
        if row != header
    }
    if rows.size and header + 1 in skipped and not (kinds[header + 1] == NUMBER).any():
        headings = _with_second_row(headings, grid.row(header + 1))
    if _has_row_names(grid, headings, rows):
        headings = ["", *headings[:-1]]
    return Layout(header, tuple(headings), rows, skipped, matched)


def upright(grid: Grid, year_names: Iterable[str]) -> Grid:
    """The grid, turned if its years run along a row that starts with their heading or a blank."""
    for top in range(len(grid) if len(grid.columns) > 5 and len(grid) < 1000 else 0):
        first = grid.columns[0].text(top)
        if not (matches([first], {"year": year_names}) if first else top < 20):
            continue
        years = [year(text) or 0 for text in grid.row(top)[1:] if text]
        if len(years) > 4 and min(years) > 1000 and max(years) < 3000:
            rows = [row for row in range(top, len(grid)) if any(grid.row(row)[1:])]
            columns = tuple(_row_cells(grid, row) for row in rows)
            origin = f"{grid.origin}, one year to a column" + f" from row {top + 1} on" * (top > 0)
            return replace(
                grid, columns=columns, origin=origin, first_row=1, turned=True, widths=()
            )
    return grid


def blocks(grid: Grid, layout: Layout, aliases: Aliases) -> list[Layout]:
    """A sheet's tables of years, each under its own headings, without other numbers around them."""
    tops, known = [layout.header], [fold(bare(text)) for text in layout.headings]
    for row in layout.skipped if layout.rows.size else ():
        names = [fold(bare(text)) for text in grid.row(row)]
        heads = sum(map(bool, names)) > 1 and "year" in matches(grid.row(row), aliases)
        if heads and names != known and ((tops[-1] < layout.rows) & (layout.rows < row)).any():
            tops.append(row)
            known = names
    found = []
    for start, top, end in zip([-1, *tops[1:]], tops, [*tops[1:], len(grid)], strict=True):
        headings = layout.headings if top == layout.header else tuple(grid.row(top))
        rows = layout.rows[(top < layout.rows) & (layout.rows < end)]
        kept = _of_years(grid, rows, max((i for i, h in enumerate(headings) if h), default=0) + 1)
        skipped = {row: text for row, text in layout.skipped.items() if start < row < end}
        skipped |= {int(row): _words(grid, row) for row in np.setdiff1d(rows, kept)[:1000]}
        matched = layout.matched if top == layout.header else len(matches(headings, aliases))
        found.append(Layout(top, headings, kept, dict(sorted(skipped.items())), matched))
    return found


def _of_years(grid: Grid, rows: Array, width: int) -> Array:
    """Without rows that are blank under the headings, or runs of rows that have no years."""
    columns = grid.columns[:width]
    rows = rows[np.any([column.kinds[column.codes[rows]] != EMPTY for column in columns], axis=0)]
    first, *others = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)

    def dated(column: Cells, run: Array) -> bool:
        return 2 * sum(bool(_YEARLIKE.fullmatch(column.text(r))) for r in run[:50]) >= len(run[:50])

    if not (others and (times := [column for column in columns if dated(column, first)])):
        return rows
    return np.concatenate([first, *(run for run in others if any(dated(c, run) for c in times))])


def _is_comment(column: Cells, rows: Array) -> Array:
    """Rows that begin with #, where the other rows begin with a number and not a name."""
    marked = np.array([text[:1] == "#" for text in column.texts]) & (column.kinds == TEXT)
    marked, kinds = marked[column.codes[rows]], column.kinds[column.codes[rows]]
    return marked & (2 * (kinds == NUMBER).sum() > (~marked).sum())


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
        roles = matches(grid.row(row), aliases) if texts else {}
        matched = len(roles)
        if (
            row == best + 1
            and most[0] > 1
            and "year" in matches(grid.row(best), aliases).keys() - roles
        ):
            continue  # the second row of the headings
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
            # With its numbers, 'Provisional for 2024' or 'Plus group' is data and not a remark.
            label = lead == 0 and numbers[i].sum() > 1 and len(_YEAR_OR_AGE.findall(first)) == 1
            data[i] = not (_TOTAL.match(first) or (sentence and not label))
    return data


def _words(grid: Grid, row: int) -> str:
    return (" " if grid.delimiter == "space" else ", ").join(filter(None, grid.row(row)))


def _with_second_row(headings: list[str], below: list[str]) -> list[str]:
    """A row of words right under the headings, if it is not a lone remark, gives their units.

    Under a heading that is merged over several columns, it names the parts instead.
    """
    if not any(below[1:]) or below == headings or max(map(len, below)) > 25:
        return headings
    joined = [
        f"{heading} ({word.strip('()[]')})" if heading and word.strip("-–()[]") else heading
        for heading, word in zip(headings, below, strict=True)
    ]
    start = 0
    for i, (heading, word) in enumerate(zip(headings, below, strict=True)):
        if heading or not word:
            start = i
        elif (merged := headings[start]) and below[start]:
            shared = f" ({unit(merged)})" if unit(merged) else ""
            for part in (start, i):
                joined[part] = f"{bare(merged)} {below[part]}{'' if unit(below[part]) else shared}"
        else:
            joined[i] = word
    return joined


def _has_row_names(grid: Grid, headings: list[str], rows: Array) -> bool:
    """R's write.table numbers the rows, and leaves no place for them among the headings."""
    width = len(list(filter(None, headings)))
    if grid.delimiter not in ("space", "tab") or width == len(headings) or any(headings[width:]):
        return False
    first, last = grid.columns[0], grid.columns[width]
    counted = np.array_equal(first.point[first.codes[rows]], np.arange(1, len(rows) + 1))
    return counted and len(rows) > 3 and bool((last.kinds[last.codes[rows]] != EMPTY).all())


def _spans_labels(headings: list[str], below: list[str]) -> bool:
    """'Year', then 'Age' merged over a row of ages, which are the real headings."""
    return (
        all(headings[:2])
        and not any(headings[2:])
        and not below[0]
        and "age" in {word.casefold().removesuffix("s") for word in headings}
    )
