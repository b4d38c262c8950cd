"""Equilibrium fits: CPUE and yield against effort (Andrew 1986, Figs 1.1, 4.1, 4.2 and 6.1)."""

from collections.abc import Mapping
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from hake.core.arrays import Array
from hake.figures import style
from hake.figures.data import axis_label
from hake.production import Draws, EquilibriumFit
from hake.production.equilibrium import Line
from hake.production.stock import Stock


def _trail(axes: Axes, years: Array, x: Array, y: Array) -> None:
    """Points joined in time order, with the first, the last and the highest effort dated."""
    axes.plot(x, y, "o-", color=style.GREY, mfc=style.INK, mec=style.INK, lw=0.7, ms=3)
    for i in {0, int(x.argmax()), len(x) - 1}:
        offset = (0, -11) if y[i] < np.median(y) else (0, 6)
        halo = [withStroke(linewidth=2.5, foreground="white")]
        label = axes.annotate(years[i], (x[i], y[i]), offset, textcoords="offset points")
        label.set(ha="center", size=8, path_effects=halo)


def lines(fits: Mapping[str, EquilibriumFit]) -> Figure:
    """Each method's line through the points that it was fitted to."""
    figure, axes = style.panels(len(fits), 3, sharex=True, sharey=True, height=3.0)
    stock = next(iter(fits.values())).stock
    effort = np.linspace(0, 1.2 * np.nanmax(stock.effort), 80)
    for panel, (name, fit), colour in zip(axes, fits.items(), style.PALETTE, strict=False):
        _trail(panel, fit.years, fit.predictor, fit.cpue)
        if not fit.failure:
            panel.plot(effort, fit.line.cpue(effort), color=colour)
        panel.set_title(name)
        name = "Effort" if fit.method == "steady-state" else "Mean effort"
        panel.set_xlabel(axis_label(name, stock.effort_unit, 22))
    axes[0].set(ylabel=axis_label("CPUE", stock.indices[0].unit), xlim=(0, effort[-1]))
    axes[0].set_ylim(0, 1.08 * axes[0].get_ylim()[1])
    return figure


def yield_curves(stock: Stock, fitted: Mapping[str, Line]) -> Figure:
    """Equilibrium yield against effort, over the catches."""
    figure, axes = style.subplots()
    kept = stock.effort > 0
    _trail(axes, stock.years[kept], stock.effort[kept], stock.catch[kept])
    effort = np.linspace(0, 1.3 * stock.effort[kept].max(), 150)
    for (name, line), dashes in zip(fitted.items(), style.DASHES, strict=False):
        axes.plot(effort, effort * line.cpue(effort), linestyle=dashes, label=name)
    axes.set_ylabel(axis_label("Catch", stock.catch_unit))
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.set(xlabel=axis_label("Effort", stock.effort_unit, 60), xlim=(0, None))
    style.legend(figure)
    return figure


def shifted_effort(stock: Stock, cpue: Array, effort: Array, steady: Array, line: Line) -> Figure:
    """Observed effort beside the effort that would have held the stock steady (Fig. A4.3.1)."""
    figure, axes = style.subplots()
    axes.hlines(cpue, effort, steady, color=style.PALE, linewidth=1, zorder=1)
    span = np.linspace(1.15 * min(0, steady.min()), 1.15 * max(effort.max(), steady.max()), 80)
    axes.plot(effort, cpue, "o", color=style.RED, label="Observed effort")
    apparent = Line.least_squares(line.model, effort, cpue)
    axes.plot(span, apparent.cpue(span), "--", color=style.RED, label="Line through those points")
    axes.plot(steady, cpue, "s", color=style.BLUE, label="Steady-state effort")
    axes.plot(span, line.cpue(span), color=style.BLUE, label="The dynamic fit's equilibrium")
    axes.set(ylabel=axis_label("CPUE", stock.indices[0].unit), ylim=(0, 1.3 * cpue.max()))
    axes.set(xlabel=axis_label("Effort", stock.effort_unit, 60), xlim=(span[0], span[-1]))
    style.legend(figure, 2)
    return figure


def apparent_yield(true: Line, apparent: Line, effort: Array, catch: Array) -> Figure:
    """A simulated stock's true yield curve, and the one that a steady-state fit infers."""
    figure, axes = style.subplots()
    scale = true.quantities(1.0)
    grid = np.linspace(0, 3.2 * scale["effort_msy"], 120)
    x, y = grid / scale["effort_msy"], grid / scale["msy"]
    axes.plot(x, y * true.cpue(grid), label="True yield curve")
    axes.plot(x, y * apparent.cpue(grid), "--", label="Steady-state fit")
    x, y = effort / scale["effort_msy"], catch / scale["msy"]
    axes.plot(x, y, "o", color=style.INK, ms=3, label="Simulated catches")
    ratio = apparent.quantities(1.0)["msy"] / scale["msy"]
    axes.set_title(f"Apparent MSY is {ratio:.2f} times the true MSY")
    axes.set(xlabel="Effort, as a multiple of effort at MSY", ylabel="Catch, as a multiple of MSY")
    axes.set(xlim=(0, 3.2), ylim=(0, max(2.0, 1.1 * ratio, 1.1 * y.max())))
    style.legend(figure)
    return figure


def replicates(draws: Mapping[str, Draws], names: tuple[str, ...]) -> Figure:
    """Histograms of estimates under one or more bootstraps. The outer 1% is off the scale."""
    figure, axes = style.panels(len(names), 3, height=2.8 if len(names) <= 3 else 4.6)
    fit = next(iter(draws.values())).fit
    for panel, name in zip(axes, names, strict=True):
        every = np.concatenate([one[name] for one in draws.values()])
        low, high = np.quantile(every, [0.005, 0.995])
        bins = np.linspace(min(low, 0.999 * high), high, 31)
        for (label, one), colour in zip(draws.items(), style.PALETTE, strict=False):
            counts, _ = np.histogram(one[name], bins)
            panel.stairs(counts, bins, fill=True, color=colour, alpha=0.5, label=label)
        panel.axvline(fit.raw[name], color=style.INK, linewidth=1.2, label="Estimate")
        panel.set_xlabel(fill(fit.label(name), 28))
        panel.locator_params("x", nbins=4)
    axes[0].set_ylabel("Replicates")
    style.legend(figure)
    return figure
