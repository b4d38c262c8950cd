"""What the extensions do (Andrew 1986, Figs 10.1-10.18 and chapter 11)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hake.core.arrays import Array
from hake.figures import style
from hake.figures.data import axis_label, short
from hake.production import DynamicDraws, DynamicFit
from hake.production.advice import HORIZON, f01, project
from hake.production.economics import break_even_cpue, clark_optimum
from hake.production.extensions import comparable_sigma, observed_production


def biomass(
    groups: Mapping[str, Mapping[str, DynamicFit]],
    vpa: tuple[Array, Array] | None = None,
    *,
    projected: bool = False,
) -> Figure:
    """A panel for each family of fits, with VPA biomass if given. Failed fits are left out."""
    figure, axes = style.panels(len(groups), 3, sharey=True, height=3.3)
    for panel, (title, fits) in zip(axes, groups.items(), strict=True):
        for (name, fit), colour in zip(
            fits.items(), style.ramp(len(fits) + (len(fits) < 3)), strict=False
        ):
            if not fit.failure:
                panel.plot(fit.years, fit.biomass, color=colour, linewidth=1.3, label=name)
            if projected and not fit.withheld:
                future = fit.advice_year + np.arange(HORIZON + 1)
                panel.plot(future, project(fit, f01).biomass, ":", color=colour)
        if vpa:
            panel.plot(vpa[0] + 0.5, vpa[1], "--", color=style.RED, label="VPA")
        panel.set_title(title)
        style.year_axis(panel, intervals=8 // len(axes) + 1)
        if panel.lines:
            panel.legend(loc="upper right", ncols=2, columnspacing=0.8, handlelength=1.3)
    axes[0].set_ylabel(axis_label("Biomass", fit.stock.catch_unit))
    axes[0].set_ylim(0, 1.3 * axes[0].get_ylim()[1])
    return figure


def responses(base: DynamicFit, sweeps: Mapping[str, Mapping[float, DynamicFit]]) -> Figure:
    """MSY and the quota against each swept setting, as a change from the base fit."""
    figure, axes = style.panels(len(sweeps), 3, sharey=True, height=3.0)
    for panel, (setting, fits) in zip(axes, sweeps.items(), strict=True):
        for name, label, look in (("msy", "MSY", "o-"), ("quota_f01", "f0.1 quota", "s--")):
            change = [100 * (fit.estimates[name] / base.raw[name] - 1) for fit in fits.values()]
            panel.plot(list(fits), change, look, markersize=3, label=label)
        style.reference(panel, 0)
        panel.set_xlabel(setting)
    axes[0].set_ylabel("Change (%)")
    style.legend(figure)
    return figure


def production(fits: Mapping[str, DynamicFit]) -> Figure:
    """Each curve through the production that its own q implies, and then all curves together."""
    figure, axes = style.panels(len(fits) + 1, 2 if len(fits) < 4 else 3, sharey=True)
    for i, (name, fit) in enumerate(fits.items()):
        x, y = observed_production(fit)
        axes[i].plot(x, y, "o", color=style.INK, markersize=3)
        for panel in (axes[i], axes[-1]):
            _curve(panel, fit, color=style.PALETTE[i], linestyle=style.DASHES[i % 4])
        axes[i].set_title(name)
    axes[-1].set_title("All curves")
    for panel in axes:
        style.reference(panel, 0)
        panel.set(xlabel=axis_label("Biomass", fit.stock.catch_unit), xlim=(0, None))
        panel.locator_params("x", nbins=4)
    figure.supylabel(axis_label("Surplus production", fit.stock.catch_unit), size=9.5)
    return figure


def _curve(axes: Axes, fit: DynamicFit, **look: Any) -> None:
    grid = np.linspace(1e-3, 1, 120) * fit.raw["K"]
    axes.plot(grid, fit.population.sustainable_yield(grid), **look)


def optimum(fit: DynamicFit, discount_rates: Sequence[float]) -> Figure:
    """Clark's optimal biomass against the price/cost ratio."""
    figure, axes = style.subplots()
    ratio, stock = np.geomspace(0.5, 8, 80), fit.population
    for rate, colour in zip(discount_rates, style.ramp(len(discount_rates)), strict=True):
        best = clark_optimum(fit, rate, break_even_cpue(fit) / ratio) / stock.K
        axes.plot(ratio, best, color=colour, label=f"Discount rate {rate:.0%}")
    for name, level, dashes in (("f0.1", stock.b_f01, "--"), ("MSY", stock.b_msy, ":")):
        axes.axhline(level / stock.K, color=style.GREY, linestyle=dashes, linewidth=1, label=name)
    axes.set(xlabel="Price/cost, as a multiple of the assumed ratio", ylabel="Optimal B/K")
    axes.set_ylim(0, 1.02)
    style.log_axis(axes, "x")
    style.legend(figure, 3)
    return figure


def catchability(stepped: DynamicFit, powered: DynamicFit) -> Figure:
    """The catchability that each observation implies, against the two models of it."""
    figure, (by_year, by_effort) = style.subplots(1, 2, sharey=True, height=3.0)
    for axes, fit in ((by_year, stepped), (by_effort, powered)):
        if fit.failure:
            axes.set_title("No estimate")
            continue
        index, exposed = fit.indices[0], fit.solution.model.exposed(fit.biomass)
        effort = fit.stock.catch / index.expected
        x = fit.stock.years if axes is by_year else effort / np.nanmean(effort)
        order = np.argsort(x)
        scale = exposed * np.nanmean(index.observed / exposed)
        axes.plot(x, index.observed / scale, "o", color=style.INK, ms=3, label="Implied by CPUE")
        line = (index.expected / scale)[order]
        axes.plot(
            x[order], line, drawstyle="steps-mid" if axes is by_year else None, label="Fitted"
        )
    by_year.set_ylabel("Catchability, relative to its mean")
    by_effort.set_xlabel("Expected effort, as a multiple of its mean")
    style.year_axis(by_year)
    style.legend(figure)
    return figure


def sensitivity(fits: Mapping[str, DynamicFit], draws: Mapping[str, DynamicDraws]) -> Figure:
    """Each variant's results, with 95% intervals. The first is the base fit."""
    figure, axes = style.subplots(1, 4, sharey=True, height=1.3 + 0.25 * len(fits))
    base = next(iter(fits.values()))
    titles = {"msy": "MSY", "depletion": "B/K", "quota_f01": "f0.1 quota", "sigma": "Residual s.d."}
    for panel, (name, title) in zip(axes, titles.items(), strict=True):
        for row, (variant, fit) in enumerate(fits.items()):
            if variant in draws and name != "sigma":
                low, high = np.array(draws[variant].interval(name)) / base.raw[name]
                panel.hlines(row, low, high, color=style.SKY, linewidth=2)
            value = comparable_sigma(base, fit) if name == "sigma" else fit.estimates[name]
            panel.plot(value / base.raw[name], row, "o", color=style.BLUE)
        panel.axvline(1, color=style.GREY, linewidth=0.9, linestyle="--", zorder=1)
        low, high = panel.get_xlim()
        panel.set(title=title, xlim=(max(low, 0), min(high, 3)))
        panel.locator_params("x", nbins=3)
    axes[0].set_yticks(range(len(fits)), [short(name, 28) for name in fits])
    axes[0].set_ylim(len(fits) - 0.5, -0.5)
    figure.supxlabel("As a multiple of the base fit's value", size=9.5)
    return figure
