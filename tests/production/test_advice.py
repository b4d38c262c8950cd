from pathlib import Path

import numpy as np
import pytest

import hake
from hake.production import advice
from hake.production.economics import clark_optimum


@pytest.fixture(scope="module")
def draws():
    return hake.fit(hake.load("1.6")).bootstrap()


@pytest.fixture(scope="module")
def rebuilt():
    """An invented stock with r = 0.8, fished down and then rebuilt to 1.7 times Bmsy."""
    return hake.load(Path(__file__).parent / "dynamic" / "cases" / "rebuilt.csv")


def test_f01_settles_at_99_percent_of_msy_and_110_percent_of_bmsy(draws):
    settled = advice.project(draws.fit, advice.f01, 200)
    assert settled.catch[-1] == pytest.approx(0.99 * draws.fit.msy)
    assert settled.biomass[-1] == pytest.approx(0.55 * draws.fit.K)


def test_the_steady_state_quota_holds_the_stock(draws):
    held = advice.project(draws.fit, advice.schedule([draws.fit.quota("steady-state")]), 1)
    assert held.biomass[1] == pytest.approx(held.biomass[0])


def test_more_catch_is_never_safer(draws):
    options = list(advice.catch_options(draws, [0, 80, 140, 400]).values())[:4]
    assert (np.diff([option.above_bmsy for option in options], axis=0) <= 0).all()
    assert (np.diff([option.below_fmsy for option in options], axis=0) <= 0).all()
    assert (options[0].below_fmsy == 1).all()
    assert (options[0].exhausted, options[3].exhausted) == (0, 1)
    assert (options[3].taken[-1] < 1).all()


def test_the_hockey_stick_takes_its_percentile_and_cuts_back_below_the_trigger(draws):
    stock, rule = draws.population, advice.hockey_stick(20)
    assert rule(stock, stock.b_msy, 0) == pytest.approx(np.percentile(stock.msy, 20))
    assert rule.fraction(stock, stock.b_msy / 4) == pytest.approx(stock.h_msy / 2)


@pytest.mark.parametrize(
    "options", [{}, {"model": "fox"}, {"model": "shepherd"}, {"lag": 1.5}, {"catch_discount": 1.2}]
)
def test_a_rate_is_met_in_the_year_of_the_catch(options):
    fit = hake.fit(hake.load("1.6"), **options)
    ahead = advice.project(fit, advice.at_fmsy)
    middle = (ahead.biomass[:-1] + ahead.biomass[1:]) / 2
    assert ahead.catch / middle == pytest.approx(fit.estimates["h_msy"])


def test_options_named_for_a_rate_give_it_in_a_stock_above_bmsy(rebuilt):
    options = hake.assess(rebuilt).catch_options
    median = {name: np.median(one.f_over_fmsy, axis=1) for name, one in options.items()}
    assert median["f0.1"] == pytest.approx(0.9, abs=0.01)
    assert median["Fmsy"] == pytest.approx(1, abs=0.01)
    assert (median["f0.1, discounted"] < median["f0.1"]).all()
    assert options["Hockey stick, 35%"].below_fmsy == pytest.approx(0.65, abs=0.002)
    first = [options[name].catch[0, 0] for name in ("f0.1", "Fmsy", "The thesis's f0.1 quota")]
    assert first == pytest.approx([2747, 3001, 3056], abs=1)


def test_advice_above_fmsy_or_twice_the_last_catch_is_flagged(rebuilt, draws):
    fit = hake.fit(rebuilt)
    assert (fit.quota(), fit.quota("msy")) == pytest.approx((3056, 3395), abs=1)
    assert "F/Fmsy of 1.02 in 2020" in fit.warnings[0]
    assert "3.0 times the catch of 2019" in fit.warnings[1]
    assert not advice.about_catch(fit, 2 * rebuilt.catch[-1])
    assert "advised catch" not in " ".join(draws.fit.warnings)


def test_withheld_advice_cannot_be_projected():
    rising = hake.Stock("x", np.arange(9), np.arange(1, 10), [hake.Index("i", np.arange(5, 14))])
    with pytest.raises(hake.FitError, match="no advice"):
        advice.project(hake.fit(rising), advice.f01)


def test_pooling_weights_by_inverse_variance():
    assert advice.pooled([1.0, 2.0], [1.0, 1.0]) == pytest.approx((1.2, 0.8**0.5 / 1.2))


def test_clarks_optimum_matches_the_closed_form_for_schaefer(draws):
    fit, rate, break_even = draws.fit, 0.05, 4.0
    open_access, ratio = break_even / fit.q / fit.K, rate / fit.r
    part = 1 + open_access - ratio
    expected = fit.K / 4 * (part + np.sqrt(part**2 + 8 * open_access * ratio))
    assert clark_optimum(fit, rate, break_even) == pytest.approx(expected)
    assert clark_optimum(fit, 0, 0) == pytest.approx(fit.K / 2)
