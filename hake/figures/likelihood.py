"""The likelihood around a fit: profiles, priors and scattered starts."""

from collections.abc import Mapping
from textwrap import fill

import numpy as np
from matplotlib.figure import Figure

from hake.figures import style
from hake.production import DynamicFit
from hake.production.dynamic.doubts import CHI_SQUARE_95
from hake.production.dynamic.profiles import Jitter, Profile


def profiles(fit: DynamicFit, found: Mapping[str, Profile]) -> Figure:
    figure, axes = style.panels(len(found), sharey=True, height=2.9)
    for panel, (name, profile) in zip(axes, found.items(), strict=True):
        near = np.flatnonzero(profile.rise < 10)
        rows = slice(max(near[0] - 1, 0), near[-1] + 2)
        panel.plot(profile.values[rows], profile.rise[rows], label="Profile")
        panel.axvline(fit.raw[name], color=style.INK, linewidth=1, label="Estimate")
        style.reference(panel, CHI_SQUARE_95, "95% limit")
        panel.set(xlabel=fill(fit.label(name), 40), ylim=(0, 10))
        panel.locator_params("x", nbins=5)
    axes[0].set_ylabel("Rise in deviance")
    style.legend(figure)
    return figure


def priors(fit: DynamicFit, alone: Mapping[str, Profile], both: Mapping[str, Profile]) -> Figure:
    """Each prior, the likelihood of the data alone, and the two together, all scaled to 1."""
    figure, axes = style.panels(len(fit.options.priors), 3, sharey=True, height=2.9)
    for panel, prior in zip(axes, fit.options.priors, strict=True):
        z, name = np.linspace(-3, 3, 61), prior.parameter
        panel.fill_between(
            prior.median * np.exp(prior.sd * z),
            np.exp(-(z**2) / 2),
            color=style.PALE,
            label="Prior",
        )
        for label, profile, dashes in (
            ("Data alone", alone[name], "--"),
            ("Both", both[name], "-"),
        ):
            panel.plot(profile.values, np.exp(-profile.rise / 2), dashes, label=label)
        panel.set(xlabel=fill(fit.label(name), 28), ylim=(0, 1.05))
        style.log_axis(panel, "x")
        panel.tick_params("x", labelrotation=45)
    axes[0].set_ylabel("Relative support")
    style.legend(figure)
    return figure


def starts(fit: DynamicFit, found: Jitter) -> Figure:
    """Where each search began, marked by where it ended."""
    figure, axes = style.subplots()
    doubtful = found.rivals | found.better
    groups = {
        "Reached the estimate": (found.agrees & ~doubtful, "o", style.BLUE),
        "Reached a rival": (doubtful, "s", style.RED),
        "Ended worse, or did not converge": (~found.agrees & ~doubtful, "x", style.ORANGE),
    }
    for label, (kept, marker, colour) in groups.items():
        if kept.any():
            axes.plot(found.start_r[kept], found.start_K[kept], marker, color=colour, label=label)
    axes.plot(fit.raw["r"], fit.raw["K"], "*", color=style.INK, ms=12, label="Estimate")
    axes.set(xlabel=fit.label("r"), ylabel=fill(fit.label("K"), 30))
    style.log_axis(axes, "x")
    style.log_axis(axes, "y")
    style.legend(figure)
    return figure
