"""The one way to read a user's table: CSV, TSV, spaced text, a workbook or a DataFrame.

    table = read_table(
        path,
        {"year": YEAR, "catch": ("landings", "yield"), "survey": ()},  # role: its other names
        required=("year", "catch"),
        **options,  # the user's encoding, delimiter, decimal, sheet, columns and missing
    )
    table = table.by_year()                  # sorted; a repeated year is refused
    years = table.years()                    # 1984*, 2008/09 and the like, as integers
    catch = table.numbers("catch", minimum=0)
    if "survey" in table:
        survey = table.numbers("survey", gaps=True, above=0)  # NaN where NA, - or blank
    for position in table.others:            # columns with no role, such as one for each age
        age, values = table.headings[position], table.numbers(position)
    raise table.error("the cause.", row=3, column="catch")  # names the file, row and column
    table.notes()                            # sentences on how the file was read

Headings match whatever their case, accents, punctuation or unit in brackets. The heading row is
the one that names the most roles. Titles, blank rows, totals and footnotes are skipped. A column
is given by its role or its position, and a row by its position among the rows of data.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hake import words
from hake.arrays import Array
from hake.errors import InputError, choose
from hake.reading import cells, headings
from hake.reading.grid import Grid, Source, read_grids
from hake.reading.headings import YEAR, Aliases
from hake.reading.layout import Layout, find_layout
from hake.reading.notation import Notation
from hake.reading.text import MAX_BYTES

__all__ = ["YEAR", "Table", "read_table"]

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
            place.append(f"row {self.row_number(row)}")
        if column is not None and self.heading(column):
            place.append(f"column '{self.heading(column)}'")
        return InputError(f"{', '.join(place)}: {cause}")

    def refuse(self, bad: Array, column: Column, cause: str) -> None:
        """Raise for the first row where `bad` holds. {} in the cause stands for the cell."""
        if bad.any():
            row = int(np.argmax(bad))
            text = self._cells(column).text(self.rows[row])
            raise self.error(cause.replace("{}", _short(text), 1), row, column)

    def take(self, rows: Array | slice, label: str = "") -> "Table":
        """Some of the rows, by position or mask. Errors will give `label` after the file."""
        return replace(self, rows=self.rows[rows], label=label or self.label)

    def texts(self, column: Column) -> Array:
        """The cells as typed, without the spaces around them."""
        found = self._cells(column)
        return found.texts[found.codes[self.rows]]

    def kinds(self, column: Column) -> Array:
        """Each cell's kind, from `hake.reading.cells`. This does not count as using the column."""
        found = self.grid.columns[self._position(column)]
        return found.kinds[found.codes[self.rows]]

    def numbers(
        self,
        column: Column,
        *,
        gaps: bool = False,
        minimum: float | None = None,
        above: float | None = None,
    ) -> Array:
        """Finite numbers. With `gaps`, NaN for NA, -, a blank or one of the user's missing codes."""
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
            cause = f"the year {years[order[i]]} is repeated from row {first}. {hint}"
            raise self.error(cause.strip(), order[i + 1])
        return self.take(order)

    def notes(self) -> tuple[str, ...]:
        """How the file was read. Call it last: columns that nothing has read count as ignored."""
        offset = self.grid.first_row
        where = f", with the headings in row {self.layout.header + offset}" if offset else ""
        notes = [f"Read as {self.grid.origin}{where}.", *self.notation.notes(self._read)]
        skipped = [f"row {r + offset} ('{_short(t)}')" for r, t in self.layout.skipped.items()]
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


