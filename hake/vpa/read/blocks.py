"""Values by year and age as any file gives them, and what is done where catches are missing."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.core.settings import OneOf, flag
from hake.tables.options import TableOptions

MASSES = ("catch_mass", "stock_mass")
# A gap in a mass is a fish not weighed, and one in the catch is settled by `completed`.
MAY_HAVE_GAPS = ("catch", "landings", "effort", "fishing_mortality", *MASSES)
_REMEDIES = ("interpolate", "trim", "zero")


@dataclass(frozen=True)
class Reading(TableOptions):
    """How to read catch at age."""

    missing_catch: Annotated[str, OneOf("treatment of a missing catch", _REMEDIES)] | None = flag(
        None, "|".join(_REMEDIES), "Fill a missing catch from nearby years, drop years, or take 0."
    )


@dataclass(frozen=True)
class Block:
    """Values by year and age, with the title of their file. `gap` places a missing value."""

    name: str
    years: Array
    ages: Array
    values: Array
    title: str = ""
    warnings: tuple[str, ...] = ()
    gap: str = ""

    def on(self, years: Array, ages: Array) -> Array:
        """The values at other years and ages; NaN where there are none."""
        table = np.full((len(years), len(ages)), np.nan)
        wanted = np.ix_(np.isin(years, self.years), np.isin(ages, self.ages))
        table[wanted] = self.values[np.ix_(np.isin(self.years, years), np.isin(self.ages, ages))]
        return table

    def covering(self, years: Array, ages: Array) -> Array:
        """The values at the catch's years and ages, all of which must be there."""
        for kind, wanted, have in (("year", years, self.years), ("age", ages, self.ages)):
            if (absent := np.setdiff1d(wanted, have)).size:
                raise InputError(
                    f"{self.name}: it has no values for {kind} {absent[0]}, which the catch has."
                )
        return self.on(years, ages)


def at_age(quantity: str, block: Block, years: Array, ages: Array) -> Array:
    """A quantity at the catch's years and ages. Only fishing mortality may lack some of them."""
    if quantity == "fishing_mortality":
        return block.on(years, ages)
    values = block.covering(years, ages)
    return np.nan_to_num(values) if quantity in MASSES else values


def completed(catch: Block, remedy: str | None) -> Block:
    """The catch with no gaps, and a warning of what was done. With no remedy, gaps are refused."""
    gaps, years = np.isnan(catch.values), catch.years
    if not gaps.any():
        return catch
    ages = words.spans(catch.ages[gaps.any(axis=0)].tolist())
    where = (
        f"The catch is missing in {words.spans(years[gaps.any(axis=1)].tolist())}, at "
        f"{'age' if ages.isdecimal() else 'ages'} {ages}"
    )
    runs = np.split(np.arange(len(years)), np.flatnonzero(np.diff(gaps.any(axis=1))) + 1)
    whole = [run for run in runs if not gaps[run].any() and len(run) > 2]
    remedies = {}
    if not gaps.all(axis=0).any():
        remedies["interpolate"] = "fills each age in from the nearest years"
    if whole:
        remedies["trim"] = f"keeps only {words.spans(years[whole[-1]].tolist())}"
    if not gaps[-1].all():
        remedies["zero"] = "takes it that nothing was caught"
    if remedy not in remedies:
        ways = "".join(f" --missing-catch {name} {does}." for name, does in remedies.items())
        ways += " For a report, set missing_catch in a description." * bool(ways)
        raise InputError(
            f"{catch.gap} {where}. A VPA needs every catch, so enter an estimate.{ways}"
        )
    rows, values = whole[-1] if remedy == "trim" else slice(None), np.nan_to_num(catch.values)
    if remedy == "interpolate":
        known = zip(values.T, ~gaps.T, strict=True)
        values = np.column_stack([np.interp(years, years[at], age[at]) for age, at in known])
    warnings = (*catch.warnings, f"{where}. As asked, the analysis {remedies[remedy]}.")
    return replace(catch, years=years[rows], values=values[rows], warnings=warnings)
