"""What users ask of the state-space method, and what it says back."""

import json
from dataclasses import replace

import numpy as np
import pytest

import hake
from hake.production import record
from hake.production.state_space import fit as fitting
from hake.production.window import until


@pytest.fixture(scope="module")
def own():
    """Division 1.6's numbers, as a user's own stock."""
    return replace(hake.load("1.6"), key="", settings={})


@pytest.fixture(scope="module")
def assessment(own):
    return hake.assess(own, method="state-space")


def fitted(stock, model=None, **options):
    return hake.fit(stock, model, method="state-space", **options)


def test_the_command_prints_the_fit(run_hake):
    done = run_hake("fit", "1.6", "--method", "state-space", "--json", "--seed", 4)
    found = json.loads(done.stdout)

    assert found == fitted(hake.load("1.6"), seed=4).to_dict()
    assert found["estimates"] != fitted(hake.load("1.6")).to_dict()["estimates"]
    series, sampler = found["series"], found["sampler"]
    assert series["years"][-1] == found["advice_year"] == 1985
    assert series["b_over_bmsy"][-1] == pytest.approx(found["estimates"]["b_over_bmsy"])
    last = [series[f"f_over_fmsy{end}"][-2] for end in ("_low", "_high")]
    assert last == pytest.approx(found["intervals"]["f_over_fmsy"])
    assert sampler["trusted"] and sampler["ess"] >= 1000 and sampler["pareto_k"] < 0.7
    assert {prior["source"] for prior in found["priors"]} == {
        "learned from assessed stocks",
        "assumed",
    }
    assert sum(found["kobe"].values()) == pytest.approx(1)


@pytest.mark.parametrize("model", ["schaefer", "fox", "pella-tomlinson"])
def test_the_unit_of_catch_only_scales_the_answer(own, model):
    fit, scaled = fitted(own, model), fitted(replace(own, catch=1024 * own.catch), model)
    assert scaled.msy == pytest.approx(1024 * fit.msy, rel=0.02)
    assert scaled.depletion == pytest.approx(fit.depletion, rel=0.02)


@pytest.mark.parametrize(
    ("prior", "name", "median"),
    [
        ("r", "r", 0.6),
        ("K", "K", 2000),
        ("initial_depletion", "initial_depletion", 0.7),
        ("process_sd", "process_sd", 0.3),
        ("index_sd", "sigma", 0.4),
        ("depletion_1985", "depletion", 0.25),
    ],
)
def test_a_narrow_prior_holds_its_quantity(own, prior, name, median):
    fit = fitted(own, "pella-tomlinson", priors={prior: (median, 0.01)})
    assert fit.estimates[name] == pytest.approx(median, rel=0.03)
    assert [row["median"] for row in fit.priors if row["source"] == "given"] == [
        pytest.approx(median)
    ]


def test_resilience_orders_the_growth_rate(own):
    rates = [fitted(own, resilience=name).r for name in ("Very low", "low", "medium", "high")]
    assert rates == sorted(rates)


def test_a_value_after_the_last_catch_moves_the_status(own):
    def with_later(value):
        index = replace(own.indices[0], later=[(1985, value * own.cpue[-1], None)])
        return fitted(replace(own, indices=[index]))

    low, high = with_later(0.8), with_later(1.3)
    assert high.estimates["b_over_bmsy"] > 1.08 * low.estimates["b_over_bmsy"]
    assert high.advice_year == 1985
    assert "To use the index in 1985, the catch of 1984 is assumed to go on." in high.warnings


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lag": 1}, "state-space method does not take the option lag"),
        ({"likelihood": "sqrt"}, "does not take the option likelihood"),
        ({"model": "shepherd"}, "lacks the model shepherd"),
        ({"resilience": "low", "priors": {"r": (0.2, 0.3)}}, "not both"),
        ({"priors": {"depletion_1900": (0.5, 0.3)}}, "from 1955 to 1985, not 1900"),
        ({"first_year": 1982}, "at least 5 index values"),
        ({"method": "dynamic", "resilience": "low"}, "does not take the option resilience"),
        ({"method": "gfr", "priors": {"process_sd": (0.1, 1)}}, "not take a prior on process_sd"),
    ],
)
def test_what_a_method_lacks_is_refused_by_name(own, options, cause):
    with pytest.raises(hake.InputError, match=cause):
        hake.fit(own, **{"method": "state-space"} | options)


def test_a_stocks_own_setting_for_another_method_is_left_out_with_a_warning(own):
    stock = replace(own, settings={"lag": 1, "resilience": "low"})
    assert "option lag" in fitted(stock).warnings[-1]
    assert "option resilience" in hake.fit(stock).warnings[-1]
    assert hake.fit(stock).msy == hake.fit(own, lag=1).msy


