from dataclasses import replace

import numpy as np
import pytest

import hake
from hake.figures.advice import projection
from hake.figures.overview import overview


def stock_of(catch, index):
    return hake.Stock("Test", 2000 + np.arange(len(catch)), catch, [hake.Index("CPUE", index)])


def one_way_decline():
    catch, biomass = np.linspace(20, 140, 20), [1000.0]
    for taken in catch:
        biomass.append(biomass[-1] * (1.36 - 0.36 * biomass[-1] / 1000) - taken)
    return stock_of(catch, biomass[:-1] * np.random.default_rng(3).lognormal(0, 0.03, 20))


def test_an_index_that_ignores_the_catches_gives_no_estimate():
    fit = hake.fit(stock_of(np.linspace(10, 100, 20), np.linspace(1, 1.5, 20)))
    assert "K runs to its upper bound" in fit.warnings[0]
    assert all(value is None for value in fit.to_dict()["estimates"].values())
    with pytest.raises(hake.FitError, match="no advice"):
        fit.quota()


def test_a_stock_that_is_only_mined_puts_r_on_its_bound():
    catch = np.full(15, 50.0)
    fit = hake.fit(stock_of(catch, 1000 - np.cumsum(catch) + 25))
    assert "r runs to its lower bound" in fit.withheld


def test_a_one_way_decline_withholds_advice_until_a_prior_settles_it():
    fit = hake.fit(one_way_decline())
    assert "one-way decline" in fit.warnings[0] == fit.withheld
    assert np.isfinite(fit.msy)
    assert fit.bootstrap(50).to_dict()["intervals"]["quota_f01"] == [None, None]

    aided = hake.fit(one_way_decline(), priors={"r": (0.36, 0.2)})
    assert aided.quota() > 0
    assert "only been seen falling" in " ".join(aided.warnings)


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_abalone_from_an_unfished_start_has_no_estimate(outside_data, model):
    fit = hake.fit(hake.load(outside_data / "series" / "mqmf_abdat.csv"), model)
    assert "K runs to its upper bound" in fit.warnings[0]


def test_data_that_are_left_out_are_named(simulated):
    stock, _ = simulated(cv=0.1)
    sparse = hake.Index("Survey", np.where(stock.years > 2017, 1.0, np.nan))
    stock = replace(
        stock, catch=stock.catch * (stock.years != 1991), indices=[*stock.indices, sparse]
    )
    warnings = " ".join(hake.fit(stock, likelihood="sqrt").warnings)
    assert "'Survey' is left out" in warnings
    assert "'CPUE' is not used in 1991" in warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "shaefer"}, "Did you mean 'schaefer'"),
        ({"method": "gfrr"}, "Did you mean 'gfr'"),
        ({"likelyhood": "sqrt"}, "Did you mean 'likelihood'"),
        ({"initial_depletion": "lots"}, "or 'free'"),
        ({"lag": float("nan")}, "from 0 to 20"),
        ({"priors": {"r": (0.3, -1)}}, "median and a c.v."),
        ({"priors": {"initial_depletion": (0.8, 0.2)}}, "to be 'free'"),
        ({"change": "q"}, "change_year must be a year from 1967 to 1983"),
        ({"first_year": 1982}, "at least 5 index values"),
        ({"fleet_weights": True}, "one fleet's effort"),
        ({"early_catches": True}, "no separate earlier catches"),
        ({"method": "gfr", "model": "shepherd"}, "only the schaefer and fox"),
    ],
)
def test_bad_options_are_refused_with_their_cause(options, message):
    with pytest.raises(hake.InputError, match=message):
        hake.fit(hake.load("1.5"), **options)


@pytest.mark.parametrize("position", [0, 12, 29])
def test_an_undeclared_missing_code_is_pointed_out(simulated, position):
    stock, _ = simulated(cv=0.3)
    assert "ten times" not in " ".join(hake.fit(stock).warnings)
    coded = stock_of(stock.catch, np.where(np.arange(30) == position, 9999, stock.cpue))
    assert f"neighbours in {2000 + position}." in " ".join(hake.fit(coded).warnings)


@pytest.mark.parametrize(("tried", "given"), [(222, True), (223, False)])
def test_no_interval_is_stated_once_a_tenth_of_the_replicates_are_lost(tried, given):
    whole = hake.assess(hake.load("1.6"), replicates=200)
    draws = replace(whole.draws, replicates=tried)
    assessment = replace(whole, draws=draws, diagnostics=replace(whole.diagnostics, draws=draws))
    assert np.isfinite(draws.interval("msy")).all() == given
    assert ("95% interval" in assessment.to_text()) == given
    assert ("No intervals are given" in " ".join(assessment.warnings)) != given
    for figure in (projection(draws, assessment.catch_options["Fmsy"]), overview(assessment)[0]):
        drawn = [label for axes in figure.axes for label in axes.get_legend_handles_labels()[1]]
        assert ("95% interval" in drawn) == given


@pytest.mark.parametrize(("r", "warned"), [(0.8, False), (1.2, True)])
def test_very_fast_growth_draws_a_warning(simulated, r, warned):
    stock, _ = simulated(lambda biomass, year: r * biomass * (1 - biomass / 1000), peak=0.7 * r)
    assert ("only a short-lived species" in " ".join(hake.fit(stock).warnings)) == warned
