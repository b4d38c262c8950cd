"""Andrew's Tables 10.1-10.7, and the results in the text of chapters 10 and 11."""

from functools import lru_cache
from typing import Any

import numpy as np

from hake.checks.chapters import Values
from hake.checks.chapters._chapter_8 import ROWS, average
from hake.checks.sampling import cv
from hake.production import DynamicDraws, DynamicFit, fit
from hake.production.economics import break_even_cpue, clark_optimum
from hake.production.extensions import tabulated
from hake.production.read.builtin import BUILT_IN
from hake.production.read.loader import load
from hake.production.results import limits

SHEPHERD_SHAPES = {"1.5": (0.3, 0.5, 1.0, 4.0)}
_START_ROWS = {"initial_depletion": "y1/K", "K": "K"} | {
    name: ROWS[name] for name in ("msy", "quota_f01", "depletion")
}
_SHAPE_ROWS = ROWS | {
    "shape": "p",
    "b_msy_over_k": "yMSY/K",
    "mid_year_biomass": "y(mid-84)",
    "b_f01": "y0.1",
    "b_over_b_f01": "y*/y0.1",
    "second_quota_f01": "Q0.1(86)",
}
_COMPARED = ("y*/y0.1", "Q0.1(85)")


def computed(stock: str, model: str) -> Values:
    if not stock:
        return _shepherd_against(model) if model else _over_all_cases()
    if not model:
        return _shepherd(stock)
    found = _initial_depletion(stock, model) | (_lag_and_gain(model) if stock == "1.6" else {})
    return found | {("Section 11.2", "y*/y0.1"): _terms(fit(load(stock), model))["y*/y0.1"]}


def _initial_depletion(stock: str, model: str) -> Values:
    data, table, found = load(stock), f"Table 10.{BUILT_IN.index(stock) + 1}", {}
    columns = {"y1 = K": fit(data, model)} | {
        f"y1 free, from {year}": fit(data, model, initial_depletion="free", first_year=year)
        for year in data.years[:6]
    }
    with_cv = (0, 1, 6 if stock == "2.1+2.2" else 3)
    for position, (column, one) in enumerate(columns.items()):
        for name in _START_ROWS.keys() & one.raw.keys():
            found[table, f"{column}: {_START_ROWS[name]}"] = one.raw[name]
            if position in with_cv:
                found[table, f"{column}: c.v. of {_START_ROWS[name]}"] = cv(one.bootstrap()[name])
    free = fit(data, model, initial_depletion="free", first_year=data.years[0])
    start = free.raw["initial_depletion"], free.bootstrap()["initial_depletion"]
    return found | _with_spread("Section 10.5", "y1/K", *start)


def _with_spread(table: str, name: str, value: float, replicates: Any) -> Values:
    low, high = limits(replicates)
    cells = {name: value, f"c.v. of {name}": cv(replicates)}
    cells |= {f"Lower 95% limit of {name}": low, f"Upper 95% limit of {name}": high}
    return {(table, quantity): number for quantity, number in cells.items()}


def _lag_and_gain(model: str) -> Values:
    data, found = load("1.6"), {}
    cases: dict[str, dict[str, Any]] = {"a lag of 0.9 years": {"lag": 0.9}}
    for gain, since in ((4, 1974), (3, 1964), (6, 1964)):
        cases[f"a gain of {gain}% a year since {since}"] = {
            "efficiency_gain": gain,
            "efficiency_from": since,
        }
    for case, options in cases.items():
        for name in ("msy", "quota_f01"):
            ratio = fit(data, model, **options).raw[name] / fit(data, model).raw[name]
            found["Section 10.4", f"Change in {ROWS[name]} with {case} (%)"] = 100 * (ratio - 1)
    return found


def _terms(source: DynamicFit | DynamicDraws) -> dict[str, Any]:
    """Estimates under the row names of Tables 10.5-10.7."""
    values = tabulated(source)
    return {_SHAPE_ROWS.get(name, name): value for name, value in values.items()} | {
        "q × 1000": 1000 * values["q"]
    }


def _shepherd(stock: str) -> Values:
    data, table = load(stock), f"Table 10.{BUILT_IN.index(stock) + 5}"
    found: Values = {}
    for shape in SHEPHERD_SHAPES.get(stock, (0.3, 0.5, 1.0, 2.0)):
        terms = _terms(fit(data, "shepherd", shape=shape))
        found |= {(table, f"p = {shape:g}: {name}"): value for name, value in terms.items()}
    best = fit(data, "shepherd")
    terms, replicates = _terms(best), _terms(best.bootstrap())
    for name, value in terms.items():
        found[table, f"p free: {name}"] = value
        found[table, f"p free: c.v. of {name}"] = cv(replicates[name])
    for name in ("p", "yMSY/K", "y*/y0.1"):
        found |= _with_spread("Section 10.6", f"Shepherd {name}", terms[name], replicates[name])
    return found


@lru_cache(maxsize=32)  # every division's report averages over all four
def _spread(one: DynamicFit) -> dict[str, float]:
    terms = _terms(one.bootstrap())
    return {name: cv(terms[name]) for name in _COMPARED}


def _shepherd_against(model: str) -> Values:
    found = {}
    for name in _COMPARED:

        def gain(stock: str, curve: str, name: str = name) -> float:
            new, old = (_terms(fit(load(stock), m))[name] for m in ("shepherd", curve))
            return 100 * (new / old - 1)

        def cv_gain(stock: str, curve: str, name: str = name) -> float:
            new, old = (_spread(fit(load(stock), m))[name] for m in ("shepherd", curve))
            return 100 * (new / old - 1)

        for what, rise in {name: gain, f"the c.v. of {name}": cv_gain}.items():
            quantity = f"Mean rise in {what} with Shepherd's curve (%)"
            found["Section 10.6", quantity] = average(rise, model)
    return found


def _over_all_cases() -> Values:
    indices = []
    for stock in BUILT_IN:
        for model in ("schaefer", "fox"):
            best = fit(load(stock), model)
            optimum = clark_optimum(best, 0.05, break_even_cpue(best))
            indices.append(float(best.population.marginal_yield(optimum)))
    shapes = np.array([fit(load(stock), "flat-topped").raw["shape"] for stock in BUILT_IN])
    return {
        ("Section 11.2", "Lowest marginal yield at Clark's optimum"): min(indices),
        ("Section 11.2", "Highest marginal yield at Clark's optimum"): max(indices),
        ("Section 11.3", "Divisions with mu above 2"): float((shapes > 2).sum()),
    }
