"""Figures of the ideas behind VPA (Andrew 1986, Fig. 9.1 and Appendices 9.1-9.4)."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter
from scipy.special import expit

from hake import words
from hake.core.arrays import Array
from hake.figures import style
from hake.vpa import Vpa, pope_error


def cohort_fate(result: Vpa, cells: tuple[Array, Array]) -> Figure:
    """What became of the year class in these cells of the tables (Fig. 9.1)."""
    figure, axes = style.subplots(height=2.9)
    numbers, caught = result.numbers[cells], np.r_[0, result.data.catch[cells].cumsum()]
    total = result.fishing_mortality[cells] + result.natural_mortality[cells]
    alive = np.r_[numbers, numbers[-1] * np.exp(-total[-1])]
    ages = result.ages[cells[1][0]] + np.arange(len(alive))
    axes.stackplot(
        ages,
        [alive, caught, numbers[0] - alive - caught],
        labels=["Alive", "Caught", "Died of other causes"],
        colors=[style.BLUE, style.ORANGE, style.PALE],
    )
    axes.set(xlabel="Age (years)", ylabel=words.labelled("Fish", result.data.number_unit))
    axes.margins(0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    style.legend(figure)
    return figure


def pope(natural: float, fishing: float) -> Figure:
    """One year of a cohort, exactly and by Pope's step (Fig. A9.3.1), and his error (A9.3.2)."""
    figure, (left, right) = style.subplots(1, 2, height=3)
    time = np.linspace(0, 1, 41)
    left.plot(time, np.exp(-(fishing + natural) * time), color=style.INK, label="Exact")
    half = np.r_[time[:21], time[20:]]
    step = np.exp(-natural * half - fishing * (np.arange(len(half)) > 20))
    left.plot(half, step, color=style.PINK, label="Pope's step")
    left.set(xlabel="Fraction of the year", ylabel="Fraction alive", ylim=(0, None))
    rates = np.linspace(0, 2, 41)
    for rate in (0.1, 0.3, 0.5):
        right.plot(rates, pope_error(rate, rates), label=f"M = {rate}")
    right.set(xlabel="F (per year)", ylabel="Relative error")
    right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    style.legend(figure, 5)
    return figure


def mesh_and_emigration() -> Figure:
    """A sketch of how two processes shape selectivity (Figs A9.4.1-A9.4.3)."""
    figure, panels = style.subplots(1, 3, height=1.9, sharey=True)
    age = np.linspace(0, 1, 60)
    mesh, present = expit(18 * (age - 0.25)), 1 - 0.7 * expit(12 * (age - 0.7))
    curves = {"Mesh size": mesh, "Emigration": present, "Both": mesh * present}
    for axes, (title, curve) in zip(panels, curves.items(), strict=True):
        axes.plot(age, curve)
        axes.set(title=title, xlabel="Age", xticks=[], yticks=[0, 1], ylim=(0, 1.08))
    panels[0].set_ylabel("Selectivity")
    return figure


def growth(ages: Array, length: Array, mass: Array, printed: tuple[Array, Array]) -> Figure:
    """Length in cm and mass in g against age, with the printed ages and masses."""
    figure, (left, right) = style.subplots(1, 2, height=2.9)
    left.plot(ages, length)
    left.set(xlabel="Age (years)", ylabel="Length (cm)", ylim=(0, None))
    right.plot(ages, mass, label="Growth curve")
    right.plot(*printed, "o", color=style.RED, label="Andrew's Table 9.1")
    right.set(xlabel="Age (years)", ylabel="Mass (g, log scale)")
    style.log_axis(right)
    style.legend(figure)
    return figure


def mass_at_age(ages: Array, masses: Mapping[str, Array], unit: str) -> Figure:
    """Each table's mean mass at age, and its range over the years."""
    figure, axes = style.subplots(height=2.8)
    for (label, table), colour in zip(masses.items(), style.PALETTE, strict=False):
        axes.plot(ages, table.mean(axis=0), "o-", color=colour, label=label)
        style.band(axes, ages, table.min(axis=0), table.max(axis=0), colour)
    axes.set(xlabel="Age (years)", ylabel=words.labelled("Mass", unit), ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    style.legend(figure)
    return figure
