"""Reasons to distrust a dynamic fit, as sentences, from the gravest to the slightest."""

import numpy as np

from hake import words
from hake.production import screening
from hake.production.curves import CURVES
from hake.production.dynamic.model import FEWEST_VALUES, K_RANGE, LOWEST_RATE, Model
from hake.production.dynamic.search import search
from hake.production.dynamic.solutions import CHANGES, Solutions
from hake.production.labels import label
from hake.production.options import FREE
from hake.production.stock import later_warnings

# The 95% point of chi-square with one degree of freedom.
CHI_SQUARE_95 = 3.841
# A one-way decline must fix r to the thesis's "acceptable" c.v. (section 1.3) to carry advice.
_ONE_WAY_ERROR = 0.2
_LEAD = "The data cannot determine this model, so no advice is given:"


def failure(best: Solutions) -> str:
    """Why the point where the search stopped is no estimate."""
    rate, size = best.at_bound("r")[0], best.at_bound("K")[0]
    if size > 0:
        cause = (
            f"K runs to its upper bound, {K_RANGE[1]:g} times the largest catch, because the index "
            "shows no response to the catches"
        )
    elif rate < 0:
        cause = "r runs to its lower bound, because the index fits best with no growth at all"
    elif best.at_bound("initial_depletion")[0] < 0:
        cause = "the initial depletion runs to its lower bound, so nothing limits K or MSY"
    elif changes := [name for name in CHANGES if best.at_bound(name)[0]]:
        cause = f"the parameter {words.listed(changes)} runs to a bound"
    elif best.unbounded[0]:
        cause = (
            f"{'K runs to its lower' if size else 'r runs to its upper'} bound, because the index "
            "fits best if the stock rebounds faster than a yearly model allows"
        )
    elif best.collapsed[0]:
        cause = "the best-fitting stock dies out before it has given the recorded catches"
    elif not best.minima.converged[0]:
        return (
            "The search did not converge, so no advice is given. That is a limit of the search, "
            f"and need not be a fault of the data. {_remedy(best.model)}"
        )
    else:
        return ""
    return f"{_LEAD} {cause}. {_remedy(best.model)}"


def undetermined(best: Solutions) -> str:
    """Why an estimate exists but cannot carry advice."""
    unaided = not any(prior.parameter in ("r", "K") for prior in best.model.options.priors)
    if unaided and is_one_way(best) and best.log_standard_errors.get("r", 0) > _ONE_WAY_ERROR:
        cause = (
            "the stock has only been seen in a one-way decline, which cannot tell its growth from "
            "the removal of the standing stock"
        )
        return f"{_LEAD} {cause}. {_remedy(best.model)}"
    extremes = {
        f"a stock that hardly grows (r = {LOWEST_RATE})": {"r": LOWEST_RATE},
        "a stock so large that the catches do not matter": {"K": K_RANGE[1]},
    }
    for extreme, hold in extremes.items():
        if search(best.data, hold).deviance[0] - best.minima.deviance[0] < CHI_SQUARE_95:
            cause = f"{extreme} fits as well as the estimate, at the 5% level"
            return f"{_LEAD} {cause}. {_remedy(best.model)}"
    return ""


def is_one_way(best: Solutions) -> bool:
    """Whether the fitted stock fell while it was observed, and never regained 5% of its low."""
    rows = np.concatenate([series.rows for series in best.data.series])
    biomass = best.biomass[rows.min() : rows.max() + 2, 0]
    recovery = (biomass / np.minimum.accumulate(biomass)).max()
    return bool(recovery < 1.05 and biomass[-1] < 0.9 * biomass[0])


def _remedy(model: Model) -> str:
    options = model.options
    remedies = ["more years of data"]
    if not options.priors:
        remedies.insert(0, "a prior on r or K")
    if options.initial_depletion != FREE:
        remedies.insert(0, "a free initial depletion, if fishing began before the data")
    if "shape" in model.parameters:
        remedies.insert(0, "a fixed shape")
    return f"What may help: {'; '.join(remedies)}."


