from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import hake
from hake.procedures import LOBSTER_CASES, ConstantCatch, LobsterRule, lobster_model, simulate, tune
from hake.procedures.models.base import autocorrelation
from hake.procedures.models.lobster import selectivity
from hake.procedures.models.lobster.conditioning import condition, project
from hake.procedures.models.lobster.parameters import Assumptions
from hake.procedures.read.lobster import lobster_parameters


def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("case", LOBSTER_CASES)
def test_each_variant_takes_the_real_catch_and_follows_the_cpue(case):
    history = lobster_model(case).history
    assert history.catch == approx(history.record.catch)
    assert history.residuals.mean() == approx(0, abs=1e-12)
    assert (history.residual_sd < 1.1 * history.record.sigma).all()
    assert history.biomass[2006 - 1973] / history.K == approx(history.record.depletion, abs=0.002)
    assert history.biomass[-1] / history.K == approx(history.record.later_depletion, abs=0.002)


def test_the_rule_starts_from_its_real_tac_and_tunes_to_a_negative_delta(lobster):
    result = simulate("lobster-2010", lobster, simulations=50)
    assert result.at(result.tac, 2010) == approx(328)
    free = simulate("lobster-2010", replace(lobster, assumed=Assumptions(first_tac=0)))
    assert np.ptp(free.at(free.tac, 2010)) > 0
    tuned = tune(lambda d: LobsterRule(delta=d), lobster, target=1.2, between=(-0.2, 0.2))
    assert tuned.value < 0


def test_effort_saturates_only_above_its_threshold_and_only_in_that_model(lobster):
    history = lobster_model("3-es").history
    effort, threshold = history.record.effort, np.array([209, 205, 161])
    above = effort > threshold
    assert above.any() and (history.efficiency[~above] == 1).all()
    assert history.efficiency[above] == approx(np.sqrt(threshold / effort)[above])
    assert (lobster.history.efficiency == 1).all()


def test_the_published_K_cannot_give_the_catches(lobster):
    K, record = np.array([lobster_parameters("3")["K"]]), lobster.history.record
    effects = np.zeros((1, 27)), np.zeros((1, 29, 3))
    catch = project(lobster.population, record, K, *effects, lobster.assumed)[2]
    assert catch[0, :5].sum() < 0.7 * record.catch[:5].sum()


def test_conditioning_recovers_a_known_stock(lobster):
    record, residuals = lobster.history.record, 0.3 * np.sin(np.linspace(0, 2 * np.pi, 27))
    effects = np.array([5000.0]), residuals[None], np.zeros((1, 29, 3))
    _, biomass, _, _, exploitable = project(lobster.population, record, *effects, lobster.assumed)
    known = record._replace(
        cpue=0.001 * exploitable[0],
        sigma=np.full(3, 0.002),
        depletion=biomass[0, 33] / 5000,
        later_depletion=biomass[0, 37] / 5000,
    )
    found = condition(lobster.population, known, lobster.assumed)
    assert found.biomass == approx(biomass[0], rel=0.02)
    assert found.residuals[:20] == approx(residuals[:20], abs=0.06)


def test_an_unfished_stock_stays_at_K(lobster):
    population, K = lobster.population, np.array([1000.0])
    numbers = population.unfished_numbers(K)
    after = population.fish(numbers, population.gear(np.zeros((1, 3, 2))), np.zeros((1, 3))).numbers
    population.recruit(after, K, 0.0, np.zeros(3))
    assert after == approx(numbers) and population.spawning_biomass(after) == approx(K)


def test_steepness_is_recruitment_at_a_fifth_of_K(lobster):
    unfished = lobster.population.unfished_numbers(np.array([1000.0]))
    lobster.population.recruit(depleted := unfished / 5, 1000.0, 0.0, np.zeros(3))
    assert depleted[..., 0] == approx(0.713 * unfished[..., 0])


def test_selectivity_shifts_and_tilts_as_printed():
    published, assumed = lobster_parameters("3"), Assumptions()
    published |= {"l50_male": np.full(3, 60.0), "l95_male": np.array([70.0, 60, 70])}
    male = selectivity.at_length(published, "shift", np.array(3.0), assumed)[:, 0]
    assert male[0, [62, 72]] == approx([0.5, 0.95])
    assert male[1, 61:64] == approx([0, 0.5, 1])
    assert male[2, 62] == approx(0.24 * 0.5 + 0.76 * np.exp(-(0.21**2) / 7.25**2))
    alpha = selectivity.tilt(np.array(0.5), assumed)
    assert alpha[39:140].mean() == approx(1)
    assert alpha[[30, 49, 59, 74, 120]] / alpha[-1] == approx([0.5, 0.5, 0.7, 1, 1])


