import math

import pytest

from hake import InputError, vpa


def test_growth_closes_half_the_gap_in_ln2_over_k_years():
    age = math.log(2) / 0.2 - 1
    assert vpa.length_at_age(age, asymptotic_length=80, growth_rate=0.2, t0=-1) == pytest.approx(40)
    assert vpa.length_at_age(0, asymptotic_length=80, growth_rate=0.2, t0=0.5) == 0
    assert vpa.mass_at_length(10, a=0.01, b=3) == pytest.approx(10)


def test_pauly_uses_base_ten_on_both_sides():
    by_length = vpa.pauly_mortality(asymptotic_length=100, growth_rate=0.1, temperature=10)
    by_mass = vpa.pauly_mortality(asymptotic_mass=1e4, growth_rate=0.1, temperature=10)
    assert math.log10(by_length) == pytest.approx(-0.0066 - 2 * 0.279 - 0.6543 + 0.4634)
    assert math.log10(by_mass) == pytest.approx(-0.2107 - 4 * 0.0824 - 0.6757 + 0.4627)


@pytest.mark.parametrize("sizes", [{}, {"asymptotic_length": 1, "asymptotic_mass": 1}])
def test_pauly_needs_one_size(sizes):
    with pytest.raises(InputError, match="asymptotic_length or asymptotic_mass"):
        vpa.pauly_mortality(growth_rate=0.1, temperature=10, **sizes)


def test_rikhter_efanov():
    assert vpa.rikhter_efanov_mortality(4) == pytest.approx(0.4056, abs=1e-4)
    with pytest.raises(InputError, match="above zero"):
        vpa.rikhter_efanov_mortality(0)


def test_no_discount_when_growth_makes_up_for_deaths():
    grown = [math.exp(0.15), 2 * math.exp(0.15)]
    omega = vpa.catch_discount([7, 3], mass=[1, 2], year_end_mass=grown, natural_mortality=0.3)
    assert omega == pytest.approx(1)
