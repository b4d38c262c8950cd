"""A dynamic fit and its residuals (Andrew 1986, Figs 8.1-8.8 and Appendix 8.1)."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hake.core.arrays import Array
from hake.figures import style
from hake.figures.data import label_index, points, short
from hake.production import DynamicFit, EquilibriumFit
from hake.production.biomass import BiomassDraws, BiomassFit, IndexFit
from hake.production.residuals import normal_scores
from hake.production.results import limits


def observed_span(index: IndexFit) -> slice:
    """From an index's first value to its last."""
    rows = np.flatnonzero(np.isfinite(index.observed))
    return slice(rows[0], rows[-1] + 1)


def index_panel(axes: Axes, fit: BiomassFit, index: IndexFit, label: str = "Dynamic fit") -> None:
    rows = observed_span(index)
    points(axes, fit.stock, index.observed)
    axes.plot(fit.stock.years[rows], index.expected[rows], color=style.BLUE, label=label)
    label_index(axes, index.name, index.unit)
    axes.set_ylim(0, 1.12 * np.nanmax([index.observed[rows], index.expected[rows]]))


def index_fits(fit: BiomassFit, gulland: EquilibriumFit | None = None) -> Figure:
    """Each index, observed and expected, with Gulland's functional regression if given."""
    figure, axes = style.panels(len(fit.indices))
    for panel, index in zip(axes, fit.indices, strict=True):
        index_panel(panel, fit, index, fit.METHOD_TITLES[fit.method].capitalize())
    if gulland and not gulland.failure:
        expected = gulland.line.cpue(gulland.predictor)
        axes[0].plot(gulland.years, expected, "--", color=style.RED, label="Gulland regression")
    style.legend(figure)
    return figure


def trial(fit: DynamicFit, tried: DynamicFit) -> Figure:
    """The best fit beside one at other parameter values."""
    figure, axes = style.subplots()
    index_panel(axes, fit, fit.indices[0], "Best fit")
    rows = observed_span(fit.indices[0])
    expected = tried.indices[0].expected[rows]
    axes.plot(fit.stock.years[rows], expected, "--", color=style.RED, label="Trial values")
    axes.set_title(
        "The trial stock cannot give the recorded catches"
        if tried.solution.collapsed[0]
        else f"The trial's deviance is higher by {tried.deviance - fit.deviance:z.1f}"
    )
    style.legend(figure)
    return figure


def trajectory(axes: Axes, fit: BiomassFit, draws: BiomassDraws | None, name: str) -> None:
    """ "b_over_bmsy" or "f_over_fmsy" by year, with its 95% interval."""
    values = fit.trajectory(name)
    years = fit.years[: len(values)]
    axes.plot(years, values, color=style.BLUE, label="Estimate")
    if draws and np.isfinite(draws.interval(name)).all():
        low, high = limits(draws.trajectory(name))
        style.band(axes, years, low, high, label="95% interval")
    style.reference(axes, 1)
    axes.set_ylabel({"b_over_bmsy": "B/Bmsy", "f_over_fmsy": "F/Fmsy"}[name])
    axes.set_ylim(0, max(1.15, min(axes.get_ylim()[1], 3 * values.max())))
    style.year_axis(axes)


def status(fit: BiomassFit, draws: BiomassDraws | None) -> Figure:
    figure, axes = style.subplots(1, 2, height=2.9)
    for panel, name in zip(axes, ("b_over_bmsy", "f_over_fmsy"), strict=True):
        trajectory(panel, fit, draws, name)
    style.legend(figure)
    return figure


def residuals(fit: BiomassFit) -> Figure:
    """Standardised residuals by year, and against effort."""
    figure, (by_year, by_effort) = style.subplots(1, 2, sharey=True, height=2.9)
    for i, index in enumerate(fit.indices):
        look = style.marked(i) | {"label": short(index.name, 24)}
        by_year.plot(fit.stock.years, index.residuals, linewidth=0.7, **look)
        effort = fit.stock.catch / index.observed
        by_effort.plot(effort / np.nanmean(effort), index.residuals, linestyle="", **look)
    for axes in (by_year, by_effort):
        style.reference(axes, 0)
    by_year.set_ylabel("Standardised residual")
    by_effort.set_xlabel("Effort, as a multiple of its mean")
    style.year_axis(by_year)
    if len(fit.indices) > 1:
        style.legend(figure)
    return figure


def probability_plots(samples: Mapping[str, Array]) -> Figure:
    """Sorted residuals, each over its s.d., against what a normal sample would give."""
    columns = 2 if len(samples) < 5 else 3
    figure, axes = style.panels(len(samples), columns, height=2.9 if len(samples) < 3 else None)
    for i, (panel, (name, values)) in enumerate(zip(axes, samples.items(), strict=True)):
        ordered = np.sort(values[np.isfinite(values)])
        panel.axline((0, 0), slope=1, color=style.GREY, linewidth=0.9, linestyle="--")
        panel.plot(ordered / (ordered.std(ddof=1) or 1), normal_scores(len(ordered)), "o")
        panel.set(title=short(name, 24 if columns == 2 else 20), xlabel="Residual / s.d.")
        panel.set_ylabel("" if i % columns else "Expected normal value")
    return figure
