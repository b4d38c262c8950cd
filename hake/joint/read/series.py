"""A joint assessment's CPUE, surveys and age compositions, checked against its description."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import InputError, choose, naming
from hake.joint.case import Ages, Gear, Index, Species
from hake.joint.read.description import between
from hake.joint.read.settings import Model, Series
from hake.joint.read.tables import positions, refuse_repeats
from hake.tables.table import Table


@dataclass(frozen=True)
class SeriesReader:
    """Reads the series that the model is fitted to, given the rest of the case."""

    model: Model
    place: str
    years: range
    species: Sequence[Species]
    fleets: Sequence[Gear]
    surveys: Sequence[Gear]
    catches: Array

    def _years(self, table: Table) -> Array:
        cause = f"{{}} is outside the years of the catches, {self.years[0]} to {self.years[-1]}."
        table.refuse(~np.isin(table.years(), self.years), "year", cause)
        return table.years()

    def _each(self, table: Table, section: str) -> Iterable[tuple[str, Any, str, Table]]:
        """Each described series, with its settings, their place, and its rows in order of year."""
        described = getattr(self.model, section)
        series = positions(table, "series", described)
        for i, (name, given) in enumerate(described.items()):
            place = f"{self.place}: {section}.{name}"
            if i not in series:
                raise InputError(f"{place}: {table.name} has no rows for this series.")
            rows = table.take(series == i)
            yield name, given, place, rows.take(np.argsort(self._years(rows), kind="stable"))

    def _seen(self, given: Series, place: str, rows: Table) -> tuple[Gear, tuple[int, ...]]:
        """The gear that a series comes from, and the species in it."""
        survey = getattr(given, "survey", None)
        kind = "fleet" if survey is None else "survey"
        gears = {gear.name: gear for gear in (self.fleets if survey is None else self.surveys)}
        with naming(place):
            named = [name for name in (given.fleet, survey) if name is not None] or list(gears)
            if len(named) > 1:
                raise InputError("Name the one fleet or survey that this series comes from.")
            gear = gears[choose(kind, named[0], gears)]
            names = {self.species[s].name: s for s in gear.species}
            if given.species is not None:
                return gear, (names[choose(f"species of this {kind}", given.species, names)],)
            if survey is not None and len(names) > 1:
                raise InputError("The setting species is missing.")
        if len(names) > 1:
            total = self.catches[rows.years() - self.years[0], :, self.fleets.index(gear)].sum(1)
            cause = (
                f"the {gear.name} fleet caught nothing in {{}}, so its mix of species is unknown."
            )
            rows.refuse(total == 0, "year", cause)
        return gear, gear.species

    def cpue(self, table: Table) -> Iterable[Index]:
        for name, given, place, rows in self._each(table, "cpue"):
            rows = rows.by_year()
            rows = rows.take(np.isfinite(rows.numbers("cpue", gaps=True, above=0)))
            if len(rows) < 3:
                raise InputError(f"{place}: {table.name} has under three values of this series.")
            gear, seen = self._seen(given, place, rows)
            yield Index(
                name,
                gear.name,
                seen,
                tuple(rows.years().tolist()),
                tuple(rows.numbers("cpue").tolist()),
                unit=given.unit,
                weight=given.weight,
                min_sd=given.min_sd,
            )

    def survey_biomass(self, table: Table) -> Iterable[Index]:
        table = table.take(np.isfinite(table.numbers("biomass", gaps=True, above=0)))
        survey = positions(table, "survey", [gear.name for gear in self.surveys])
        kind = positions(table, "species", [one.name for one in self.species])
        for s, i in sorted(set(zip(kind.tolist(), survey.tolist(), strict=True))):
            one, gear = self.species[s], self.surveys[i]
            rows = table.take((kind == s) & (survey == i)).by_year()
            if s not in gear.species:
                raise rows.error(f"this survey has no selectivity for {one.name} in model.toml.", 0)
            new = np.zeros(len(rows), dtype=bool)
            if "gear" in rows:
                new = positions(rows, "gear", ["old", "new"], blank=True) == 1
            if new.any() and not self.model.species[one.name].new_gear:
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
                unit=self.model.unit,
                weight=self.model.surveys[gear.name].weight,
                cv=tuple((rows.numbers("se", above=0) / biomass).tolist()),
                new_gear=tuple(new.tolist()),
            )

    def ages(self, table: Table) -> Iterable[Ages]:
        for name, given, place, rows in self._each(table, "ages"):
            gear, seen = self._seen(given, place, rows)
            texts = [
                text.removesuffix("+").strip().removesuffix(".0") for text in rows.texts("age")
            ]
            whole = np.array([text.isdecimal() and len(text) < 4 for text in texts])
            rows.refuse(~whole, "age", "'{}' is not an age in whole years.")
            year, age = rows.years(), np.array([int(text) for text in texts])
            share = rows.numbers("proportion", minimum=0)
            refuse_repeats(rows, "series, year and age", year, age)
            oldest = min(int(age.max()), *(self.species[s].plus_group for s in seen))
            if age.min() >= oldest:
                raise rows.error(f"'{name}' needs at least two ages within the model's range.", 0)
            youngest = int(age.min())
            with naming(place):
                plus = between("plus_group", given.plus_group, youngest + 1, oldest, oldest)
                minus = between("minus_group", given.minus_group, youngest, plus - 1, youngest)
            years, row_year = np.unique(year, return_inverse=True)
            grouped = np.zeros((len(years), plus - minus + 1))
            np.add.at(grouped, (row_year, age.clip(minus, plus) - minus), share)
            for y in np.flatnonzero(np.abs(grouped.sum(1) - 1) > 0.02)[:1]:
                cause = f"the proportions for {years[y]} sum to {grouped[y].sum():.4g}, not 1."
                raise rows.error(cause, int(np.argmax(row_year == y)))
            unseen = ~np.isin(
                age.clip(minus, plus), _selected(gear, seen, self.species).clip(minus, plus)
            )
            rows.refuse(unseen & (share > 0), "age", "age {} was caught, but its selectivity is 0.")
            proportions = tuple(map(tuple, grouped.tolist()))
            yield Ages(
                name, gear.name, seen, tuple(years.tolist()), proportions, minus, plus, given.weight
            )


def _selected(gear: Gear, seen: Sequence[int], species: Sequence[Species]) -> Array:
    """The ages that a gear can catch at every date."""
    return np.array(
        [
            age
            for s in seen
            for age in range(species[s].plus_group + 1)
            if all(curve.factors[: age + 1][-1].start for _, curve in gear.selectivity[s])
        ]
    )
