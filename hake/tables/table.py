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
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError, choose, naming
from hake.tables import cells, headings
from hake.tables.grid import Grid, Source, read_grids
from hake.tables.headings import YEAR, Aliases
from hake.tables.layout import Layout, blocks, find_layout, upright
from hake.tables.notation import Notation
from hake.tables.options import TableOptions
from hake.tables.records import Table, short
from hake.tables.text import MAX_BYTES

__all__ = ["YEAR", "Table", "read_table"]

NO_ROWS = "there are no rows of numbers under the headings."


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
    grids = read_grids(source, encoding, delimiter, sheet, max_bytes).values()
    layouts = [(grid, layout) for grid in grids if (layout := find_layout(grid, names))]
    table = best_table(_tables(source, layouts, decimal, missing))
    table = replace(table, roles=_roles(table, aliases, columns))
    for role in required:
        if role not in table:
            raise no_column(table, role)
    if not len(table):
        raise table.error(NO_ROWS)
    _refuse_strays(table)
    return table


def read_tables(source: Source, aliases: Aliases, options: TableOptions) -> list[Table]:
    """Every table of years in a source, with no roles given out yet.

    Each sheet may hold several, one below another, or one whose years run along a row.
    """
    names = {role: [*others, options.columns.get(role, role)] for role, others in aliases.items()}
    grids = read_grids(source, options.encoding, options.delimiter, options.sheet, MAX_BYTES)
    layouts = []
    for grid in (upright(grid, names["year"]) for grid in grids.values()):
        if layout := find_layout(grid, names):
            layouts += [(grid, block) for block in blocks(grid, layout, names)]
    return _tables(source, layouts, options.decimal, options.missing)


def _tables(
    source: Source,
    layouts: list[tuple[Grid, Layout]],
    decimal: str | None,
    missing: Sequence[str] | None,
) -> list[Table]:
    if not layouts:
        name = "DataFrame" if isinstance(source, pd.DataFrame) else Path(source).name
        raise InputError(f"{name}: the file is empty.")
    codes = tuple(str(code).strip() for code in missing or ())
    return [
        Table(grid, layout, {}, layout.rows, Notation(grid, layout.rows, decimal), codes)
        for grid, layout in layouts
    ]


def no_column(table: Table, role: str, hint: str = "") -> InputError:
    """The refusal of a table that lacks a role, with the option that settles it."""
    found = [f"'{short(text)}'" for text in table.headings if text]
    if all(cells.parse(text)[1] != cells.TEXT for text in table.headings):
        return table.error(f"there is no row of headings. Add one, with a column named {role}.")
    return table.error(
        f"there is no {role} column among {words.listed(found[:20])}. "
        f"Name it with --columns {role}=HEADING."
        + (hint or " All the columns must be on one sheet." * bool(table.grid.sheet))
    )


def best_table(tables: list[Table]) -> Table:
    """The table that names the most roles, unless another sheet's could be the one meant."""
    scores = [(bool(len(table)), table.layout.matched) for table in tables]
    best = [table for table, score in zip(tables, scores, strict=True) if score == max(scores)]
    rivals = [table for table, score in zip(tables, scores, strict=True) if score >= (True, 3)]
    if len(tied := dict.fromkeys(table.grid.sheet for table in max(best, rivals, key=len))) > 1:
        file = best[0].grid.name.partition(", sheet '")[0]
        titles = words.listed(f"'{title}'" for title in tied)
        raise InputError(f"{file}: the sheets {titles} all hold tables. Pick one with --sheet.")
    return best[0]


def _roles(table: Table, aliases: Aliases, columns: Mapping[str, str]) -> dict[str, int]:
    roles = {role: locate(table, heading) for role, heading in columns.items()}
    for role, found in headings.matches(table.headings, aliases).items():
        free = [i for i in found if i not in roles.values()]
        if role in roles or not free:
            continue
        if len({table.headings[i] for i in free}) < len(free):
            raise table.error(
                f"more than one column is headed '{table.headings[free[-1]]}'. "
                + (
                    "Join the tables, so that each row is one year."
                    if role == "year"
                    else "Rename one of them."
                )
            )
        if role == "year":  # rather than a season beside it
            free = [i for i in free if headings.fold(table.headings[i]) == role] or free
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
    with naming(table.name):
        choose("column", heading, filter(None, table.headings))
    raise table.error(f"more than one column is headed '{heading}'. Rename one of them.")


def _refuse_strays(table: Table) -> None:
    """A number past the last heading means that a cell has split, and shifted those after it."""
    if table.grid.delimiter:
        _refuse_split(table, _beside(table))


def side_notes(table: Table) -> Array:
    """The rows with numbers typed beside the table. A row that may have split is refused."""
    rows, widths = _beside(table), table.grid.widths
    if table.grid.delimiter:
        spilt = (cells.NUMBER, cells.MISSING)
        split = [row for row in rows if table.kinds(_last(table) + 1)[row] in spilt]
        # A spreadsheet pads every row to one width, and a split cell makes its row wider.
        if len(widths) >= len(table.grid):
            split = [row for row in split if widths[table.rows[row]] > widths[table.layout.header]]
        _refuse_split(table, split)
    return rows


def _last(table: Table) -> int:
    return max((i for i, text in enumerate(table.headings) if text), default=0)


def _beside(table: Table) -> Array:
    past = range(_last(table) + 1, len(table.headings))
    return np.flatnonzero(np.any([table.kinds(i) == cells.NUMBER for i in past], axis=0))


def _refuse_split(table: Table, wide: Iterable[int]) -> None:
    if table.grid.delimiter == "space":
        for row in np.flatnonzero(table.kinds(_last(table)) == cells.EMPTY).tolist():
            raise table.error(
                "there are fewer cells than headings. Where spaces part the columns, write NA "
                "for a missing value and keep each heading to one word.",
                row,
            )
    for row in wide:
        raise table.error(
            f"there are more cells than headings. If a number holds a {table.grid.delimiter}, "
            "put it in quotes. Otherwise add the heading, or set --delimiter.",
            row,
        )
