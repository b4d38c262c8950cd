"""The numbers of an advice sheet."""

from dataclasses import replace

import numpy as np
import pytest

import hake
from hake.production import advice_sheet
from hake.production.sheet.request import Request


@pytest.fixture(scope="module")
def stock():
    return replace(hake.load("1.6"), key="", settings={})


def by_name(rows):
    return {row.name: row for row in rows}


def test_with_no_interim_year_the_advice_is_the_fits_own(stock):
    sheet, plain = advice_sheet(stock), hake.assess(stock, method="state-space")
    assert sheet.catch == pytest.approx(plain.fit.quota("ices"))
    assert sorted(sheet.warnings) == sorted(plain.warnings)
    assert sheet.timeline.year == 1985


def test_the_advice_and_its_risks_follow_from_schaefers_equation_through_an_interim_year(stock):
    sheet = advice_sheet(stock, advice={"interim": {1985: 150}, "catches": [100]})
    d, random = sheet.fit.draws, np.random.default_rng(0)
    r, K, sd, B = (np.tile(d[name], 50) for name in ("r", "K", "process_sd", "biomass"))

    def step(B, C):
        left = np.maximum(B + r * B * (1 - B / K) - C, 1e-4 * K)
        return left * np.exp(random.normal(-(sd**2) / 2, sd))

    B = step(B, 150)
    F = r / 2 * np.minimum(B / (K / 4), 1) * (0.15 * K <= B)
    catch = np.percentile(F * (2 * B + r * B * (1 - B / K)) / (2 + F), 35)
    assert sheet.catch == pytest.approx(catch, rel=0.02)
    after, added = step(B, 100), sheet.scenarios[-1]
    f_over_fmsy = 100 / ((B + after) / 2) / (r / 2)
    assert added.f_over_fmsy == pytest.approx(np.median(f_over_fmsy), rel=0.02)
    assert added.b_over_bmsy == pytest.approx(np.median(after / (K / 2)), rel=0.02)
    assert added.p_above_fmsy == pytest.approx((f_over_fmsy > 1).mean(), abs=0.025)
    assert added.p_below_bmsy == pytest.approx((after < K / 2).mean(), abs=0.025)
    assert added.p_below_limit == pytest.approx((after < 0.15 * K).mean(), abs=0.015)
    assert added.change == pytest.approx(100 / 150 - 1)


@pytest.mark.parametrize(("fall", "catch"), [(0.5, 84), (1, 300)])
def test_a_survey_in_the_interim_years_counts_as_if_their_catches_were_data(stock, fall, catch):
    settings = {"prior_set": "vague", "replicates": 4000, "priors": {"process_sd": (0.15, 0.1)}}
    value, index = fall * stock.cpue[-1], stock.indices[0]
    ahead = replace(index, later=((1985, value, None), (1986, value, None)))
    interim = {"interim": {1985: catch, 1986: 84}}
    sheet = advice_sheet(replace(stock, indices=(ahead,)), advice=interim, **settings)
    typed = hake.Stock(
        "Typed in",
        np.arange(1955, 1987),
        [*stock.catch, catch, 84],
        (replace(index, values=[*index.values, value, value]),),
    )
    expected = advice_sheet(typed, **settings)
    assert sheet.start == pytest.approx(expected.start, rel=0.01)
    assert sheet.catch == pytest.approx(expected.catch, rel=0.01)
    assert not [each for each in sheet.warnings if "assumed to go on" in each]


def test_another_fractile_is_named_and_its_warning_agrees_with_the_scenarios(stock):
    sheet = advice_sheet(stock, percentile=90)
    assert "changed from its 35% fractile to 90%" in sheet.summary().headline
    (warning,) = (each for each in sheet.warnings if "exceed Fmsy" in each)
    assert f"{sheet.scenarios[0].f_over_fmsy:.2f}" in warning
    assert hake.words.number(by_name(sheet.scenarios)["F = Fmsy"].catch) in warning


def test_a_collapse_is_in_the_headline_even_if_advice_is_withheld(stock):
    crash = stock.cpue * np.append(np.ones(20), np.geomspace(1, 0.01, 10))
    sheet = advice_sheet(replace(stock, indices=(hake.Index("index", crash),)))
    assert sheet.fit.withheld and "below the limit of 0.3 Bmsy" in sheet.summary().headline


def test_scenarios_named_for_a_rate_give_it(stock):
    sheet = advice_sheet(stock, advice={"year": 1986})
    found = by_name(sheet.scenarios)
    assert found["F = Fmsy"].f_over_fmsy == pytest.approx(1, abs=0.02)
    assert found["F as in 1984"].f_over_fmsy == pytest.approx(
        sheet.fit.raw["f_over_fmsy"], abs=0.03
    )


@pytest.mark.parametrize(("tac", "limited"), [(200, 140), (40, 48), (80, None)])
def test_the_limited_rule_stays_within_20_up_and_30_down(stock, tac, limited):
    sheet = advice_sheet(stock, advice={"tac": {1984: tac}})
    assert sheet.timeline.year == 1985
    assert sheet.scenarios[1].catch == pytest.approx(limited or sheet.catch)


def test_every_place_that_gives_the_advice_gives_the_same_catch_and_year(stock):
    sheet = advice_sheet(stock, advice={"interim": {1985: 300}})
    saved, row, summary = sheet.to_dict(), sheet.row(), sheet.summary()
    assert sheet.catch < 0.85 * sheet.fit.quota("ices")
    assert saved["advice"]["catch"] == row["advised_catch"] == sheet.scenarios[0].catch
    assert saved["advice"]["year"] == saved["advice_year"] == row["advice_year"] == 1986
    assert not [name for name in (*row, *saved["estimates"], *saved["cv"]) if "quota" in name]
    assert f"{summary.facts[0].value} in 1986" in summary.headline
    assert summary.facts[0].label.endswith("1986")
    warnings = advice_sheet(stock, advice={"interim": {1985: 700}}).warnings
    assert any("0.3 Bmsy at the start of 1986" in warning for warning in warnings)


