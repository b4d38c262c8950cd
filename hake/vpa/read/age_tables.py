"""Tables by year and age: long, wide with a column per age or per year, or one cohort."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.tables import cells, headings
from hake.tables.records import short
from hake.tables.table import Table, no_column
from hake.vpa.data import AT_AGE, CatchAtAge, Fleet
from hake.vpa.read.age_headings import age_columns, ages_in, is_by_age, is_total, year_columns
from hake.vpa.read.blocks import MASSES, MAY_HAVE_GAPS, Block, at_age, completed

# The slots of an FLStock that hold each quantity, with total catch before landings.
_SLOTS = {
    "catch": ("catch.n", "landings.n"),
    "catch_mass": ("catch.wt", "landings.wt"),
    "stock_mass": ("stock.wt",),
    "natural_mortality": ("m",),
    "maturity": ("mat",),
    "f_before_spawning": ("harvest.spwn",),
    "m_before_spawning": ("m.spwn",),
    "fishing_mortality": ("harvest",),
}
# Columns that divide a year's catch at an age into parts.
_PARTS = ("unit", "season", "area", "quarter", "fleet", "gear", "sex")
_MISSING_CODES = ("-1", "-9", "-99", "-999", "-9999")
_MOST_YEARS = 500


def holds_catch_at_age(table: Table) -> bool:
    """Stricter than `is_by_age`: a table of biology has no catch, and a logbook has vessels."""
    logbook = any(headings.fold(heading).startswith("vessel") for heading in table.headings)
    caught = "age" not in table or "catch" in table or bool(year_columns(table))
    return is_by_age(table) and caught and not logbook


def read_catch(table: Table, missing_catch: str | None = None) -> CatchAtAge:
    """The catch at age, and whatever else the table's columns hold."""
    if not is_by_age(table):
        raise table.error(
            "this is not catch at age, which needs the columns year, age and catch, or a year "
            "column and a column headed by each age."
        )
    long = "age" in table and not year_columns(table)
    if long and "catch" not in table:
        raise no_column(table, "catch")
    slots, notes, warnings = _slots(table) if long and "slot" in table else ({}, [], [])
    table = slots.pop("catch", table)
    cohort = long and "year" not in table
    block = _long(table, "catch", not cohort, catch=True) if long else _wide(table, gaps=True)
    if len(block.years) < 2:
        raise table.error("a VPA needs at least two years.")
    block = completed(block, missing_catch)
    years, ages = block.years, block.ages
    if "year" in table:
        table = table.take(np.isin(table.years(), years))
    found: dict[str, Any] = {}
    for role in (role for role in (*AT_AGE, "effort", "landings") if role in table):
        found[role] = _beside(table, role, block, long=long)
    for quantity, rows in slots.items():
        found[quantity] = at_age(
            quantity, _long(rows, "catch", quantity in MAY_HAVE_GAPS), years, ages
        )
    fleets = (Fleet("effort", found.pop("effort")),) if "effort" in found else ()
    notes, warnings = [*table.notes(), *notes], [*warnings, *block.warnings]
    if cohort:
        notes.append(
            "With no year column, the rows are one cohort, and years count from its birth."
        )
    if long and any(table.is_numeric(i) for i in table.others):
        notes.append("To use a column, name its role, as in --columns stock_mass=HEADING.")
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
        block.values,
        **found,
        fleets=fleets,
        plus_group=any(age and age[1] for age in ages_in(labels)),
        number_unit=table.unit("catch") if long else "",
        mass_unit=table.unit(mass) if mass else "",
        source=file,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def read_block(table: Table, quantity: str, years: Array) -> Block:
    """One quantity from a table of its own. A table with no years holds for all of `years`."""
    gaps = quantity in MAY_HAVE_GAPS
    if "age" not in table or year_columns(table):
        return _wide(table, gaps=gaps)
    spare = [i for role, i in table.roles.items() if role not in ("year", "age")] + table.others
    spare = [i for i in spare if headings.fold(table.headings[i]) == "data"] or spare
    if quantity not in table and len(spare) != 1:
        raise no_column(table, quantity)
    block = _long(table, quantity if quantity in table else spare[0], gaps)
    if "year" in table:
        return block
    return Block(table.name, years, block.ages, np.tile(block.values.diagonal(), (len(years), 1)))


def _slots(table: Table) -> tuple[dict[str, Table], list[str], list[str]]:
    """The rows of each quantity in the data frame of a whole FLStock, with notes and warnings."""
    names = np.char.lower(table.texts("slot").astype(str))
    positive = _numbers(table, "catch", gaps=True, minimum=None) > 0
    used = {}
    for quantity, slots in _SLOTS.items():
        if filled := [slot for slot in slots if positive[names == slot].any()]:
            used[quantity] = filled[0]
    if "catch" not in used and len(set(names)) > 1:
        raise table.error("there is no catch.n or landings.n with any catch.", column="slot")
    others = [name for name in dict.fromkeys(names) if used and name not in used.values()]
    notes = [f"Not used, as blank, zero or nothing that a VPA needs: {words.listed(others)}."]
    warnings = ["catch.n is blank, so landings.n stands for the whole catch, with no discards."]
    rows = {quantity: table.take(names == slot, slot) for quantity, slot in used.items()}
    return rows, notes * bool(others), warnings * (used.get("catch") == "landings.n")


