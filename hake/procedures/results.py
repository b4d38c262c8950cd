"""The result of a simulation test, alone and beside others."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.markup import Listing
from hake.core.result import Bullets, Part, Result, Warnings
from hake.core.serialise import plain
from hake.procedures.data import Rule
from hake.procedures.models.base import Fishery
from hake.procedures.statistics import Risk, Statistic, performance


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Result):
    """Every run of one rule on one operating model. Arrays are (runs, years), past included.

    tac: what the rule set; NaN in the past, but for the last TAC before it took over.
    catch: what was taken, which is less than the TAC when the stock could not give it.
    biomass: the truth at the start of each year, by stock.
    unfished: each run's K, by stock.
    series: the observations, by name.
    """

    rule: Rule
    fishery: Fishery
    seed: int
    years: Array
    tac: Array
    catch: Array
    biomass: Mapping[str, Array]
    unfished: Mapping[str, Array]
    series: Mapping[str, Array]

    @cached_property
    def _performance(self) -> tuple[dict[str, Statistic], dict[str, Risk]]:
        return performance(self.fishery, self.years, self.tac, self.catch, self.depletion)

    @property
    def depletion(self) -> dict[str, Array]:
        """Biomass over K, by stock."""
        return {name: b / self.unfished[name][:, None] for name, b in self.biomass.items()}

    @property
    def statistics(self) -> dict[str, Statistic]:
        """Average catch, catch variation and biomass ratios, by name."""
        return dict(self._performance[0])

    @property
    def risks(self) -> dict[str, Risk]:
        return dict(self._performance[1])

    @property
    def rule_name(self) -> str:
        return str(getattr(self.rule, "name", None) or getattr(self.rule, "__name__", "rule"))

    @property
    def warnings(self) -> tuple[str, ...]:
        short = self.risks["shortfall"].probability
        runs = len(self.tac)
        sentence = (
            f"In {round(short * runs)} of {words.counted(runs, 'simulation')} the stock could not "
            "give the whole TAC in some year. The catch statistics count only what was taken."
        )
        return (
            *self.fishery.warnings,
            *([sentence] if short else []),
            *getattr(self.rule, "caveats", ()),
        )

    def at(self, values: Array, year: int) -> Array:
        """One year's column of `tac`, `catch`, a biomass or a series."""
        return values[:, self.years.tolist().index(year)]

    def by_member(self) -> dict[str, "Simulation"]:
        """The runs of each member of a reference set. Any other model has no members."""
        members, alone = self.fishery.members, replace(self.fishery, members=())

        def part(first: int) -> Simulation:
            runs = slice(first, None, len(members))
            arrays = ({k: v[runs] for k, v in d.items()} for d in by_name)
            tac, catch = self.tac[runs], self.catch[runs]
            return Simulation(self.rule, alone, self.seed, self.years, tac, catch, *arrays)

        by_name = self.biomass, self.unfished, self.series
        return {name: part(i) for i, name in enumerate(members[: len(self.tac)])}

    def table(self) -> pd.DataFrame:
        """Each statistic's median and 5th and 95th percentiles."""
        rows = [(s.label, s.median, s.p5, s.p95) for s in self.statistics.values()]
        return pd.DataFrame(
            rows, columns=["Statistic", "Median", "5th percentile", "95th percentile"]
        )

    def risk_table(self) -> pd.DataFrame:
        return pd.DataFrame(list(self.risks.values()), columns=["Event", "Probability"])

    def headline(self) -> str:
        return (
            f"{self.rule_name} on {self.fishery.name}: "
            f"{words.counted(len(self.tac), 'simulation')} of {self.fishery.first_year} to "
            f"{self.years[-1]}, seed {self.seed}."
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake simulate`."""
        future = self.years >= self.fishery.first_year

        def fan(values: Array) -> dict[str, Array]:
            levels = np.percentile(values[:, future], [50, 5, 95], axis=0)
            return dict(zip(("median", "p5", "p95"), levels, strict=True))

        return plain(
            {
                "rule": self.rule_name,
                "parameters": getattr(self.rule, "parameters", {}),
                "operating_model": self.fishery.name,
                "unit": self.fishery.unit,
                "simulations": len(self.tac),
                "seed": self.seed,
                **self._outcomes(),
                "members": {name: one._outcomes() for name, one in self.by_member().items()},
                "trajectories": {
                    "years": self.years[future],
                    "tac": fan(self.tac),
                    "catch": fan(self.catch),
                    "biomass": {name: fan(values) for name, values in self.biomass.items()},
                },
                "assumptions": self.fishery.assumptions,
                "warnings": self.warnings,
            }
        )

    def _outcomes(self) -> dict[str, Any]:
        statistics = {
            name: {"label": s.label, "median": s.median, "p5": s.p5, "p95": s.p95}
            for name, s in self.statistics.items()
        }
        risks = {name: risk._asdict() for name, risk in self.risks.items()}
        return {"statistics": statistics, "risks": risks}

    def _label(self) -> str:
        return f"Simulation of {self.headline()}"

    def _parts(self) -> Iterator[Part]:
        yield Warnings(self.warnings)
        yield Listing(self.headline(), self.table())
        yield Listing("", self.risk_table(), formats={"Probability": ".1%"})
        if members := self.by_member():
            keys = "average_catch", "initial_depletion", "depletion"
            table = side_by_side(members, keys, ["depleted"]).rename_axis("Member")
            yield Listing("By member: medians, with [5th; 95th] percentiles", table)
        title = f"B is {self.fishery.biomass_name} at the start of the year. The model assumes:"
        yield Bullets(title, self.fishery.assumptions)


# What a catch is traded against: a statistic, the level of it that matters, and that in words.
COSTS = (
    ("biomass_ratio", "median", "Median"),
    ("lowest_biomass_ratio", "p5", "5th percentile"),
    ("catch_variation", "median", "Median"),
)


def side_by_side(
    simulations: Mapping[str, Simulation], statistics: Iterable[str], risks: Iterable[str] = ()
) -> pd.DataFrame:
    """A row for each simulation: medians with [5th; 95th] percentiles, then probabilities."""
    statistics, risks = list(statistics), list(risks)
    rows = {
        name: {result.statistics[key].label: str(result.statistics[key]) for key in statistics}
        | {
            f"Risk that {result.risks[key].label}": words.percent(result.risks[key].probability)
            for key in risks
        }
        for name, result in simulations.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def at_equal_catch(families: Mapping[str, Sequence[Simulation]], catch: float) -> pd.DataFrame:
    """What each family of rules pays for one median average catch, by interpolation.

    Each family runs from cautious to bold. One that never reaches the catch gets NaN.
    """
    rows = {}
    for name, results in families.items():
        catches = [result.statistics["average_catch"].median for result in results]
        rising = slice(int(np.argmax(catches)) + 1)
        rows[name] = {
            f"{results[0].statistics[key].label}: {title.lower()}": np.interp(
                catch,
                catches[rising],
                [getattr(result.statistics[key], level) for result in results[rising]],
                left=np.nan,
                right=np.nan,
            )
            for key, level, title in COSTS
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Rule")
