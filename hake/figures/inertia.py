"""Figures of the inertia model (Lleonart, Salat & Roel 1985)."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from hake import words
from hake.core.arrays import Array
from hake.figures import style
from hake.production.equilibrium import Line
from hake.production.inertia import InertiaFit
from hake.production.inertia_gulland import GullandFit


def _curve(line: Line, highest: float) -> tuple[Array, Array]:
    effort = np.linspace(0, highest, 120)
    return effort, effort * line.cpue(effort)


def idea(inertia: float) -> Figure:
    """Catch after a rise in effort, between equilibrium and constant CPUE (Fig. 1)."""
    figure, axes = style.subplots(height=3)
    line, before, after = Line("schaefer", 4.0, 2.0), 0.5, 1.3
    settled, unchanged = after * line.cpue(after), after * line.cpue(before)
    axes.plot(*_curve(line, 2), label="Equilibrium")
    axes.plot(
        [0, 1.45], [0, 1.45 * line.cpue(before)], "--", color=style.GREY, label="Constant CPUE"
    )
    axes.vlines(after, settled, unchanged, color=style.PALE)
    points = {
        "Y₁": (before, before * line.cpue(before)),
        "Ye": (after, settled),
        "Yb": (after, unchanged),
        "Y₂": (after, settled + inertia * (unchanged - settled)),
    }
    for name, point in points.items():
        colour, shift = (style.RED, 7) if name == "Y₂" else (style.INK, -17)
        axes.plot(*point, "o", color=colour, markersize=5)
        axes.annotate(name, point, (shift, 4), textcoords="offset points", color=colour)
    axes.set(xlabel="Effort", ylabel="Catch", yticks=[], xlim=(0, 2.05), ylim=(0, None))
    axes.set_xticks([before, after], ["f₁", "f₂"])
    style.legend(figure)
    return figure


def profiles(fits: Sequence[InertiaFit]) -> Figure:
    """The mean square against G (Fig. 3)."""
    figure, axes = style.subplots(height=3)
    for fit in fits:
        trials, squares = fit.profile
        (curve,) = axes.plot(trials, squares, label=fit.model_title)
        axes.plot(fit.raw["inertia"], fit.mean_square, "o", color=curve.get_color(), markersize=6)
    lowest = [fit.mean_square for fit in fits if fit.mean_square > 0]
    if lowest:
        axes.set_ylim(0, min(axes.get_ylim()[1], 5 * max(lowest)))
    label = words.labelled("ss", fits[0].stock.catch_unit)
    axes.set(xlabel="Inertia G", ylabel=label, xlim=(0, 1))
    style.legend(figure)
    return figure


def yield_curve(fit: InertiaFit, inertia: float) -> Figure:
    """Catch on effort at a trial G, with the TACs (Figs 2, 4 and their like)."""
    figure, axes = style.subplots(height=3.6)
    line, stock = fit.line_at(inertia), fit.stock
    highest = 1.1 * max(fit.effort.max(), fit.raw["effort_msy"])
    expected = inertia * fit.previous_cpue + (1 - inertia) * line.cpue(fit.effort)
    axes.plot(fit.effort, fit.effort * fit.cpue, "+", color=style.INK, ms=6, label="Observed")
    axes.plot(
        fit.effort, fit.effort * expected, "s", color=style.BLUE, mfc="none", label="Estimated"
    )
    axes.plot(*_curve(line, highest), color=style.BLUE, label="Equilibrium")
    top = 1.15 * max(np.nanmax(stock.catch), fit.raw["msy"])
    if not fit.withheld and line.beta > 0:
        last, ends = stock.cpue[-1], np.array([0, highest])
        axes.plot(ends, ends * last, "--", color=style.GREY, lw=1, label="Last year's CPUE")
        axes.plot(stock.effort[-1], stock.catch[-1], "x", color=style.RED, ms=7, label="Last year")
        points = line.quantities(last)
        for rule, name, marker in (("msy", "MSY", "D"), ("f01", "f0.1", "o")):
            effort = points[f"effort_{rule}"]
            tac = effort * (inertia * last + (1 - inertia) * line.cpue(effort))
            axes.vlines(effort, effort * last, effort * line.cpue(effort), style.ORANGE, lw=1)
            axes.plot(effort, tac, marker, color=style.ORANGE, ms=6, label=f"TAC at {name}")
            top = max(top, 1.1 * tac)
    elif np.isnan(line.beta):
        axes.set_title("The Fox model is undefined at this G")
    axes.set(xlabel=words.labelled("Effort", stock.effort_unit), xlim=(0, highest))
    axes.set(ylabel=words.labelled("Catch", stock.catch_unit), ylim=(0, top))
    style.legend(figure)
    return figure


def series(fit: InertiaFit, gulland: GullandFit | None) -> Figure:
    """Catch and CPUE by year, observed and estimated (Figs 5, 6 and their like)."""
    figure, (catch, cpue) = style.subplots(1, 2, height=3.1)
    stock = fit.stock
    for axes, seen, scale in ((catch, stock.catch, fit.effort), (cpue, stock.cpue, 1)):
        axes.plot(stock.years, seen, color=style.INK, linewidth=1.1, label="Observed")
        axes.plot(fit.years, scale * fit.expected_cpue, "+", ms=6, label="Inertia model")
        style.year_axis(axes)
    if gulland:
        look = {"color": style.RED, "mfc": "none", "label": "Gulland's method"}
        cpue.plot(gulland.years, gulland.expected_cpue, "s", **look)
    catch.set(ylabel=words.labelled("Catch", stock.catch_unit), ylim=(0, None))
    cpue.set(ylabel=words.labelled("CPUE", stock.indices[0].unit))
    cpue.set_ylim(bottom=min(0, cpue.get_ylim()[0]))
    style.legend(figure)
    return figure
