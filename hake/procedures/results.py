"""The result of a simulation test."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.markup import list_html, literal, table_html
from hake.core.serialise import plain
from hake.procedures.data import Rule
from hake.procedures.models.base import Fishery
from hake.procedures.statistics import Risk, Statistic, performance


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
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
        return (*self.fishery.warnings, *([sentence] if short else []))

    def at(self, values: Array, year: int) -> Array:
        """One year's column of `tac`, `catch`, a biomass or a series."""
        return values[:, self.years.tolist().index(year)]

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
                "statistics": {
                    name: {"label": s.label, "median": s.median, "p5": s.p5, "p95": s.p95}
                    for name, s in self.statistics.items()
                },
                "risks": {name: risk._asdict() for name, risk in self.risks.items()},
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

    def __repr__(self) -> str:
        return f"<Simulation of {self.headline()}>"

    def _repr_html_(self) -> str:
        tables = table_html(self.table()) + table_html(self.risk_table(), {"Probability": ".1%"})
        return f"<p>{literal(self.headline())}</p>{tables}{list_html(self.warnings)}"
