from dataclasses import replace

import numpy as np
import pytest
from statsmodels.sandbox.stats.runs import runstest_1samp
from statsmodels.stats.diagnostic import acorr_ljungbox

import hake
from hake.production import residuals
from hake.production.dynamic import monte_carlo
from hake.production.dynamic.profiles import jitter, profile
from hake.production.extensions import evaluate_at
from hake.production.peels import peel

OPTIONS = [
    {},
    {"likelihood": "sqrt"},
    {"model": "fox", "index_timing": "start", "initial_depletion": "free"},
    {"model": "shepherd", "shape": 1.5, "lag": 0.5, "catch_discount": 1.1},
    {"model": "pella-tomlinson", "priors": {"r": (0.4, 0.3), "K": (1000, 0.5)}},
    {"model": "flat-topped", "shape": 3, "efficiency_gain": 1, "efficiency_from": 2005},
    {"change": "r", "change_year": 2000, "first_year": 1991},
    {"change": "q", "change_year": 2000, "effort_power": "free"},
]


def shortened(stock, dropped):
    indices = [replace(index, values=index.values[:-dropped]) for index in stock.indices]
    return replace(
        stock, years=stock.years[:-dropped], catch=stock.catch[:-dropped], indices=indices
    )


def verdicts(stock, **options):
    checklist = hake.assess(stock, replicates=100, **options).diagnostics.checklist
    return {finding.name: finding.verdict for finding in checklist}


@pytest.mark.parametrize("options", OPTIONS)
def test_every_option_works_through_peels_replicates_and_projections(simulated, options):
    stock, _ = simulated(cv=0.06, seed=4)
    assessment = hake.assess(stock, replicates=200, **options)
    fit, draws = assessment.fit, assessment.draws

    alone = hake.fit(shortened(stock, 3), **options)
    peeled = assessment.diagnostics.peels.solutions.quantities
    for name in ("msy", "depletion", "quota_f01", "q", "sigma"):
        assert peeled[name][-3] == pytest.approx(alone.raw[name], rel=1e-3)
        assert np.median(draws[name]) == pytest.approx(fit.raw[name], rel=0.06)
    advised = assessment.catch_options["The thesis's f0.1 quota"]
    assert advised.catch[0] == pytest.approx(fit.quota())


def test_a_peel_does_not_see_later_catches(simulated):
    stock, _ = simulated(cv=0.1)
    ruinous = replace(stock, catch=np.append(stock.catch[:-1], 900))
    one, other = (peel(hake.fit(s)).solutions.quantities["msy"] for s in (stock, ruinous))
    assert other == pytest.approx(one, rel=1e-4)


def test_mohns_rho_and_mase_follow_their_definitions():
    stock = hake.load("1.5")
    full, biases, errors = hake.fit(stock), [], []
    for dropped in range(1, 6):
        fit = hake.fit(shortened(stock, dropped))
        biases.append(fit.depletion / (full.biomass[-1 - dropped] / full.K) - 1)
        now = fit.biomass[-1]
        then = now + fit.r * now * (1 - now / fit.K) - stock.catch[-dropped]
        errors.append(np.log(fit.q * (now + then) / 2 / stock.cpue[-dropped]))
    naive = np.diff(np.log(stock.cpue[-6:]))
    assert peel(full).mohns_rho("b_over_bmsy") == pytest.approx(np.mean(biases), abs=1e-5)
    assert peel(full).mase(0) == pytest.approx(np.abs(errors).sum() / np.abs(naive).sum(), rel=1e-4)


def test_a_peel_with_no_estimate_is_left_out_of_rho():
    peels = peel(hake.fit(hake.load("1.6")), 12)
    assert not peels.sound.all()
    biases = peels.bias("biomass")
    assert peels.mohns_rho("biomass") == pytest.approx(biases[peels.sound].mean())
    assert peels.mohns_rho("biomass") != pytest.approx(biases.mean(), rel=0.1)


