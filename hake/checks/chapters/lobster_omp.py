"""Lobster OMP-2010: the area weights, the TACs that its limit fixes, and our Table 1."""

import numpy as np

from hake import procedures
from hake.checks.chapters import Values
from hake.checks.sampling import Sampled, percentile
from hake.core.arrays import Array
from hake.procedures.models.lobster.model import BASE_YEAR, PREVIOUS_TAC
from hake.procedures.models.lobster.parameters import VARIANTS
from hake.procedures.read.lobster import lobster_table
from hake.procedures.rules.lobster import AREAS, LAGS, area_weights
from hake.procedures.statistics import catch_variation

RULE = procedures.LobsterRule()
LEVELS = {"median": 50, "5th percentile": 5, "95th percentile": 95}
PAPERS_RUNS = 100
# In tonnes. Not in our sources: it equals the catch of 2004 and of 2005.
TAC_2007 = 382.0


def computed(stock: str, model: str) -> Values:
    return _weights() | _simulated() | _at_the_limits() | {("Results", "δ"): _delta()}


def _delta() -> Sampled:
    """The tuned δ. Its error is that of the median it is tuned on, over that median's slope."""
    model = procedures.lobster_model()
    tuned = procedures.tune(lambda d: RULE.set(delta=d), model, target=1.2, between=(-0.2, 0.2))
    low, high = (
        procedures.simulate(RULE.set(delta=tuned.value + step), model).statistics["biomass_ratio"]
        for step in (-0.01, 0.01)
    )
    median = percentile(tuned.simulation.statistics["biomass_ratio"].values, 50, PAPERS_RUNS)
    return Sampled(tuned.value, median.se * 0.02 / abs(high.median - low.median))


def _weights() -> Values:
    areas = lobster_table("areas")
    biomass, q = areas["exploitable_biomass_2010"], areas["catchability_2010"]
    shares = biomass / biomass.sum()
    # The paper carries the shares forward at two decimals.
    rows = {
        "Share of biomass": shares,
        "Share over q": shares.round(2) / q,
        "Weight λ": area_weights(q, shares.round(2)),
    }
    return {("Area weights", "Total biomass (t)"): biomass.sum()} | {
        ("Area weights", f"{name}, Area {area}"): value
        for name, values in rows.items()
        for area, value in enumerate(values, start=1)
    }


def _simulated() -> Values:
    """The published rule, with its published δ, on our five models."""
    values: Values = {}
    for case, variant in VARIANTS.items():
        result = procedures.simulate(RULE, procedures.lobster_model(case))
        found = {name: statistic.values for name, statistic in result.statistics.items()}
        depletion = result.depletion["lobster"]
        rows = {
            **{f"C ave {n}": found[f"average_catch_{n}"] for n in (7, 10)},
            **{f"V {n}": found[f"catch_variation_{n}"] for n in (7, 10)},
            "C ave 20": found["average_catch"],
            "V 20": found["catch_variation"],
            "B 2015/2006": found["biomass_ratio_10"],
            "B 2025/2006": found["biomass_ratio"],
            **{f"TAC {y}": result.at(result.tac, y) for y in (2011, 2012)},
            **{f"B {y}/K": result.at(depletion, y) for y in (2006, 2010, 2025)},
        }
        for row, runs in rows.items():
            for name, level in LEVELS.items():
                values["Table 1", f"{variant.title}: {row}, {name}"] = percentile(
                    runs, level, PAPERS_RUNS
                )
    return values


def _driven(previous: float, first_year: int, trends: list[float]) -> Array:
    """The TACs that the rule sets when, year after year, CPUE shows each of these trends."""
    tacs = [previous]
    for year, trend in enumerate(trends, start=first_year):
        cpue = dict.fromkeys(AREAS, np.exp(trend * np.arange(year - 1999)))
        tacs.append(float(RULE(procedures.Data.known(year, tacs[-1], 2000, cpue, LAGS))))
    return np.array(tacs[1:])


def _at_the_limits() -> Values:
    """The cells of Table 1 that need no model, because the rule was at its limit in every year."""
    fall, rise = -0.3, 0.3
    lowest = _driven(TAC_2007, 2008, [fall] * 5)
    highest = _driven(PREVIOUS_TAC, 2010, [fall] + [rise] * 5)
    catch = np.concatenate([lobster_table("catch")["catch"].loc[BASE_YEAR - 1 :], highest])
    sequence = {
        "TAC 2008 after a full cut": lowest[0],
        "TAC 2009 after full cuts": lowest[1],
        "TAC 2010 after full cuts": lowest[2],
        "TAC 2011 after full cuts": lowest[3],
        "TAC 2012 after full cuts": lowest[4],
        "TAC 2008, five models": lowest[0],
        "TAC 2009, five models": lowest[1],
        "TAC 2010, five models": highest[0],
        "TAC 2011 after a full rise": highest[1],
        "TAC 2012 after full rises": highest[2],
        "C ave 7 after full rises": catch[1:8].mean(),
        "C ave 10 after full rises": catch[1:11].mean(),
        "V 7 after full rises": catch_variation(catch[:8]).mean(),
        "V 10 after full rises": catch_variation(catch[:11]).mean(),
    }
    return {("Table 1, TAC sequence", name): value for name, value in sequence.items()}
