"""Figures of the two rules, and of the lobster operating model."""

import numpy as np

from hake import words
from hake.figures import style
from hake.figures.procedures import Drawn
from hake.procedures import Advice, HakeRule, LobsterRule
from hake.procedures.advice import limited
from hake.procedures.models.lobster.model import LobsterModel
from hake.procedures.models.lobster.parameters import FEMALE
from hake.procedures.models.lobster.selectivity import LENGTHS
from hake.procedures.rules.hake import LABELS


def lambda_schedule(rule: HakeRule) -> Drawn:
    figure, axes = style.subplots(height=2.6)
    join = rule.start_year + rule.join_years
    years = np.arange(rule.start_year, join + 6)
    axes.plot(years, rule.responsiveness(years, -1), color=style.RED, label="Falling: s ≤ 0")
    axes.plot(years, rule.responsiveness(years, 1), "--", color=style.BLUE, label="Rising: s > 0")
    axes.set(ylabel="Responsiveness λ (years)", ylim=(0, None))
    style.year_axis(axes, "Year of the TAC")
    style.legend(figure)
    alt = (
        f"Two lines start at {rule.lambda_falling:g} and {rule.lambda_rising:g}, and meet at "
        f"{rule.lambda_final:g} in {join}."
    )
    return figure, "The responsiveness λ of eq. 4, for a falling and for a rising trend.", alt


def hake_slopes(advice: Advice) -> Drawn:
    """The six regressions behind a hake TAC."""
    figure, grid = style.subplots(2, 3, height=4.2, sharex=True, sharey=True)
    for row, (species, part) in zip(grid, advice.working.items(), strict=True):
        for axes, (kind, index) in zip(row, part["indices"].items(), strict=True):
            seen = np.isfinite(index["values"])
            years, logs = index["years"][seen], np.log(index["values"][seen])
            axes.set_title(
                f"{LABELS[kind].replace(' coast', '')}: {words.number(index['slope'], 2)}"
            )
            if seen.any():
                axes.plot(years, np.exp(logs - logs.mean()), "o", color=style.INK)
                axes.plot(years, np.exp(index["slope"] * (years - years.mean())))
            style.year_axis(axes, "Year" if species == "capensis" else "")
        row[0].set_ylabel(f"{species}\n(index over its mean)")
    style.log_axis(grid[0, 0])
    grid[0, 0].set_yticks([0.5, 1, 2])
    trends = (f"{words.number(p['slope'], 2)} for {name}" for name, p in advice.working.items())
    caption = (
        f"The six regressions behind the TAC for {advice.year}, on a log scale, each headed by its "
        "slope per year. Surveys are calibrated to the new gear."
    )
    return figure, caption, f"The combined yearly trend is {words.listed(trends)}."


def lobster_response(rule: LobsterRule) -> Drawn:
    """The change in TAC against the CPUE trend, at three levels of CPUE, and h(r)."""
    figure, (left, right) = style.panels(2, height=3, width_ratios=[1, 1.7])
    ratios = np.linspace(0.6, 1.2, 61)
    left.plot(ratios, rule.h(ratios), color=style.INK)
    left.set(xlabel="Relative CPUE, r", ylabel="h(r)")
    slopes = np.linspace(-0.1, 0.12, 221)
    for ratio, dashes in ((1.0, "-"), (0.9, "--"), (rule.h_floor, ":")):
        factor = (1 + rule.alpha * (slopes - rule.delta)) * rule.h(ratio)
        change = limited(factor, np.ones(()), rule.max_change) - 1
        right.plot(100 * slopes, 100 * change, dashes, label=f"r = {ratio:g}")
    style.reference(right, 0)
    right.set(xlabel="CPUE trend, s (% a year)", ylabel="Change in TAC (%)")
    style.legend(figure)
    alt = (
        f"The change in TAC is a short ramp between a {rule.max_change:.0%} cut and an equal rise. "
        "Lower CPUE moves the ramp to the right."
    )
    return figure, "The factor h(r) of eq. 29, and the whole rule after its limit.", alt


