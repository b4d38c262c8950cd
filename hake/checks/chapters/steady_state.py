"""The equilibrium columns of Andrew's Tables 8.1-8.8, Table 8.10, and Appendix 4.3."""

import numpy as np

from hake.checks.chapters import Values
from hake.checks.chapters._chapter_8 import ROWS, in_tables, residual_tests, rows
from hake.checks.sampling import cv
from hake.production import fit
from hake.production.effort import steady_state_effort
from hake.production.equilibrium import Line
from hake.production.read.loader import load


def computed(stock: str, model: str) -> Values:
    data = load(stock)
    gfr, gulland = fit(data, model, method="gfr"), fit(data, model, method="gulland")
    steady = fit(data, model, method="steady-state")
    draws = {scheme: gfr.bootstrap(resample=scheme) for scheme in ("pairs", "residuals")}
    tests = residual_tests(gulland.residuals, gulland.effort)

    cells = rows(
        {name: cv(draws["residuals"][name]) for name in draws["residuals"].cv}, "GFR: c.v. of {}"
    )
    cells |= {f"Gulland: {name}": value for name, value in tests.items()}
    for name, one in {"GFR": gfr, "Gulland": gulland, "Steady state": steady}.items():
        cells |= rows(one.raw, f"{name}: {{}}") | {f"{name}: data points": len(one.years)}

    found = in_tables(stock, model, cells)
    for scheme, replicates in draws.items():
        for name in ("msy", "quota_f01"):
            found["Table 8.10", f"c.v. of {ROWS[name]}, resampling {scheme}"] = cv(replicates[name])

    rows_used = slice(*np.searchsorted(data.years, [1971, 1976]))
    steady_effort = steady_state_effort(data.effort, data.cpue, fit(data, model).q)
    cpue = data.cpue[rows_used]
    for name, effort in {"Apparent": data.effort, "Corrected": steady_effort}.items():
        line = Line.least_squares(model, effort[rows_used], cpue)
        found["Appendix 4.3", f"{name} MSY from 1971-75"] = line.quantities(cpue[-1])["msy"]
    return found
