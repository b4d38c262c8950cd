import json
import pickle

import numpy as np
import pytest
from pytest import approx

from hake import FitError, InputError
from hake.core.serialise import to_json
from hake.procedures import (
    ConstantCatch,
    Fishery,
    LobsterRule,
    Outcome,
    Past,
    at_equal_catch,
    simulate,
    tune,
)


class Mine:
    """A stock that never grows. Its series report the year, so that a leak would show."""

    fishery = Fishery(
        name="mine",
        first_year=2001,
        previous_tac=10,
        catch=np.full(3, 10.0),
        lags={"prompt": 1, "late": 3, "noise": 1},
        years=5,
    )

    def start(self, runs, rng):
        series = dict.fromkeys(self.fishery.lags, np.arange(1998.0, 2001))
        return np.full(runs, 100.0), Past(np.array([130, 120, 110, 100]), 200, series)

    def step(self, state, year, tac, rng):
        catch = np.minimum(tac, state)
        series = {"prompt": year, "late": year, "noise": rng.random(len(tac))}
        return state - catch, Outcome(catch, (state - catch)[:, None], series)


def test_a_rule_never_sees_data_before_they_exist():
    seen = []

    def spy(data):
        for name, lag in (("prompt", 1), ("late", 3)):
            assert data[name].max() == data.year - lag
            assert np.isnan(data.window(name, data.year - lag + 1, data.year + 5)).all()
            assert data[name].base is None and not data[name].flags.writeable
        seen.append(data.year)
        return 1

    simulate(spy, Mine(), simulations=2)
    assert seen == [2001, 2002, 2003, 2004, 2005]


def test_statistics_by_hand():
    result = simulate(lambda data: data.previous_tac * 2, Mine(), simulations=3, years=4)
    assert result.tac[0, -4:].tolist() == [20, 40, 80, 160]
    assert result.catch[0, -4:].tolist() == [20, 40, 40, 0]
    medians = {name: statistic.median for name, statistic in result.statistics.items()}
    assert medians == approx(
        {
            "average_catch": 25,
            "catch_variation": (100 + 100 + 0 + 100) / 4,
            "shortfall": 100 * 200 / 300,
            "biomass_ratio": 0,
            "initial_depletion": 0.5,
            "depletion": 0,
            "lowest_biomass_ratio": 0,
        }
    )
    assert {risk.probability for risk in result.risks.values()} == {1}
    assert "In 3 of 3 simulations the stock could not give" in result.warnings[0]
    assert json.loads(to_json(result.to_dict()))["statistics"]["average_catch"]["p95"] == 25


def test_percentiles_are_over_runs():
    result = simulate(lambda data: np.linspace(0, 10, 101), Mine(), simulations=101)
    catch = result.statistics["average_catch"]
    assert (catch.p5, catch.median, catch.p95) == approx((0.5, 5, 9.5))
    assert not result.warnings


def test_rules_share_their_random_numbers_and_seeds_do_not():
    def noise(catch, seed):
        return simulate(ConstantCatch(catch=catch), Mine(), seed=seed).series["noise"][:, 3:]

    assert (noise(1, 1) == noise(50, 1)).all() and (noise(1, 1) != noise(1, 2)).all()
    assert np.unique(noise(1, 1)).size == noise(1, 1).size


def test_a_run_does_not_depend_on_the_size_of_the_batch(lobster):
    one, many = (simulate("lobster-2010", lobster, simulations=n, years=n + 9) for n in (1, 7))
    assert one.catch[0] == approx(many.catch[0, :-6])
    assert one.biomass["lobster"][0] == approx(many.biomass["lobster"][0, :-6])


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda data: -1, "returned -1 in 4 of the 4"),
        (lambda data: None, "returned nan"),
        (lambda data: [1, 2], "one for each of the 4"),
        (lambda data: 1 if data.previous_tac > 5 else 2, "numpy.where"),
        (lambda data: data["promt"], "Did you mean 'prompt'"),
    ],
)
def test_a_faulty_rule_is_explained(rule, message):
    with pytest.raises(InputError, match=message):
        simulate(rule, Mine(), simulations=4)


def test_tuning_finds_a_closed_form_and_refuses_a_target_out_of_reach():
    def rule_at(catch):
        return ConstantCatch(catch=catch)

    assert tune(rule_at, Mine(), target=0.6, between=(0, 20)).value == approx(10, abs=1e-3)
    with pytest.raises(FitError, match="does not lie between"):
        tune(rule_at, Mine(), target=1.5, between=(0, 20))
    with pytest.raises(FitError, match="jumps past"):
        tune(lambda c: rule_at(20 * (c > 5)), Mine(), target=0.6, between=(0, 20))


def test_tuned_delta_meets_its_target_on_other_random_numbers(lobster):
    tuned = tune(lambda d: LobsterRule(delta=d), lobster, target=1.2, between=(-0.2, 0.2))
    assert tuned.simulation.statistics["biomass_ratio"].label == "B2025/B2006"
    assert tuned.simulation.statistics["biomass_ratio"].median == approx(1.2, abs=1e-4)
    fresh = simulate(tuned.simulation.rule, lobster, seed=2)
    assert fresh.statistics["biomass_ratio"].median == approx(1.2, abs=0.06)


def test_families_are_compared_at_one_catch():
    family = [simulate(ConstantCatch(catch=c), Mine(), simulations=2) for c in (5, 15)]
    assert at_equal_catch({"constant": family}, 10).iloc[0, 0] == approx(0.6)
    assert at_equal_catch({"constant": family}, 16).isna().all(axis=None)


def test_a_model_and_its_simulation_can_be_pickled(lobster):
    result = simulate("lobster-2010", lobster, simulations=3)
    before = result.to_dict()
    model, copy = pickle.loads(pickle.dumps((lobster, result)))
    assert copy.to_dict() == before == simulate(copy.rule, model, simulations=3).to_dict()
