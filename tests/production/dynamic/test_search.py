from pathlib import Path

import numpy as np
import pytest

import hake
from hake.production.dynamic.profiles import jitter, profile
from tests.production.dynamic import hard_stocks

# Invented stocks.
CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize("kind", hard_stocks.KINDS)
def test_the_optimum_of_an_independent_profile_is_found(kind):
    random = np.random.default_rng(1)
    stocks = [hard_stocks.simulated_stock(kind, random) for _ in range(20)]
    assert [i for i, stock in enumerate(stocks) if not hard_stocks.optimum_is_found(stock)] == []


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("long-overfished", (0.5706, 8963.5, 1278.7)),
        ("fast-and-overfished", (0.887, 2746.5, 609.1)),
    ],
)
def test_a_long_overfished_stock_gets_advice_and_keeps_its_replicates(name, right):
    fit = hake.fit(hake.load(CASES / f"{name}.csv"))
    assert (fit.r, fit.K, fit.msy) == pytest.approx(right, rel=1e-4)
    assert not fit.withheld
    assert fit.bootstrap(200).failed == 0
    assert jitter(fit, seed=1).agrees.all()


def test_the_error_and_the_limits_of_r_agree_with_the_independent_profile():
    fit = hake.fit(hake.load(CASES / "long-overfished.csv"))
    rise = hard_stocks.profile(fit.stock, np.array(profile(fit, "r").interval)) - fit.deviance
    assert rise == pytest.approx(3.84, abs=0.05)
    rise = hard_stocks.profile(fit.stock, fit.r * np.exp([-0.05, 0.05])) - fit.deviance
    # The fitter's curvature leaves out the residuals' second derivatives.
    assert fit.solution.log_standard_errors["r"] == pytest.approx(0.05 / rise.mean() ** 0.5, 0.1)


def held_low(growth, *, years=45, start=1000.0, lag=0):
    """An exact index of a stock with K = 1000 that is fished down and then kept near 0.15 K."""
    aims = np.interp(np.arange(years), [0, 14], [0.9 * start, 150])
    biomass, catch = [start], []
    for year, aim in enumerate(aims * (1 + 0.1 * np.sin(np.arange(years) / 2))):
        catch.append(biomass[-1] + growth(biomass[max(year - lag, 0)], year) - aim)
        biomass.append(aim)
    index = hake.Index("CPUE", np.convolve(biomass, [0.5, 0.5], "valid"))
    return hake.Stock("Held low", 1970 + np.arange(years), catch, [index]), np.array(biomass)


def schaefer(biomass, year):
    return 0.7 * biomass * (1 - biomass / 1000)


@pytest.mark.parametrize(
    ("growth", "world", "options"),
    [
        (schaefer, {}, {"likelihood": "sqrt"}),
        (schaefer, {"lag": 1}, {"lag": 1}),
        (schaefer, {"start": 700.0}, {"initial_depletion": "free"}),
        (lambda b, _: 0.7 * b * np.log(1000 / b), {}, {"model": "fox"}),
        (lambda b, _: 0.7 * b * (1 - (b / 1000) ** 1.5), {}, {"model": "pella-tomlinson"}),
        (
            lambda b, year: schaefer(b, year) * (1 if year >= 20 else 0.8),
            {},
            {"change": "r", "change_year": 1990},
        ),
    ],
)
def test_each_kind_of_model_recovers_a_long_overfished_stock(growth, world, options):
    stock, biomass = held_low(growth, **world)
    fit = hake.fit(stock, **options)
    assert (fit.r, fit.K) == pytest.approx((0.7, 1000), rel=1e-4)
    assert fit.biomass == pytest.approx(biomass, rel=1e-4)


def test_a_path_that_magnifies_rounding_is_kept_as_it_was_solved():
    stock, biomass = held_low(schaefer, years=85)
    assert hard_stocks.run(stock, 0.7, 1000 + 1e-11) != pytest.approx(biomass, rel=0.01)
    assert hake.fit(stock).biomass == pytest.approx(biomass, rel=1e-5)


def test_peels_of_a_long_overfished_stock_recover_it_too():
    stock, biomass = held_low(schaefer)
    peels = hake.fit(stock)._peel(5)
    assert peels.sound.all()
    assert peels.bias("biomass") == pytest.approx(0, abs=1e-4)
    assert peels.ahead(peels.trajectory("biomass"), 2) == pytest.approx(biomass[-5:], rel=1e-3)
