"""A VPA in words: what it assumed, what to doubt, and its summary."""

from collections.abc import Sequence

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.summary import Fact, Summary
from hake.vpa import tuning
from hake.vpa.cohorts import pope_error
from hake.vpa.data import LABELS
from hake.vpa.estimates import Estimates
from hake.vpa.intervals import Intervals
from hake.vpa.oldest import YOUNGER_AGES, mean_where, pattern
from hake.vpa.setup import ASSUMED_M, Setup

HIGH_F = 3.0
LOW_F = 0.02
POPE_TOLERANCE = 0.05
# Sums of products within this fraction of the landings are taken to agree with them.
LANDINGS_TOLERANCE = 0.1
RHO_TOLERANCE = 0.2
CONVERGED = 0.05
STILL_RISING = 0.05


def assumptions(result: Estimates, setup: Setup) -> tuple[str, ...]:
    data, options = result.data, result.options
    low, high = result.natural_mortality.min(), result.natural_mortality.max()
    rate = f"is {low:g}" if low == high else f"runs from {low:g} to {high:g}"
    origin = "as assumed" if setup.assumed_m else "as supplied with the data"
    first, last = setup.data.ages[setup.reference][[0, -1]]
    when = "mid-year" if options.biomass_timing == "mid" else "the start of the year"
    until = " until the last year" if isinstance(options.terminal_f, tuple) else ""
    sentences = [
        *data.notes,
        f"Natural mortality {rate} a year, "
        f"{origin if options.natural_mortality is None else 'as set in the options'}.",
        f"Age {data.ages[-1]} is a plus group, with the F of age {data.ages[-2]}{until}."
        if data.plus_group
        else f"There is no plus group: fish older than {data.ages[-1]} are not counted.",
        f"F in {data.years[-1]} {_last_year(setup)}.",
        f"F at the last catch of each earlier cohort {_earlier(setup)}.",
        f"Mean F is that of fully selected fish, judged from age {first} up."
        if options.oldest_f == "selectivity"
        else f"Mean F is over ages {first} to {last}.",
        "Pope's approximation replaces the exact catch equation." * (options.method == "pope"),
        f"Biomass is at {when}, from the masses in the "
        f"{'catch' if data.stock_mass is None else 'stock'}."
        if np.isfinite(result.biomass).any()
        else "No masses were given, so there is no biomass.",
    ]
    sentences += _unweighed(setup, where_caught=False)
    sentences += _unused_fleets(result, setup) if setup.chosen else []
    if data.fishing_mortality is not None and "given" not in (options.terminal_f, options.oldest_f):
        sentences.append("The fishing mortality supplied is not used.")
    if np.isfinite(result.biomass).any() and not result.biomass_unit:
        sentences.append("Units were not stated: biomass is numbers times mass, as they stand.")
    return tuple(filter(None, sentences))


def _last_year(setup: Setup) -> str:
    rule, years = setup.options.terminal_f, words.counted(setup.tuning_years, "year")
    if setup.by_effort:
        return f"is tuned to effort, with the mean catchability of the {years} before"
    if rule == "tuned":
        return (
            f"is tuned to {words.listed(fleet.name for fleet in setup.fleets)}, with the mean "
            f"catchability of the {years} before. Ages that no fleet covers take the F of their "
            "neighbours"
        )
    if rule == "catch-curve":
        return (
            f"is set to a mean of {setup.catch_curve_f:.2f}, from the fall in cohorts' catches "
            f"over the last {years}, with those years' pattern by age"
        )
    if rule == "given":
        return "is taken from the fishing mortality supplied"
    return f"is set to {rule:g} at every age" if isinstance(rule, float) else "is set by age"


