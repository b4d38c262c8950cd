"""The equations, against closed forms and against each other."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hake.joint import likelihood, model, outlook, population
from hake.joint.design import design, parameters
from hake.joint.search import start_values


def at_start(case):
    arrays = design(case)
    x = start_values(case, arrays, 0)
    x[arrays.stocks.K_sp_at] += 1
    return x, arrays


def nll(x, arrays):
    return likelihood.components(model.history(x, arrays), arrays) @ arrays.weights


@pytest.fixture(scope="module")
def past(fishery):
    return model.history(*at_start(fishery.case()))


def test_the_gradient_and_hessian_agree_with_numpy_differences(fishery):
    from hake.joint.objective import Objective

    x, arrays = at_start(fishery.case())
    estimated = np.array([one.estimated for one in parameters(fishery.case())])
    rng = np.random.default_rng(1)
    x += 0.02 * estimated * rng.normal(size=len(x))
    objective = Objective(arrays)
    assert objective.value(x)[0] == pytest.approx(nll(x, arrays), rel=1e-12)
    steps = 1e-5 * np.eye(len(x))[estimated]
    slopes = [(nll(x + step, arrays) - nll(x - step, arrays)) / 2e-5 for step in steps]
    np.testing.assert_allclose(objective.jacobian(x)[0, estimated], slopes, rtol=1e-5, atol=1e-6)
    step = 1e-6 * estimated * rng.normal(size=len(x))
    change = (objective.jacobian(x + step)[0] - objective.jacobian(x - step)[0]) / 2
    curvature = objective.hessian(x, np.array([1.0, 0, 0])) @ step
    np.testing.assert_allclose(curvature[estimated], change[estimated], rtol=1e-4, atol=1e-10)


def test_an_unfished_stock_stays_at_K(fishery):
    x, arrays = at_start(fishery.case())
    past = model.history(x, arrays._replace(catch=0 * arrays.catch))
    before_residuals = past.numbers[: 1985 - 1917]
    np.testing.assert_allclose(before_residuals, before_residuals[:1].repeat(68, 0), rtol=1e-12)
    spawners = population.spawning_biomass(past.biology, past.numbers[0])
    assert spawners == pytest.approx(np.e * np.array([1500, 800]))
    assert not past.numbers[:, 0, 6:].any()


def test_steepness_is_the_recruitment_at_a_fifth_of_K(past):
    biology = past.biology
    share = population.recruits(biology, 0.2 * biology.K_sp) / biology.unfished_recruits
    assert share == pytest.approx([0.8, 0.7])


def test_natural_mortality_follows_b33(past):
    alpha, beta = 0.2, 0.6
    assert past.biology.M[0] == pytest.approx([alpha + beta / (max(a, 2) + 1) for a in range(8)])


def test_the_fish_that_vanish_are_the_catch_and_natural_deaths(fishery, past):
    half = np.exp(-past.biology.M / 2)
    caught = past.numbers * half * past.fishing.fished
    recorded = np.array(fishery.case().catches)
    np.testing.assert_allclose((caught * past.biology.mid_mass).sum(-1), recorded.sum(-1))
    np.testing.assert_allclose(past.fishing.taken, recorded)
    survivors = ((past.numbers * half - caught) * half).sum(-1)
    np.testing.assert_allclose(past.numbers[1:, :, 1:].sum(-1), survivors[:-1])


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(catch=st.floats(0, 1e12))
def test_no_catch_can_empty_an_age_class_or_be_overfilled(past, catch):
    selectivity, asked = np.ones((2, 1, 8)), np.full((2, 1), catch)
    numbers, fishing = population.step(past.biology, past.numbers[-1], selectivity, asked)
    assert (numbers[:, :6] > 0).all()
    assert (fishing.taken <= asked * (1 + 1e-12)).all()
    within = fishing.asked.max(-1) <= population.HARVEST_LIMIT
    np.testing.assert_allclose(fishing.taken[within], asked[within], atol=1e-12)


def test_a_batch_gives_what_its_members_give_alone(fishery):
    x, arrays = at_start(fishery.case())
    batch = x + 0.01 * np.random.default_rng(2).random((2, 3, len(x)))
    together = model.history(batch, arrays).numbers
    np.testing.assert_allclose(together[:, 1, 2], model.history(batch[1, 2], arrays).numbers)


def test_selectivity_changes_only_between_its_dates(fishery, past):
    offshore = past.table[design(fishery.case()).selectivities.row[:, 0, 0]]
    moved = np.abs(np.diff(offshore, axis=0)).max(1) > 0
    assert list(np.array(fishery.case().years)[1:][moved]) == list(range(1985, 1994))
    assert offshore.max(1) == pytest.approx(1, abs=1e-3)
    early = (
        1 / (1 + np.exp(-(np.arange(6) - 2) / 0.5)) * np.exp(-0.1 * np.array([0, 0, 0, 0, 1, 2]))
    )
    assert offshore[0, :6] == pytest.approx(early / early.max(), rel=1e-3)


def test_ages_past_a_list_of_selectivities_take_its_last_value(fishery):
    curve = {"west_paradoxus": {"by_age": {"start": [0, 0.25, 1]}}}
    case = fishery.case(
        changes={"selectivity": curve, "ages": {"paradoxus west coast summer": {"minus_group": 1}}}
    )
    x, arrays = at_start(case)
    row = model.history(x, arrays).table[arrays.selectivities.row[0, 0, 4]]
    assert row == pytest.approx([0, 0.25, 1, 1, 1, 1, 0, 0])
    assert sum(one.estimated and "west_paradoxus" in one.name for one in parameters(case)) == 1


def test_the_mixed_cpue_is_the_papers_two_zone_model(reference):
    """B19 and B20, for two of the many sets of the paper's parameters that share our q."""
    index = reference.indices[0]
    years = np.array(index.data.years) - 1917
    mid = population.mid_year_numbers(
        reference.biology, reference.numbers, reference.fishing.fished
    )
    exploitable = (mid * reference.biology.mid_mass * reference.selectivity("offshore")).sum(-1)
    (B_par, B_cap), (C_par, C_cap) = exploitable[years].T, reference.catch[years, :, 0].T
    for gamma, q_mixed in ((0.5, 0.0), (0.2, 0.3)):
        shallow = index.q[1]
        q_par = index.q[0] * (1 - q_mixed * gamma / shallow)
        s = shallow / (C_cap * B_par * q_par / (B_cap * C_par) - q_mixed * gamma + shallow)
        np.testing.assert_allclose((C_par + C_cap) * B_par * q_par * s / C_par, index.predicted)


