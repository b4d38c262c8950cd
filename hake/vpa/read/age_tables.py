"""Tables by year and age: long, wide with a column per age or per year, or one cohort."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.tables import cells, headings
from hake.tables.grid import Source
from hake.tables.table import YEAR, Table, no_column, read_table
from hake.vpa.data import AT_AGE, CatchAtAge, Fleet
from hake.vpa.read.lowestoft_files import Block

ALIASES = {
    "year": (*YEAR, "year/age"),
    "age": ("ages", "age group", "age class", "age/year", "edad", "âge", "alter", "idade"),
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
}
_AGE = re.compile(
    r"(?:ages?|edad|a|x)?[\s._]*(?P<sign>>=?|≥)?\s*(?P<age>\d{1,3})(?:\.0)?"
    r"[\s_]*(?P<plus>\+|plus|(?:and|or|&) (?:older|over|above))?",
    re.IGNORECASE,
)
_PLUS_GROUP = re.compile(r"(?:\+|plus)[\s_-]*(?:gp|grp|group)?", re.IGNORECASE)
_MOST_YEARS = 500


def open_table(source: Source, options: Mapping[str, Any]) -> Table:
    return read_table(source, ALIASES, **options)


def is_by_age(table: Table) -> bool:
    """Beside a catch column, two headings such as X1 and X2 are more likely indices than ages."""
    fewest = 4 if "catch" in table else 2
    return "age" in table or ("year" in table and len(_age_columns(table)) >= fewest)


def holds_catch_at_age(table: Table) -> bool:
    """Stricter than `is_by_age`: a table of biology has no catch, and a logbook has vessels."""
    logbook = any(headings.fold(heading).startswith("vessel") for heading in table.headings)
    caught = "age" not in table or "catch" in table or bool(_year_columns(table))
    return is_by_age(table) and caught and not logbook


def read_catch(table: Table) -> CatchAtAge:
    """The catch at age, and whatever else the table's columns hold."""
    if not is_by_age(table):
        raise table.error(
            "this is not catch at age, which needs the columns year, age and catch, or a year "
            "column and a column headed by each age."
        )
    long = "age" in table and not _year_columns(table)
    if long and "catch" not in table:
        raise no_column(table, "catch")
    block = _long(table, "catch") if long else _wide(table)
    years, ages = block.years, block.ages
    if len(years) < 2:
        raise table.error("a VPA needs at least two years.")
    found: dict[str, Any] = {}
    for role in (role for role in (*AT_AGE, "effort", "landings") if role in table):
        found[role] = _beside(table, role, block, long=long)
    fleets = (Fleet("effort", found.pop("effort")),) if "effort" in found else ()
    notes, warnings = list(table.notes()), []
    if "year" not in table and long:
        notes.append(
            "With no year column, the rows are one cohort, and years count from its birth."
        )
    elif absent := int(np.isnan(block.values).sum()):
        pairs = words.counted(absent, "pair")
        warnings.append(f"There is no row for {pairs} of year and age: no catch is assumed there.")
    if strays := [] if long else _stray_columns(table):
        warnings.append(
            f"Numbers under {words.listed(strays)} are not used, because the heading is not an "
            "age or a year. If they are catches, head them as in 3 or 10+."
        )
    discards = [i for i in table.others if "discards" in headings.words(table.headings[i])]
    if long and discards:
        warnings.append(
            f"'{table.headings[discards[0]]}' is not added to '{table.heading('catch')}'. "
            "A VPA needs every fish that was killed in the one column."
        )
    mass = next((role for role in ("stock_mass", "catch_mass") if role in table), None)
    labels = table.texts("age") if "age" in table else table.headings
    file = table.name.partition(", sheet '")[0]
    return CatchAtAge(
        Path(file).stem,
        years,
        ages,
        np.nan_to_num(block.values),
        **found,
        fleets=fleets,
        plus_group=any(age and age[1] for age in _ages(labels)),
        number_unit=table.unit("catch") if long else "",
        mass_unit=table.unit(mass) if mass else "",
        source=file,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def read_block(table: Table, quantity: str, years: Array) -> Block:
    """One quantity from a table of its own. A table with no years holds for all of `years`."""
    gaps = quantity == "fishing_mortality"
    if "age" not in table or _year_columns(table):
        return _wide(table, gaps=gaps)
    spare = [i for role, i in table.roles.items() if role not in ("year", "age")] + table.others
    if quantity not in table and len(spare) != 1:
        raise no_column(table, quantity)
    block = _long(table, quantity if quantity in table else spare[0], gaps=gaps)
    if "year" in table:
        return block
    return Block(table.name, years, block.ages, np.tile(block.values.diagonal(), (len(years), 1)))


def _age(label: str) -> tuple[int, bool] | None:
    """The age in 3, Age 3, a3 or 8+, and whether it is a plus group."""
    if (number := cells.parse(label)[2]).is_integer():
        label = f"{number:.0f}"
    match = _AGE.fullmatch(headings.bare(label).strip().lstrip("'"))
    if not match:
        return None
    return int(match["age"]) + (match["sign"] == ">"), bool(match["sign"] or match["plus"])


def _ages(labels: Iterable[str]) -> list[tuple[int, bool] | None]:
    """A plus group with no number, as in ICES's +gp, starts after the oldest age."""
    labels = list(labels)
    ages = [_age(label) for label in labels]
    plus = (max(age[0] for age in ages if age) + 1, True) if any(ages) else None
    return [
        plus if _PLUS_GROUP.fullmatch(label.lstrip("'")) else age
        for label, age in zip(labels, ages, strict=True)
    ]


def _age_columns(table: Table) -> dict[int, int]:
    ages = _ages(table.headings)
    return {i: age[0] for i in table.others if (age := ages[i])}


def _year_columns(table: Table) -> dict[int, int]:
    years = {i: cells.year(table.headings[i].lstrip("XxYy")) for i in table.others}
    return {} if "year" in table else {i: year for i, year in years.items() if year and year > 999}


def _stray_columns(table: Table) -> list[str]:
    """Numeric columns of a wide table that could be catches under a mistyped heading."""
    known = {*table.roles.values(), *_age_columns(table), *_year_columns(table)}
    return [
        f"'{heading}'" if heading else f"column {i + 1}"
        for i, heading in enumerate(table.headings)
        if i not in known
        and (table.kinds(i) == cells.NUMBER).any()
        and not headings.fold(heading).startswith(("total", "sum"))
    ]


def _row_ages(table: Table) -> Array:
    parsed = _ages(table.texts("age"))
    table.refuse(
        np.array([age is None for age in parsed]),
        "age",
        "'{}' is not a whole age, such as 3 or 10+.",
    )
    ages, plus = np.array(parsed).T
    table.refuse((plus > 0) & (ages < ages.max()), "age", "only the last age can be a plus group.")
    return ages


def _axis(table: Table, kind: str, values: Any, *, once: bool = False) -> Array:
    """The years or ages in order, with none left out."""
    axis, counts = np.unique(np.asarray(values, dtype=int), return_counts=True)
    if once and counts.max() > 1:
        raise table.error(f"the {kind} {axis[counts.argmax()]} appears more than once.")
    if (gaps := np.flatnonzero(np.diff(axis) > 1)).size:
        raise table.error(
            f"there is nothing for {kind} {axis[gaps[0]] + 1}. A VPA follows cohorts through "
            f"every {kind}: if nothing was caught, give zeros."
        )
    if len(axis) > _MOST_YEARS:
        raise table.error(f"there are over {_MOST_YEARS} {kind}s.")
    return axis


def _long(table: Table, column: str | int, *, gaps: bool = False) -> Block:
    """A row for each year and age. With no year column, the rows are one cohort."""
    row_ages = _row_ages(table)
    row_years = table.years() if "year" in table else row_ages
    years, ages = _axis(table, "year", row_years), _axis(table, "age", row_ages)
    places = (row_years - years[0]) * len(ages) + row_ages - ages[0]
    repeated = np.ones(len(places), dtype=bool)
    repeated[np.unique(places, return_index=True)[1]] = False
    table.refuse(repeated, "age", "the age {} is repeated for the same year.")
    values = np.full((len(years), len(ages)), np.nan)
    values.flat[places] = table.numbers(column, minimum=0, gaps=gaps)
    return Block(table.name, years, ages, values)


def _wide(table: Table, *, gaps: bool = False) -> Block:
    """A row for each year and a column for each age, or the other way round."""
    by_year = "age" not in table
    if by_year and any(plus for _, plus in sorted(filter(None, _ages(table.headings)))[:-1]):
        raise table.error("only the last age can be a plus group.")
    columns = _age_columns(table) if by_year else _year_columns(table)
    if not columns or (by_year and "year" not in table):
        raise no_column(table, "year" if columns else "age")
    rows = table.years() if by_year else _row_ages(table)
    down = _axis(table, "year" if by_year else "age", rows, once=True)
    across = _axis(table, "age" if by_year else "year", list(columns.values()), once=True)
    ordered = sorted(columns, key=columns.__getitem__)
    values = np.column_stack([table.numbers(i, minimum=0, gaps=gaps) for i in ordered])
    values = values[np.argsort(rows)]
    return Block(table.name, *((down, across, values) if by_year else (across, down, values.T)))


def _beside(table: Table, role: str, catch: Block, *, long: bool) -> Array:
    """A column beside the catches: by year, by age or by both, as the rows are."""
    gaps, by_year = role in ("fishing_mortality", "effort", "landings"), role not in AT_AGE
    if not long:
        down = table.years() if "year" in table else _row_ages(table)
        if by_year and "year" not in table:
            raise table.error(f"{role} needs a table with a row for each year.", column=role)
        values = table.numbers(role, minimum=0, gaps=gaps)[np.argsort(down)]
        return values[:, None] if "year" in table and not by_year else values
    values = _long(table, role, gaps=gaps).values
    if by_year:
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        if (low < high).any():
            year = catch.years[np.argmax(low < high)]
            raise table.error(f"it differs between the rows of {year}.", column=role)
        return high
    return values if gaps else np.where(np.isnan(values), np.nanmean(values, axis=0), values)