def about_estimates(best: Solutions) -> tuple[str, ...]:
    model, values = best.model, {name: value[0] for name, value in best.quantities.items()}
    found = []
    for name in model.parameters:
        if side := best.at_bound(name)[0]:
            reason = (
                "Shepherd's curve hardly depends on r when r is far above M"
                if name == "r"
                else "the bound, and not the data, sets its value"
            )
            found.append(
                f"{label(name, model.stock)} is at its {'upper' if side > 0 else 'lower'} bound "
                f"of {words.number(values[name])}: {reason}."
            )
    if is_one_way(best):
        found.append(
            "The stock has only been seen falling. With no recovery in the data, r and MSY rest on "
            "the assumed shape of the production curve."
        )
    weights = [
        (s.weight / m.variance).sum() for s, m in zip(best.data.series, best.matches, strict=True)
    ]
    if (
        len(weights) > 2
        and model.options.likelihood == "lognormal"
        and max(weights) > 2.5 * np.mean(weights)
    ):
        found.append(
            f"Of the {len(weights)} indices, '{model.indices[np.argmax(weights)].name}' carries "
            f"{max(weights) / sum(weights):.0%} of the weight, because it fits the most closely. "
            "Try the fit without it."
        )
    if values.get("initial_depletion", 0) > 1.2:
        found.append(
            f"The stock is estimated to start at {values['initial_depletion']:.2f} times K, which "
            "usually means that early index values overstate the biomass. max_initial_depletion "
            "caps it."
        )
    if values["h_msy"] > 0.5:
        found.append(
            f"Fmsy is estimated at {values['h_msy']:.2f} of the biomass a year, which suits only a "
            "short-lived species. The fit may be taking good and bad years for fast growth: try a "
            "prior on r, or the state-space method."
        )
    if values["depletion"] < 0.1:
        found.append(
            f"The stock is at {words.percent(values['depletion'])} of K. The f0.1 quota takes the "
            "same fraction of a stock however depleted it is, so it is no rebuilding plan."
        )
    if values["quota_f01"] > 1.1 * values["msy"]:
        found.append(
            f"The f0.1 quota is {values['quota_f01'] / values['msy']:.1f} times MSY. It fishes "
            "down a stock that is estimated to be large, and cannot be kept up."
        )
    if values["quota_f01"] > model.stock.catch.max():
        found.append("The f0.1 quota is above any catch on record, so it is an extrapolation.")
    return tuple(found)


def about_data(model: Model) -> tuple[str, ...]:
    """Data that the fit leaves out or fills in."""
    stock, options, found = model.stock, model.options, []
    for index in stock.indices:
        present, usable = np.isfinite(index.values), model.usable(index)
        if index not in model.indices:
            found.append(
                f"The index '{index.name}' is left out: it has fewer than {FEWEST_VALUES} usable "
                "values."
            )
            continue
        if (skipped := stock.years[present & ~usable]).size:
            found.append(
                f"The index '{index.name}' is not used in {words.listed(skipped)}: these options "
                "need some effort in each year."
            )
        found += screening.spikes(stock, index, usable)
        fitted, when = (0.5, "mid-year") if options.index_timing == "mid" else (0, "the start")
        if index.timing is not None and abs(index.timing - fitted) > 0.1:
            found.append(
                f"The index '{index.name}' is taken {index.timing:.0%} of the way through the "
                f"year, but is fitted at {when}: this model has one timing for all its indices, "
                "which --index-timing sets to mid or start."
            )
        if index.se is None or not np.isfinite(index.se[usable]).any():
            continue
        if options.likelihood == "sqrt" or model.fleet_weight(index) is not None:
            found.append(f"The standard errors of '{index.name}' are not used: effort weights it.")
        else:
            found += screening.filled(stock, index, usable)
    later = later_warnings(stock.indices, stock.years[-1])
    found += [warning for warning in later if warning not in stock.warnings]
    latest = max(stock.years[model.usable(index)].max() for index in model.indices)
    if stock.years[-1] - latest >= 2:
        found.append(f"No index goes beyond {latest}, so the status since then is a projection.")
    if options.change_year and not options.change:
        found.append("The option change_year has no effect on this fit without change, 'q' or 'r'.")
    if options.efficiency_from and not options.efficiency_gain:
        found.append("The option efficiency_from has no effect without efficiency_gain.")
    if options.shape != FREE and not (curve := CURVES[options.model]).has_shape:
        found.append(f"The option shape has no effect on the {curve.title} curve.")
    return tuple(found)


def about_pseudo_data(best: Solutions) -> tuple[str, ...]:
    series, catch = best.data.series[0], best.model.stock.catch
    if not series.is_sqrt or best.model.options.fleet_weights:
        return ()
    if best.sigma(0)[0] < 0.35 * np.sqrt(catch[series.rows].min()):
        return ()
    return (
        "Some catches are so small that the square-root error model simulates wild index values "
        "for them, which distorts the intervals. The log-normal likelihood suits these data "
        "better.",
    )
