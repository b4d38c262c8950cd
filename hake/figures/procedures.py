"""Figures of simulation tests. Each function gives a figure, its caption and its alt text."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from hake import words
from hake.core.arrays import Array
from hake.figures import style
from hake.procedures import Simulation, Tuning
from hake.procedures.results import COSTS

Drawn = tuple[Figure, str, str]
PAST_YEARS = 12
_DASHES = ("-", "--", "-.", ":")


def _series(result: Simulation) -> dict[str, Array]:
    """Catch, and each stock's depletion, by axis label."""
    several = len(result.biomass) > 1
    return {words.labelled("Catch", result.fishery.unit): result.catch} | {
        f"B/K, {name}" if several else "B/K": values for name, values in result.depletion.items()
    }


def _frame(result: Simulation) -> tuple[Figure, list[Axes], Array]:
    """A panel for each of `_series`, and which years to draw."""
    labels, first = list(_series(result)), result.fishery.first_year
    figure, panels = style.panels(len(labels), len(labels), height=3.1)
    for axes, label in zip(panels, labels, strict=True):
        axes.axvline(first - 0.5, color=style.PALE, linewidth=1, zorder=0)
        axes.set_ylabel(label)
        style.year_axis(axes)
    return figure, panels, result.years >= first - PAST_YEARS


def fans(result: Simulation, runs: int = 4) -> Drawn:
    """Medians and 90% intervals of catch and biomass, with the first few runs."""
    figure, panels, shown = _frame(result)
    years, runs, ends = result.years[shown], min(runs, len(result.catch)), []
    for axes, (label, values) in zip(panels, _series(result).items(), strict=True):
        low, median, high = np.percentile(values[:, shown], [5, 50, 95], axis=0)
        style.band(axes, years, low, high, label="5th to 95th percentile")
        axes.plot(years, values[:runs, shown].T, color=style.RED, linewidth=0.6, label="Single run")
        axes.plot(years, median, color=style.BLUE, linewidth=2, label="Median")
        axes.set_ylim(bottom=0)
        ends.append(f"{label} is {words.number(median[-1])} ({words.span(low[-1], high[-1])})")
    style.legend(figure)
    caption = (
        f"Catch and {result.fishery.biomass_name} over its unfished level, under the rule "
        f"{result.rule_name}. Operating model: {result.fishery.name}. The rule takes over at the "
        f"vertical line. The thin lines are the first {runs} of {len(result.catch)} runs."
    )
    return figure, caption, f"Fans that widen with time. In {years[-1]}, {words.listed(ends)}."


def medians(results: Mapping[str, Simulation], subject: str) -> Drawn:
    """The median trajectories of several simulations of one fishery."""
    first = next(iter(results.values()))
    figure, panels, shown = _frame(first)
    for i, (name, result) in enumerate(results.items()):
        for axes, values in zip(panels, _series(result).values(), strict=True):
            median = np.median(values[:, shown], axis=0)
            axes.plot(first.years[shown], median, _DASHES[i % 4], linewidth=1.3, label=name)
    for axes in panels:
        axes.set_ylim(bottom=0)
    style.legend(figure, 5 if len(results) == 5 else 4)
    return figure, f"Median catch and biomass {subject}.", _ends(results)


def fan_rows(results: Mapping[str, Simulation]) -> Drawn:
    """A row for each simulation: the TAC and biomass, with their 90% intervals."""
    figure, panels = style.panels(3 * len(results), 3, height=1.6 * len(results), sharex=True)
    for row, (name, result) in enumerate(results.items()):
        for column, (label, values) in enumerate(_outcomes(result).items()):
            axes = panels[3 * row + column]
            _envelope(axes, result, values, style.BLUE, name)
            axes.set(title="" if row else label, ylabel="" if column else name)
            if row:
                axes.sharey(panels[column])
    for axes in panels[:3]:
        axes.autoscale(axis="y")
        axes.set_ylim(bottom=0)
    panels[-2].set_xlabel("Year")
    return figure, "Medians, with 5th to 95th percentiles, on each model.", _ends(results)


