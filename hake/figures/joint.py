"""Figures of the joint assessment's inputs and results. Fits to data are in `joint_fits`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hake import words
from hake.figures import style
from hake.joint import JointFit, outlook, population, review
from hake.joint.case import Case, Quoted
from hake.joint.solution import Projection


def _by_species(case: Case) -> tuple[Figure, list[Axes]]:
    figure, panels = style.panels(len(case.species))
    for axes, one in zip(panels, case.species, strict=True):
        axes.set_title(one.label)
    return figure, panels


def catches(case: Case) -> Figure:
    """Catches by species, stacked by fleet."""
    figure, panels = _by_species(case)
    catch = np.array(case.catches)
    for s, axes in enumerate(panels):
        names = [fleet.name for fleet in case.fleets]
        axes.stackplot(case.years, catch[:, s].T, labels=names, colors=style.PALETTE, linewidth=0)
        axes.set(ylabel=words.labelled("Catch", case.unit), ylim=(0, 1.05 * catch.sum(2).max()))
        style.year_axis(axes)
    style.legend(figure)
    return figure


def split(case: Case) -> Figure:
    """The assumed share of one species in a fleet's early catches (the paper's Fig. 1)."""
    assert case.split is not None
    figure, axes = style.subplots(height=2.7)
    years = np.arange(case.years[0], case.split.last_year + 1)
    for area, _ in case.split.final_share:
        axes.plot(years, case.split.share(area, years), label=area or "all areas")
    axes.set(ylabel=f"Share of {case.species[case.split.species].label}", ylim=(0, 1.03))
    style.year_axis(axes)
    style.legend(figure)
    return figure


def depletion(fit: JointFit, future: Projection) -> Figure:
    """Spawning biomass over K, with intervals and a projection (Fig. 2)."""
    figure, panels = _by_species(fit.case)
    past, ahead = fit.spawning_biomass(relative=True), future.depletion
    for s, (axes, name) in enumerate(zip(panels, fit.species, strict=True)):
        style.band(axes, past.years, past.low[:, s], past.high[:, s], label="90% interval")
        axes.plot(past.years, past.value[:, s], label="Estimate")
        years, value, low, high = (
            np.concatenate([a[-1:], b]) for a, b in zip(past, ahead, strict=True)
        )
        style.band(axes, years, low[:, s], high[:, s], style.ORANGE)
        axes.plot(years, value[:, s], color=style.ORANGE, label="Projection")
        style.reference(
            axes, fit.estimates[name]["B_msy"] / fit.estimates[name]["K_sp"], "MSY level"
        )
        top = 1.15 * max(past.value.max(), ahead.value.max())
        axes.set(ylabel="Spawning biomass / K", ylim=(0, top))
        style.year_axis(axes)
    style.legend(figure)
    return figure


def cases(fits: Mapping[str, JointFit], quoted: Mapping[str, Quoted], chosen: str) -> Figure:
    """Spawning biomass under each case (Fig. 3). A quoted case shows its first and last values."""
    case = fits[chosen].case
    figure, panels = _by_species(case)
    colours = [colour for colour in style.PALETTE if colour != style.INK]
    others = [name for name in fits if name != chosen and review.usable(fits[name])]
    for axes, one in zip(panels, case.species, strict=True):
        for i, name in enumerate([chosen, *others], start=-1):
            fit = fits[name]
            if one.name in fit.species:
                biomass = population.spawning_biomass(fit.biology, fit.numbers)
                look: dict[str, Any] = {"color": colours[i % len(colours)], "linewidth": 1.1}
                look = {"color": style.INK, "linewidth": 2, "zorder": 3} if name == chosen else look
                axes.plot(fit.years, biomass[:, fit.species.index(one.name)], label=name, **look)
        for name, printed in quoted.items():
            ends = [printed.species.get(one.name, {}).get(key, np.nan) for key in ("K_sp", "B_sp")]
            years = case.years[0], printed.year
            axes.plot(years, ends, "D", color=style.INK, mfc="white", label=f"{name} (as printed)")
        axes.set(ylabel=words.labelled("Spawning biomass", case.unit), ylim=(0, None))
        style.year_axis(axes)
    style.legend(figure, columns=5)
    return figure


def selectivities(fit: JointFit) -> Figure:
    """Fleets above and surveys below, with a column for each species (Fig. 4)."""
    case = fit.case
    kinds = {
        name: gears for name, gears in (("fleets", case.fleets), ("surveys", case.surveys)) if gears
    }
    figure, grid = style.subplots(len(kinds), len(case.species), squeeze=False, sharey=True)
    for row, (kind, gears) in zip(grid, kinds.items(), strict=True):
        for s, (axes, one) in enumerate(zip(row, case.species, strict=True)):
            ages = np.arange(one.plus_group + 1)
            for i, gear in enumerate(gears):
                curves = fit.selectivity(gear.name)[:, s, ages]
                colour = style.PALETTE[i % len(style.PALETTE)]
                if s in gear.species:
                    look = (
                        {"ls": "-"} if kind == "fleets" else {"ls": ":", "marker": "osD^v"[i % 5]}
                    )
                    axes.plot(ages, curves[-1], color=colour, label=gear.name, **look)
                if len(gear.selectivity[s]) > 1:
                    label = f"{gear.name}, to {gear.selectivity[s][0][0]}"
                    axes.plot(ages, curves[0], "--", color=colour, label=label)
            axes.set(title=f"{one.label}: {kind}", xlabel="Age (years)", ylim=(0, 1.05))
            axes.xaxis.get_major_locator().set_params(integer=True)
        row[0].set_ylabel("Selectivity")
    style.legend(figure)
    return figure


def recruitment(fit: JointFit) -> Figure:
    """Residuals above, and the stock-recruit curve with its replacement line below (Fig. 9)."""
    figure, grid = style.subplots(2, len(fit.species), squeeze=False)
    biology = fit.biology
    spawners = population.spawning_biomass(biology, fit.numbers)
    levels = np.linspace(0.001, 1, 201)[:, None] ** 2 * np.maximum(spawners.max(0), biology.K_sp)
    curve = population.recruits(biology, levels) / biology.unfished_recruits
    born = fit.numbers[..., 0] / biology.unfished_recruits
    for s, (one, top, bottom) in enumerate(zip(fit.case.species, *grid, strict=True)):
        free = np.isin(fit.years, one.residual_years)
        shown = free if free.any() else ~free
        top.bar(fit.years[shown], fit.recruitment_residuals[shown, s], color=style.BLUE)
        style.reference(top, 0)
        top.set(title=one.label, ylabel="Recruitment residual")
        style.year_axis(top)
        bottom.plot(levels[:, s], curve[:, s], color=style.INK, label="Beverton-Holt curve")
        bottom.plot([0, biology.K_sp[s]], [0, 1], "--", color=style.GREY, label="Replacement line")
        if free.any():
            bottom.plot(spawners[free, s], born[free, s], "o", label="Estimated year class")
        bottom.set(xlabel=words.labelled("Spawning biomass", fit.case.unit), xlim=(0, None))
        bottom.set(ylabel="Recruits / unfished level", ylim=(0, None))
    style.legend(figure)
    return figure


def yield_curves(fit: JointFit, steepness: float, midpoint: float) -> Figure:
    """Equilibrium catch against spawning biomass: as fitted, as chosen, and as a parabola."""
    figure, panels = _by_species(fit.case)
    biology, ages = fit.biology, np.arange(fit.biology.M.shape[-1])
    F = np.linspace(0, population.HARVEST_LIMIT, 200)[:, None] * np.ones(len(fit.species))
    fitted = outlook.equilibrium(biology, fit.average_selectivity, F)
    changed = biology._replace(steepness=np.full(len(fit.species), steepness))
    chosen = outlook.equilibrium(changed, 1 / (1 + np.exp((midpoint - ages) / 0.3)), F)
    share = np.linspace(0, 1, 101)
    for s, (axes, name) in enumerate(zip(panels, fit.species, strict=True)):
        parabola = 4 * fit.estimates[name]["msy"] * share * (1 - share)
        axes.plot(share, parabola, "--", color=style.GREY, label="Schaefer, with the same MSY")
        for curve, label in ((fitted, "As fitted"), (chosen, "With the chosen values")):
            axes.plot(curve.spawners[:, s] / biology.K_sp[s], curve.catch[:, s], label=label)
        axes.set(xlabel="Spawning biomass / K", xlim=(0, 1), ylim=(0, None))
        axes.set_ylabel(words.labelled("Equilibrium catch", fit.case.unit))
    style.legend(figure)
    return figure
