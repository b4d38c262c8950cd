"""The small figure on a stock report's first screen."""

from matplotlib.figure import Figure

from hake import words
from hake.figures import style
from hake.figures.data import axis_label
from hake.figures.dynamic import index_panel, trajectory
from hake.production import StateSpaceFit
from hake.production.assessment import Assessment


def overview(assessment: Assessment) -> tuple[Figure, str, str]:
    """The figure, its caption and its alt text."""
    fit, stock = assessment.fit, assessment.fit.stock
    # A posterior is worth showing even when it is too wide for advice.
    undetermined = fit.failure if isinstance(fit, StateSpaceFit) else fit.withheld
    figure, axes = style.subplots(1, 2 if undetermined else 3, height=1.6)
    axes[0].bar(stock.years, stock.catch, color=style.GREY, width=0.75)
    axes[0].set_ylabel(axis_label("Catch", stock.catch_unit))
    if undetermined:
        index_panel(axes[1], fit, fit.indices[0])
        line = "where the search stopped, which is no estimate" if fit.failure else "the best fit"
        caption = f"The catches, and the series “{fit.indices[0].name}”. The line is {line}."
        alt = f"Catch and index from {stock.years[0]} to {stock.years[-1]}."
    else:
        style.reference(axes[0], fit.msy)
        trajectory(axes[1], fit, assessment.draws, "b_over_bmsy")
        trajectory(axes[2], fit, assessment.draws, "f_over_fmsy")
        shading = ", with 95% intervals" if assessment.draws else ""
        caption = f"Catch, biomass and fishing pressure{shading}. Dashed lines mark the MSY levels."
        alt = (
            f"B/Bmsy ends at {words.fixed(fit.raw['b_over_bmsy'])} and F/Fmsy at "
            f"{words.fixed(fit.raw['f_over_fmsy'])}."
        )
    for panel in axes:
        style.year_axis(panel, "")
        panel.locator_params("x", nbins=4)
    return figure, caption, alt