def overlaid(results: Mapping[str, Simulation], subject: str, bands: bool = True) -> Drawn:
    """The TAC and biomass of several simulations on the same axes."""
    figure, panels = style.panels(3, 3, height=3.1)
    for i, (name, result) in enumerate(results.items()):
        for axes, (label, values) in zip(panels, _outcomes(result).items(), strict=True):
            _envelope(axes, result, values, f"C{i}", name, _DASHES[i % 4], bands)
            axes.set_ylabel(label)
    for axes in panels:
        axes.set(xlabel="Year", ylim=(0, None))
    style.legend(figure, len(results))
    spread = ", with 5th to 95th percentiles," if bands else ""
    return figure, f"Median TAC and biomass{spread} {subject}.", _ends(results)


def _outcomes(result: Simulation) -> dict[str, Array]:
    """The TAC and the leading stock's biomass, by axis label."""
    depletion, fishery = next(iter(result.depletion.values())), result.fishery
    base = fishery.base_year or fishery.first_year
    return {
        words.labelled("TAC", fishery.unit): result.tac,
        "B/K": depletion,
        f"B/B{base}": depletion / result.at(depletion, base)[:, None],
    }


def _envelope(
    axes: Axes,
    result: Simulation,
    values: Array,
    colour: str,
    name: str,
    dashes: str = "-",
    band: bool = True,
) -> None:
    shown = result.years >= (result.fishery.base_year or result.fishery.first_year)
    low, median, high = np.percentile(values[:, shown], [5, 50, 95], axis=0)
    if band:
        axes.fill_between(result.years[shown], low, high, color=colour, alpha=0.18, linewidth=0)
    axes.plot(result.years[shown], median, dashes, color=colour, linewidth=1.4, label=name)
    axes.xaxis.set_major_locator(MultipleLocator(10))


def _ends(results: Mapping[str, Simulation]) -> str:
    final = [result.statistics["depletion"] for result in results.values()]
    ends = [statistic.median for statistic in final]
    return f"The median {final[0].label} runs from {words.span(min(ends), max(ends))}."


def trade_offs(families: Mapping[str, Sequence[Simulation]], marked: Simulation) -> Drawn:
    """What each family of rules pays for its catch: in biomass, in risk and in steadiness."""
    figure, panels = style.panels(3, 3, height=3.7, sharex=True)
    for axes, (key, level, title) in zip(panels, COSTS, strict=True):
        for marker, (name, results) in zip("os^D", families.items(), strict=False):
            catch = [result.statistics["average_catch"].median for result in results]
            value = [getattr(result.statistics[key], level) for result in results]
            axes.plot(catch, value, marker=marker, markersize=3, linewidth=1.2, label=name)
        point = marked.statistics["average_catch"].median, getattr(marked.statistics[key], level)
        axes.plot(*point, "*", color=style.INK, markersize=10, label="As published")
        axes.set(title=title, ylabel=marked.statistics[key].label, ylim=(0, None))
    panels[1].set_xlabel(f"Median of the {marked.statistics['average_catch'].label.lower()}")
    style.legend(figure)
    caption = (
        "Trade-offs. Each line is one kind of rule, run from cautious to bold on the same random "
        "numbers. At any one catch, higher is better, except for catch variation."
    )
    alt = (
        f"Biomass, lowest biomass and catch variation against average catch, for "
        f"{words.listed(families)}. The published rule takes "
        f"{words.amount(point[0], marked.fishery.unit)} a year."
    )
    return figure, caption, alt


def tuning_curve(
    values: Sequence[float],
    results: Sequence[Simulation],
    tuning: Tuning,
    name: str,
    printed: float,
) -> Drawn:
    """A statistic against a control parameter, with the tuned and the printed value."""
    figure, axes = style.subplots(height=3.1)
    found = [result.statistics[tuning.statistic] for result in results]
    low, high = [s.p5 for s in found], [s.p95 for s in found]
    style.band(axes, values, low, high, label="90% of runs")
    axes.plot(values, [s.median for s in found], label="Median")
    axes.plot(tuning.value, tuning.target, "o", color=style.RED, markersize=7, label="Tuned here")
    axes.axvline(printed, color=style.INK, linewidth=0.9, linestyle=":", label="As published")
    style.reference(axes, tuning.target, "Target")
    axes.set(xlabel=f"{name} (per year)", ylabel=found[0].label, ylim=(0, None))
    style.legend(figure, 5)
    alt = (
        f"The median goes from {words.span(found[0].median, found[-1].median)}, and meets the "
        f"target of {tuning.target:g} where {name} is {words.number(tuning.value, 2)}."
    )
    return figure, f"{found[0].label} against the control parameter {name}.", alt
