"""A VPA in words: what it assumed, what to doubt, and its summary."""

from collections.abc import Sequence

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.summary import Fact, Summary
from hake.vpa.cohorts import pope_error
from hake.vpa.estimates import Estimates
from hake.vpa.oldest import YOUNGER_AGES, mean_where
from hake.vpa.setup import ASSUMED_M, Setup

HIGH_F = 3.0
LOW_F = 0.02
POPE_TOLERANCE = 0.05
# Sums of products within this fraction of the landings are taken to agree with them.
LANDINGS_TOLERANCE = 0.1
RHO_TOLERANCE = 0.2
CONVERGED = 0.05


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
    rule = setup.options.oldest_f
    if isinstance(rule, float):
        return f"is set to {rule:g}"
    return {
        "given": "is taken from the fishing mortality supplied",
        "mean": f"is the mean of up to {YOUNGER_AGES} next younger ages in that year",
        "selectivity": "follows from selectivity and the F of younger ages in that year",
    }[str(rule)]


def warnings(result: Estimates, setup: Setup) -> tuple[str, ...]:
    data, fishing, rule = result.data, result.fishing_mortality, result.options.terminal_f
    found = list(data.warnings)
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


def stock_size(result: Estimates) -> tuple[str, Array, str]:
    """The best measure of the stock that the data allow: its name, series and unit."""
    if np.isfinite(result.spawning_biomass).any() and result.spawning_biomass.any():
        return "Spawning biomass", result.spawning_biomass, result.biomass_unit
    if np.isfinite(result.biomass).any():
        name = "Mid-year biomass" if result.options.biomass_timing == "mid" else "Biomass"
        return name, result.biomass, result.biomass_unit
    return "Number of fish", result.numbers.sum(axis=1), result.data.number_unit


def summary(result: Estimates, warnings: tuple[str, ...]) -> Summary:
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
    facts = [Fact(f"{name}, {last}", words.amount(size[-1], unit), standing)]
    if np.isfinite(mean_f[-1]):
        average = f"{basis}; {words.number(float(np.nanmean(mean_f)), 2)} over all years"
        facts.append(Fact(f"Mean F, {last}", f"{words.number(mean_f[-1], 2)} a year", average))
    if np.isfinite(recruits[-1]):
        usual = words.number(np.exp(np.nanmean(np.log(recruits))))
        value = words.amount(recruits[-1], result.data.number_unit)
        label = f"Recruits at age {result.ages[0]}, {last}"
        facts.append(Fact(label, value, f"geometric mean {usual}"))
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
