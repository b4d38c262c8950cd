import numpy as np
import pytest

import hake
from hake.production import advice
from hake.production.economics import clark_optimum


@pytest.fixture(scope="module")
def draws():
    return hake.fit(hake.load("1.6")).bootstrap()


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
    assert rule(stock, stock.b_msy / 4, 0) == pytest.approx(np.percentile(stock.msy, 20) / 8)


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
