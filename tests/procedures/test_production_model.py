import numpy as np
import pytest
from pytest import approx

import hake
from hake import FitError, InputError
from hake.procedures import ConstantCatch, production_model, simulate


def test_without_noise_it_is_the_schaefer_recursion(schaefer):
    model = production_model(schaefer, process_sd=0, noise_factor=0)
    result = simulate(ConstantCatch(catch=90), model, simulations=1, years=5)
    biomass = [schaefer.biomass[-1]]
    for _ in range(5):
        biomass.append(biomass[-1] * (1 + schaefer.r * (1 - biomass[-1] / schaefer.K)) - 90)
    assert result.biomass["stock"][0, -5:] == approx(biomass[:-1])
    middle = np.add(biomass[:-1], biomass[1:]) / 2
    assert result.series["cpue"][0, -5:] == approx(schaefer.q * middle)


def test_f01_settles_at_55_percent_of_K(schaefer):
    model = production_model(schaefer, process_sd=0, noise_factor=0)
    result = simulate("f0.1", model, simulations=1, years=150)
    assert result.statistics["depletion"].median == approx(0.55, abs=1e-4)


def test_process_noise_has_its_spread_and_a_mean_of_one(schaefer):
    def second_year(sd):
        model = production_model(schaefer, process_sd=sd)
        return simulate(ConstantCatch(), model, simulations=20_000, years=2).biomass["stock"][:, -1]

    shock = second_year(0.3) / second_year(0)
    assert (shock.mean(), np.log(shock).std()) == approx((1, 0.3), abs=0.007)


def test_a_collapsed_stock_gives_only_what_it_has(schaefer):
    model = production_model(schaefer, process_sd=0)
    result = simulate(ConstantCatch(catch=5000), model, simulations=1, years=3)
    start = schaefer.biomass[-1]
    assert result.catch[0, -3] == approx(start + schaefer.population.growth(start), rel=1e-3)
    assert result.catch[0, -1] < 0.1 and result.risks["shortfall"].probability == 1


@pytest.mark.parametrize("curve", ["fox", "pella-tomlinson"])
def test_runs_take_their_parameters_from_the_replicates(curve):
    draws = hake.fit(hake.load("1.6"), model=curve).bootstrap(30)
    model = production_model(draws, process_sd=0, noise_factor=0)
    result = simulate("hake-2006", model, simulations=len(draws["K"]))
    assert result.statistics["initial_depletion"].values == approx(draws["depletion"])
    # However large a run's stock, its q must put the past index at the level of the real one.
    middle = (result.biomass["stock"][:, :-1] + result.biomass["stock"][:, 1:]) / 2
    q = result.at(result.series["cpue"], 1985) / middle[:, -19]
    level = np.log(q[:, None] * middle[:, :-19] / draws.fit.indices[0].expected).mean(axis=1)
    assert level == approx(0, abs=1e-9) and np.corrcoef(q, draws["q"])[0, 1] > 0.9


@pytest.mark.parametrize("rule", ["hake-2006", "lobster-2010"])
def test_both_procedures_run_on_one_index_and_keep_their_limits(schaefer, rule):
    result = simulate(rule, production_model(schaefer), simulations=50)
    changes = np.abs(result.tac[:, -20:] / result.tac[:, -21:-1] - 1)
    assert changes.max() == approx(result.rule.max_change) and changes.min() < 0.01


def test_an_unsound_fit_is_refused():
    years = np.arange(2000, 2015)
    rising = hake.Stock("x", years, np.full(15, 10.0), (hake.Index("cpue", np.ones(15)),))
    with pytest.raises(FitError, match="cannot serve as an operating model"):
        production_model(hake.fit(rising))
    with pytest.raises(InputError, match="dynamic fit"):
        production_model(hake.fit(hake.load("1.6"), method="gulland"))
