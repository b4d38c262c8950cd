import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hake import InputError, vpa

CATCHES = [599, 860, 1071, 269, 69, 25, 8]


@pytest.mark.parametrize(("method", "expected"), [("exact", 4389.78), ("pope", 4449.04)])
def test_one_cohort_matches_tropfishr(method, expected):
    found = vpa.cohort(CATCHES, natural_mortality=0.2, terminal_f=0.5, method=method)
    assert found.numbers[0] == pytest.approx(expected, rel=2e-5)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.just(0.0) | st.floats(1e-5, 8), min_size=1, max_size=8),
    st.just(0.0) | st.floats(0.01, 3),
)
def test_back_calculation_undoes_the_catch_equation(rates, natural):
    fishing = np.array([*rates, 0.4])
    total = fishing + natural
    numbers = 1e6 * np.exp(-np.r_[0, total[:-1].cumsum()])
    catch = numbers * -np.expm1(-total) * fishing / np.where(total > 0, total, 1)
    found = vpa.cohort(catch, natural_mortality=natural, terminal_f=0.4)
    assert found.numbers == pytest.approx(numbers, rel=1e-9)
    assert found.fishing_mortality == pytest.approx(fishing, rel=1e-9)


def test_popes_error_follows_its_expansion():
    assert vpa.pope_error(0.3, 1.2) == pytest.approx(-0.0322, abs=5e-5)
    assert vpa.pope_error(0.01, 0.02) == pytest.approx(-0.01 * 0.05 / 24, rel=0.01)


@pytest.mark.parametrize(
    ("catch", "natural", "terminal"),
    [([5, 0], 0.2, 0.5), ([5, -1, 2], 0.2, 0.5), ([5, 2], -0.1, 0.5), ([5, 2], 0.2, 0), ([], 0, 1)],
)
def test_an_impossible_cohort_is_refused(catch, natural, terminal):
    with pytest.raises(InputError):
        vpa.cohort(catch, natural_mortality=natural, terminal_f=terminal)
