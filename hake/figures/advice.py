"""Quotas, projections and status (Andrew 1986, Figs 6.1, 6.2 and 8.9-8.16)."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hake.figures import style
from hake.figures.data import axis_label
from hake.production import Draws
from hake.production.advice import Projection, f01, project
from hake.production.biomass import BiomassDraws, BiomassFit
from hake.production.results import limits


def harvest_rules(fit: BiomassFit) -> Figure:
    """The f0.1 construction, against biomass and against the harvest fraction."""
    figure, (left, right) = style.subplots(1, 2, sharey=True, height=3.1)
    stock, unit = fit.population, fit.stock.catch_unit
    biomass = np.linspace(1e-3, 1, 200) * stock.K
    surplus, now = stock.sustainable_yield(biomass), fit.raw["quota_msy"] / stock.h_msy
    left.plot(biomass, surplus, color=style.INK, label="Sustainable yield")
    right.plot(surplus / biomass, surplus, color=style.INK)
    fractions = np.array([0, 2.1 * stock.h_msy])
    right.plot(fractions, fractions * now, ":", color=style.GREY, label="Catch from today's stock")
    left.axvline(now, linestyle=":", color=style.GREY)
    rules = {"f0.1": (stock.h_f01, style.BLUE, "-"), "Fmsy": (stock.h_msy, style.RED, "--")}
    for name, (fraction, colour, dashes) in rules.items():
        look = {"color": colour, "linestyle": dashes, "linewidth": 1.2}
        left.plot(biomass, fraction * biomass, label=name, **look)
        right.axvline(fraction, **look)
        left.plot(now, fraction * now, "o", color=colour)
        right.plot(fraction, fraction * now, "o", color=colour)
    top = 1.25 * max(stock.msy, fit.raw["quota_msy"])
    left.set(xlabel=axis_label("Biomass", unit), ylabel=axis_label("Catch", unit), ylim=(0, top))
    left.set_xlim(0, None)
    left.locator_params("x", nbins=4)
    right.set(xlabel="Harvest fraction (proportional to effort)", xlim=fractions)
    style.legend(figure)
    return figure


def projection(draws: BiomassDraws, ahead: Projection, other: BiomassFit | None = None) -> Figure:
    """Biomass and catch, past and projected. `other` is a second model, under its own f0.1."""
    figure, axes = style.subplots(height=3.6)
    fit = draws.fit
    future = np.append(ahead.years, ahead.years[-1] + 1)
    axes.bar(fit.stock.years + 0.5, fit.stock.catch, color=style.GREY, width=0.7, label="Catch")
    look = {"facecolor": "white", "edgecolor": style.GREY, "width": 0.7}
    axes.bar(ahead.years + 0.5, ahead.catch[:, 0], label="Projected catch", **look)
    if np.isfinite(draws.interval("biomass")).all():
        low, high = limits(np.vstack([draws.biomass[:-1], ahead.biomass]))
        style.band(axes, np.append(fit.stock.years, future), low, high, label="95% interval")
    axes.plot(fit.years, fit.biomass, color=style.BLUE, label=f"{fit.model_title} biomass")
    centre = project(fit, lambda *state: ahead.catch[state[2], 0], len(ahead.years))
    axes.plot(future, centre.biomass, ":", color=style.BLUE, label="Projection")
    if other and not other.withheld:
        look = {"color": style.RED, "linewidth": 1.1}
        axes.plot(other.years, other.biomass, "--", label=f"{other.model_title} biomass", **look)
        axes.plot(future, project(other, f01, len(ahead.years)).biomass, ":", **look)
    style.reference(axes, fit.raw["b_msy"], f"{fit.model_title} Bmsy")
    axes.set_ylabel(axis_label("Biomass and catch", fit.stock.catch_unit))
    axes.set_ylim(0, min(axes.get_ylim()[1], 3 * fit.biomass.max()))
    style.year_axis(axes)
    style.legend(figure)
    return figure


def ogives(draws: Mapping[str, Draws]) -> Figure:
    """The probability that the true f0.1 quota is less than each catch limit."""
    figure, axes = style.subplots()
    chances = np.linspace(0.005, 0.995, 100)
    for (name, one), dashes in zip(draws.items(), style.DASHES, strict=False):
        axes.plot(np.quantile(one["quota_f01"], chances), chances, linestyle=dashes, label=name)
    fit = next(iter(draws.values())).fit
    axes.set_xlabel(axis_label(f"Catch limit for {fit.advice_year}", fit.stock.catch_unit))
    axes.set(ylabel="Probability that the f0.1 quota is less", ylim=(0, 1))
    axes.set_xlim(None, min(axes.get_xlim()[1], 3 * fit.raw["quota_f01"]))
    axes.grid(color=style.PALE, linewidth=0.6)
    style.legend(figure)
    return figure


def kobe(draws: BiomassDraws) -> Figure:
    """Fishing pressure in each year against the biomass at its end."""
    figure, axes = style.subplots(height=4.0)
    names = {name: name.capitalize() for name in ("overfishing", "overfished", "neither")}
    kobe_panel(axes, draws, names | {"both": "Overfished, overfishing"})
    style.legend(figure)
    return figure


def kobe_panel(axes: Axes, draws: BiomassDraws, labels: Mapping[str, str]) -> None:
    """`labels` are written in the four quarters."""
    fit = draws.fit
    x, y, years = fit.trajectory("b_over_bmsy")[1:], fit.trajectory("f_over_fmsy"), fit.stock.years
    right = 1.08 * max(x.max(), draws.interval("b_over_bmsy")[1], 1.5)
    top = 1.12 * max(y.max(), min(draws.interval("f_over_fmsy")[1], 2 * y.max()), 1.4)
    zones = (
        (0, 1, 1, top, style.RED, "both"),
        (1, right, 1, top, style.ORANGE, "overfishing"),
        (0, 1, 0, 1, style.YELLOW, "overfished"),
        (1, right, 0, 1, style.GREEN, "neither"),
    )
    for left, far, bottom, high, colour, name in zones:
        axes.fill_between([left, far], bottom, high, color=colour, alpha=0.16, linewidth=0)
        corner = (0.012 + 0.976 * left, 0.98 if bottom else 1 / top - 0.02)
        side = "right" if left else "left"
        axes.text(*corner, labels[name], transform=axes.transAxes, size=8.5, ha=side, va="top")
    cloud = (draws[name][:400] for name in ("b_over_bmsy", "f_over_fmsy"))
    label = f"{'Replicates' if fit.method == 'dynamic' else 'Draws'} of {years[-1]}"
    axes.plot(*cloud, ".", color=style.BLUE, alpha=0.25, ms=3, label=label)
    axes.plot(x, y, "o-", color=style.INK, linewidth=0.9, ms=2.5, label="Estimate, year by year")
    axes.plot(x[-1], y[-1], "o", color="white", mec=style.INK, ms=8)
    named: list[int] = []
    for i in (len(x) - 1, int(y.argmax()), 0):
        if any(abs(x[i] - x[j]) < 0.2 * right and abs(y[i] - y[j]) < 0.1 * top for j in named):
            continue
        named.append(i)
        way = -1 if x[i] > 0.7 * right else 1
        axes.annotate(
            years[i],
            (x[i], y[i]),
            (7 * way, 6),
            textcoords="offset points",
            ha="left" if way > 0 else "right",
            size=8.5,
            weight="bold",
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
        )
    axes.set(
        xlabel="B/Bmsy at the end of the year", ylabel="F/Fmsy", xlim=(0, right), ylim=(0, top)
    )
