"""A table's columns as catches, indices and standard errors, each with its own rules."""

from dataclasses import replace

import numpy as np

from hake.core.arrays import Array
from hake.production.read.options import Reading
from hake.tables import cells, headings
from hake.tables.records import Column, Table

SE_SCALES = {
    "log": "standard error of the log",
    "cv": "c.v.",
    "index": "standard error, in the index's units,",
}


def read_catch(table: Table, column: Column) -> Array:
    """Catches, with NaN where missing. A zero is a real catch, whatever it means in an index."""
    codes = tuple(code for code in table.missing if cells.parse(code)[2] != 0)
    return replace(table, missing=codes).numbers(column, gaps=True, minimum=0)


def read_index(table: Table, column: Column) -> Array:
    values = table.numbers(column, gaps=True, minimum=0)
    cause = "the index is zero, and must be above zero. If 0 means no value, set --missing 0."
    table.refuse(values == 0, column, cause)
    return values


def catch_rate(table: Table, catch: Array) -> Array:
    """Catch over effort. A year with neither has no rate."""
    effort = table.numbers("effort", gaps=True, minimum=0)
    skip = "To leave the year out of the index, set --missing 0."
    table.refuse(
        (effort == 0) & (catch > 0), "effort", f"the effort is zero, but not the catch. {skip}"
    )
    if "0" not in table.missing:
        cause = f"there is effort but no catch, which makes the CPUE zero. {skip}"
        table.refuse((effort > 0) & (catch == 0), "catch", cause)
    return np.where(catch > 0, catch, np.nan) / np.where(effort > 0, effort, np.nan)


def se_scale(heading: str, reading: Reading) -> str:
    is_cv = "cv" in headings.words(heading) or headings.fold(heading) == "cv"
    return reading.se_scale or ("cv" if is_cv else "log")


def read_errors(table: Table, column: Column, index: Array, reading: Reading) -> Array | None:
    """Standard errors of the log in the years that have an index, or None if there are none."""
    se = np.where(np.isnan(index), np.nan, table.numbers(column, gaps=True, minimum=0))
    if np.isnan(se).all():
        return None
    heading = table.heading(column)
    scale = se_scale(heading, reading)
    se = se / (index if scale == "index" else 100 if "%" in heading else 1)
    if reading.se_scale is None:
        cause = (
            "{} is too large for a c.v. or the standard error of a log. If it is in the index's "
            "units, set --se-scale index; if it is a percentage, put (%) in the heading."
        )
        table.refuse(se > 2, column, cause)
    return se if scale == "log" else np.sqrt(np.log1p(se**2))
