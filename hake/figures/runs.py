"""Two runs of one assessment, drawn together."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from hake.figures import style

Series = Mapping[str, Sequence[float | None]]


def two_runs(old: Series, new: Series) -> tuple[Figure, str, str]:
    """The figure, its caption and its alt text, from the `series` of two saved results."""
    figure, panels = style.subplots(1, 2, height=2.7)
    for axes, name, title in zip(
        panels, ("b_over_bmsy", "f_over_fmsy"), ("B/Bmsy", "F/Fmsy"), strict=True
    ):
        for run, label, colour, line in (
            (old, "Old run", style.ORANGE, "--"),
            (new, "New run", style.BLUE, "-"),
        ):
            values = np.array(run[name], dtype=float)
            axes.plot(run["years"], values, line, color=colour, label=label)
        style.reference(axes, 1)
        style.year_axis(axes)
        axes.set_ylabel(title)
        axes.set_ylim(bottom=0)
    style.legend(figure)
    ends = [f"{run['b_over_bmsy'][-1]:.2f} in {run['years'][-1]}" for run in (old, new)]
    return (
        figure,
        "Biomass and fishing pressure, relative to their values at MSY, in the two runs.",
        f"Two lines in each of two panels. B/Bmsy ends at {ends[0]} in the old run, "
        f"and at {ends[1]} in the new.",
    )
