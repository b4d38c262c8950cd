from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import hake
from hake.production.extensions import evaluate_at, f_test, observed_production

CURVES = {
    "schaefer": (lambda b, _: 0.4 * b * (1 - b / 1000), {"r": 0.4, "msy": 100}),
    "fox": (lambda b, _: 0.25 * b * np.log(1000 / b), {"r": 0.25, "msy": 250 / np.e}),
    "pella-tomlinson": (lambda b, _: 0.6 * b * (1 - (b / 1000) ** 0.5), {"r": 0.6, "shape": 0.5}),
    "shepherd": (
        lambda b, _: 0.9 * b / (1 + 2 * (b / 1000) ** 1.5) - 0.3 * b,
        {"r": 0.6, "shape": 1.5},
    ),
    "flat-topped": (
        lambda b, _: 0.6 * 1000 / 6 * (1 - abs(1 - b / 500) ** 3),
        {"r": 0.6, "shape": 3, "msy": 100},
    ),
}


def assert_recovers(fit, **truth):
    found = {name: fit.estimates[name] for name in truth}
    assert found == pytest.approx(truth, rel=1e-3)


@pytest.mark.parametrize("likelihood", ["sqrt", "lognormal"])
@pytest.mark.parametrize("model", CURVES)
def test_each_curve_is_recovered(simulated, model, likelihood):
    growth, truth = CURVES[model]
    stock, biomass = simulated(growth)
    fit = hake.fit(stock, model, likelihood=likelihood)
    assert_recovers(fit, K=1000, q=0.01, depletion=biomass[-1] / 1000, **truth)


@pytest.mark.parametrize(
    ("world", "options", "truth"),
    [
        ({"timing": "start"}, {"index_timing": "start"}, {}),
        ({"start": 600.0}, {"initial_depletion": 0.6}, {}),
        ({"start": 600.0}, {"initial_depletion": "free"}, {"initial_depletion": 0.6}),
        ({"lag": 2, "peak": 0.25}, {"lag": 2}, {}),
        (
            {"catchability": lambda year, *_: 0.01 * 1.03 ** np.maximum(year - 10, 0)},
            {"efficiency_gain": 3, "efficiency_from": 2000},
            {"q": 0.01 * 1.03**19},
        ),
        (
            {"catchability": lambda year, *_: np.where(year >= 12, 0.008, 0.01)},
            {"change": "q", "change_year": 2002},
            {"q_change": 0.8, "q": 0.008},
        ),
        (
            {"growth": lambda b, year: (0.4 if year >= 12 else 0.32) * b * (1 - b / 1000)},
            {"change": "r", "change_year": 2002},
            {"r_change": 1.25},
        ),
        (
            # C = 0.01 E^0.8 B, so CPUE over biomass is 0.01 E^-0.2.
            {"catchability": lambda _, b, catch: 0.01 * ((100 * catch / b) ** 1.25) ** -0.2},
            {"effort_power": "free"},
            {"effort_power": -0.2},
        ),
    ],
)
def test_each_extension_recovers_the_world_that_it_describes(simulated, world, options, truth):
    stock, _ = simulated(**world)
    assert_recovers(hake.fit(stock, **options), r=0.4, K=1000, **truth)
    assert hake.fit(stock).raw["sigma"] > 1e-3


def test_a_catch_discount_rescales_biomass_and_nothing_else():
    plain, discounted = (hake.fit(hake.load("1.6"), catch_discount=omega) for omega in (1, 1.09))
    assert_recovers(discounted, K=1.09 * plain.K, msy=plain.msy, quota_f01=plain.quota())


def test_dropped_and_earlier_years(simulated):
    stock, biomass = simulated()
    late = hake.fit(stock, first_year=1998, initial_depletion="free")
    assert_recovers(late, initial_depletion=biomass[8] / 1000, K=1000)
    cut = replace(late.stock, earlier_catch=stock.catch[:8])
    assert_recovers(hake.fit(cut, early_catches=True), r=0.4, K=1000)


def test_a_cap_holds_the_initial_depletion_and_says_so():
    fit = hake.fit(hake.load("1.3+1.4"), initial_depletion="free", max_initial_depletion=1.2)
    assert fit.estimates["initial_depletion"] == pytest.approx(1.2)
    assert "upper bound" in " ".join(fit.warnings)
    assert not fit.withheld


