"""The status and the advice under other assumptions. Every one uses the same rule."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hake.core.errors import InputError
from hake.production import methods
from hake.production.curves import CURVES
from hake.production.options import FREE, Options
from hake.production.population import Population
from hake.production.sheet.request import Timeline
from hake.production.sheet.scenarios import under_rule
from hake.production.state_space import influence
from hake.production.state_space.fit import StateSpaceFit, fit_state_space
from hake.production.state_space.priors import Belief
from hake.production.stock import Stock


class Alternative(NamedTuple):
    """The status is that of the fit's own last year. `remark` says why a number is weak or NaN."""

    name: str
    b_over_bmsy: float = np.nan
    f_over_fmsy: float = np.nan
    catch: float = np.nan
    remark: str = ""


def alternatives(
    stock: Stock, fit: StateSpaceFit, given: Mapping[str, Any], timeline: Timeline
) -> tuple[Alternative, ...]:
    """`stock` and `given` are what the fit was made from. Withheld advice stays withheld."""
    found, prior = [], _weightiest(fit, timeline)
    for way, sign in (("lower", -1), ("higher", 1)):
        name = f"Prior one s.d. {way}: {influence.title(fit.posterior, prior)}"
        moved = prior._replace(centre=prior.centre + sign * prior.sd)
        found.append(_state_space(name, fit.varied(moved=moved), timeline))
    for name, data, options in _refits(stock, fit):
        try:
            other = fit_state_space(data, options).seeded(fit.seed)
        except InputError:
            found.append(Alternative(name, remark="Too few data"))
        else:
            found.append(_state_space(name, other.varied(interim=fit.model.interim), timeline))
    found.append(_dynamic(stock, fit, given, timeline))
    return tuple(each._replace(catch=np.nan) if fit.withheld else each for each in found)


def _weightiest(fit: StateSpaceFit, timeline: Timeline) -> Belief:
    """The prior that most moves the catch, or else the biomass, to judge by reweighted draws."""
    catches, rank = under_rule(fit.draws, timeline).catch[0], fit.options.percentile / 100

    def effect(belief: Belief) -> tuple[float, float]:
        scores = belief.score(fit.posterior.quantity(belief))
        on_catch, on_biomass = (
            abs(influence.quantile(values, at, scores) - influence.quantile(values, at, -scores))
            for values, at in ((catches, rank), (fit.draws["b_over_bmsy"], 0.5))
        )
        return 0 if fit.withheld else on_catch, on_biomass

    return max(fit.model.beliefs, key=effect)


def _refits(stock: Stock, fit: StateSpaceFit) -> Iterator[tuple[str, Stock, Options]]:
    options = fit.options
    if options.priors or options.resilience:
        yield "Without the given priors", stock, replace(options, priors=(), resilience=None)
    other = "vague" if options.prior_set == "learned" else "learned"
    yield f"{other.capitalize()} priors", stock, replace(options, prior_set=other)
    if options.initial_depletion == FREE:
        priors = tuple(each for each in options.priors if each.parameter != "initial_depletion")
        unfished = replace(options, initial_depletion=1.0, priors=priors)
        yield f"Unfished in {fit.stock.years[0]}", stock, unfished
    for model in ("schaefer", "fox"):
        if model != options.model:
            yield f"{CURVES[model].title} curve", stock, _with_curve(fit, model)
    used = [series.index.name for series in fit.model.series]
    for name in used if len(used) > 1 else ():
        kept = tuple(index for index in stock.indices if index.name != name)
        yield f"Without “{name}”", replace(stock, indices=kept), options


def _with_curve(fit: StateSpaceFit, model: str) -> Options:
    """Each curve has its own r, so a prior on r is scaled to say the same about Fmsy."""
    ours, theirs = fit.population, Population(CURVES[model], rate=1.0, K=1.0)
    scale = float(ours.h_msy / ours.r * theirs.r / theirs.h_msy)
    priors = tuple(
        replace(prior, median=scale * prior.median) if prior.parameter == "r" else prior
        for prior in fit.options.priors
    )
    return replace(fit.options, model=model, shape="free", priors=priors)


def _state_space(name: str, fit: StateSpaceFit, timeline: Timeline) -> Alternative:
    if not fit.sampler["trusted"]:
        return Alternative(name, remark="Sampler not trusted")
    catch = np.percentile(under_rule(fit.draws, timeline).catch, fit.options.percentile)
    remark = "Too uncertain for advice" if fit.withheld else ""
    return Alternative(name, fit.raw["b_over_bmsy"], fit.raw["f_over_fmsy"], float(catch), remark)


def _dynamic(
    stock: Stock, fit: StateSpaceFit, given: Mapping[str, Any], timeline: Timeline
) -> Alternative:
    name, options = "Dynamic model", methods.taken("dynamic", given)
    if any(prior.parameter == "initial_depletion" for prior in fit.options.priors):
        options["initial_depletion"] = FREE
    try:
        other = methods.fit(stock, fit.options.model, **options)
    except InputError:
        return Alternative(name, remark="Cannot be fitted")
    if other.options.initial_depletion == 1:
        name += f", unfished in {other.stock.years[0]}"
    if other.withheld:
        return Alternative(name, remark="Not determined")
    draws: Any = other.bootstrap(seed=fit.seed)
    status = other.raw["b_over_bmsy"], other.raw["f_over_fmsy"]
    if np.isnan(draws.interval("b_over_bmsy")).any():
        return Alternative(name, *status, remark="Its replicates failed")
    catch = np.percentile(under_rule(draws, timeline).catch, fit.options.percentile)
    return Alternative(name, *status, float(catch))
