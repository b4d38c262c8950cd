"""The figures of an advice sheet, packed for the printed page."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hake import words
from hake.figures import style
from hake.figures.advice import kobe_panel
from hake.figures.data import axis_label, short
from hake.figures.dynamic import index_panel, trajectory
from hake.production.sheet.assessment import Sheet
from hake.production.state_space.posterior import LIMIT


def development(sheet: Sheet) -> Figure:
    """Catch, biomass and fishing pressure by year, and the Kobe plot."""
    fit = sheet.fit
    figure, (catch, kobe, biomass, fishing) = style.panels(4, height=5.0)
    _catches(catch, sheet)
    style.reference(catch, fit.msy)
    trajectory(biomass, fit, fit.draws, "b_over_bmsy")
    biomass.axhline(LIMIT, color=style.RED, linewidth=0.9, linestyle=":")
    trajectory(fishing, fit, fit.draws, "f_over_fmsy")
    kobe_panel(kobe, fit.draws, {k: words.risk(p) for k, p in fit.draws.kobe.items()})
    for panel, title in ((biomass, "Biomass"), (fishing, "Fishing pressure"), (kobe, "Kobe plot")):
        panel.set_title(title)
    for panel in (biomass, fishing):
        style.year_axis(panel, "", 5)
    return figure


def _catches(axes: Axes, sheet: Sheet) -> None:
    stock, timeline = sheet.fit.stock, sheet.timeline
    axes.bar(stock.years, stock.catch, color=style.GREY, width=0.8)
    for year, amount, _ in timeline.interim:
        axes.bar(year, amount, facecolor="white", edgecolor=style.GREY, width=0.7, linewidth=0.7)
    if not sheet.fit.withheld:
        axes.bar(timeline.year, sheet.catch, color=style.BLUE, width=0.8)
    axes.set(title="Catch", ylabel=axis_label("Catch", stock.catch_unit, 26))
    style.year_axis(axes, "", 5)


def fits(sheet: Sheet) -> Figure:
    """Each index against the fit, with each sound peel's forecast of the next year."""
    fit, peels = sheet.fit, sheet.diagnostics.peels
    count = len(fit.indices)
    columns = 2 if count < 5 else 3
    rows = -(-count // columns)
    figure, axes = style.panels(count, columns, height=0.9 + 1.5 * rows)
    for i, (panel, index) in enumerate(zip(axes, fit.indices, strict=True)):
        index_panel(panel, fit, index, "Fit")
        if later := fit.model.series[i].index.later:
            years, values, _ = zip(*later, strict=True)
            panel.plot(years, values, "D", color=style.INK, label="After the last catch")
            panel.set_ylim(0, max(panel.get_ylim()[1], 1.08 * max(values)))
        ahead = np.where(peels.sound, peels.ahead(peels.expected(i)), np.nan)
        ahead[np.isnan(peels.ahead(index.observed))] = np.nan
        if np.isfinite(ahead).any():
            label = "Forecast from the year before"
            panel.plot(peels.years + 1, ahead, "x", color=style.RED, label=label)
            panel.set_ylim(0, max(panel.get_ylim()[1], 1.08 * np.nanmax(ahead)))
        for line in panel.lines:
            line.set_markersize(3.5 if count < 3 else 2.8)
        title = short(index.name, 60 // min(count, columns))
        panel.set_title(title, size=10 if columns == 2 else 8.5)
        panel.set_ylabel(short(index.unit, 20))
        style.year_axis(panel, "", 8 if count == 1 else 4)
    style.legend(figure)
    return figure


def data_alone(sheet: Sheet) -> Figure:
    """For a stock with no estimate: its catches, and each index over its own mean."""
    stock = sheet.fit.stock
    figure, (catch, indices) = style.subplots(1, 2, height=3.0)
    _catches(catch, sheet)
    for i, index in enumerate(stock.indices):
        look = style.marked(i) | {"label": short(index.name, 24), "linewidth": 0.7}
        indices.plot(stock.years, index.values / np.nanmean(index.values), **look)
    indices.set(title="Abundance", ylabel="Index over its mean", ylim=(0, None))
    style.year_axis(indices, "", 5)
    style.legend(figure)
    return figure