def _earlier(setup: Setup) -> str:
    rule, age = setup.options.oldest_f, setup.data.ages[setup.true_ages - 1]
    ratio = setup.options.oldest_ratio or 1
    if isinstance(rule, float):
        return f"is set to {rule:g}"
    return {
        "given": "is taken from the fishing mortality supplied",
        "mean": f"is the mean of up to {YOUNGER_AGES} next younger ages in that year",
        "pattern": (
            "is that of the nearest ages in that year, scaled by the mean pattern of F by age, in "
            f"which age {age} has {ratio:.3g} times the F of age {age - 1}"
        ),
        "selectivity": "follows from selectivity and the F of younger ages in that year",
    }[str(rule)]


def warnings(result: Estimates, setup: Setup) -> tuple[str, ...]:
    data, fishing, rule = result.data, result.fishing_mortality, result.options.terminal_f
    found = [*data.warnings, *_unweighed(setup, where_caught=True)]
    found += [] if setup.chosen else _unused_fleets(result, setup)
    if setup.assumed_m:
        found.append(
            f"No natural mortality was given, so {ASSUMED_M} a year is assumed. All numbers and "
            "biomass depend on it: set natural_mortality."
        )
    if rule == "catch-curve":
        found.append(
            f"Neither terminal F nor effort for {data.years[-1]} was given, so F then is assumed "
            "to be what catch curves suggest for the years before. The last few years show that "
            "assumption, not the state of the stock."
        )
    usual = mean_where(fishing[:-1, 0], data.catch[:-1, 0] > 0, axis=0)
    if isinstance(rule, float) and fishing[-1, 0] > 3 * usual:
        found.append(
            f"One terminal F serves every age, but F at age {data.ages[0]} averaged only "
            f"{words.number(float(usual), 2)} before. The youngest year classes are probably "
            "understated: give terminal F by age."
        )
    oldest = setup.true_ages - 1
    if result.options.oldest_f == "pattern" and not result.options.oldest_ratio and oldest > 1:
        rise = np.divide(*pattern(fishing, setup.terminal, oldest, 1)[[oldest - 1, oldest - 2]]) - 1
        if rise > STILL_RISING:
            found.append(
                f"F still rises by {words.percent(rise)} from age {data.ages[oldest - 2]} to "
                f"{data.ages[oldest - 1]}, but is assumed to be level after that. If it goes on "
                "rising, the stock is overstated: set oldest_ratio, or an older plus group."
            )
    if fishing.max() > HIGH_F:
        year, age = np.unravel_index(fishing.argmax(), fishing.shape)
        found.append(
            f"F exceeds {HIGH_F:g} in {words.counted(int((fishing > HIGH_F).sum()), 'cell')}, "
            f"reaching {fishing.max():.1f} at age {data.age_labels[age]} in {data.years[year]}. "
            "That usually marks a poorly sampled age."
        )
    if rule == "tuned" and result.mean_f[-1] < LOW_F:
        found.append(
            f"Tuning gives a mean F of only {words.number(result.mean_f[-1], 2)}. When fishing "
            "takes so little, the catches hardly fix the size of the stock."
        )
    worst = -pope_error(result.natural_mortality, fishing).min()
    if result.options.method == "pope" and worst > POPE_TOLERANCE:
        found.append(
            f"At these mortalities Pope's approximation is out by up to {words.percent(worst)} "
            "in a single step. The exact method has no such error."
        )
    if unseen := int((result.numbers[-1, : setup.reference.start] == 0).sum()):
        found.append(
            f"Biomass and numbers in {data.years[-1]} leave out "
            f"{words.counted(unseen, 'young year class', 'young year classes')} with no catch then."
        )
    if not data.catch.any(axis=1).all() and data.plus_group:
        found.append("The plus group cannot be counted in a year with no catch, and shows as zero.")
    if (data.catch[:, -2:] == 0).mean() > 0.5 and np.count_nonzero(setup.terminal) > 1:
        found.append(
            "The oldest ages have no catch in most years, so their F and numbers are rough. "
            "A younger plus group would pool them."
        )
    return (*found, *_against_landings(result))


