"""A user's table of abundance indices, for a management procedure."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.tables.grid import Source
from hake.tables.headings import fold
from hake.tables.table import YEAR, Table, no_column, read_table


def _orders(*parts: tuple[str, ...]) -> list[str]:
    """Headings made of one word for each part, in any order."""
    return [" ".join(order) for choice in product(*parts) for order in permutations(choice)]


_SPECIES = {
    "paradoxus": ("paradoxus", "m paradoxus", "para", "par"),
    "capensis": ("capensis", "m capensis", "cap"),
}
_SURVEYS = {
    "west": ("west", "wc", "west coast", "summer", "west summer", "west coast summer", "wc summer"),
    "south": ("south", "sc", "south coast", "autumn", "south autumn", "south coast autumn"),
}
_CPUE = {
    f"cpue_{species}": _orders(("cpue", "glm", "glm cpue", "index", "standardised", ""), names)
    for species, names in _SPECIES.items()
}
_HAKE = (
    {"year": list(YEAR)}
    | _CPUE
    | {
        f"{survey}_{species}": _orders(coasts, names, ("", "survey"))
        for (survey, coasts), (species, names) in product(_SURVEYS.items(), _SPECIES.items())
    }
    | {f"catch_{name}": _orders(("catch", "landings"), names) for name, names in _SPECIES.items()}
    | {f"{survey}_gear": _orders(coasts, ("gear",)) for survey, coasts in _SURVEYS.items()}
    | {"gear": ["survey gear"]}
)
_LOBSTER = {"year": list(YEAR)} | {
    f"area{n}": [*_orders((f"area{n}", f"a{n}"), ("", "cpue")), f"cpue{n}"] for n in (1, 2, 3)
}


@dataclass(frozen=True, eq=False)
class Indices:
    """Series over consecutive years from `first_year`, with NaN in the gaps."""

    name: str
    first_year: int
    series: Mapping[str, Array]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_lobster(source: Source, **reading: Any) -> Indices:
    """CPUE by area: `year,area1,area2,area3`."""
    table = read_table(source, _LOBSTER, required=_LOBSTER, **reading).by_year()
    first, last = table.years()[[0, -1]].tolist()
    series = {role: _index(table, role, first, last) for role in _LOBSTER if role != "year"}
    return Indices(table.name, first, series, table.notes())


def read_hake(source: Source, cpue: Source | None = None, **reading: Any) -> Indices:
    """CPUE, two surveys and catch, each by species, and the gear that each survey used.

    `cpue` is a second table, such as `hake standardise` writes. Its CPUE replaces any in the
    first, whole, because series from different standardisations cannot be spliced.
    Its column of warnings is passed on.
    """
    table = read_table(source, _HAKE, required=["year"], **reading).by_year()
    cpue_table = table
    if cpue is not None:
        roles = {"year": list(YEAR), "stock": [], "warnings": []} | _CPUE
        cpue_table = read_table(cpue, roles, required=["year"]).by_year()
    years = np.concatenate([table.years(), cpue_table.years()])
    span = int(years.min()), int(years.max())
    series = {role: _index(cpue_table, role, *span) for role in _CPUE}
    warnings = []
    for species in _SPECIES:
        catch = table.numbers(_needed(table, f"catch_{species}"), gaps=True, minimum=0)
        series[f"catch_{species}"] = _spread(table, catch, *span)
    for survey in _SURVEYS:
        series |= {f"{survey}_{s}": _index(table, f"{survey}_{s}", *span) for s in _SPECIES}
        column = next((role for role in (f"{survey}_gear", "gear") if role in table), None)
        old = _old_gear(table, survey, column) if column else np.zeros(len(table))
        series[f"{survey}_old_gear"] = _spread(table, old, *span)
        if not column:
            warnings.append(
                f"{table.name} has no {survey}_gear column, so the {survey} coast surveys are "
                "taken to be calibrated to one gear already."
            )
    notes = table.notes()
    if cpue is not None:
        warnings += [f"{cpue_table.name}: {text}" for text in cpue_table.distinct("warnings")]
        of = "".join(f", for '{stock}'" for stock in cpue_table.distinct("stock"))
        notes += (f"All CPUE is from {cpue_table.name}{of}.",)
        notes += tuple(f"{cpue_table.name}: {note}" for note in cpue_table.notes())
    name = table.name if cpue is None else f"{table.name} with {cpue_table.name}"
    return Indices(name, span[0], series, notes, tuple(warnings))


def _needed(table: Table, role: str) -> str:
    if role in table:
        return role
    error = no_column(table, role)
    hint = " Or give a table of CPUE with --cpue." if role in _CPUE else ""
    raise InputError(f"{error}{hint}")


def _index(table: Table, role: str, first: int, last: int) -> Array:
    return _spread(table, table.numbers(_needed(table, role), gaps=True, above=0), first, last)


def _spread(table: Table, values: Array, first: int, last: int) -> Array:
    series = np.full(last - first + 1, np.nan)
    series[table.years() - first] = values
    return series


def _old_gear(table: Table, survey: str, column: str) -> Array:
    gear = np.array([fold(text).removesuffix("gear") for text in table.texts(column)])
    held = np.isfinite([table.numbers(f"{survey}_{s}", gaps=True) for s in _SPECIES]).any(axis=0)
    cause = f"the gear of this {survey} coast survey must be old or new, not '{{}}'."
    table.refuse(held & ~np.isin(gear, ("old", "new")), column, cause)
    return (gear == "old").astype(float)
