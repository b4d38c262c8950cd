"""How the joint assessment fits its indices and age compositions."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hake import words
from hake.figures import style
from hake.joint.series import AgeFit, IndexFit


def _panels(series: Sequence[IndexFit | AgeFit], columns: int = 3) -> tuple[Figure, list[Axes]]:
    rows = -(-len(series) // columns)
    figure, panels = style.panels(
        len(series), columns, height=1.2 + (1.7 if columns == 3 else 1.4) * rows
    )
    for axes, one in zip(panels, series, strict=True):
        axes.set_title(fill(one.data.name, 66 // columns), fontsize=9)
    return figure, panels


def indices(series: Sequence[IndexFit]) -> Figure:
    """CPUE (the paper's Fig. 5) or surveys (Fig. 6). New gear is put on the old gear's scale."""
    gears = [one.data.gear for one in series]
    series = sorted(series, key=lambda one: gears.index(one.data.gear))
    figure, panels = _panels(series, columns=2)
    for axes, one in zip(panels, series, strict=True):
        data, years = one.data, np.array(one.data.years)
        new = np.array(data.new_gear or [False] * len(years))
        scale = np.where(new, one.gear_ratio, 1.0)
        observed = data.values / scale
        axes.plot(years[~new], observed[~new], "o", color=style.INK, ms=3, label="Observed")
        if new.any():
            axes.plot(years[new], observed[new], "^", color=style.RED, label="New gear, rescaled")
        axes.plot(years, one.predicted / scale, ".-" if data.cv else "-", ms=3, label="Model")
        top = 1.1 * max(observed.max(), (one.predicted / scale).max())
        axes.set(ylim=(0, top), xlim=(years[0] - 1, years[-1] + 1))
        axes.set_ylabel(words.labelled("Biomass" if data.cv else "CPUE", data.unit))
        style.year_axis(axes, intervals=4)
    style.legend(figure)
    return figure


def _age_ticks(one: AgeFit) -> tuple[list[int], list[str]]:
    labels = one.data.labels
    places = list(range(0, len(labels), -(-len(labels) // 8)))
    return places, [labels[place] for place in places]


def mean_ages(series: Sequence[AgeFit]) -> Figure:
    """Observed and predicted proportions, averaged over the years with data (Figs 7 and 8)."""
    figure, panels = _panels(series)
    for axes, one in zip(panels, series, strict=True):
        groups = np.arange(len(one.data.labels))
        axes.bar(groups, one.observed.mean(0), color=style.PALE, label="Observed")
        axes.plot(groups, one.predicted.mean(0), "o-", label="Model")
        axes.set_xticks(*_age_ticks(one))
        axes.set(xlabel="Age (years)", ylabel="Proportion")
    style.legend(figure)
    return figure


def age_residuals(series: Sequence[AgeFit]) -> Figure:
    """A bubble for each year and age, whose area is the size of its standardised residual."""
    figure, panels = _panels(series)
    for axes, one in zip(panels, series, strict=True):
        years, groups = np.meshgrid(one.data.years, range(len(one.data.labels)), indexing="ij")
        for sign, face, edge in ((1, style.BLUE, "none"), (-1, "none", style.RED)):
            size = sign * one.residuals
            shown = size > 0
            axes.scatter(years[shown], groups[shown], 22 * size[shown], fc=face, ec=edge, lw=0.7)
        axes.set_yticks(*_age_ticks(one))
        axes.set(xlim=(years.min() - 1, years.max() + 1), ylim=(-0.7, groups.max() + 0.7))
        axes.set_ylabel("Age (years)")
        style.year_axis(axes, intervals=4)
    panels[0].scatter([], [], 22, fc=style.BLUE, ec="none", label="More than predicted, by 1 s.d.")
    panels[0].scatter([], [], 22, fc="none", ec=style.RED, label="Fewer than predicted, by 1 s.d.")
    style.legend(figure)
    return figure