def _unweighed(setup: Setup, *, where_caught: bool) -> list[str]:
    """Masses that were replaced. That is to be expected only where nothing was caught."""
    data = setup.data
    return [
        f"The {LABELS[name]} is zero or missing in {words.counted(int(cells.sum()), 'cell')} "
        f"(age {words.spans(data.ages[cells.any(axis=0)].tolist())}, in "
        f"{words.spans(data.years[cells.any(axis=1)].tolist())}), and is replaced by the mean mass "
        "at that age, or else at the next younger."
        for name, cells in setup.unweighed.items()
        if cells.any() and data.catch[cells].any() == where_caught
    ]


def _unused_fleets(result: Estimates, setup: Setup) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    total = result.fishing_mortality + result.natural_mortality
    for fleet in setup.data.fleets:
        if not fleet.effort[-1] > 0:
            reason = f"no data for {result.years[-1]}, the one year that is tuned"
        elif result.options.terminal_f != "tuned":
            reason = "terminal F is set otherwise. To tune it, give --terminal-f tuned"
        elif fleet not in setup.fleets:
            reason = "other fleets were chosen. Choose with --fleet"
        elif fleet.catch is not None:
            log_q = tuning.log_catchability(fleet, result.numbers, total)[:, : setup.true_ages]
            if tuning.fleet_surprise(log_q, setup.tuning_years)[1].any():
                continue
            reason = (
                f"no age below any plus group has a catch in {result.years[-1]} and in "
                f"{tuning.FEWEST_YEARS} of the tuning years"
            )
        else:
            continue
        by_reason.setdefault(reason, []).append(f"'{fleet.name}'")
    return [f"Not tuned to {words.listed(names, 'or')}: {why}." for why, names in by_reason.items()]


def _against_landings(result: Estimates) -> list[str]:
    """The sum-of-products check. A steady power of 1000 is only a difference of units."""
    landings = result.data.landings
    if landings is None:
        return []
    ratio = result.catch_biomass / np.where(landings > 0, landings, np.nan)
    if not (ratio > 0).any():
        return []
    ratio = ratio / 1000.0 ** np.round(np.log10(np.median(ratio[ratio > 0])) / 3)
    gap = np.nan_to_num(np.abs(ratio - 1))
    if gap.max() <= LANDINGS_TOLERANCE:
        return []
    return [
        f"Catch numbers times mass differ from the reported landings by over "
        f"{words.percent(LANDINGS_TOLERANCE)} in "
        f"{words.counted(int((gap > LANDINGS_TOLERANCE).sum()), 'year')}, most in "
        f"{result.years[gap.argmax()]} ({words.percent(ratio[gap.argmax()] - 1, signed=True)}). "
        "The numbers were used as they stand."
    ]


def shifts(result: Estimates, other: Estimates) -> Array:
    """By year of `other`, how far its measure of the stock lies above this one's, as a fraction."""
    size = stock_size(result)[1][: len(other.years)]
    return stock_size(other)[1] / np.where(size > 0, size, np.nan) - 1


def in_hindsight(result: Estimates, peels: Sequence[Estimates]) -> list[str]:
    """A warning if the shorter series' last years are biased, as judged by Mohn's rho."""
    rho = float(np.mean([shifts(result, peel)[-1] for peel in peels])) if peels else np.nan
    if not abs(rho) > RHO_TOLERANCE:
        return []
    return [
        f"In hindsight, this method has {'over' if rho > 0 else 'under'}stated the last year's "
        f"stock by {words.percent(abs(rho))} on average."
    ]


def unconverged(result: Estimates, lowered: Estimates) -> list[str]:
    """A warning if lowering the last year's F by a third moves even the first year."""
    shift = abs(shifts(result, lowered)[0])
    if not shift > CONVERGED:
        return []
    return [
        f"Lowering the last year's F by a third changes the stock even in {result.years[0]}, by "
        f"{words.percent(shift)}. No part of this history is free of the terminal F assumed."
    ]


