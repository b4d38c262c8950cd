"""The 2006 hake OMP: its λ schedule, its TACs on the real indices, and its closed loop."""

import numpy as np

from hake import procedures
from hake.checks.chapters import Values
from hake.checks.sampling import Sampled, percentile
from hake.core.arrays import Array
from hake.procedures.catalogue import HAKE_TAC_2006
from hake.procedures.rules.hake import SPECIES
from hake.resources import data_path


def computed(stock: str, model: str) -> Values:
    rule = procedures.HakeRule()
    return _applied(rule) | _simulated(rule)


def _applied(rule: procedures.HakeRule) -> Values:
    indices = data_path("procedures", "hake-2008.csv")
    advice = procedures.tac(rule, indices, year=2007, previous_tac=HAKE_TAC_2006)
    second = procedures.tac(rule, indices, year=2008, previous_tac=advice.tac)
    values = {
        ("The record", "TAC for 2008 (t)"): 1000 * second.tac,
        ("Application for 2007", "TAC for 2007 (t)"): 1000 * advice.tac,
        ("Equation 5", "Largest change, as a fraction of the last TAC"): (
            1 - advice.tac / advice.previous_tac
        ),
    }
    for trend, slope in (("rising", 0.1), ("falling", -0.1)):
        start, following, joined, late = rule.responsiveness([2006, 2007, 2016, 2030], slope)
        values |= {
            ("Equation 4", f"λ in 2006, {trend} trend"): start,
            ("Equation 4", f"Yearly change in λ, {trend} trend"): following - start,
            ("Equation 4", f"λ in 2016, {trend} trend"): joined,
            ("Equation 4", f"λ after 2016, {trend} trend"): late,
        }
    return values


def _simulated(rule: procedures.HakeRule) -> Values:
    """On the reference set. A 21st year gives the biomass that 20 TACs leave."""
    result = procedures.simulate(rule, years=21)
    at, depletion = result.at, result.depletion["paradoxus"]
    cpue = {name: result.series[f"cpue_{name}"] for name in SPECIES}
    both = np.sum(list(cpue.values()), axis=0)
    forecasts = {"TAC for 2008 (t), forecast from 2006": 1000 * at(result.tac, 2008)} | {
        f"{name.capitalize()} CPUE in {year} (kg/min)": at(cpue[name], year)
        for name in SPECIES
        for year in (2006, 2007)
    }
    return {
        ("Tuning", "Median paradoxus B/K after 20 years"): _median(at(depletion, 2027)),
        ("Tuning", "Median CPUE in 2016 over 2006"): _median(at(both, 2016) / at(both, 2006)),
        ("Later assessments", "Paradoxus B/K in 2006"): _median(at(depletion, 2006)),
        ("Later assessments", "Paradoxus B/K in 2007"): _median(at(depletion, 2007)),
    } | {
        # What happened is like one more run, so its standard error is the spread of the runs.
        ("The record", name): Sampled(np.median(runs), runs.std())
        for name, runs in forecasts.items()
    }


def _median(runs: Array) -> Sampled:
    """We do not know how many runs the authors had, and allow for as many as ours."""
    return percentile(runs, 50, len(runs))
