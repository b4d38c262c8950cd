"""Performance statistics, defined as in Johnston and Butterworth (2010), and measures of risk."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hake import words
from hake.core.arrays import Array, frozen
from hake.procedures.models.base import Fishery
from hake.summary import Fact

# Biomass below this fraction of K counts as depleted.
LIMIT = 0.2
# Catch this far short of the TAC is more than rounding.
SHORT = 1e-6


@dataclass(frozen=True, eq=False)
class Statistic:
    """One value for each run, and their median and 5th and 95th percentiles."""

    label: str
    values: Array
    median: float
    p5: float
    p95: float

    @classmethod
    def of(cls, label: str, values: Array) -> "Statistic":
        return cls(label, frozen(values), *np.percentile(values, [50, 5, 95]).tolist())

    def fact(self) -> Fact:
        """For a report's summary."""
        spread = f"median; 90% of runs {words.span(self.p5, self.p95)}"
        return Fact(self.label, words.number(self.median), spread)

    def __repr__(self) -> str:
        return f"<{self.label}: {self}>"

    def __str__(self) -> str:
        """The median, and the percentiles in brackets if they differ."""
        median, low, high = (words.number(x) for x in (self.median, self.p5, self.p95))
        return median if low == high else f"{median} [{low}; {high}]"


class Risk(NamedTuple):
    """The fraction of runs in which something bad happens."""

    label: str
    probability: float


def catch_variation(catch: Array) -> Array:
    """Each year's change in catch as a percentage of the year before. Reopening counts as 100%."""
    change, before = np.abs(np.diff(catch)), catch[..., :-1]
    return 100 * np.divide(change, before, out=np.sign(change), where=before > 0)


def performance(
    fishery: Fishery, years: Array, tac: Array, catch: Array, depletions: Mapping[str, Array]
) -> tuple[dict[str, Statistic], dict[str, Risk]]:
    """Statistics and risks from the base year to the last. Biomass is at the start of a year."""
    base_year, last = fishery.base_year or fishery.first_year, int(years[-1])
    base, ruled = base_year - years[0], fishery.first_year - years[0]
    ends = {f"_{n}": base_year + n - 1 for n in fishery.periods if base_year + n - 1 < last}
    ends[""] = last
    values: dict[str, tuple[str, Array]] = {}
    for suffix, end in ends.items():
        label = words.labelled(f"Average catch, {base_year}–{end}", fishery.unit)
        values[f"average_catch{suffix}"] = label, catch[:, base : end - years[0] + 1].mean(axis=1)
    for suffix, end in ends.items():
        changes = catch_variation(catch[:, base - 1 : end - years[0] + 1])
        label = f"Catch variation, {base_year}–{end} (%)"
        values[f"catch_variation{suffix}"] = label, changes.mean(axis=1)

    untaken = tac[:, ruled:] - catch[:, ruled:]
    untaken = np.where(untaken > SHORT * tac[:, ruled:], untaken, 0).sum(axis=1)
    granted = np.maximum(tac[:, ruled:].sum(axis=1), 1e-300)
    values["shortfall"] = "TAC that could not be caught (%)", 100 * untaken / granted
    events = {"shortfall": ("The stock cannot give the TAC in some year", untaken > 0)}

    for position, (name, depletion) in enumerate(depletions.items()):
        key, of = f"_{name}" if position else "", f", {name}" if len(depletions) > 1 else ""
        ratio = depletion / depletion[:, [base]]
        for suffix, end in ends.items():
            label = f"B{end}/B{base_year}{of}"
            values[f"biomass_ratio{suffix}{key}"] = label, ratio[:, end - years[0]]
        lowest = ratio[:, ruled + 1 :].min(axis=1)
        values |= {
            f"initial_depletion{key}": (f"B{base_year}/K{of}", depletion[:, base]),
            f"depletion{key}": (f"B{last}/K{of}", depletion[:, -1]),
            f"lowest_biomass_ratio{key}": (f"Lowest future B/B{base_year}{of}", lowest),
        }
        events |= {
            f"decline{key}": (f"B{last} is below B{base_year}{of}", ratio[:, -1] < 1),
            f"halving{key}": (f"B falls below half of B{base_year} in some year{of}", lowest < 0.5),
            f"depleted{key}": (f"B{last} is below {LIMIT:.0%} of K{of}", depletion[:, -1] < LIMIT),
        }
    return (
        {name: Statistic.of(*entry) for name, entry in values.items()},
        {name: Risk(label, float(hit.mean())) for name, (label, hit) in events.items()},
    )
