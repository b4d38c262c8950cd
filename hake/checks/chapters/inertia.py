"""Lleonart, Salat & Roel (1985), Tables 2-15, and Andrew (1986), Table A5.1.1."""

from collections.abc import Mapping

import numpy as np

from hake import production
from hake.checks.chapters import Values
from hake.core.arrays import Array
from hake.production.equilibrium import EQUILIBRIUM_MODELS, Line
from hake.production.inertia import InertiaFit, fit_inertia
from hake.production.inertia_gulland import GullandFit, gulland_beside
from hake.production.options import Options
from hake.production.read.lleonart import DIVISIONS, lleonart_stock
from hake.production.read.loader import load

_RULES = {"msy": "MSY", "f01": "f0.1"}


def computed(stock: str, model: str) -> Values:
    fit = fit_inertia(lleonart_stock(stock), Options(model=model))
    gulland = gulland_beside(fit)
    if gulland is None:
        return {}
    first = 2 + 4 * DIVISIONS.index(stock) + 2 * EQUILIBRIUM_MODELS.index(model)
    dynamic = production.fit(load(stock), model)
    tables = {
        f"Table {first}": _gulland(gulland),
        f"Table {first + 1}": _inertia(fit),
        "Table 14": {
            "correlation of catch": _r(fit.effort * fit.cpue, fit.effort * fit.expected_cpue)
        },
        "Table 15": {
            "correlation of CPUE, Gulland": _r(gulland.cpue, gulland.expected_cpue),
            "correlation of CPUE, inertia": _r(fit.cpue, fit.expected_cpue),
        },
        "Table A5.1.1": {
            f"{name} quota for 1985, {method} model (kt)": result.estimates[f"quota_{rule}"] * to_kt
            for rule, name in _RULES.items()
            for method, result, to_kt in (("inertia", fit, 1e-3), ("dynamic", dynamic, 1))
        },
    }
    return {(table, name): v for table, cells in tables.items() for name, v in cells.items()}


def _r(observed: Array, expected: Array) -> float:
    return float(np.corrcoef(observed, expected)[0, 1])


def _gulland(fit: GullandFit) -> dict[str, float]:
    columns = {
        "mean effort": fit.mean_effort,
        "CPUE": fit.cpue,
        "estimated CPUE": fit.expected_cpue,
    }
    statistics = {"r": fit.correlation, "ss": fit.mean_square}
    return _by_year(fit.years, columns) | _foot(fit.line, fit.estimates, fit.cpue[-1]) | statistics


def _inertia(fit: InertiaFit) -> dict[str, float]:
    equilibrium = fit.line.cpue(fit.effort)
    columns = {
        "estimated catch": fit.effort * fit.expected_cpue,
        "equilibrium catch": fit.effort * equilibrium,
        "constant-CPUE catch": fit.effort * fit.previous_cpue,
        "CPUE": fit.cpue,
        "estimated CPUE": fit.expected_cpue,
        "equilibrium CPUE": equilibrium,
        "previous year's CPUE": fit.previous_cpue,
    }
    statistics = {"r": fit.correlation, "ss": fit.mean_square, "inertia": fit.estimates["inertia"]}
    return _by_year(fit.years, columns) | _foot(fit.line, fit.estimates, fit.cpue[-1]) | statistics


def _by_year(years: Array, columns: Mapping[str, Array]) -> dict[str, float]:
    return {
        f"{name} in {year}": value
        for name, values in columns.items()
        for year, value in zip(years, values, strict=True)
    }


def _foot(line: Line, estimates: Mapping[str, float], last_cpue: float) -> dict[str, float]:
    found = {"a": line.alpha, "b": -line.beta}
    for rule, name in _RULES.items():
        effort = estimates[f"effort_{rule}"]
        found[f"effort at {name}"] = effort
        found[f"equilibrium catch at {name}"] = effort * line.cpue(effort)
        found[f"constant-CPUE catch at {name}"] = effort * last_cpue
        found[f"TAC at {name}"] = estimates[f"quota_{rule}"]
    return found
