"""The GLM against statsmodels, and the index against a known trend."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import hake
from hake.standardisation import glm, simulate_fleet, standardise
from hake.standardisation.integration import integrate

MAIN = (
    "y ~ C(year) + depth_zone + region + season + vessel + cpue_snoek + I(cpue_snoek**2)"
    " + cpue_horse_mackerel + I(cpue_horse_mackerel**2)"
)
FULL = MAIN + " + C(year):depth_zone + C(year):region + depth_zone:region"


def by_statsmodels(result, species):
    cpue = result.days[f"cpue_{species}"]
    days = result.days.assign(
        y=np.log(cpue + 0.1 * cpue.mean()), vessel=result.days["vessel"].astype(str)
    )
    return smf.ols(FULL, days).fit(), days


@pytest.mark.parametrize("species", ["paradoxus", "capensis"])
def test_every_coefficient_and_error_matches_statsmodels(small_fleet, species):
    # One coast with no empty cell has full rank, so that each coefficient has one value.
    strata = small_fleet.strata.query("coast == 'west' and 200 <= depth_from < 400")
    result = standardise(replace(small_fleet, strata=strata.reset_index(drop=True)))
    theirs, ours = by_statsmodels(result, species)[0], result.model.table()

    def their_name(term, level):
        if term.startswith("cpue"):
            return term if level == "linear" else f"I({term} ** 2)"
        pairs = zip(term.replace("year", "C(year)").split(" × "), level.split(" × "), strict=True)
        return ":".join(f"{t}[T.{v}]" for t, v in pairs) if level else "Intercept"

    names = [their_name(*key) for key in ours.index]
    assert sorted(names) == sorted(theirs.params.index)
    np.testing.assert_allclose(ours[species], theirs.params[names], atol=1e-8)
    np.testing.assert_allclose(ours[f"se_{species}"], theirs.bse[names], rtol=1e-7)


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
def test_the_index_matches_a6_from_statsmodels_despite_aliased_terms(small_result):
    theirs, days = by_statsmodels(small_result, "capensis")
    np.testing.assert_allclose(small_result.model.residuals[:, 1], theirs.resid, atol=1e-8)
    strata = small_result.strata.query("in_index")
    means = days[["cpue_snoek", "cpue_horse_mackerel"]].mean()
    for year in (1980, 1983):
        standard = strata.assign(year=year, season="autumn", **means)
        logs = [theirs.predict(standard.assign(vessel=v)) for v in days["vessel"].unique()]
        density = np.exp(np.median(logs, axis=0)) - 0.1 * days["cpue_capensis"].mean()
        expected = np.average(density, weights=strata["area"])
        assert small_result.index.loc[year, "capensis"] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_index_recovers_the_trend_that_nominal_cpue_misses(seed):
    fleet = simulate_fleet(seed=seed)
    result = standardise(fleet)
    for name in ("paradoxus", "capensis", "combined"):
        logs = np.log(result.series(name))
        assert (logs["standardised"] - logs["true"]).std() < 0.05
        assert (logs["nominal"] - logs["true"]).std() > 0.1
    trend = result.trends().loc["combined"]
    assert max(trend["standardised"], trend["true"]) < 0 < trend["nominal"]
    # What bias there is comes from delta, and goes with it.
    trends = standardise(fleet, delta=0.001).trends()
    np.testing.assert_allclose(trends["standardised"], trends["true"], atol=0.002)


def exact_days(result, noise=0.0):
    """The result's days, with CPUE that is a product of year, stratum and vessel effects."""
    days = result.days
    logs = -0.1 * (days["year"] - 1978) + 0.05 * days["vessel"].astype(int)
    cpue = np.exp(logs + 0.1 * days["stratum"].str.len() + noise)
    return days.assign(cpue_paradoxus=cpue, cpue_capensis=2 * cpue)


def index_of(days, result):
    return integrate(glm.fit(days, replace(result.settings, delta=1e-12)), days, result.strata)


def test_empty_cells_are_reported_and_leave_no_step_in_the_index(small_result):
    integral = index_of(exact_days(small_result), small_result)
    np.testing.assert_allclose(np.diff(np.log(integral.index["combined"])), -0.1, atol=1e-8)
    empty = small_result.empty_cells().groupby("basis")["year"].agg(list).to_dict()
    assert empty == {"filled": [1978, 1978], "predicted": [1982, 1983]}


def test_standard_errors_match_the_scatter_of_repeated_samples(small_result):
    rng = np.random.default_rng(1)
    noises = rng.normal(0, 0.3, (40, len(small_result.days)))
    runs = [index_of(exact_days(small_result, noise), small_result).index for noise in noises]
    logs = np.log([run["combined"] for run in runs])
    scatter = (logs - logs.mean(axis=1, keepdims=True)).std(axis=0, ddof=1)
    assert np.mean(scatter / runs[0]["se_combined"]) == pytest.approx(1, abs=0.15)


def test_an_unfished_year_is_a_gap_and_an_unfished_coast_is_left_out(small_fleet):
    hauls = small_fleet.hauls
    hauls = hauls[(hauls["date"].dt.year != 1980) & (hauls["division"] == "1.6")]
    result = standardise(replace(small_fleet, hauls=hauls))
    assert result.index["combined"].isna().tolist() == [False, False, True, False, False, False]
    warnings = " ".join(result.warnings)
    assert "No day is left in 1980" in warnings
    assert "leaves out 56% of the area" in warnings
    assert "assumed" not in warnings


def test_vessels_that_never_overlap_give_no_index(small_result):
    days = small_result.days
    days = days.assign(vessel=pd.Categorical(days["vessel"].astype(str) + days["year"].astype(str)))
    with pytest.raises(hake.FitError, match="cannot tell the vessels' effects"):
        index_of(days, small_result)


def test_the_fleet_is_seeded_and_trips_every_rule():
    fleet = simulate_fleet(seed=3)
    assert fleet.hauls.equals(simulate_fleet(seed=3).hauls)
    steps = standardise(fleet).steps.set_index("step")["removed"]
    assert set(steps.index[steps == 0]) == {
        "Hauls logged",
        "Accumulated by vessel and day",
        "Division is on neither coast",
        "Outside every stratum",
    }


def test_skewed_residuals_draw_a_warning(small_fleet, small_result):
    assert "skewness" not in " ".join(small_result.warnings)
    assert "skewness" in standardise(small_fleet, delta=10).warnings[-1]
