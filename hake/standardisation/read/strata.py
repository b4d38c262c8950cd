"""The strata that CPUE is integrated over."""

from typing import Any

import numpy as np
import pandas as pd

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.resources import data_path
from hake.tables.grid import Source
from hake.tables.table import Table, read_table

COASTS = ("west", "south")
AXES = ("depth", "latitude", "longitude")
MAX_STRATA = 200
_SHORT = {"depth": "depth", "latitude": "lat", "longitude": "lon"}
_ALIASES = {
    "coast": (),
    "area": ("size", "area nm2", "area km2"),
    "in_index": ("include", "included"),
    "assumed": (),
} | {
    f"{axis}_{end}": (f"{short} {end}", f"{axis} {word}", f"{word} {axis}", f"{short} {word}")
    for axis, short in _SHORT.items()
    for end, word in (("from", "min"), ("to", "max"))
}
_YES, _NO = ("yes", "y", "true", "t", "1"), ("no", "n", "false", "f", "0")


def default_strata() -> pd.DataFrame:
    """The strata of the 2006 hake OMP, whose south coast areas are assumed."""
    return read_strata(data_path("standardisation", "strata.csv"))


def read_strata(source: Source, **reading: Any) -> pd.DataFrame:
    """One row for each stratum. An open limit is infinite, and latitudes are degrees south."""
    table = read_table(source, _ALIASES, required=("coast", "area"), **reading)
    if len(table) > MAX_STRATA:
        raise table.error(f"there are more strata than the limit of {MAX_STRATA}.")
    for line, text in table.layout.skipped.items():
        if line > table.layout.header and text.casefold().startswith(COASTS):
            raise InputError(f"{table.name}, row {line + table.grid.first_row}: there is no area.")
    coast = np.array([text.casefold().removesuffix(" coast") for text in table.texts("coast")])
    table.refuse(~np.isin(coast, COASTS), "coast", "the coast must be west or south, not '{}'.")
    strata = pd.DataFrame({"coast": coast})
    for axis in AXES:
        low, high = _limit(table, f"{axis}_from", -np.inf), _limit(table, f"{axis}_to", np.inf)
        for row in np.flatnonzero(low >= high)[:1]:
            raise table.error(f"{axis}_from must be less than {axis}_to.", row)
        strata[f"{axis}_from"], strata[f"{axis}_to"] = low, high
    strata["area"] = table.numbers("area", gaps=True, minimum=0)
    strata["in_index"] = flags(table, "in_index", True)
    strata["assumed"] = flags(table, "assumed", False)
    cause = "a stratum in the index needs an area above zero. Give one, or set in_index to no."
    table.refuse((strata["in_index"] & ~(strata["area"] > 0)).to_numpy(), "area", cause)
    if not strata["in_index"].any():
        raise table.error("no stratum is in the index.")
    _refuse_overlaps(table, strata)
    return strata


def flags(table: Table, role: str, default: bool) -> Array:
    """A column of yes and no. A blank, or no column at all, is the default."""
    if role not in table:
        return np.full(len(table), default)
    codes, texts = pd.factorize(table.texts(role))
    said = np.array([text.casefold() for text in texts], object)
    table.refuse(~np.isin(said, [*_YES, *_NO, "", "na"])[codes], role, "'{}' must be yes or no.")
    return (~np.isin(said, _NO) if default else np.isin(said, _YES))[codes]


def _limit(table: Table, role: str, open_end: float) -> Array:
    if role not in table:
        return np.full(len(table), open_end)
    values = table.numbers(role, gaps=True)
    table.refuse(values < 0, role, "{} is negative. Give metres, degrees south and degrees east.")
    return np.where(np.isnan(values), open_end, values)


def _refuse_overlaps(table: Table, strata: pd.DataFrame) -> None:
    coast = strata["coast"].to_numpy(str)
    overlap = coast[:, None] == coast
    for axis in AXES:
        low, high = strata[f"{axis}_from"].to_numpy(), strata[f"{axis}_to"].to_numpy()
        overlap &= (low[:, None] < high) & (low < high[:, None])
    for row, other in np.argwhere(np.tril(overlap, -1))[:1]:
        raise table.error(f"this stratum overlaps the one in row {table.row_number(other)}.", row)
