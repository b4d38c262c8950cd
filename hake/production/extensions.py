"""Tools for comparing a fit with its extensions (Andrew 1986, chapters 10 and 11)."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from hake.core.arrays import Array
from hake.production.advice import f01
from hake.production.dynamic import DynamicDraws, DynamicFit, in_effort_terms
from hake.production.dynamic.anchored import Optima
from hake.production.dynamic.search import deviance_at
from hake.production.dynamic.solutions import Solutions


def f_test(simple: DynamicFit, extended: DynamicFit) -> float:
    """The P value for the extra parameters of a nested model. It assumes independent residuals."""
    extra = extended.parameter_count - simple.parameter_count
    if extra < 1 or not extended.converged:
        return np.nan
    count = sum(np.isfinite(index.residuals).sum() for index in extended.indices)
    freedom = count - extended.parameter_count
    gain = np.expm1(max(simple.deviance - extended.deviance, 0) / count)
    return float(stats.f.sf(gain * freedom / extra, extra, freedom))


def aic_change(base: DynamicFit, other: DynamicFit) -> float:
    """The other fit's AIC less the base's. NaN if they do not weight the same observations."""
    pairs = zip_longest(base.solution.data.series, other.solution.data.series)
    same = all(a and b and np.array_equal(a.weight, b.weight) for a, b in pairs)
    if other.failure or not same:
        return np.nan
    return other.deviance - base.deviance + 2 * (other.parameter_count - base.parameter_count)


def comparable_sigma(base: DynamicFit, other: DynamicFit) -> float:
    """The other fit's residual s.d. for the base's first index, or NaN if it has none."""
    return other.estimates["sigma"] if other.indices[0].name == base.indices[0].name else np.nan


def tabulated(source: DynamicFit | DynamicDraws) -> dict[str, Any]:
    """The estimates, with the other rows of the thesis's Tables 10.5-10.7."""
    values, population = in_effort_terms(source), source.population
    following, _ = population.step(list(source.biomass), values["quota_f01"])
    return values | {
        "shape": population.shape,
        "b_msy_over_k": values["b_msy"] / values["K"],
        "b_f01": population.b_f01,
        "b_over_b_f01": values["biomass"] / population.b_f01,
        "second_quota_f01": f01(population, (values["biomass"] + following) / 2, 1),
    }


def shape_table(fits: Mapping[str, DynamicFit]) -> pd.DataFrame:
    """Fits side by side, laid out as in Tables 10.5-10.7, with NaN for what is not supported."""
    rows = [
        "shape",
        "r",
        "q",
        "K",
        "effort_msy",
        "effort_f01",
        "depletion",
        "b_over_bmsy",
        "b_msy_over_k",
        "mid_year_biomass",
        "b_f01",
        "msy",
        "quota_steady_state",
        "quota_msy",
        "quota_f01",
        "second_quota_f01",
        "sigma",
    ]
    columns = {}
    for name, fit in fits.items():
        values = tabulated(fit)
        columns[name] = {fit.label(k): float(values[k]) if fit.shows(k) else np.nan for k in rows}
    return pd.DataFrame(columns).rename_axis("Quantity")


def observed_production(fit: DynamicFit) -> tuple[Array, Array]:
    """Biomass and its surplus production, were the first index exact (Appendix 10.2)."""
    index = fit.indices[0]
    seen = index.observed / index.expected * fit.solution.model.exposed(fit.biomass)
    if fit.options.index_timing == "mid":
        biomass, catch = (seen[:-1] + seen[1:]) / 2, fit.stock.catch[1:-1]
    else:
        biomass, catch = seen, fit.stock.catch[:-1]
    return biomass[:-1], np.diff(biomass) / fit.options.catch_discount + catch


def evaluate_at(fit: DynamicFit, **values: float) -> DynamicFit:
    """The fit with estimated parameters, such as r and K, set by hand. Only q is refitted."""
    best = fit.solution
    points = best.minima.points.copy()
    for name, value in values.items():
        points[list(best.model.parameters).index(name)] += np.log(value / fit.raw[name])
    deviance = deviance_at(best.data, points, np.arange(1))
    moved = Optima.unanchored(replace(best.minima, points=points, deviance=deviance), best.data)
    return replace(fit, solution=Solutions(best.data, moved))
