"""A stock's data, and the pieces that other figures draw them with."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hake import words
from hake.core.arrays import Array
from hake.figures import style
from hake.production.stock import Stock


def short(name: str, width: int = 34) -> str:
    """A user's name for something, cut to fit a title or a legend."""
    if style.length(name) <= width:
        return name
    kept = name[: width - 1]
    while style.length(kept) >= width:
        kept = kept[:-1]
    return f"{kept}…"


def axis_label(name: str, unit: str, width: int = 32) -> str:
    """A name and its unit, which goes on a second line if both would not fit in `width`."""
    name, unit = short(name, max(width, 34)), short(unit, 30)
    text = words.labelled(name, unit)
    return f"{name}\n({unit})" if unit and style.length(text) > width else text


def label_index(axes: Axes, name: str, unit: str) -> None:
    """Name the y axis in as many letters as the panel's height has room for."""
    room = int(13.5 * axes.bbox.height / axes.figure.dpi)
    axes.set_ylabel(axis_label(short(name, room), short(unit, room), room - 2))


def points(axes: Axes, stock: Stock, values: Array, colour: str = style.INK) -> None:
    """Observations by year, hollow where a remark says that one is provisional or assumed."""
    flagged = np.isin(stock.years, list(stock.remarks)) & np.isfinite(values)
    axes.plot(stock.years[~flagged], values[~flagged], "o", color=colour, label="Observed")
    if flagged.any():
        label = "Provisional or assumed" if stock.key else "Has a remark"
        axes.plot(stock.years[flagged], values[flagged], "o", color=colour, mfc="w", label=label)
    style.year_axis(axes)


def series(stock: Stock) -> Figure:
    """Catch, each index and, for a single index, effort (Andrew 1986, Figs 2.3 and 2.4)."""
    single = len(stock.indices) == 1
    count = 1 + len(stock.indices) + single
    figure, axes = style.panels(count, 1 if single else 2, height=5.8 if single else None)
    flagged = np.isin(stock.years, list(stock.remarks))
    bars = axes[0].bar(stock.years, stock.catch, color=style.BLUE, width=0.75)
    for bar in np.array(bars.patches)[flagged]:
        bar.set_alpha(0.55)
    axes[0].set_ylabel(axis_label("Catch", stock.catch_unit, 20))
    drawn = [(index.name, index.unit, index.values, index.se) for index in stock.indices]
    drawn += [("Effort", stock.effort_unit, stock.effort, None)] * single
    for panel, (name, unit, values, se) in zip(axes[1:], drawn, strict=True):
        panel.sharex(axes[0])
        panel.plot(stock.years, values, color=style.GREY, linewidth=0.9)
        if se is not None:
            low, high = values * np.exp(-se), values * np.exp(se)
            panel.vlines(stock.years, low, high, color=style.GREY, lw=0.9, label="± 1 s.e.")
        points(panel, stock, values)
        panel.set(ylabel=axis_label(short(name, 22), unit, 20), xlabel="")
        panel.set_ylim(0, panel.get_ylim()[1] * 1.05)
    style.year_axis(axes[-1])
    if flagged.any() or any(index.se is not None for index in stock.indices):
        style.legend(figure)
    return figure


def catch_history(history: pd.DataFrame, marks: Mapping[int, str]) -> Figure:
    """The long history of South African catches (Table 2.1), with events marked."""
    figure, axes = style.subplots()
    axes.bar(history["year"], history["catch"], color=style.BLUE, width=0.75)
    top = 1.22 * history["catch"].max()
    for i, (year, event) in enumerate(marks.items()):
        height = top * (0.99 - 0.12 * i)
        axes.vlines(year - 0.5, 0, height, color=style.GREY, linewidth=0.8, linestyle=":")
        axes.text(year - 1, height, event, ha="right", va="top", size=8.5)
    axes.set(ylabel="Catch (kt)", ylim=(0, top))
    style.year_axis(axes)
    return figure


def comparison(years: Array, lines: Mapping[str, Array], label: str) -> Figure:
    """Several series by year. The first is the reference, and is drawn broad and pale."""
    figure, axes = style.subplots()
    (name, first), *others = lines.items()
    axes.plot(years, first, color=style.PALE, linewidth=6, label=name)
    for (name, values), dashes in zip(others, style.DASHES, strict=False):
        axes.plot(years, values, linestyle=dashes, label=name)
    axes.set_ylabel(label)
    axes.set_ylim(0, None)
    style.year_axis(axes)
    style.legend(figure)
    return figure
