import numpy as np
import pytest
from pytest import approx

from hake import InputError
from hake.procedures import HakeRule, tac

SURVEYS = ["west_paradoxus", "west_capensis", "south_paradoxus", "south_capensis"]


def advise(table, year=2009, previous=130.5, **parameters):
    return tac(HakeRule(**parameters), table, year=year, previous_tac=previous)


def without(table, year, columns):
    table = table.copy()
    table.loc[table.year == year, columns] = np.nan
    return table


def test_worked_example_for_2005(hake_2005):
    advice = advise(hake_2005, 2005, 161)
    expected = {
        "paradoxus": ([-0.05096, -0.12673, -0.40114], -0.15745, 120.066, 74.534),
        "capensis": ([0.00866, -0.03285, -0.08330], -0.02471, 40.934, 38.820),
    }
    for species, (slopes, combined, before, after) in expected.items():
        part = advice.working[species]
        assert [i["slope"] for i in part["indices"].values()] == approx(slopes, abs=5e-6)
        assert (part["slope"], part["lambda"]) == approx((combined, 2.09), abs=5e-6)
        assert (part["previous_tac"], part["unconstrained_tac"]) == approx(
            (before, after), abs=5e-4
        )
    assert (advice.unconstrained_tac, advice.tac) == approx((113.35, 144.9), abs=5e-3)
    assert len(advice.review) == 2
    equal = advise(hake_2005, 2005, 161, weights=(1, 1, 1))
    assert equal.unconstrained_tac == approx(103.50, abs=5e-3)
    assert "not the published rule" in equal.warnings[0]


@pytest.mark.parametrize(
    ("year", "previous", "expected"), [(2007, 150, 135), (2008, 135, 131.3), (2009, 130.5, 118.8)]
)
def test_first_three_years(hake_2008, year, previous, expected):
    assert advise(hake_2008, year, previous).tac == approx(expected, abs=0.1)


def test_lambda_schedule_is_equation_4():
    for year in range(2007, 2030):
        elapsed = year - 2006
        rising, falling = (0.5 + 0.06 * elapsed, 2 - 0.09 * elapsed) if year < 2016 else (1.1, 1.1)
        assert HakeRule().responsiveness(year, [0.01, 0, -0.01]) == approx(
            [rising, falling, falling]
        )


@pytest.mark.parametrize(("year", "target"), [(2021, 0.024), (2022, 0)])
def test_flat_indices_cut_paradoxus_until_the_target_lapses(hake_2008, year, target):
    flat = hake_2008.assign(year=hake_2008.year + year - 2009, west_gear="new", south_gear="new")
    flat[flat.columns.difference(["year", "west_gear", "south_gear"])] = 7.0
    assert advise(flat, year, 100).tac == approx(100 - 50 * 1.1 * target)


def test_a_rise_is_limited_too(hake_2008):
    hake_2008["cpue_paradoxus"] = np.exp(np.arange(len(hake_2008)))
    advice = advise(hake_2008, previous=100)
    assert advice.limited and advice.tac == approx(110)


def test_data_that_would_not_yet_exist_change_nothing_and_the_newest_that_would_do(hake_2008):
    before = advise(hake_2008, 2007, 150).to_dict()
    for column in hake_2008.select_dtypes(float):
        newest = 2006 if column in SURVEYS else 2005
        future, present = hake_2008.copy(), hake_2008.copy()
        future.loc[future.year > newest, column] = 1e6
        present.loc[present.year == newest, column] *= 2
        assert advise(future, 2007, 150).to_dict() == before
        assert advise(present, 2007, 150).unconstrained_tac != before["unconstrained_tac"]


def test_one_missed_survey_is_omitted_without_a_review(hake_2008):
    advice = advise(without(hake_2008, 2008, SURVEYS[2:]))
    values = np.array([108.756 * 0.95, 55.8, 26.2, 35.6 * 0.95, 149.1])
    slope = advice.working["paradoxus"]["indices"]["south"]["slope"]
    assert slope == approx(np.polyfit(range(5), np.log(values), 1)[0])
    assert not advice.review


def test_three_missing_estimates_call_for_a_review_and_still_give_a_tac(hake_2008):
    advice = advise(without(hake_2008, 2008, SURVEYS[1:]))
    assert advice.review == ("More than two of the four survey estimates are missing in 2008.",)
    assert advice.to_dict()["review"] is True and advice.tac > 0


def test_two_missed_years_call_for_a_review_only_in_both_surveys(hake_2008):
    table = without(without(hake_2008, 2004, SURVEYS[:2]), 2005, SURVEYS[:2])
    table = without(table, 2006, SURVEYS[2:])
    assert not advise(table).review
    assert "Both surveys" in advise(without(table, 2007, SURVEYS[2:])).review[0]


def test_a_survey_with_no_slope_passes_on_its_weight_and_says_so(hake_2008):
    hake_2008[SURVEYS[2:]] = np.nan
    advice = advise(hake_2008)
    weights = [index["weight"] for index in advice.working["capensis"]["indices"].values()]
    assert weights == approx([2 / 3, 1 / 3, 0])
    assert "too few capensis estimates" in advice.warnings[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"year": 2012}, "catch of both species in 2010"),
        ({"previous": 0}, "above zero"),
        ({"previous": float("nan")}, "above zero"),
        ({"weights": (1, 1)}, "three numbers"),
        ({"period": 2.5}, "whole number"),
        ({"start_year": 2100, "lambda_falling": 0.1, "lambda_rising": 0.1}, "negative"),
    ],
)
def test_refusals(hake_2008, arguments, message):
    with pytest.raises(InputError, match=message):
        advise(hake_2008, **arguments)
