"""The tables of a joint assessment, checked against its description and against each other."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hake import words
from hake.arrays import Array
from hake.errors import InputError, choose
from hake.joint.case import Ages, Gear, Index, Species, Split
from hake.reading.joint_settings import Settings
from hake.reading.table import YEAR, Table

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
    return " ".join(name.split()).casefold()


def _names(table: Table, role: str, valid: Iterable[str], blank: bool = False) -> Array:
    """Each row's position among the valid names, or -1 if blank. One name needs no column."""
    names = list(valid)
    if role not in table:
        if len(names) == 1:
            return np.zeros(len(table), dtype=int)
        raise table.error(
            f"there is no {role} column, which is needed to tell {words.listed(names)} apart."
        )
    positions = {_plain(name): i for i, name in enumerate(names)} | ({"": -1} if blank else {})
    found = []
    for row, text in enumerate(table.texts(role)):
        if _plain(text) not in positions:
            try:
                choose(role, text, names)
            except InputError as error:
                raise table.error(
                    str(error) if text else f"the {role} is missing.", row, role
                ) from None
        found.append(positions[_plain(text)])
    return np.array(found, dtype=int)


def _refuse_repeats(table: Table, what: str, *keys: Array) -> None:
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
    fleet = _names(table, "fleet", [one.name for one in fleets])
    kind = _names(table, "species", [one.name for one in species], blank=True)
    area = np.array(
        [_plain(a) for a in table.texts("area")] if "area" in table else [""] * len(table)
    )
    table.refuse(~np.isin(year, years), "year", f"{{}} is outside {years[0]} to {years[-1]}.")
    _refuse_repeats(table, "year, fleet, area and species", year, fleet, area, kind)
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