def test_the_stated_monte_carlo_error_is_that_between_seeds(stock):
    sheets = [advice_sheet(stock, seed=seed) for seed in range(25)]
    stated = np.mean([sheet.sampling_error for sheet in sheets])
    assert 0.6 < np.std([sheet.catch for sheet in sheets], ddof=1) / stated < 1.5


def test_each_alternative_is_the_fit_that_it_names(stock):
    other = replace(stock.indices[0], name="Survey", values=stock.cpue**0.5)
    both = replace(stock, indices=(stock.indices[0], other))
    found = by_name(advice_sheet(both, resilience="medium").alternatives)
    expected = {
        "Without “Survey”": hake.fit(stock, method="state-space", resilience="medium"),
        "Without the given priors": hake.fit(both, method="state-space"),
        "Fox curve": hake.fit(both, "fox", method="state-space", resilience="medium"),
        "Unfished in 1955": hake.fit(
            both, method="state-space", resilience="medium", initial_depletion=1
        ),
    }
    for name, fit in expected.items():
        assert found[name].catch == pytest.approx(fit.raw["quota_ices"]), name
        assert found[name].b_over_bmsy == fit.raw["b_over_bmsy"]
    assert found["Dynamic model, unfished in 1955"].f_over_fmsy == hake.fit(both).raw["f_over_fmsy"]


def test_a_moved_prior_is_a_fit_under_that_prior(stock):
    def with_r(median):
        return advice_sheet(stock, priors={"r": (median, 0.5)})

    low, high = with_r(0.2).alternatives[:2]
    assert high.name == "Prior one s.d. higher: r"
    sd = np.sqrt(np.log1p(0.5**2))
    assert low.catch == pytest.approx(with_r(0.2 / np.exp(sd)).catch, rel=0.01)
    assert high.catch == pytest.approx(with_r(0.2 * np.exp(sd)).catch, rel=0.01)
    assert high.catch > 1.3 * low.catch


def test_the_other_curve_keeps_what_a_prior_on_r_says_of_fmsy(stock):
    found = by_name(advice_sheet(stock, priors={"r": (0.4, 0.2)}).alternatives)
    fox = hake.fit(stock, "fox", method="state-space", priors={"r": (0.2, 0.2)})
    assert found["Fox curve"].catch == pytest.approx(fox.raw["quota_ices"], rel=1e-3)


def test_withheld_advice_shows_no_catch_anywhere(stock):
    brief = hake.Index("index", np.where(stock.years < 1961, stock.cpue, np.nan))
    sheet = advice_sheet(replace(stock, indices=(brief,)), advice={"year": 1986, "catches": 50})
    found = sheet.to_dict()["advice"]
    assert sheet.fit.withheld and "1986" in sheet.summary().headline
    assert found["catch"] is found["interval"] is sheet.row()["advised_catch"] is None
    assert not found["scenarios"]
    assert found["alternatives"] and not any(each["catch"] for each in found["alternatives"])


@pytest.mark.parametrize(
    ("asked", "year", "interim", "baseline"),
    [
        ({}, 1985, [], "catch"),
        ({"year": 1987}, 1987, ["last", "last"], "assumed catch"),
        ({"tac": {1985: 90}}, 1986, [90], "TAC"),
        ({"tac": {"1985": "90"}, "interim": {1985: 70}}, 1986, [70], "TAC"),
        ({"interim": {1985: 70}, "year": 1987}, 1987, [70, 70], "assumed catch"),
    ],
)
def test_the_years_between_the_data_and_the_advice(stock, asked, year, interim, baseline):
    timeline = Request.of(asked).timeline(stock)
    assert (timeline.year, timeline.baseline.basis) == (year, baseline)
    assert timeline.catches == [stock.catch[-1] if each == "last" else each for each in interim]
    assert not timeline.warnings


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"interim": {1984: 70}}, "the data run to 1984, so 1984 is no interim year"),
        ({"year": 1984}, "from 1985 to 1989, not 1984"),
        ({"tac": {2026: 70}}, "from 1985 to 1989, not 2027"),
        ({"year": 1985, "tac": {1985: 70}}, "1985 can have no TAC"),
        ({"catches": [-1]}, "catches must be a number from 0"),
        ({"tac": 70}, "tac must be a table"),
    ],
)
def test_impossible_requests_are_refused(stock, asked, message):
    with pytest.raises(hake.InputError, match=message):
        advice_sheet(stock, advice=asked)


def test_doubtful_amounts_draw_warnings(stock):
    (unit,) = Request.of({"tac": {1985: 90_000}}).timeline(stock).warnings
    (stale,) = Request.of({"tac": {1983: 90}}).timeline(stock).warnings
    assert "Check its unit" in unit and "No TAC is given for 1984" in stale
    warnings = advice_sheet(stock, advice={"interim": {1985: 900}}).warnings
    assert any("cannot give the catch that is assumed" in warning for warning in warnings)


def test_a_stocks_own_settings_are_saved_with_it_and_overridden_by_arguments(stock):
    own = replace(stock, advice={"tac": {"1985": 90}, "catches": [10]})
    assert hake.Stock.from_dict(own.to_dict()) == own != stock
    assert "advice" not in stock.to_dict() and stock.to_dict()["hake_stock"] == 1
    sheet = advice_sheet(own, advice={"catches": [20]})
    assert (sheet.timeline.baseline.amount, sheet.scenarios[-1].catch) == (90, 20)
