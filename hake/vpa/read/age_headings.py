"""Open a table by year and age: what its headings and labels mean, and which way it runs."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from hake.core.errors import InputError
from hake.tables import cells, headings
from hake.tables.grid import Grid, Source, read_grids
from hake.tables.layout import find_layout
from hake.tables.notation import Notation
from hake.tables.options import TableOptions
from hake.tables.table import YEAR, Table, read_table
from hake.tables.text import MAX_BYTES

ALIASES = {
    "year": (*YEAR, "year/age"),
    "age": ("ages", "age group", "age class", "age/year", "edad", "âge", "alter", "idade", "quant"),
    "catch": (
        *("catches", "catch at age", "caa", "catch n", "catch numbers", "catch number", "canum"),
        *("numbers", "number", "n", "c", "cn", "value", "data"),
    ),
    "catch_mass": ("mass", "weight", "wt", "w", "mean weight", "catch weight", "catch wt", "weca"),
    "stock_mass": ("stock weight", "stock wt", "west"),
    "natural_mortality": ("m", "natmor"),
    "maturity": ("mat", "mature", "proportion mature", "matprop"),
    "f_before_spawning": ("fprop", "harvest spwn"),
    "m_before_spawning": ("mprop", "m spwn"),
    "fishing_mortality": ("f", "terminal f", "harvest"),
    "effort": ("total effort", "fishing effort"),
    "landings": ("caton", "yield"),
    "slot": ("qname",),
}
_AGE = re.compile(
    r"(?:ages?|edad|a|x)?[\s._]*(?P<sign>>=?|≥)?\s*(?P<age>\d{1,3})(?:\.0)?"
    r"[\s_]*(?P<plus>\+|plus|(?:and|or|&) (?:older|over|above))?",
    re.IGNORECASE,
)
_PLUS_GROUP = re.compile(r"(?:\+|plus)[\s_-]*(?:gp|grp|group)?", re.IGNORECASE)
_SEARCHED_ROWS = 30


def open_table(source: Source, options: TableOptions) -> Table:
    """The table by its headings, or else by the years and ages along its edges."""
    if isinstance(source, pd.DataFrame) and _run(list(map(str, source))) == "year":
        counts_rows = isinstance(source.index, pd.RangeIndex) and source.index.start == 0
        if source.index.names == [None] and not counts_rows:
            source = source.rename_axis("age")
    try:
        table = read_table(source, ALIASES, **options.for_table())
    except InputError:
        grids = read_grids(source, options.encoding, options.delimiter, options.sheet, MAX_BYTES)
        found = [edged for grid in grids.values() if (edged := _by_edges(grid, options))]
        if len(found) != 1:
            raise
        return found[0]
    mislabelled = "age" in table and _year(
        table.grid.columns[table.roles["age"]].text(table.rows[0])
    )
    if is_by_age(table) and not mislabelled:
        return table
    return _by_edges(table.grid, options) or table


def _by_edges(grid: Grid, options: TableOptions) -> Table | None:
    """Years along a row and ages down the side, or the reverse, whatever is in the corner."""
    searched = range(0 if options.columns else min(len(grid), _SEARCHED_ROWS))
    filled = [i for i in searched if any(grid.row(i))]
    for top, *below in zip(filled, filled[1:], filled[2:], strict=False):
        row = grid.row(top)
        # R's write.table leaves no place for the corner.
        cornerless = _run(row) and row[0] and grid.row(below[0])[sum(map(bool, row)) :][:1] > [""]
        across = row[:-1] if cornerless else row[1:]
        side = _run([grid.columns[0].text(i) for i in below])
        if {_run(across), side} != {"year", "age"}:
            continue
        first = np.array([grid.columns[0].text(i) for i in range(len(grid))], object)
        first[:top], first[top] = "", side
        named = replace(grid, columns=(cells.Cells.of(first), *grid.columns[1:]))
        if (layout := find_layout(named, {side: ()})) and layout.header == top:
            layout = replace(layout, headings=(side, *across))
            notation = Notation(grid, layout.rows, options.decimal)
            return Table(grid, layout, {side: 0}, layout.rows, notation, options.missing)
    return None


def _run(labels: list[str]) -> str:
    """Whether the labels, apart from blanks and totals, are successive years or ages."""
    labels = [label for label in labels if label and not is_total(label)]
    ages = [age[0] if age else None for age in ages_in(labels)]
    for kind, values in (("year", list(map(_year, labels))), ("age", ages)):
        if len(values) > 1 and None not in values and set(np.diff(np.array(values))) in ({1}, {-1}):
            return kind
    return ""


def is_total(heading: str) -> bool:
    return headings.fold(heading).startswith(("total", "sum"))


def is_by_age(table: Table) -> bool:
    """Beside a catch column, two headings such as X1 and X2 are more likely indices than ages."""
    fewest = 4 if "catch" in table else 2
    return "age" in table or ("year" in table and len(age_columns(table)) >= fewest)


def _age(label: str) -> tuple[int, bool] | None:
    """The age in 3, Age 3, a3 or 8+, and whether it is a plus group."""
    if (number := cells.parse(label)[2]).is_integer():
        label = f"{number:.0f}"
    match = _AGE.fullmatch(headings.bare(label).strip().lstrip("'"))
    if not match:
        return None
    return int(match["age"]) + (match["sign"] == ">"), bool(match["sign"] or match["plus"])


def ages_in(labels: Iterable[str]) -> list[tuple[int, bool] | None]:
    """A plus group with no number, as in ICES's +gp, starts after the oldest age."""
    labels = list(labels)
    ages = [_age(label) for label in labels]
    plus = (max(age[0] for age in ages if age) + 1, True) if any(ages) else None
    return [
        plus if _PLUS_GROUP.fullmatch(label.lstrip("'")) else age
        for label, age in zip(labels, ages, strict=True)
    ]


def age_columns(table: Table) -> dict[int, int]:
    ages = ages_in(table.headings)
    return {i: age[0] for i in table.others if (age := ages[i])}


def _year(label: str) -> int | None:
    year = cells.year(label.lstrip("XxYy"))
    return year if year and 999 < year < 3000 else None


def year_columns(table: Table) -> dict[int, int]:
    years = {i: year for i in table.others if (year := _year(table.headings[i]))}
    return {} if "year" in table else years