def test_the_advice_is_the_ices_rule(assessment):
    draws = assessment.draws
    status, biomass = draws["b_over_bmsy"], draws["biomass"]
    F = draws["h_msy"] * np.where(status < 0.3, 0, np.minimum(2 * status, 1))
    growth = draws["r"] * biomass * (1 - biomass / draws["K"])
    expected = np.percentile(F * (2 * biomass + growth) / (2 + F), 35)

    assert assessment.to_dict()["advice"]["catch"] == pytest.approx(expected)
    assert assessment.row()["advised_catch"] == pytest.approx(expected)
    assert assessment.catch_options["ICES rule, 35%"].catch[0, 0] == pytest.approx(expected)


def test_projections_carry_the_fitted_process_error(assessment):
    draws, ahead = assessment.draws, assessment.catch_options["No catch"]
    now, sd = ahead.biomass[0], draws["process_sd"]
    shocks = np.log(ahead.biomass[1] / (now + draws["r"] * now * (1 - now / draws["K"]))) / sd
    assert shocks.std() == pytest.approx(1, abs=0.06)


def test_a_peel_is_the_fit_of_that_year(own, assessment):
    peels, then = assessment.diagnostics.peels, fitted(until(own, 1981))
    assert peels.years.tolist() == [1979, 1980, 1981, 1982, 1983]
    final = peels.trajectory("b_over_bmsy")[peels.last[2] + 1, 2]
    assert final == pytest.approx(then.estimates["b_over_bmsy"], rel=0.06)
    assert np.isfinite([peels.mase(0), *peels.standardised_errors(0)]).all()


def test_data_that_say_nothing_give_no_advice_and_name_the_priors():
    index = np.random.default_rng(1).lognormal(0, 0.5, 8)
    stock = hake.Stock("Flat", 2000 + np.arange(8), np.full(8, 10.0), [hake.Index("I", index)])
    found = hake.assess(stock, method="state-space")
    summary = found.summary()

    assert "limit is 10-fold. What would help most is to know the" in summary.withheld
    assert any("The priors, more than the data" in warning for warning in summary.warnings)
    assert found.to_dict()["advice"]["catch"] is None
    assert np.isfinite(found.fit.estimates["b_over_bmsy"])
    with pytest.raises(hake.FitError):
        found.fit.quota("ices")


def test_an_untrusted_sampler_gives_no_advice(own, monkeypatch):
    draw = fitting.draw
    monkeypatch.setattr(fitting, "draw", lambda *given: draw(*given)._replace(trusted=False))
    assert "the sampler is not trusted" in fitted(own, seed=99).withheld


def test_impossible_priors_give_no_estimate(own):
    found = hake.assess(own, method="state-space", priors={"K": (3, 0.001), "r": (0.1, 0.001)})
    assert found.summary().withheld
    assert found.to_dict()["advice"]["catch"] is None


def test_the_first_screen_of_a_users_stock_gives_the_record(own, assessment):
    inside = record.measured()["state-space"]["schaefer"]["inside_b"]
    assert f"B/Bmsy in {inside:.0%}" in assessment.summary().context
    status = assessment.fit.estimates["b_over_bmsy"]
    assert f"puts B/Bmsy at {status:.2f}" in hake.assess(own, replicates=0).summary().context
    assert not hake.assess(hake.load("1.6"), replicates=0).summary().context


def test_a_simulation_takes_its_process_noise_from_the_fit(own):
    draws = fitted(own, priors={"process_sd": (0.25, 0.01)}).bootstrap()

    def spread(model):
        random = np.random.default_rng(1)
        state, _ = model.start(2000, random)
        after = model.step(state, 1985, np.zeros(2000), random)[1].biomass[:, 0]
        return np.log(after / state.population.step(state.biomass, 0.0)[0]).std()

    assert spread(hake.procedures.production_model(draws)) == pytest.approx(0.25, rel=0.06)
    assumed = hake.procedures.production_model(draws, process_sd=0.05)
    assert spread(assumed) == pytest.approx(0.05, rel=0.06)


def test_traces_caught_in_a_closed_fishery_do_not_set_the_status():
    index = hake.Index("Survey", [*[np.nan] * 10, *[1.0, 1.1] * 5])

    def closed(trace):
        return fitted(hake.Stock("Closed", np.arange(20), [150] * 10 + [trace] * 10, [index]))

    none, traces = closed(0), closed(0.01)
    assert none.raw["b_over_bmsy"] == pytest.approx(traces.raw["b_over_bmsy"], rel=0.15)
    assert "next to nothing was caught" in none.withheld


def test_a_known_k_is_not_overruled_by_the_learned_priors():
    """r = 0.4 and K = 1000 settle at 947 under a catch of 20, so F/Fmsy is 0.106."""
    index = hake.Index("Survey", [1.0, 1.1, 0.9] * 7)
    stock = hake.Stock("Lightly fished", np.arange(21), np.full(21, 20.0), [index])
    fit = fitted(stock, priors={"r": (0.4, 0.3), "K": (1000, 0.3)})
    assert fit.estimates["b_over_bmsy"] == pytest.approx(1.89, rel=0.15)
    assert fit.estimates["f_over_fmsy"] == pytest.approx(0.106, rel=0.25)
    assert fit.quota() == fit.estimates["quota_ices"]
