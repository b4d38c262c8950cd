"""Figures of a VPA's data and results (Andrew 1986, chapter 9)."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hake import words
from hake.core.arrays import Array
from hake.figures import style
from hake.production import DynamicFit
from hake.production.advice import Projection
from hake.vpa import CatchAtAge, Vpa
from hake.vpa.verdict import stock_size

RECENT_YEARS = 15


def _age_axis(axes: Axes, data: CatchAtAge, which: str = "y") -> None:
    step = -(-len(data.ages) // 9)
    ticks = slice((len(data.ages) - 1) % step, None, step)
    getattr(axes, f"set_{which}ticks")(data.ages[ticks], data.age_labels[ticks])
    getattr(axes, f"set_{which}label")("Age (years)")


def _grid(axes: Axes, data: CatchAtAge, values: Array, **colours: object) -> object:
    """A table by year and age as coloured cells, blank where it holds NaN."""
    edges = (data.years[0] - 0.5, data.years[-1] + 0.5, data.ages[0] - 0.5, data.ages[-1] + 0.5)
    image = axes.imshow(values.T, origin="lower", extent=edges, aspect="auto", interpolation="none")
    image.set(**colours)
    style.year_axis(axes)
    _age_axis(axes, data)
    return image


def catch_at_age(data: CatchAtAge) -> Figure:
    """Each year's shares by number, as the areas of circles."""
    figure, axes = style.subplots(height=3.1)
    years, ages = np.meshgrid(data.years, data.ages, indexing="ij")
    share = data.catch / np.maximum(data.catch.sum(axis=1, keepdims=True), 1e-300)
    widest = min(440 / len(data.years), 190 / len(data.ages), 24) * 1.3
    axes.scatter(years, ages, widest**2 * share / share.max(), color=style.BLUE, alpha=0.6, lw=0)
    axes.set_ylim(data.ages[0] - 0.8, data.ages[-1] + 0.5)
    style.year_axis(axes)
    _age_axis(axes, data)
    return figure


def mortality_table(result: Vpa) -> Figure:
    """The F matrix, with its terminal cells marked (Fig. 9.2)."""
    figure, axes = style.subplots(height=3.3)
    fishing = np.where(result.numbers > 0, result.fishing_mortality, np.nan)
    top = np.nanquantile(fishing, 0.97)
    image = _grid(axes, result.data, fishing, cmap="YlOrBr", clim=(0, top))
    extend = "max" if np.nanmax(fishing) > top else "neither"
    figure.colorbar(image, label="F (per year)", extend=extend, pad=0.02)  # type: ignore[arg-type]
    rows, columns = np.nonzero(result.terminal)
    dots = {"color": "white", "markeredgecolor": style.INK, "label": "Terminal F"}
    axes.plot(result.years[rows], result.ages[columns], "o", markersize=3.5, **dots)
    style.legend(figure)
    return figure


def selectivity(result: Vpa) -> Figure:
    """Selectivity as a step function (Figs 9.4, 9.5), beside the iteration's progress (9.3)."""
    figure, (left, right) = style.subplots(1, 2, height=2.8)
    edges = np.append(result.ages, result.ages[-1] + 1) - 0.5
    left.stairs(result.selectivity, edges, baseline=None, linewidth=1.6)
    left.set(ylabel="F relative to mean F", ylim=(0, None), title="Selectivity")
    _age_axis(left, result.data, "x")
    powers = np.log10(np.maximum(result.changes, 1e-9))
    right.plot(np.arange(len(powers)) + 1, powers, "o-", markersize=2.5)
    right.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    right.set(xlabel="Sweep", ylabel="Largest relative change, log₁₀", title="Terminal F settles")
    return figure


