import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import linregress

from hake import InputError
from hake.procedures import Data, LobsterRule, tac
from hake.procedures.data import log_trend
from hake.procedures.rules.lobster import AREAS, LAGS

YEARS = np.arange(2000, 2020)


def advise(*areas, year=2015):
    table = pd.DataFrame({"year": YEARS} | dict(zip(AREAS, areas, strict=True)))
    return tac("lobster-2010", table, year=year, previous_tac=100)


def test_worked_example(lobster_cpue):
    advice = tac("lobster-2010", lobster_cpue, year=2007, previous_tac=382)
    working = advice.working
    slopes = [area["slope"] for area in working["areas"].values()]
    assert slopes == approx([-0.0226, 0.0901, 0.1023], abs=5e-5)
    assert (working["slope"], working["r"]) == approx((0.0566, 1), abs=5e-5)
    assert working["multiplier"] == approx(1.257, abs=5e-4)
    assert advice.tac == approx(382 * 1.05)


def test_flat_cpue_raises_the_tac_because_delta_is_negative():
    advice = advise(1, 1, 1)
    assert (advice.unconstrained_tac, advice.tac) == approx((108.7, 105))


@pytest.mark.parametrize(("level", "h"), [(0.5, 0.8), (0.9, 0.913), (1.5, 1)])
def test_h_follows_the_weighted_level(level, h):
    advice = advise(1, np.where(YEARS > 2005, level, 1), 1)
    assert advice.working["r"] == approx(0.13 + 0.87 * level)
    assert advice.unconstrained_tac == approx(108.7 * h)


def test_a_noisy_area_gets_less_weight():
    noisy = np.exp(0.8 * (-1.0) ** YEARS)
    se = linregress(range(5), np.log(noisy[9:14])).stderr
    weights = [area["weight"] for area in advise(1, 1, noisy).working["areas"].values()]
    precision = np.array([0.15, 0.15, se]) ** -2
    assert se > 0.15 and weights == approx(precision / precision.sum())


def test_the_rule_reads_up_to_two_seasons_before_the_tac():
    def spiked(year):
        return advise(1, np.where(year == YEARS, 9.0, 1.0), 1).unconstrained_tac

    assert [year for year in range(2006, 2020) if spiked(year) > 108.71] == [2012, 2013]
    assert [year for year in range(2006, 2020) if spiked(year) < 108.69] == [2009, 2010]


def test_gaps_and_years_before_the_reference_are_refused(lobster_cpue):
    with pytest.raises(InputError, match="area1 has no CPUE for 2006"):
        tac("lobster-2010", lobster_cpue, year=2008, previous_tac=382)
    with pytest.raises(InputError, match="not known until the TAC for 2007"):
        tac("lobster-2010", lobster_cpue, year=2006, previous_tac=382)


def test_trend_with_gaps_is_ordinary_least_squares():
    values = np.array([1.0, np.nan, 1.7, 1.2, np.nan, 2.9])
    expected = linregress([0, 2, 3, 5], np.log([1.0, 1.7, 1.2, 2.9]))
    assert log_trend(values) == approx((expected.slope, expected.stderr, 4))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.floats(0.01, 100), min_size=30, max_size=30), st.floats(1e-3, 1e3))
def test_tac_keeps_its_limit_and_ignores_the_unit_of_cpue(values, unit):
    def rule(scale):
        cpue = dict(zip(AREAS, scale * np.reshape(values, (3, 10)), strict=True))
        return LobsterRule()(Data.known(2012, 100, 2001, cpue, LAGS))

    assert 95 <= rule(1) <= 105 and rule(unit) == approx(rule(1))