@pytest.mark.parametrize("case", ["3", "4"])
def test_tabulated_selectivity_matches_the_curves(case):
    population, published = lobster_model(case).population, lobster_parameters(case)
    deviation = rng().standard_normal((1, 3, 2))
    curve = population.selectivity_at_length(deviation[..., None])[0, 1, 0]
    mean = published["linf_male"][1] * (1 - np.exp(-published["kappa"] * (8.5 - published["t0"])))
    density = np.exp(-0.5 * ((selectivity.LENGTHS - mean) / (published["length_cv"] * mean)) ** 2)
    expected = np.average(curve, weights=density)
    assert population.gear(deviation).selected[0, 1, 0, 8] == approx(expected, abs=1e-4)


def test_future_noise_has_the_stated_spread_and_autocorrelation(lobster):
    history, random = lobster.history, rng()
    states = [lobster.start(2000, random)[0]]
    for year in range(2010, 2035):
        states.append(lobster.step(states[-1], year, np.full(2000, 200.0), random)[0])
    expected = {
        "residual": (0.4, 0.32),
        "split": (history.split_sd, history.split_autocorrelation),
        "selectivity": (1, 0.7),
    }
    for name, (sd, rho) in expected.items():
        before, after = (getattr(state, name) for state in states[-2:])
        assert after.std(axis=0) == approx(sd, rel=0.06)
        assert (before * after).sum(axis=0) / (before**2).sum(axis=0) == approx(rho, abs=0.05)
    assert autocorrelation(np.array([1.0, 2, 3])) == approx(8 / 5)


def test_the_start_varies_only_what_was_never_estimated(lobster):
    state, past = lobster.start(4000, rng())
    varies = np.ptp(state.numbers, axis=0).max(axis=(0, 1)) > 0
    assert np.flatnonzero(varies).tolist() == list(range(1, 10))
    spread = np.log(past.series["area3"][:, 2005 - 1973 :]).std(axis=0)
    assert spread == approx([0, *[0.294] * 4], abs=0.01)
    mended = replace(lobster, assumed=Assumptions(inflate_recent_cohorts=0)).start(4000, rng())[0]
    assert state.numbers[..., 1:10] == approx(np.exp(0.08) * mended.numbers[..., 1:10])


def test_the_tac_is_split_by_recent_fishing_mortality(lobster, monkeypatch):
    fished, fish = [], lobster.population.fish
    monkeypatch.setattr(
        lobster.population, "fish", lambda *a: fished.append(fish(*a)) or fished[-1]
    )
    result = simulate(ConstantCatch(catch=300), lobster, simulations=5, years=3)
    multiples = fished[-1].harvest / lobster.history.harvest[2004 - 1973 : 2009 - 1973].mean(axis=0)
    assert np.ptp(multiples, axis=1) == approx(0) and result.catch[:, -3:] == approx(300)


def test_catch_that_is_not_there_is_not_invented(lobster):
    result = simulate(ConstantCatch(catch=3000), lobster, simulations=20)
    assert result.catch[:, -1].max() < 300 and result.biomass["lobster"].min() >= 0
    assert result.statistics["shortfall"].p5 > 70


def test_f01_effort_is_where_marginal_yield_is_a_tenth(lobster):
    multiples = np.linspace(1e-4, 2, 201)
    catch, cpue = lobster.equilibrium(multiples)
    slopes = np.gradient(catch.sum(axis=1), multiples) / (catch[0].sum() / multiples[0])
    effort = catch[:, 1] / cpue[:, 1]
    assert np.interp(lobster.f01_efforts["area2"], effort, slopes) == approx(0.1, abs=0.002)


@pytest.mark.parametrize("source", ["hake-omp-2006", "lobster-omp-2010"])
def test_checks_against_print_pass(source):
    card = hake.check(source, chapter=source.rpartition("-")[0])
    assert card.passed and card.counts["match"] >= 9
    assert all(c.computed is not None for c in card.cells if not c.quantity.startswith("OMP-2008"))
