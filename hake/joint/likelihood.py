"""The negative log-likelihood (B13-B32), under NumPy or JAX.

Catchabilities and standard deviations that have closed forms are not parameters: they take
their best values at each evaluation.
"""

from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.joint import population
from hake.joint.design import Design, Samples
from hake.joint.model import History


class IndexTerms(NamedTuple):
    nll: Array  # this and the next two are by series
    log_q: Array
    log_gear_ratio: Array
    residual: Array  # this and the next are by sample
    sd: Array


class AgeTerms(NamedTuple):
    nll: Array
    sd: Array
    predicted: Array


def components(past: History, design: Design, xp: Any = np) -> Array:
    """Unweighted: each index, each age series, recruitment, and the penalty on untaken catch."""
    excess = xp.maximum(past.fishing.asked - population.HARVEST_LIMIT, 0.0)
    priors = [_recruitment(past, design, xp), design.catch_penalty * (excess**2).sum()]
    data = [index_terms(past, design, xp).nll, age_terms(past, design, xp).nll]
    return xp.concatenate([*data, xp.stack(priors)])


def _selected(past: History, design: Design, samples: Samples, xp: Any) -> Array:
    """The numbers that each sample's gear sees, before any of the year's fishing."""
    numbers = past.numbers[samples.year]
    timed = xp.where(samples.at_start[:, None, None], 1.0, xp.exp(-past.biology.M / 2))
    return numbers * timed * past.table[design.selectivities.row[samples.year, :, samples.gear]]


def index_terms(past: History, design: Design, xp: Any = np) -> IndexTerms:
    """CPUE and surveys (B21-B26).

    For a CPUE of several species, the two-zone model (B14-B20) reduces to 1 / I = Σ p / (q B),
    where p is each species' share of the fleet's catch. One species is the case p = 1.
    """
    data, samples = design.indices, design.indices.samples
    fished = past.fishing.fished[samples.year] * ~samples.at_start[:, None, None]
    biomass = (_selected(past, design, samples, xp) * (1 - fished / 2) * data.mass).sum(-1)
    seen = past.values[data.catchability_at] * biomass + (1 - samples.species)
    ratio = data.log_value + xp.log((data.catch_share / seen).sum(-1))

    # The variance is 1 for CPUE here, and is scaled by its closed form below.
    variance = data.sampling_variance + past.values[data.additional_variance_at]
    terms = xp.stack([xp.ones_like(ratio), data.new_gear, ratio, ratio * data.new_gear]) / variance
    total, new, weighted, new_weighted = terms @ samples.series.T
    prior = data.gear_sd**-2
    evidence = prior * data.gear_log_ratio + new_weighted - new * weighted / total
    gear = evidence / (prior + new * (total - new) / total)
    log_q = (weighted - new * gear) / total
    residual = ratio - log_q @ samples.series - data.new_gear * (gear @ samples.series)

    mean_square = samples.series @ residual**2 / samples.series.sum(-1)
    scale = xp.where(data.is_survey, 1.0, xp.maximum(mean_square, data.min_sd**2 + 1e-12))
    variance = variance * (scale @ samples.series)
    nll = samples.series @ (xp.log(variance) + residual**2 / variance) / 2
    nll = nll + prior * (gear - data.gear_log_ratio) ** 2 / 2
    return IndexTerms(nll, log_q, gear, residual, xp.sqrt(variance))


def age_terms(past: History, design: Design, xp: Any = np) -> AgeTerms:
    """Age compositions (B27-B31). A cell with no fish observed is left out."""
    data, samples = design.compositions, design.compositions.samples
    fleets = design.catch.shape[-1]
    mid_year_survey = (samples.gear >= fleets) & ~samples.at_start
    fished = past.fishing.fished[samples.year] * mid_year_survey[:, None, None]
    F = past.fishing.F[samples.year, :, xp.minimum(samples.gear, fleets - 1)]
    mix = samples.species * xp.where(data.by_catch[:, None], F, 1.0)
    numbers = (_selected(past, design, samples, xp) * (1 - fished / 2) * mix[..., None]).sum(-2)
    grouped = (numbers[..., None] * data.grouping).sum(-2)
    predicted = grouped / grouped.sum(-1, keepdims=True)

    used = data.observed > 0
    log_observed = xp.log(xp.where(used, data.observed, 1.0))
    squares = data.observed * (log_observed - xp.log(xp.where(used, predicted, 1.0))) ** 2
    count = samples.series @ used.sum(-1)
    variance = samples.series @ squares.sum(-1) / count + 1e-12
    nll = (count * (xp.log(variance) + 1) - samples.series @ log_observed.sum(-1)) / 2
    return AgeTerms(nll, xp.sqrt(variance), predicted)


def _recruitment(past: History, design: Design, xp: Any) -> Array:
    """B32 without its constant. The first residual has the stationary variance."""
    stocks = design.stocks
    residual = past.values[stocks.residual_at]
    rho = stocks.correlation * stocks.has_residual[:-1]
    innovation = (residual[1:] - rho * residual[:-1]) * stocks.has_residual[1:]
    variance = xp.where(stocks.recruitment_sd > 0, stocks.recruitment_sd**2, 1.0) * (1 - rho**2)
    return (innovation**2 / (2 * variance)).sum()