def lobster_history(model: LobsterModel) -> Drawn:
    """The conditioning: CPUE by area, the catches, recruitment and spawning biomass."""
    history, years = model.history, model.history.record.years
    figure, panels = style.panels(6, 3, sharex=True)
    for area, axes in enumerate(panels[:3]):
        axes.plot(years, history.record.cpue[:, area], "o", color=style.INK, markersize=2.5)
        axes.plot(years, history.expected_cpue[:, area])
        axes.set(title=f"Area {area + 1}", ylabel="CPUE (as graphed)", ylim=(0, 3.2))
    catch, recruitment, biomass = panels[3:]
    catch.bar(years, history.record.catch.sum(axis=1), color=style.GREY)
    catch.set_ylabel("Catch (t)")
    recruitment.bar(years[1 : 1 + len(history.residuals)], history.residuals, color=style.BLUE)
    recruitment.set_ylabel("Recruitment residual")
    depletion = history.biomass / history.K
    biomass.plot(np.append(years, years[-1] + 1), depletion)
    biomass.set(ylabel="Spawning biomass over K", ylim=(0, 1.05))
    for axes in panels[3:]:
        style.year_axis(axes, "Season")
    caption = (
        f"{model.variant.title} conditioned on the record. Points are CPUE read off a graph in "
        "Johnston and Butterworth (2008), and lines are our reconstruction."
    )
    alt = (
        f"The fitted CPUE follows the points with errors of "
        f"{words.span(history.residual_sd.min(), history.residual_sd.max(), 2)}. Spawning biomass "
        f"falls to {depletion.min():.0%} of K and ends at {depletion[-1]:.0%}."
    )
    return figure, caption, alt


def lobster_effort(model: LobsterModel) -> Drawn:
    """Effort by area against the thresholds of saturation: the paper's Figure A1."""
    record = model.history.record
    figure, panels = style.panels(3, 3, height=2.6, sharex=True)
    for area, (axes, threshold) in enumerate(zip(panels, np.ravel(record.threshold), strict=True)):
        axes.plot(record.years, record.effort[:, area], "o-", markersize=2.5, label="Effort")
        axes.axhline(threshold, color=style.INK, linewidth=0.9, label="Threshold")
        axes.set(title=f"Area {area + 1}", ylabel="Catch (t) over CPUE", ylim=(0, None))
        style.year_axis(axes, "Season")
    style.legend(figure)
    above = (record.effort > record.threshold).sum(axis=0)
    caption = (
        f"Effort, and the level above which it saturates in {model.variant.title} (the paper's "
        "Figure A1). The thresholds are those of 2008, and the split of the catch is assumed."
    )
    return figure, caption, f"The areas pass their thresholds in {words.listed(above)} seasons."


def lobster_selectivity(*models: LobsterModel) -> Drawn:
    """Female selectivity by area, at its mean and two standard deviations either side."""
    figure, grid = style.subplots(len(models), 3, sharex=True, sharey="row", squeeze=False)
    for row, model in zip(grid, models, strict=True):
        for deviation, dashes in ((-2, "--"), (0, "-"), (2, ":")):
            curves = model.population.selectivity_at_length(np.array(deviation))[:, FEMALE]
            label = f"{deviation:+} s.d.".replace("-", "−") if deviation else "Mean"
            for area, (axes, curve) in enumerate(zip(row, curves, strict=True), start=1):
                axes.plot(LENGTHS, curve, dashes, label=label)
                axes.set(title=f"{model.variant.title}, Area {area}", xlim=(40, 110))
        row[0].set_ylabel("Selectivity")
    grid[-1, 1].set_xlabel("Carapace length (mm)")
    style.legend(figure)
    caption = (
        "Selectivity of females, scaled against males, under the two forms of drift. The size of "
        "the drift is assumed. Area 3 mixes in a fixed dome."
    )
    alt = "Curves that rise between 55 and 80 mm, and shift sideways or tilt from year to year."
    return figure, caption, alt
