import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from hake.production.curves import CURVES
from hake.production.fitter import minimise
from hake.production.population import Population


def test_schaefer_reference_points():
    stock = Population(CURVES["schaefer"], 0.4, 1000.0)
    assert (stock.msy, stock.b_msy, stock.h_msy) == pytest.approx((100, 500, 0.2))
    assert (stock.h_f01, stock.b_f01) == pytest.approx((0.18, 550))


def test_fox_reference_points():
    stock = Population(CURVES["fox"], 0.2, 1000.0)
    factor = brentq(lambda x: np.exp(-x) * (1 - x) - 0.1, 0, 1)
    assert stock.msy == pytest.approx(200 / np.e)
    assert (stock.h_f01, stock.b_f01) == pytest.approx((0.2 * factor, 1000 * np.exp(-factor)))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(list(CURVES)), st.floats(0.05, 1.5), st.floats(1.1, 5))
def test_every_curve_peaks_at_its_bmsy_and_vanishes_at_k(name, rate, shape):
    stock = Population(CURVES[name], rate, 1.0, shape)
    top = minimize_scalar(lambda b: -stock.growth(b), bounds=(1e-6, 1), options={"xatol": 1e-9})
    assert stock.msy == pytest.approx(-top.fun, rel=1e-6)
    assert stock.growth(1.0) == pytest.approx(0, abs=1e-12)
    assert stock.b_msy <= stock.b_f01 < 1


def test_shepherd_f01_solves_the_thesis_equation():
    r, m, p = 0.8, 0.3, 0.7
    x = Population(CURVES["shepherd"], r, 1.0, p, m).h_f01
    left = (10 * (1 - (m + r) * x / (p * (m + x) * (r - x)))) ** p * m * (r - x)
    assert left == pytest.approx(r * (m + x), rel=1e-5)


def test_a_fractional_lag_interpolates_biomass():
    stock = Population(CURVES["schaefer"], 0.4, 1000.0, lag=1.25)
    following, _ = stock.step([1000.0, 600.0, 400.0], 50.0)
    assert following == pytest.approx(400 + 0.4 * 700 * 0.3 - 50)


def test_catch_that_is_not_there_is_a_shortfall():
    stock = Population(CURVES["schaefer"], 0.4, 1000.0)
    following, shortfall = stock.step([100.0], 500.0)
    assert following > 0
    assert stock.taken(500.0, shortfall) + following == pytest.approx(136)


def rosenbrock(points, problems):
    residuals = np.array([10 * (points[1] - points[0] ** 2), 1 - points[0]])
    return [residuals], (residuals[:, 0] ** 2).sum(0)


def test_the_fitter_solves_each_problem_within_its_own_bounds():
    starts = np.array([[-1.2, -1.2, 2.0], [1.0, 1.0, -1.0]])
    upper = np.array([[5.0, 0.5, 5.0], [5.0, 5.0, 5.0]])
    found = minimise(rosenbrock, starts, np.array(-5.0), upper)
    assert found.converged.all()
    assert found.points == pytest.approx(np.array([[1, 0.5, 1], [1, 0.25, 1]]), abs=1e-4)


def test_the_fitter_flags_a_broken_problem_and_finishes_the_rest():
    def partly_broken(points, problems):
        [residuals], deviance = rosenbrock(points, problems)
        broken = np.where(problems == 0, np.nan, 1)
        return [residuals * broken], deviance * broken

    found = minimise(partly_broken, np.zeros((2, 2)), np.array(-5.0), np.array(5.0))
    assert found.converged.tolist() == [False, True]