def test_a_profile_limit_is_where_the_best_constrained_fit_has_risen_by_3_84():
    fit = hake.fit(hake.load("1.5"))
    for limit in profile(fit, "msy").interval:
        trials = (evaluate_at(fit, r=r, K=4 * limit / r) for r in np.linspace(0.3, 1.1, 801))
        assert min(trial.deviance for trial in trials) - fit.deviance == pytest.approx(
            3.84, abs=0.05
        )


def test_the_data_alone_profile_ignores_the_prior(simulated):
    stock, _ = simulated(cv=0.1)
    pulled = hake.fit(stock, priors={"r": (0.2, 0.02)})
    expected = profile(hake.fit(stock), "r").interval
    assert profile(pulled, "r", priors=False).interval == pytest.approx(expected, rel=0.005)
    assert profile(pulled, "r").interval[1] < expected[0]


def test_jitter_exposes_a_fit_that_is_not_the_best():
    fit = hake.fit(hake.load("1.5"))
    assert not jitter(fit, 1).better.any()
    assert jitter(evaluate_at(fit, K=1.2 * fit.K), 1).better.mean() > 0.5


def test_the_checklist_seldom_fails_a_true_model(simulated):
    found = [verdicts(simulated(cv=0.1, seed=seed)[0]) for seed in range(12)]
    for name in found[0]:
        assert sum(one[name] == "pass" for one in found) >= 9, name


def test_the_checklist_catches_each_fault(simulated):
    drifting, _ = simulated(cv=0.04, catchability=lambda y, *_: 0.85 ** np.maximum(y - 22, 0))
    found = verdicts(drifting)
    for name in ("No bias", "No autocorrelation", "No retrospective pattern"):
        assert found[name] != "pass"
    assert found["Forecasts beat the last value"] != "pass"

    spiked, _ = simulated(cv=0.04, catchability=lambda year, *_: np.where(year == 9, 2, 1))
    assert verdicts(spiked)["Normal residuals"] == "fail"


@pytest.mark.parametrize(("size", "lags"), [(9, 2), (30, 4)])
def test_the_autocorrelation_test_agrees_with_statsmodels(size, lags):
    values = np.random.default_rng(size).normal(0.3, 1, size)
    expected = acorr_ljungbox(values, lags=[lags])["lb_pvalue"].iloc[0]
    assert residuals.autocorrelation(values) == pytest.approx(expected)


def test_the_runs_test_agrees_with_statsmodels():
    values = hake.fit(hake.load("1.3+1.4")).indices[0].residuals
    assert residuals.runs(values) == pytest.approx(runstest_1samp(values, 0, correction=False)[1])


def test_the_seed_alone_sets_the_replicates():
    stock = hake.load("1.5")
    first, again = (hake.fit(replace(stock, name=name)).bootstrap(50, 7) for name in "ab")
    assert np.array_equal(first["msy"], again["msy"])
    assert not np.array_equal(first["msy"], first.fit.bootstrap(50, 8)["msy"])


def test_replicates_that_fail_are_counted_and_reported(simulated, monkeypatch):
    def every_tenth_fails(data, starts):
        found = real(data, starts)
        found.converged[::10] = False
        return found

    real = monte_carlo._refit_block
    monkeypatch.setattr(monte_carlo, "_refit_block", every_tenth_fails)
    document = hake.fit(simulated(cv=0.1, seed=99)[0]).bootstrap(200).to_dict()
    assert document["replicates"]["failed"] == 20
    assert "20 of 200 replicates gave no estimate" in " ".join(document["warnings"])


def test_a_priors_own_uncertainty_reaches_the_interval(simulated):
    fit = hake.fit(simulated(cv=0.5, years=12)[0], priors={"r": (0.4, 0.05)})
    assert fit.bootstrap(400).cv["r"] == pytest.approx(0.05, rel=0.15)