def test_correlated_residuals_have_the_ar1_density(fishery):
    changes = {"species": {"paradoxus": {"recruitment": {"correlation": 0.6}}}}
    x, arrays = at_start(fishery.case(changes=changes))
    residuals = np.random.default_rng(3).normal(0, 0.25, 20)
    x[arrays.stocks.residual_at[-20:, 0]] = residuals
    covariance = 0.25**2 * 0.6 ** np.abs(np.subtract.outer(range(20), range(20)))
    penalty = likelihood.components(model.history(x, arrays), arrays)[-2]
    assert penalty == pytest.approx(residuals @ np.linalg.solve(covariance, residuals) / 2)


def test_fishing_at_F_msy_settles_at_msy_and_no_other_F_gives_more(reference):
    points, biology = reference.reference_points, reference.biology
    selectivity, numbers = reference.average_selectivity, reference.numbers[0]
    fished = selectivity * points.F_msy[0][:, None]
    for _ in range(600):
        numbers = population.advance(biology, numbers, fished)
    catch = (numbers * np.exp(-biology.M / 2) * fished * biology.mid_mass).sum(-1)
    assert catch == pytest.approx(points.msy[0])
    assert population.spawning_biomass(biology, numbers) == pytest.approx(points.B_msy[0])
    grid = np.linspace(0, 0.95, 500)[:, None].repeat(2, 1)
    assert (outlook.equilibrium(biology, selectivity, grid).catch <= catch + 1e-6).all()