@dataclass(frozen=True)
class SeriesReader:
    """Reads the series that the model is fitted to, given the rest of the case."""

    top: Settings
    years: range
    species: Sequence[Species]
    fleets: Sequence[Gear]
    surveys: Sequence[Gear]
    catches: Array

    def _years(self, table: Table) -> Array:
        cause = f"{{}} is outside the years of the catches, {self.years[0]} to {self.years[-1]}."
        table.refuse(~np.isin(table.years(), self.years), "year", cause)
        return table.years()

    def _each(self, table: Table, section: str) -> Iterable[tuple[str, Settings, Table]]:
        """Each described series, with its rows in order of year."""
        described = dict(self.top.tables(section))
        series = _names(table, "series", described)
        for i, (name, given) in enumerate(described.items()):
            if i not in series:
                raise given.error("", f"{table.name} has no rows for this series")
            rows = table.take(series == i)
            yield name, given, rows.take(np.argsort(self._years(rows), kind="stable"))

    def _seen(self, given: Settings, kind: str, rows: Table) -> tuple[Gear, tuple[int, ...]]:
        """The gear that a series comes from, and the species in it."""
        gears = {gear.name: gear for gear in (self.fleets if kind == "fleet" else self.surveys)}
        gear = gears[
            given.choice(kind, kind, gears, next(iter(gears)) if len(gears) == 1 else None)
        ]
        names = {self.species[s].name: s for s in gear.species}
        if "species" in given or (kind == "survey" and len(names) > 1):
            return gear, (names[given.choice("species", f"species of this {kind}", names)],)
        if len(names) > 1:
            total = self.catches[rows.years() - self.years[0], :, self.fleets.index(gear)].sum(1)
            cause = (
                f"the {gear.name} fleet caught nothing in {{}}, so its mix of species is unknown."
            )
            rows.refuse(total == 0, "year", cause)
        return gear, gear.species

    def cpue(self, table: Table) -> Iterable[Index]:
        for name, given, rows in self._each(table, "cpue"):
            given.only(["fleet", "species", "min_sd", "unit", "weight"])
            rows = rows.by_year()
            rows = rows.take(np.isfinite(rows.numbers("cpue", gaps=True, above=0)))
            if len(rows) < 3:
                raise given.error("", f"{table.name} has under three values of this series")
            gear, seen = self._seen(given, "fleet", rows)
            yield Index(
                name,
                gear.name,
                seen,
                tuple(rows.years().tolist()),
                tuple(rows.numbers("cpue").tolist()),
                unit=given.text("unit", ""),
                weight=given.number("weight", 1, 0),
                min_sd=given.number("min_sd", 0, 0),
            )

    def survey_biomass(self, table: Table) -> Iterable[Index]:
        table = table.take(np.isfinite(table.numbers("biomass", gaps=True, above=0)))
        survey = _names(table, "survey", [gear.name for gear in self.surveys])
        kind = _names(table, "species", [one.name for one in self.species])
        for s, i in sorted(set(zip(kind.tolist(), survey.tolist(), strict=True))):
            one, gear = self.species[s], self.surveys[i]
            rows = table.take((kind == s) & (survey == i)).by_year()
            if s not in gear.species:
                raise rows.error(f"this survey has no selectivity for {one.name} in model.toml.", 0)
            new = np.zeros(len(rows), dtype=bool)
            if "gear" in rows:
                new = _names(rows, "gear", ["old", "new"], blank=True) == 1
            if new.any() and not self.top.table("species").table(one.name).table("new_gear").values:
                rows.refuse(
                    new, "gear", f"new gear needs species.{one.name}.new_gear in model.toml."
                )
            biomass = rows.numbers("biomass")
            yield Index(
                f"{one.name} {gear.name}",
                gear.name,
                (s,),
                tuple(self._years(rows).tolist()),
                tuple(biomass.tolist()),
                unit=self.top.text("unit", ""),
                weight=self.top.table("surveys").table(gear.name).number("weight", 1, 0),
                cv=tuple((rows.numbers("se", above=0) / biomass).tolist()),
                new_gear=tuple(new.tolist()),
            )

    def ages(self, table: Table) -> Iterable[Ages]:
        for name, given, rows in self._each(table, "ages"):
            kind = "survey" if "survey" in given else "fleet"
            given.only([kind, "species", "minus_group", "plus_group", "weight"])
            gear, seen = self._seen(given, kind, rows)
            texts = [
                text.removesuffix("+").strip().removesuffix(".0") for text in rows.texts("age")
            ]
            whole = np.array([text.isdecimal() and len(text) < 4 for text in texts])
            rows.refuse(~whole, "age", "'{}' is not an age in whole years.")
            year, age = rows.years(), np.array([int(text) for text in texts])
            share = rows.numbers("proportion", minimum=0)
            _refuse_repeats(rows, "series, year and age", year, age)
            oldest = min(int(age.max()), *(self.species[s].plus_group for s in seen))
            if age.min() >= oldest:
                raise rows.error(f"'{name}' needs at least two ages within the model's range.", 0)
            plus = given.whole("plus_group", oldest, int(age.min()) + 1, oldest)
            minus = given.whole("minus_group", int(age.min()), int(age.min()), plus - 1)
            years, row_year = np.unique(year, return_inverse=True)
            grouped = np.zeros((len(years), plus - minus + 1))
            np.add.at(grouped, (row_year, age.clip(minus, plus) - minus), share)
            for y in np.flatnonzero(np.abs(grouped.sum(1) - 1) > 0.02)[:1]:
                cause = f"the proportions of '{name}' in {years[y]} sum to {grouped[y].sum():.4g}, not 1."
                raise rows.error(cause, int(np.argmax(row_year == y)))
            factors = [f for s in seen for _, curve in gear.selectivity[s] for f in [curve.factors]]
            chosen = [any(f[: a + 1][-1].start for f in factors) for a in range(101)]
            for group in range(minus, plus + 1):
                members = chosen[
                    0 if group == minus else group : None if group == plus else group + 1
                ]
                if not any(members):
                    caught = (age.clip(minus, plus) == group) & (share > 0)
                    rows.refuse(
                        caught, "age", "age {} was caught, but its selectivity is fixed at 0."
                    )
            proportions = tuple(map(tuple, grouped.tolist()))
            weight = given.number("weight", 1, 0)
            yield Ages(
                name, gear.name, seen, tuple(years.tolist()), proportions, minus, plus, weight
            )
