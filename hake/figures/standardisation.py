"""Figures of a CPUE standardisation."""

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from hake.figures import style
from hake.standardisation.estimates import NAMES, UNIT
from hake.standardisation.read.hauls import SIZES
from hake.standardisation.result import Standardisation
from hake.standardisation.settings import Settings
from hake.standardisation.species import SPECIES, capensis_share


def split(latitude: float, longitude: float, year: int) -> Figure:
    """The share of M. capensis by depth and size, at one place on each coast."""
    figure, panels = style.panels(2, sharey=True, height=3.0)
    depth = np.linspace(50, 600, 200)
    places = {"west": (latitude, "°S"), "south": (longitude, "°E")}
    for axes, (coast, (position, unit)) in zip(panels, places.items(), strict=True):
        shares = capensis_share(coast, depth, position, year, Settings.later_alpha)
        for size, share, line in zip(SIZES, shares.T, (":", "--", "-"), strict=True):
            axes.plot(depth, 100 * share, line, label=size.capitalize())
        axes.set(title=f"{coast.capitalize()} coast, {position:g}{unit}", xlabel="Depth (m)")
    panels[0].set_ylabel("M. capensis (% of hake)")
    style.legend(figure)
    return figure


def fleet_changes(result: Standardisation) -> Figure:
    """The two things that most often drive nominal CPUE from abundance: vessels and depth."""
    figure, (power, depth) = style.panels(2, height=3.0)
    for name, line in zip(SPECIES, ("-", "--"), strict=True):
        power.plot(result.fleet_power()[name], line, label=NAMES[name])
    power.set(title="Vessels at sea", ylabel="Relative fishing power")
    style.reference(power, 1)
    depth.plot(result.days.groupby("year")["depth"].mean(), color=style.INK)
    depth.set(title="Grounds fished", ylabel="Mean depth (m)")
    for axes in (power, depth):
        style.year_axis(axes)
    style.legend(figure)
    return figure


def residuals(result: Standardisation) -> Figure:
    """Each species' residuals against the normal distribution that the GLM assumes."""
    figure, panels = style.panels(2, sharey=True, height=2.8)
    for axes, name, values in zip(panels, SPECIES, result.model.residuals.T, strict=True):
        spread = max(values.std(), 1e-6)
        grid = np.linspace(-4.5 * spread, 4.5 * spread, 61)
        axes.stairs(
            *np.histogram(values, grid, density=True), fill=True, color=style.SKY, label="Days"
        )
        axes.plot(grid, stats.norm.pdf(grid, 0, spread), color=style.INK, label="Normal")
        axes.set(title=NAMES[name], xlabel="Residual of ln(CPUE + δ)")
    panels[0].set_ylabel("Density")
    style.legend(figure)
    return figure


def coverage(result: Standardisation) -> Figure:
    """The days in each year and stratum of the index, with the empty cells marked."""
    cells = result.cells
    strata = list(cells["stratum"].unique())
    figure, axes = style.subplots(height=1.2 + 0.19 * len(strata))
    rows = cells["stratum"].map(strata.index)
    size = 45 * cells["days"] / cells["days"].max()
    axes.scatter(
        cells["year"],
        rows,
        size,
        style.BLUE,
        linewidths=0,
        label=f"Fished (up to {cells['days'].max()} days)",
    )
    for basis, marker, colour in (("predicted", "+", style.INK), ("filled", "x", style.RED)):
        if (empty := cells["basis"] == basis).any():
            axes.scatter(
                cells["year"][empty],
                rows[empty],
                30,
                colour,
                marker=marker,
                label=f"Empty: {basis}",
            )
    axes.set_yticks(range(len(strata)), strata, fontsize=7.5)
    axes.set_ylim(len(strata) - 0.3, -0.7)
    style.year_axis(axes)
    style.legend(figure)
    return figure


def indices(result: Standardisation) -> Figure:
    """Standardised and nominal CPUE, with any true density scaled to the former's level."""
    figure, panels = style.panels(3, columns=1, sharex=True, height=6.2)
    index = result.index
    for axes, (name, label) in zip(panels, NAMES.items(), strict=True):
        values, reach = index[name], np.exp(1.96 * index[f"se_{name}"])
        style.band(axes, index.index, values / reach, values * reach, label="95% interval")
        axes.plot(values, "o-", color=style.BLUE, markersize=3, label="Standardised")
        axes.plot(index[f"nominal_{name}"], "--", color=style.RED, label="Nominal")
        if result.truth is not None:
            true = result.series(name)["true"] * np.exp(np.log(values).mean())
            axes.plot(true, color=style.INK, linewidth=1, label="True trend (simulated)")
        axes.set(title=label, ylabel=f"CPUE ({UNIT})", ylim=(0, 1.05 * axes.get_ylim()[1]))
    style.year_axis(panels[-1])
    style.legend(figure)
    return figure
