"""The 2006 hake OMP: its λ schedule, its limit on change and the TACs for 2007 and 2008."""

from hake import procedures
from hake.checks.chapters import Values
from hake.procedures.catalogue import HAKE_TAC_2006
from hake.resources import data_path


def computed(stock: str, model: str) -> Values:
    rule = procedures.HakeRule()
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
