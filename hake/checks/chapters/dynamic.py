"""The dynamic column of Andrew's Tables 8.1-8.8, and the tables of sections 8.2 and 8.4."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from hake.checks.chapters import Values
from hake.checks.chapters._chapter_8 import ROWS, average, in_tables, residual_tests, rows
from hake.checks.sampling import cv
from hake.core.settings import REPLICATES, SEED
from hake.production import Fit, fit, residuals
from hake.production.dynamic import in_effort_terms
from hake.production.dynamic.monte_carlo import simulate
from hake.production.peels import peel
from hake.production.read.loader import load

# Reconstructed: the first forecast is not stated, but a runs test's possible P values depend on
# the number of forecasts.
_FORECASTS = {"1.3+1.4": 15, "1.5": 15, "1.6": 20, "2.1+2.2": 11}


def computed(stock: str, model: str) -> Values:
    if not stock:
        return {("Section 8.2", name): value for name, value in _averages(model).items()}
    data = load(stock)
    best = fit(data, model)
    cells = _cells(stock, model) | {"data points": len(data.years)}
    cells |= residual_tests(best.indices[0].residuals, data.effort)
    found = in_tables(stock, model, {f"Dynamic: {name}": value for name, value in cells.items()})
    errors = peel(best, _FORECASTS[stock]).standardised_errors(0)
    found["Section 8.4", "Forecast errors: P, normal"] = residuals.chi_square_normality(errors, 1)
    found["Section 8.4", "Forecast errors: P, random"] = residuals.runs(errors, balanced=True)
    return found


def _cells(stock: str, model: str) -> dict[str, float]:
    best = fit(load(stock), model)
    found: dict[str, float] = {}
    for form in ("{}", "c.v. of {}"):
        values = in_effort_terms(best if form == "{}" else best.bootstrap())
        values |= {"r": values.get("r_thesis", values["r"])}
        numbers = {k: float(v) if form == "{}" else cv(v) for k, v in values.items()}
        found |= rows(numbers, form) | {form.format(k): numbers[k] for k in ("r", "q", "K")}
        found[form.format("y(mid-84)")] = numbers["mid_year_biomass"]
    pseudo = simulate(best.solution, REPLICATES, np.random.default_rng(SEED))
    found["c.v. of expected CPUE in 1984"] = cv(pseudo.series[0].observed[-1] ** 2)
    return found


@lru_cache(maxsize=32)  # every division's report averages over all four
def _spread(one: Fit) -> Mapping[str, float]:
    return one.bootstrap().cv


def _averages(model: str) -> dict[str, float]:
    def mean_cv(name: str, method: str = "dynamic") -> float:
        def one(stock: str, curve: str) -> float:
            spread = _spread(fit(load(stock), curve, method=method))
            return spread.get(f"{name}_thesis", spread[name])

        return average(one, model)

    def mean_fall(name: str, method: str, base: str) -> float:
        def one(stock: str, curve: str) -> float:
            new, old = (fit(load(stock), curve, method=m).raw[name] for m in (method, base))
            return 100 * (1 - new / old)

        return average(one)

    if model:
        names = ("msy", "quota_f01", "r", "K", "q")
        return {f"Mean c.v. of {ROWS.get(name, name)}": mean_cv(name) for name in names}
    found = {}
    for name in ("msy", "quota_f01"):
        for title, method in {"GFR": "gfr", "Dynamic": "dynamic"}.items():
            found[f"{title}: mean c.v. of {ROWS[name]} (%)"] = 100 * mean_cv(name, method)
        found[f"Mean fall in {ROWS[name]} from Gulland to dynamic (%)"] = mean_fall(
            name, "dynamic", "gulland"
        )
    for title, method in {"Gulland": "gulland", "dynamic": "dynamic"}.items():
        fall = mean_fall("sigma", method, "steady-state")
        found[f"Mean fall in sigma from steady state to {title} (%)"] = fall
    return found