def history(result: Vpa) -> Figure:
    """The stock, its year classes, fishing mortality and the catch."""
    figure, grid = style.subplots(2, 2, sharex=True, height=4.4)
    (stock, young), (fishing, catch) = grid
    name, size, unit = stock_size(result)
    years, data = result.years, result.data
    stock.plot(years, size)
    stock.set(title=words.labelled(name, unit))
    young.bar(years, result.year_class_strength, color=style.GREEN)
    young.set(title=words.labelled("Year class at age 0", data.number_unit))
    fishing.plot(years, result.mean_f, color=style.RED)
    fishing.set(title="Mean F (per year)")
    weighed = np.isfinite(result.catch_biomass).all()
    catch.bar(years, result.catch_biomass if weighed else data.catch.sum(axis=1), color=style.GREY)
    catch.set(title=words.labelled("Catch", result.biomass_unit if weighed else data.number_unit))
    for axes in grid.flat:
        axes.set_ylim(bottom=0)
        if axes.get_ylim()[1] > 1e4:
            axes.yaxis.set_major_formatter(lambda value, _: words.number(value))
    for axes in grid[1]:
        style.year_axis(axes)
    return figure


def alternatives(base: Vpa, others: Mapping[str, Vpa], base_label: str) -> Figure:
    """The stock and mean F in recent years under other assumptions, each ending in a dot."""
    figure, (left, right) = style.subplots(1, 2, height=3.1)
    name, _, unit = stock_size(base)
    colours = (style.INK, *style.PALETTE[:6])
    for colour, (label, result) in zip(colours, {base_label: base, **others}.items(), strict=False):
        look = {"color": colour, "marker": "o", "markevery": [-1], "linewidth": 1.3}
        look["zorder"] = 3 if result is base else 2
        shown = result.years > base.years[-1] - RECENT_YEARS
        left.plot(result.years[shown], stock_size(result)[1][shown], label=label, **look)
        right.plot(result.years[shown], result.mean_f[shown], **look)
    for axes, label in ((left, words.labelled(name, unit)), (right, "Mean F (per year)")):
        axes.set(ylabel=label, ylim=(0, None))
        style.year_axis(axes)
    style.legend(figure, 6)
    return figure


def tuning_residuals(result: Vpa) -> Figure:
    """Log catchability against its recent mean, a panel for each fleet."""
    residuals = result.tuning_residuals
    figure, panels = style.panels(len(residuals), 1, height=0.9 + 1.5 * len(residuals), sharex=True)
    seen = np.logical_or.reduce([np.isfinite(table) for table in residuals.values()])
    years, ages = result.years[seen.any(axis=1)], result.ages[seen.any(axis=0)]
    for axes, (name, table) in zip(panels, residuals.items(), strict=True):
        image = _grid(axes, result.data, table, cmap="RdBu_r", clim=(-1.5, 1.5))
        axes.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(ages[0] - 0.5, ages[-1] + 0.5))
        axes.set(title=name if len(panels) > 1 else "", facecolor=style.PALE)
        axes.label_outer()
    label = "Log catchability residual"
    figure.colorbar(image, ax=panels, label=label, extend="both", pad=0.02)  # type: ignore[arg-type]
    return figure


def beside_dynamic(
    results: Mapping[str, Vpa], fits: Mapping[DynamicFit, Projection | None]
) -> Figure:
    """Mid-year biomass by VPA and by dynamic fits, with catches and projections (Fig. 9.6)."""
    figure, axes = style.subplots(height=4)
    for (fit, future), colour in zip(fits.items(), (style.BLUE, style.RED), strict=False):
        stock, middle = fit.stock, (fit.biomass[1:] + fit.biomass[:-1]) / 2
        axes.plot(stock.years, middle, color=colour, label=f"Dynamic {fit.model_title}")
        if future is not None:
            ahead = np.r_[middle[-1], (future.biomass[1:] + future.biomass[:-1]) / 2]
            axes.plot(np.r_[stock.years[-1], future.years], ahead, ":", color=colour)
    axes.bar(stock.years, stock.catch, color=style.PALE, label="Catch")
    if future is not None:
        label = f"{fit.model_title} f0.1 catch"
        axes.bar(future.years, future.catch, fill=False, edgecolor=style.GREY, lw=0.6, label=label)
    for (label, result), dashes in zip(results.items(), ("--", "-", "-."), strict=False):
        axes.plot(result.years, result.biomass, dashes, color=style.INK, lw=1.1, label=label)
    axes.set_ylabel(words.labelled("Mid-year biomass or catch", stock.catch_unit))
    style.year_axis(axes)
    style.legend(figure)
    return figure
