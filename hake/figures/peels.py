"""Refits to shorter series (Andrew 1986, Figs 8.17-8.40), retrospectives and hindcasts."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from hake import words
from hake.core.arrays import Array
from hake.figures import style
from hake.figures.data import axis_label, label_index, points, short
from hake.figures.dynamic import observed_span, trajectory
from hake.production.checklist import STATUS
from hake.production.dynamic.peels import DynamicPeels, history_quantities
from hake.production.peels import Peels

NO_ESTIMATE = "Fit gave no estimate"


def forecasts(peels: Peels, index: int) -> Figure:
    """Each peel's forecast of an index through the catches that were really taken."""
    figure, axes = style.subplots()
    fit, expected = peels.fit, peels.expected(index)
    observed, years = fit.indices[index].observed, fit.stock.years
    for i, (last, sound) in enumerate(zip(peels.last, peels.sound, strict=True)):
        colour, dashes = (style.BLUE, "-") if sound else (style.ORANGE, ":")
        label = "Forecast" if sound else NO_ESTIMATE
        axes.plot(years[last:], expected[last:, i], dashes, color=colour, lw=1, label=label)
    points(axes, fit.stock, observed)
    axes.set_ylabel(axis_label(fit.indices[index].name, fit.indices[index].unit))
    axes.set_ylim(0, 1.15 * np.nanmax(observed))
    style.legend(figure)
    return figure


def forecast_errors(peels: DynamicPeels, index: int) -> Figure:
    figure, axes = style.subplots(1, 3, sharex=True, sharey=True, height=2.9)
    for horizon, panel in enumerate(axes, start=1):
        years, errors = peels.years + horizon, 100 * peels.relative_error(index, horizon)
        if horizon == 1:
            spread = 100 * peels.forecast_cv(index)
            panel.vlines(years, errors - spread, errors + spread, color=style.GREY, linewidth=0.9)
        for kept, colour, face in (
            (peels.sound, style.BLUE, None),
            (~peels.sound, style.ORANGE, "w"),
        ):
            if kept.any():
                label = NO_ESTIMATE if face else "Forecast"
                panel.plot(years[kept], errors[kept], "o", color=colour, mfc=face, label=label)
        style.reference(panel, 0)
        style.year_axis(panel, "Year forecast")
        panel.locator_params("x", nbins=4)
        panel.set_title(f"{words.counted(horizon, 'year')} ahead")
    axes[0].set_ylabel("Relative error (%)")
    style.legend(figure)
    return figure


def history(peels: DynamicPeels, barred: Peels, limits: Mapping[str, Array]) -> Figure:
    """Five estimates against the last year of data. `limits` belong to the peels in `barred`."""
    fit = peels.fit
    figure, axes = style.panels(5, 3, height=4.6)
    final = history_quantities(peels.whole)
    for panel, (name, values) in zip(
        axes, history_quantities(peels.solutions).items(), strict=True
    ):
        years, sound = np.append(peels.years, fit.stock.years[-1]), np.append(peels.sound, True)
        values = np.append(values, final[name])
        top = (1.6 if name == "alpha" else 2.6) * final[name][0]
        panel.vlines(barred.years, *limits[name], color=style.SKY, lw=2, label="95% interval")
        panel.plot(years, np.where(sound, values, np.nan), "o-", ms=2.5, lw=1, label="Estimate")
        if (high := sound & (values > top)).any():
            panel.plot(
                years[high], [0.98 * top] * high.sum(), "^", color=style.BLUE, label="Higher"
            )
        if not sound.all():
            shown = np.minimum(values[~sound], 0.98 * top)
            panel.plot(years[~sound], shown, "x", color=style.ORANGE, label="No estimate")
        panel.set(title=fit.label(name).partition(" (")[0].partition(",")[0], ylim=(0, top))
        panel.set_ylabel(short(fit.label(name).partition(" (")[2].removesuffix(")"), 24))
        style.year_axis(panel, "Last year of data")
        panel.locator_params("x", nbins=3)
    style.legend(figure)
    return figure


def retrospective(peels: Peels, height: float = 3.1) -> Figure:
    figure, axes = style.subplots(1, 2, height=height)
    fit = peels.fit
    for panel, name in zip(axes, STATUS, strict=True):
        trajectory(panel, fit, None, name)
        panel.lines[0].set(color=style.INK, label="All years", zorder=5)
        for i, colour in enumerate(style.ramp(len(peels))):
            end = peels.last[i] + 1 + (name == "b_over_bmsy")
            label = f"To {peels.years[i]}" + ("" if peels.sound[i] else " (no estimate)")
            look = {"color": colour, "lw": 1.1, "markevery": [-1], "label": label}
            values = peels.trajectory(name)[:end, i]
            panel.plot(fit.years[:end], values, "o-" if peels.sound[i] else "x:", **look)
        top = panel.get_ylim()[1]
        panel.set_ylim(0, np.clip(1.05 * panel.dataLim.ymax, 1.2 * top, 2 * top))
        panel.set_title(f"Mohn's rho {words.fixed(peels.mohns_rho(name))}")
    style.legend(figure, 6)
    return figure


def hindcasts(peels: Peels, indices: list[int]) -> Figure:
    """The last years of each index, with the one-year forecast from each sound peel."""
    figure, axes = style.panels(len(indices))
    fit = peels.fit
    for panel, i in zip(axes, indices, strict=True):
        index, expected = fit.indices[i], peels.expected(i)
        start = max(observed_span(index).start, peels.last[0] - 6)
        recent = np.where(np.arange(len(index.observed)) >= start, index.observed, np.nan)
        points(panel, fit.stock, recent)
        for j in np.flatnonzero(peels.sound):
            rows = slice(peels.last[j], peels.last[j] + 2)
            (line,) = panel.plot(fit.stock.years[rows], expected[rows, j], "s-", linewidth=1)
            line.set(color=style.RED, markevery=[-1], label="Forecast one year ahead")
        panel.set_title(f"MASE {peels.mase(i):.2f}")
        label_index(panel, index.name, index.unit)
    style.legend(figure)
    return figure
