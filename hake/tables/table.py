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

import numpy as np

from hake import words
from hake.core.errors import InputError, choose, naming
from hake.tables import cells, headings
from hake.tables.grid import Grid, Source, read_grids
from hake.tables.headings import YEAR, Aliases
from hake.tables.layout import Layout, find_layout, upright
from hake.tables.notation import Notation
from hake.tables.records import Table, short
from hake.tables.text import MAX_BYTES

__all__ = ["YEAR", "Table", "read_table"]

SUM_THEM = " If they are parts of one catch, add a column of their total, and pick that."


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
    sideways: bool = False,
    max_bytes: int = MAX_BYTES,
) -> Table:
    """Read a table and find the column of each role. The module's docstring has an example.

    aliases: each role, and the headings that mean it besides its own name.
    required: the roles that must be there.
    columns: the user's own heading for a role, which overrides the aliases.
    missing: the user's own codes for a missing value, such as -999.
    sideways: also accept a table whose years run along its top row, one series to a row.
    """
    columns = {choose("column role", role, aliases): str(h) for role, h in (columns or {}).items()}
    names = {role: [*others, columns.get(role, role)] for role, others in aliases.items()}
    grids = read_grids(source, encoding, delimiter, sheet, max_bytes)
    if sideways:
        grids = {title: upright(grid, names["year"]) for title, grid in grids.items()}
    grid, layout = _best_sheet(grids, names)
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
    found = [f"'{short(text)}'" for text in table.headings if text]
    if all(cells.parse(text)[1] != cells.TEXT for text in table.headings):
        return table.error(f"there is no row of headings. Add one, with a column named {role}.")
    return table.error(
        f"there is no {role} column among {words.listed(found[:20])}. "
        f"Name it with --columns {role}=HEADING."
        + (" All the columns must be on one sheet." if ", sheet '" in table.grid.name else "")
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
        if len({table.headings[i] for i in free}) < len(free):
            raise table.error(
                f"more than one column is headed '{table.headings[free[-1]]}'. "
                + (
                    "Join the tables, so that each row is one year."
                    if role == "year"
                    else "Rename one of them."
                )
            )
        if len(free) > 1:
            rivals = words.listed((f"'{table.headings[i]}'" for i in free), "or")
            raise table.error(
                f"the {role} column could be {rivals}. Pick one with --columns {role}=HEADING."
                + (SUM_THEM if role == "catch" else "")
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
    if not table.grid.delimiter:
        return
    if table.grid.delimiter == "space":
        for row in np.flatnonzero(
            table.kinds(max(i for i, h in enumerate(table.headings) if h)) == cells.EMPTY
        )[:1]:
            raise table.error(
                "there are fewer cells than headings. Where spaces part the columns, write NA "
                "for a missing value and keep each heading to one word.",
                row,
            )
    last = max((i for i, text in enumerate(table.headings) if text), default=0)
    for position in range(last + 1, len(table.headings)):
        for row in np.flatnonzero(table.kinds(position) == cells.NUMBER)[:1]:
            raise table.error(
                f"there are more cells than headings. If a number holds a {table.grid.delimiter}, "
                "put it in quotes. Otherwise add the heading, or set --delimiter.",
                row,
            )