def test_fleet_weights_matter_only_if_the_fleets_share_varies():
    stock = hake.load("1.5")
    steady, varying = (
        hake.fit(replace(stock, fleet_effort=share * stock.effort), fleet_weights=True)
        for share in (0.3, np.linspace(1, 0.05, 20))
    )
    assert steady.msy == pytest.approx(hake.fit(stock).msy)
    assert varying.msy != pytest.approx(steady.msy, rel=0.005)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.floats(-6, 6),
    st.floats(-6, 6),
    st.sampled_from(["schaefer", "fox"]),
    st.sampled_from(["sqrt", "lognormal"]),
)
def test_units_change_no_ratio(catch_power, index_power, model, likelihood):
    stock = hake.load("1.6")
    index = hake.Index("CPUE", stock.cpue * 10**index_power)
    scaled = replace(stock, catch=stock.catch * 10**catch_power, indices=[index])
    one, other = (hake.fit(s, model, likelihood=likelihood) for s in (stock, scaled))
    assert (other.r, other.depletion) == pytest.approx((one.r, one.depletion), rel=1e-5)
    assert other.quota() == pytest.approx(one.quota() * 10**catch_power, rel=1e-5)
    assert other.bootstrap(50).cv["msy"] == pytest.approx(one.bootstrap(50).cv["msy"], rel=1e-2)


def test_two_indices_with_errors_and_a_prior_maximise_the_full_likelihood(simulated):
    stock, _ = simulated(cv=0.1, seed=1)
    survey = 50 * simulated(cv=0.3, seed=2)[0].cpue
    survey[::3] = np.nan
    se = np.linspace(0.05, 0.3, 30)
    stock = replace(stock, indices=[stock.indices[0], hake.Index("Survey", survey, se)])
    fit = hake.fit(stock, priors={"r": (0.3, 0.2)})

    def deviance(logs):
        r, k, q1, q2, sd1, sd2 = np.exp(logs)
        biomass = [k]
        for catch in stock.catch:
            biomass.append(max(biomass[-1] * (1 + r - r * biomass[-1] / k) - catch, 1e-3))
        middle = np.convolve(biomass, [0.5, 0.5], "valid")
        total = np.log(r / 0.3) ** 2 / np.log(1.04)
        for seen, q, variance in ((stock.cpue, q1, sd1**2), (survey, q2, sd2**2 + se**2)):
            total += np.nansum(np.log(seen / q / middle) ** 2 / variance + np.log(variance))
        return total

    start = np.log([0.4, 1000, 0.01, 0.5, 0.1, 0.2])
    best = minimize(deviance, start, method="Nelder-Mead", tol=1e-9, options={"maxiter": 9000})
    found = [fit.r, fit.K, *(index.q for index in fit.indices)]
    assert found == pytest.approx(np.exp(best.x[:4]), rel=1e-4)
    assert fit.deviance == pytest.approx(best.fun, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "start", "schaefer", "fox"),
    [
        ("pol_albacore", 1, (0.3197, 243.4, 19.45), (0.2464, 232.3, 21.06)),
        ("pol_hake", 1, (0.3701, 2823, 261.2), (0.2334, 3019, 259.3)),
        ("mqmf_schaef", 1, (0.2389, 2.035e6, 121510), (0.2164, 1.887e6, 150190)),
        ("mqmf_abdat", "free", (0.3894, 9131, 888.9), (0.2057, 11311, 855.9)),
    ],
)
def test_estimates_match_mqmf(outside_data, name, start, schaefer, fox):
    stock = hake.load(outside_data / "series" / f"{name}.csv")
    for model, expected in {"schaefer": schaefer, "fox": fox}.items():
        fit = hake.fit(stock, model, index_timing="start", initial_depletion=start)
        assert (fit.r, fit.K, fit.msy) == pytest.approx(expected, rel=0.005)


def test_the_f_test_finds_a_real_change_and_holds_its_level(simulated):
    def rejected(ratio, seed):
        world = {"catchability": lambda year, *_: np.where(year >= 12, ratio, 1)}
        stock, _ = simulated(cv=0.08, seed=seed, **world)
        return f_test(hake.fit(stock), hake.fit(stock, change="q", change_year=2002)) < 0.05

    assert all(rejected(0.6, seed) for seed in range(5))
    assert sum(rejected(1.0, seed) for seed in range(60)) <= 7  # the binomial's 99% point


def test_observed_production_lies_on_the_curve_when_the_index_is_exact(simulated):
    fit = hake.fit(simulated(timing="start")[0], index_timing="start")
    biomass, surplus = observed_production(fit)
    assert surplus == pytest.approx(0.4 * biomass * (1 - biomass / 1000), abs=1e-3)


def test_other_parameters_fit_worse():
    fit = hake.fit(hake.load("1.5"))
    assert evaluate_at(fit, K=1.01 * fit.K).sum_of_squares > fit.sum_of_squares
    assert evaluate_at(fit, K=fit.K).sum_of_squares == pytest.approx(fit.sum_of_squares)


def test_results_cannot_be_changed():
    fit = hake.fit(hake.load("1.5"))
    with pytest.raises(TypeError):
        fit.estimates["msy"] = 0
    with pytest.raises(ValueError, match="read-only"):
        fit.biomass[0] = 0