def size_series(result: Estimates) -> str:
    """The best measure of the stock that the data allow, as the intervals name it."""
    if np.isfinite(result.spawning_biomass).any() and result.spawning_biomass.any():
        return "spawning_biomass"
    return "biomass" if np.isfinite(result.biomass).any() else "number"


def stock_size(result: Estimates) -> tuple[str, Array, str]:
    """The best measure of the stock that the data allow: its name, series and unit."""
    biomass = "Mid-year biomass" if result.options.biomass_timing == "mid" else "Biomass"
    return {
        "spawning_biomass": ("Spawning biomass", result.spawning_biomass, result.biomass_unit),
        "biomass": (biomass, result.biomass, result.biomass_unit),
        "number": ("Number of fish", result.numbers.sum(axis=1), result.data.number_unit),
    }[size_series(result)]


def _interval(intervals: Intervals | None, series: str, digits: int = 3) -> str:
    if not (intervals and intervals.lower):
        return ""
    span = words.span(intervals.lower[series][-1], intervals.upper[series][-1], digits)
    return f"{words.percent(intervals.level)} interval {span}; "


def summary(result: Estimates, warnings: tuple[str, ...], intervals: Intervals | None) -> Summary:
    name, size, unit = stock_size(result)
    years, mean_f, rule = result.years, result.mean_f, result.options.terminal_f
    last, peak = years[-1], int(size.argmax())
    standing = (
        "the highest of the series"
        if years[peak] == last
        else f"{words.percent(size[-1] / size[peak])} of its peak in {years[peak]}"
    )
    basis = {"tuned": "tuned", "catch-curve": "assumed"}.get(str(rule), "given")
    if np.count_nonzero(result.terminal) == 1:
        return _one_cohort(result, basis, warnings)
    recruits = result.recruitment
    detail = _interval(intervals, size_series(result)) + standing
    facts = [Fact(f"{name}, {last}", words.amount(size[-1], unit), detail)]
    if np.isfinite(mean_f[-1]):
        average = f"{basis}; {words.number(float(np.nanmean(mean_f)), 2)} over all years"
        average = _interval(intervals, "mean_f", 2) + average
        facts.append(Fact(f"Mean F, {last}", f"{words.number(mean_f[-1], 2)} a year", average))
    if np.isfinite(recruits[-1]):
        usual = words.number(np.exp(np.nanmean(np.log(recruits))))
        value = words.amount(recruits[-1], result.data.number_unit)
        label = f"Recruits at age {result.ages[0]}, {last}"
        facts.append(
            Fact(label, value, f"{_interval(intervals, 'recruitment')}geometric mean {usual}")
        )
    if np.isfinite(caught := result.catch_biomass[-1]):
        facts.append(Fact(f"Catch, {last}", words.amount(caught, unit), "numbers times mass"))
    return Summary(
        status=f"Terminal F {basis}",
        headline=(
            f"{name} in {last} was {words.amount(size[-1], unit)}, {standing}. The last few years "
            "are the least certain, because they rest on terminal F. A VPA rebuilds the past: by "
            "itself it gives no reference points and no catch advice."
        ),
        facts=tuple(facts),
        warnings=warnings,
    )


def _one_cohort(result: Estimates, basis: str, warnings: tuple[str, ...]) -> Summary:
    first = tuple(np.argwhere(result.numbers > 0)[0])
    age, number = (
        result.ages[first[1]],
        words.amount(result.numbers[first], result.data.number_unit),
    )
    caught = words.percent(result.data.catch.sum() / result.numbers[first])
    return Summary(
        status=f"Terminal F {basis}",
        headline=f"The cohort numbered {number} at age {age}, and fishing took {caught} of it.",
        facts=(Fact(f"Number at age {age}", number), Fact("Share caught", caught)),
        warnings=warnings,
    )