def read_table(
    source: Source,
    aliases: Aliases,
    *,
    required: Iterable[str] = (),
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    missing: Sequence[str] | None = None,
    max_bytes: int = MAX_BYTES,
) -> Table:
    """Read a table and find the column of each role. The module's docstring has an example.

    aliases: each role, and the headings that mean it besides its own name.
    required: the roles that must be there.
    columns: the user's own heading for a role, which overrides the aliases.
    missing: the user's own codes for a missing value, such as -999.
    """
    columns = {choose("column role", role, aliases): str(h) for role, h in (columns or {}).items()}
    names = {role: [*others, columns.get(role, role)] for role, others in aliases.items()}
    grid, layout = _best_sheet(read_grids(source, encoding, delimiter, sheet, max_bytes), names)
    codes = tuple(str(code).strip() for code in missing or ())
    table = Table(grid, layout, {}, layout.rows, Notation(grid, layout.rows, decimal), codes)
    table = replace(table, roles=_roles(table, aliases, columns))
    for role in required:
        if role not in table:
            raise no_column(table, role)
    if not len(table):
        raise table.error("there are no rows of numbers under the headings.")
    _refuse_strays(table)
    return table


def no_column(table: Table, role: str) -> InputError:
    """The refusal of a table that lacks a role, with the option that settles it."""
    found = [f"'{_short(text)}'" for text in table.headings if text]
    if all(cells.parse(text)[1] != cells.TEXT for text in table.headings):
        return table.error(f"there is no row of headings. Add one, with a column named {role}.")
    return table.error(
        f"there is no {role} column among {words.listed(found[:20])}. "
        f"Name it with --columns {role}=HEADING."
    )


def _best_sheet(grids: Mapping[str, Grid], aliases: Aliases) -> tuple[Grid, Layout]:
    layouts = {title: found for title, g in grids.items() if (found := find_layout(g, aliases))}
    file = next(iter(grids.values())).name.partition(", sheet '")[0] if grids else "The workbook"
    if not layouts:
        raise InputError(f"{file}: the file is empty.")
    scores = {title: (bool(layout.rows.size), layout.matched) for title, layout in layouts.items()}
    best = [title for title, score in scores.items() if score == max(scores.values())]
    # A sheet that names two roles could be the one meant, even if another names more.
    rivals = [title for title, score in scores.items() if score >= (True, 3)]
    if len(tied := max(best, rivals, key=len)) > 1:
        titles = words.listed(f"'{title}'" for title in tied)
        raise InputError(f"{file}: the sheets {titles} all hold tables. Pick one with --sheet.")
    return grids[best[0]], layouts[best[0]]


def _roles(table: Table, aliases: Aliases, columns: Mapping[str, str]) -> dict[str, int]:
    roles = {role: locate(table, heading) for role, heading in columns.items()}
    for role, found in headings.matches(table.headings, aliases).items():
        free = [i for i in found if i not in roles.values()]
        if role in roles or not free:
            continue
        if len(free) > 1:
            rivals = words.listed((f"'{table.headings[i]}'" for i in free), "or")
            raise table.error(
                f"the {role} column could be {rivals}. Pick one with --columns {role}=HEADING."
            )
        roles[role] = free[0]
    if "year" in aliases and "year" not in roles and len(table) and not table.headings[0]:
        years = [cells.year(table.grid.columns[0].text(row)) or 0 for row in table.rows[:50]]
        if min(years) > 1000:
            roles["year"] = 0
    return roles


def locate(table: Table, heading: str) -> int:
    """The position of a column that the user has named."""
    position = headings.position(table.headings, heading)
    if position is not None:
        return position
    try:
        choose("column", heading, filter(None, table.headings))
    except InputError as error:
        raise table.error(str(error)) from None
    raise table.error(f"more than one column is headed '{heading}'. Rename one of them.")


def _refuse_strays(table: Table) -> None:
    """A number past the last heading means that a cell has split, and shifted those after it."""
    if not table.grid.delimiter:
        return
    last = max((i for i, text in enumerate(table.headings) if text), default=0)
    for position in range(last + 1, len(table.headings)):
        for row in np.flatnonzero(table.kinds(position) == cells.NUMBER)[:1]:
            raise table.error(
                f"there are more cells than headings. If a number holds a {table.grid.delimiter}, "
                "put it in quotes. Otherwise add the heading, or set --delimiter.",
                row,
            )


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 60 else text[:57] + "..."