def _numbers(table: Table, column: str | int, gaps: bool, minimum: float | None = 0) -> Array:
    """With `gaps`, the usual negative codes are missing values too."""
    coded = replace(table, missing=(*table.missing, *_MISSING_CODES))
    return coded.numbers(column, minimum=minimum, gaps=gaps)


def _gap(table: Table, column: str | int, values: Array) -> str:
    """The place of a column's first missing value, to open a refusal."""
    rows = np.flatnonzero(np.isnan(values))
    return str(table.error("the value is missing.", rows[0], column)) if rows.size else ""


def _stray_columns(table: Table) -> list[str]:
    """Numeric columns of a wide table that could be catches under a mistyped heading."""
    known = {*table.roles.values(), *age_columns(table), *year_columns(table)}
    return [
        f"'{heading}'" if heading else f"column {i + 1}"
        for i, heading in enumerate(table.headings)
        if i not in known and (table.kinds(i) == cells.NUMBER).any() and not is_total(heading)
    ]


def _row_ages(table: Table) -> Array:
    parsed = ages_in(table.texts("age"))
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


def _long(table: Table, column: str | int, gaps: bool, *, catch: bool = False) -> Block:
    """A row for each year and age. With no year column, the rows are one cohort.

    A `catch` may come in parts, which are summed, and is zero where it has no row.
    """
    row_ages = _row_ages(table)
    row_years = table.years() if "year" in table else row_ages
    years, ages = _axis(table, "year", row_years), _axis(table, "age", row_ages)
    places = (row_years - years[0]) * len(ages) + row_ages - ages[0]
    varied = [i for i in table.others if headings.fold(table.headings[i]) in (*_PARTS, "iter")]
    varied = [i for i in varied if len(set(table.texts(i))) > 1] if _repeats(places).any() else []
    labels = [f"'{table.headings[i]}' ({', '.join(dict.fromkeys(table.texts(i)))})" for i in varied]
    parts = [table.texts(i) for i in varied if headings.fold(table.headings[i]) in _PARTS]
    wholes = any(is_total(text) or text.lower() == "all" for part in parts for text in set(part))
    hint = f" Keep one row for each, whatever its {short(words.listed(labels))}." * bool(labels)
    repeated = _repeats(places, *parts) if catch and not wholes else _repeats(places)
    table.refuse(repeated, "age", "the age {} is repeated for the same year." + hint)
    read, size = _numbers(table, column, gaps), len(years) * len(ages)
    absent = np.bincount(places, minlength=size) == 0
    values = np.where(absent & (not catch), np.nan, np.bincount(places, read, size))
    warnings = [f"The catch is summed over {words.listed(labels)}."] if labels else []
    if catch and absent.any() and "year" in table:
        pairs = words.counted(int(absent.sum()), "pair")
        warnings.append(f"There is no row for {pairs} of year and age: no catch is assumed there.")
    values, gap = values.reshape(len(years), len(ages)), _gap(table, column, read)
    return Block(table.name, years, ages, values, warnings=tuple(warnings), gap=gap)


def _repeats(*keys: Array) -> Array:
    return pd.DataFrame(dict(enumerate(keys))).duplicated().to_numpy()


def _wide(table: Table, *, gaps: bool = False) -> Block:
    """A row for each year and a column for each age, or the other way round."""
    by_year = "age" not in table
    if by_year and any(plus for _, plus in sorted(filter(None, ages_in(table.headings)))[:-1]):
        raise table.error("only the last age can be a plus group.")
    columns = age_columns(table) if by_year else year_columns(table)
    if not columns or (by_year and "year" not in table):
        raise no_column(table, "year" if columns else "age")
    rows = table.years() if by_year else _row_ages(table)
    down = _axis(table, "year" if by_year else "age", rows, once=True)
    across = _axis(table, "age" if by_year else "year", list(columns.values()), once=True)
    ordered = sorted(columns, key=columns.__getitem__)
    read = {i: _numbers(table, i, gaps) for i in ordered}
    gap = next(filter(None, (_gap(table, i, read[i]) for i in ordered)), "")
    values = np.column_stack(list(read.values()))[np.argsort(rows)]
    years, ages, values = (down, across, values) if by_year else (across, down, values.T)
    return Block(table.name, years, ages, values, gap=gap)


def _beside(table: Table, role: str, catch: Block, *, long: bool) -> Array:
    """A column beside the catches: by year, by age or by both, as the rows are."""
    gaps, by_year = role in MAY_HAVE_GAPS, role not in AT_AGE
    if not long:
        down = table.years() if "year" in table else _row_ages(table)
        if by_year and "year" not in table:
            raise table.error(f"{role} needs a table with a row for each year.", column=role)
        values = _numbers(table, role, gaps)[np.argsort(down)]
        values = np.nan_to_num(values) if role in MASSES else values
        return values[:, None] if "year" in table and not by_year else values
    values = _long(table, role, gaps).values
    if by_year:
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        if (low < high).any():
            year = catch.years[np.argmax(low < high)]
            raise table.error(f"it differs between the rows of {year}.", column=role)
        return high
    if role in MASSES:
        return np.nan_to_num(values)
    return values if gaps else np.where(np.isnan(values), np.nanmean(values, axis=0), values)
