"""The columns of a joint assessment's tables, and its catches."""

import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError, choose
from hake.joint.case import Gear, Species, Split
from hake.tables.table import YEAR, Table

# For each kind of table: its columns with their other names, and the columns that it must have.
COLUMNS = {
    "catches": {
        "year": YEAR,
        "fleet": (),
        "area": ("coast",),
        "species": (),
        "catch": ("landings",),
    },
    "cpue": {"series": (), "year": YEAR, "cpue": ("index",)},
    "surveys": {
        "survey": (),
        "species": (),
        "year": YEAR,
        "biomass": (),
        "se": ("s.e.",),
        "gear": (),
    },
    "ages": {"series": (), "year": YEAR, "age": (), "proportion": ()},
}
REQUIRED = {
    "catches": ("year", "catch"),
    "cpue": ("year", "cpue"),
    "surveys": ("year", "biomass", "se"),
    "ages": ("year", "age", "proportion"),
}


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).split()).casefold()


def positions(table: Table, role: str, valid: Iterable[str], blank: bool = False) -> Array:
    """Each row's position among the valid names, or -1 if blank. One name needs no column."""
    names = list(valid)
    if role not in table:
        if len(names) == 1:
            return np.zeros(len(table), dtype=int)
        raise table.error(
            f"there is no {role} column, which is needed to tell {words.listed(names)} apart."
        )
    known = {_plain(name): i for i, name in enumerate(names)} | ({"": -1} if blank else {})
    found = []
    for row, text in enumerate(table.texts(role)):
        if _plain(text) not in known:
            try:
                choose(role, " ".join(text.split()), names)
            except InputError as error:
                raise table.error(
                    str(error) if text else f"the {role} is missing.", row, role
                ) from None
        found.append(known[_plain(text)])
    return np.array(found, dtype=int)


def refuse_repeats(table: Table, what: str, *keys: Array) -> None:
    first: dict[tuple[object, ...], int] = {}
    for row, key in enumerate(zip(*keys, strict=True)):
        if first.setdefault(key, row) != row:
            raise table.error(
                f"this repeats the {what} of row {table.row_number(first[key])}.", row
            )


def catch_years(table: Table) -> range:
    """The years that the model covers. None may be missing."""
    years = table.years()
    present = np.unique(years)
    for before in present[:-1][np.diff(present) > 1][:1]:
        after = present[present > before][0]
        cause = f"there are no catches between {before} and {after}. Enter 0 for a year with none."
        raise table.error(cause, int(np.argmax(years == after)), "year")
    if len(present) < 3:
        raise table.error("at least three years of catches are needed.")
    return range(int(present[0]), int(present[-1]) + 1)


def read_catches(
    table: Table,
    years: range,
    species: Sequence[Species],
    fleets: Sequence[Gear],
    split: Split | None,
    complete: bool,
) -> Array:
    """Catches by year, species and fleet. A `complete` table has every species in every year."""
    year, mass = table.years(), table.numbers("catch", minimum=0)
    fleet = positions(table, "fleet", [one.name for one in fleets])
    kind = positions(table, "species", [one.name for one in species], blank=True)
    area = np.array(
        [_plain(a) for a in table.texts("area")] if "area" in table else [""] * len(table)
    )
    table.refuse(~np.isin(year, years), "year", f"{{}} is outside {years[0]} to {years[-1]}.")
    refuse_repeats(table, "year, fleet, area and species", year, fleet, area, kind)
    catches = np.zeros((len(years), len(species), len(fleets)))
    given = np.zeros(catches.shape[:2], dtype=bool)
    for row, (y, s, f) in enumerate(zip(year - years[0], kind, fleet, strict=True)):
        gear, shares = fleets[f], {s: 1.0}
        if s >= 0 and s not in gear.species and mass[row] > 0:
            cause = f"the {gear.name} fleet has no selectivity for {species[s].name} in model.toml."
            raise table.error(cause, row)
        if split and gear.name == split.fleet and year[row] <= split.last_year:
            areas = {_plain(name): name for name, _ in split.final_share}
            if area[row] not in areas:
                raise table.error(
                    f"split.final_share has no share for the area '{area[row]}'.", row
                )
            share = float(split.share(areas[area[row]], year[row]))
            shares = {one: share if one == split.species else 1 - share for one in gear.species}
        elif s < 0:
            raise table.error("the species is missing, and no split covers this catch.", row)
        for one, share in shares.items():
            catches[y, one, f] += share * mass[row]
            given[y, one] = True
    if complete:
        for y, s in np.argwhere(~given)[:1]:
            cause = f"{years[y]} has no catch of {species[s].name}. Enter 0 if there was none."
            raise table.error(cause, int(np.argmax(year == years[y])))
        for s in np.flatnonzero(catches.sum((0, 2)) == 0)[:1]:
            raise table.error(f"every catch of {species[s].name} is 0, so its size is unknowable.")
    return catches
