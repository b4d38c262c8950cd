import numpy as np
import pytest
from scipy.optimize import least_squares

import hake
from hake.production.effort import pooled_cpue, power_factor_cpue, simulate_fishery
from hake.production.effort import steady_state_effort as steady_effort
from hake.production.equilibrium import Line
from hake.production.screening import screen


def on_a_line(cpue_of):
    effort = np.array([1.0, 3, 2, 6, 8, 5, 9, 4, 7, 2])
    cpue = cpue_of(effort)
    return hake.Stock("Line", np.arange(10), effort * cpue, [hake.Index("CPUE", cpue)])


@pytest.mark.parametrize("method", ["steady-state", "gulland", "gfr"])
@pytest.mark.parametrize(
    ("model", "cpue_of", "msy"),
    [
        ("schaefer", lambda e: 12 - e, 36),
        ("fox", lambda e: 12 * np.exp(-e / 5), 60 / np.e),
    ],
)
def test_an_exact_line_is_recovered(method, model, cpue_of, msy):
    fit = hake.fit(on_a_line(cpue_of), model, method=method, effort_window=1)
    assert (fit.estimates["alpha"], fit.msy) == pytest.approx((12, msy), rel=1e-5)


@pytest.mark.parametrize("method", ["steady-state", "gulland", "gfr"])
def test_a_rising_line_gives_no_estimate(method):
    fit = hake.fit(on_a_line(lambda e: 1 + e), method=method, effort_window=1)
    assert "does not fall" in fit.failure
    assert np.isnan(fit.msy)


def test_division_1_6_steady_state_is_the_best_line_with_no_negative_cpue():
    stock = hake.load("1.6")

    def residuals(line):
        return np.sqrt(stock.catch) - np.sqrt(stock.effort * (line[0] - line[1] * stock.effort))

    best = least_squares(residuals, [12, 0.1], xtol=1e-12, ftol=1e-12).x
    fit = hake.fit(stock, method="steady-state")
    assert (fit.line.alpha, fit.line.beta) == pytest.approx(best, rel=1e-5)


def test_resamples_with_no_estimate_are_counted():
    noise = np.random.default_rng(0).lognormal(0, 0.2, 10)
    fit = hake.fit(on_a_line(lambda e: (10 - 0.2 * e) * noise), method="steady-state")
    draws = fit.bootstrap(400)
    assert 0 < draws.failed == 400 - len(draws["msy"])
    assert f"{draws.failed} of 400 replicates gave no estimate" in " ".join(draws.warnings)


def test_ignored_options_are_named():
    assert "ignores these options: lag" in " ".join(
        hake.fit(hake.load("1.5"), method="gfr", lag=1).warnings
    )


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_a_falling_stock_inflates_msy_and_steady_state_effort_undoes_it(model):
    truth, effort, cpue = simulate_fishery(model, np.linspace(0.1, 1.8, 15))
    apparent = Line.least_squares(model, effort, cpue)
    corrected = Line.least_squares(model, steady_effort(effort, cpue, 1), cpue[:-1])
    msy = [line.quantities(1)["msy"] for line in (truth, apparent, corrected)]
    assert msy[1] > 1.2 * msy[0]
    assert msy[2] == pytest.approx(msy[0])


def test_the_two_standardisations_agree():
    power, effort = np.array([1.0, 2.0, 2.8]), np.array([[5.0, 1, 1], [1, 2, 9]])
    catch = np.array([[3.0], [1.5]]) * power * effort
    assert power_factor_cpue(catch, effort, power) == pytest.approx([3, 1.5])
    assert pooled_cpue(catch, effort, 7 * power, standard=0) == pytest.approx([3, 1.5])


def test_screening_flags_a_short_one_way_series_with_a_gap_and_a_jump():
    index = np.array([10, 9, np.nan, 8, 3, 2.8, 2.5, 2.2])
    stock = hake.Stock("Poor", np.arange(8), np.ones(8), [hake.Index("CPUE", index)])
    warned = {finding.name for finding in screen(stock) if finding.verdict == "warn"}
    assert warned == {"Length", "Gaps", "Recovery", "Jumps", "Start"}
    assert {f.name for f in screen(hake.load("1.3+1.4")) if f.verdict == "warn"} == set()
