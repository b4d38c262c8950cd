"""The one figure style. Figures are made without pyplot, so nothing shows or leaks by itself."""

from typing import Any
from unicodedata import east_asian_width

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PINK, SKY, YELLOW = "#cc79a7", "#56b4e9", "#f0e442"
INK, GREY, PALE = "#222222", "#777777", "#dddddd"
PALETTE = (BLUE, RED, GREEN, ORANGE, PINK, SKY, INK, GREY)
DASHES = ("-", "--", "-.", ":")
WIDTH = 6.8

_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "text.parse_math": False,  # a stock's name may hold dollar signs
    "text.color": INK,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "axes.axisbelow": True,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "figure.facecolor": "white",
    "svg.hashsalt": "hake",
}


def subplots(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A page-wide figure and its axes, as from `pyplot.subplots`."""
    mpl.rcParams.update(_STYLE)
    height = height or (3.3 if rows == 1 else 0.6 + 2.1 * rows)
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    grid = figure.subplots(rows, columns, **options)
    for axes in figure.axes:
        axes.spines[:].set_in_layout(False)  # the labels reach further, and measuring is slow
        if height / rows > 2:  # enough to read by, and ticks are most of a figure's cost
            axes.locator_params("y", nbins=6)
    return figure, grid


def panels(count: int, columns: int = 2, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure of exactly `count` panels, filled row by row."""
    columns = min(columns, count)
    figure, grid = subplots(-(-count // columns), columns, squeeze=False, **options)
    for spare in grid.flat[count:]:
        spare.remove()
    return figure, list(grid.flat[:count])


def legend(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, under them, where it cannot cover data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    while columns > 1 and _legend_width(list(entries), columns) > 104:
        columns -= 1
    place: Any = "outside lower center"
    figure.legend(list(entries.values()), list(entries), loc=place, ncols=columns)


def length(text: str) -> int:
    """In Latin letters, of which a Chinese, Japanese or Korean one takes the room of two."""
    return sum(2 if east_asian_width(letter) in ("W", "F") else 1 for letter in text)


def _legend_width(labels: list[str], columns: int) -> int:
    """In characters, with about nine for each column's symbol and gap."""
    parts = np.array_split([length(label) for label in labels], columns)
    return sum(int(part.max()) + 9 for part in parts if len(part))


def year_axis(axes: Axes, label: str = "Year", intervals: Any = "auto") -> None:
    """Whole years along x, with at most so many `intervals` between the ticks."""
    axes.xaxis.set_major_locator(MaxNLocator(intervals, integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlabel(label)


def log_axis(axes: Axes, which: str = "y") -> None:
    """A log scale with plain numbers as ticks. Call it after plotting."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    if high / low < 300:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 30 else (1, 3)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.10g}"))
    axis.set_minor_locator(NullLocator())


def band(
    axes: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = BLUE, label: str = ""
) -> None:
    """An interval, shaded."""
    x, low, high = np.asarray(x), np.asarray(low), np.asarray(high)
    axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0, label=label or None)


def reference(axes: Axes, y: float, label: str = "") -> None:
    """A horizontal reference line."""
    axes.axhline(y, color=GREY, linewidth=0.9, linestyle="--", label=label or None, zorder=1)


def marked(position: int) -> dict[str, Any]:
    """A colour and a marker for one of many series, so that colour is never the only cue."""
    return {"color": PALETTE[position % len(PALETTE)], "marker": "os^Dv<>P"[position % 7]}


def ramp(count: int) -> list[Any]:
    """Colours for series in an order, such as peels: dark to light."""
    return list(mpl.colormaps["viridis"](np.linspace(0.05, 0.85, count)))
