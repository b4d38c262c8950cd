"""A state-space fit: its process errors, its priors, and its contrast with the dynamic fit."""

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from hake.core.arrays import Array
from hake.figures import style
from hake.figures.data import axis_label, short
from hake.figures.dynamic import trajectory
from hake.production import DynamicFit, StateSpaceFit
from hake.production.checklist import STATUS
from hake.production.results import limits
from hake.production.state_space.influence import title


def histories(fit: DynamicFit, paths: Array) -> Figure:
    """Simulated biomass, as (years, paths), about a fit that has no process error."""
    figure, axes = style.subplots()
    axes.plot(fit.years, paths, color=style.BLUE, alpha=0.35, lw=0.8, label="Simulated")
    axes.plot(fit.years, fit.biomass, color=style.INK, label="With no process error")
    axes.set(ylabel=axis_label("Biomass", fit.stock.catch_unit), ylim=(0, None))
    style.year_axis(axes)
    style.legend(figure)
    return figure


def contrast(fit: StateSpaceFit, other: DynamicFit | None) -> Figure:
    """The status by year, with the dynamic fit's if there is one."""
    figure, axes = style.subplots(1, 2, height=3.0)
    for panel, name in zip(axes, STATUS, strict=True):
        trajectory(panel, fit, fit.draws, name)
        if other:
            values = other.trajectory(name)
            look = {"color": style.RED, "label": "With no process error"}
            panel.plot(other.years[: len(values)], values, "--", **look)
            panel.set_ylim(0, max(panel.get_ylim()[1], 1.05 * values.max()))
    style.legend(figure)
    return figure


def errors(fit: StateSpaceFit) -> Figure:
    """Process errors, and each index's one-step-ahead residuals."""
    figure, (process, observed) = style.subplots(1, 2, height=3.0)
    deviations, years = fit.posterior.deviations, fit.stock.years
    low, high = limits(deviations)
    style.band(process, years, low, high, style.GREY, "95% interval")
    process.plot(years, np.median(deviations, axis=1), color=style.INK, label="Process error")
    for i, index in enumerate(fit.indices):
        observed.plot(
            years, index.residuals, lw=0.7, label=short(index.name, 24), **style.marked(i)
        )
    for panel, label in ((process, "Process error in ln B"), (observed, "One-step-ahead residual")):
        style.reference(panel, 0)
        style.year_axis(panel)
        panel.set_ylabel(label)
    style.legend(figure)
    return figure


def priors(fit: StateSpaceFit) -> Figure:
    """Each prior and its posterior, but for the errors of indices after the first."""
    posterior = fit.posterior
    shown = [b for b in fit.model.beliefs if b.name != "index_sd" or not b.position]
    figure, axes = style.panels(len(shown), 3)
    for panel, belief in zip(axes, shown, strict=True):
        values = posterior.quantity(belief)
        ends = [*np.quantile(values, [0.002, 0.998]), *(belief.centre + belief.sd * np.r_[-3, 3])]
        grid = np.linspace(min(ends), max(ends), 150)
        x, density = belief.natural(grid), stats.gaussian_kde(values)(grid)
        panel.fill_between(x, density, color=style.BLUE, alpha=0.35, lw=0, label="Posterior")
        prior = stats.norm.pdf(grid, belief.centre, belief.sd)
        panel.plot(x, prior, "--", color=style.INK, lw=1.1, label="Prior")
        panel.set(title=short(title(posterior, belief), 28), yticks=[], ylim=(0, None))
        if belief.name != "autocorrelation":
            style.log_axis(panel, "x")
            panel.set_xticks(_ticks(x[0], x[-1]))
    style.legend(figure)
    return figure


def _ticks(low: float, high: float) -> list[float]:
    """Three round numbers, which is all that a small panel has room for."""
    digits = 1 if high > 5 * low else 3
    return [float(f"{x:.{digits}g}") for x in np.geomspace(low, high, 7)[1::2]]
