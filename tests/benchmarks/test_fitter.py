"""The fitter's speed against a loop of scipy.optimize.least_squares, and its reliability."""

import math
import time

import numpy as np
import pytest
from scipy.optimize import least_squares

import hake
from hake.production.dynamic.monte_carlo import refit, simulate
from tests.production.dynamic.hard_stocks import KINDS, optimum_is_found, simulated_stock

GROWTH = {
    "schaefer": lambda b, r, k: r * b * (1 - b / k),
    "fox": lambda b, r, k: r * b * math.log(k / b),
}


@pytest.mark.parametrize("model", GROWTH)
def test_batched_refits_are_100_times_faster_with_the_same_optima(model):
    fit = hake.fit(hake.load("1.6"), model)
    data = simulate(fit.solution, 1000, np.random.default_rng(1))
    growth, catches = GROWTH[model], fit.stock.catch.tolist()
    root_catch = np.sqrt(fit.stock.catch)

    def residuals(logs, effort):
        """Eq. 5.9 in log r, K and q, on plain floats, which is the quickest way for one fit."""
        r, k, q = np.exp(logs).tolist()
        biomass = [k]
        for catch in catches:
            biomass.append(max(biomass[-1] + growth(biomass[-1], r, k) - catch, 1e-4 * k))
        biomass = np.array(biomass)
        return root_catch - np.sqrt(effort * q * (biomass[:-1] + biomass[1:]) / 2)

    start, began = np.log([fit.r, fit.K, fit.q]), time.process_time()
    looped = [least_squares(residuals, start, args=(e,)) for e in data.series[0].weight.T]
    loop_seconds = time.process_time() - began

    times = []
    for _ in range(9):
        began = time.process_time()
        batched = refit(data, fit.solution.minima.points)
        times.append(time.process_time() - began)
    seconds = np.median(times)
    print(f"\n{model}: loop {loop_seconds:.2f} s, batch {1000 * seconds:.1f} ms, ", end="")
    print(f"{loop_seconds / seconds:.0f} times faster")

    assert batched.minima.converged.all()
    squares = (batched.matches[0].errors ** 2).sum(0)
    theirs = np.array([2 * one.cost for one in looped])
    assert (squares <= theirs * (1 + 1e-6)).all()
    assert squares == pytest.approx(theirs, rel=1e-4)  # SciPy stops a little short now and then
    ours = np.transpose([batched.quantities[name] for name in ("r", "K", "q")])
    assert ours == pytest.approx(np.exp([one.x for one in looped]), rel=1e-2)
    assert loop_seconds / seconds >= 100


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_found_in_99_percent_of_hard_stocks(kind):
    random, found, lost = np.random.default_rng(2), [], []
    for _ in range(200):
        stock = simulated_stock(kind, random)
        found.append(optimum_is_found(stock))
        if not (fit := hake.fit(stock)).withheld:
            lost.append(fit.bootstrap(100).failed / 100)
    print(
        f"\n{kind}: optimum found in {sum(found)} of {len(found)}; advice for {len(lost)}, "
        f"which lost {np.mean(lost):.2%} of their replicates, and {max(lost):.0%} at worst"
    )
    assert np.mean(found) >= 0.99
    assert np.mean(lost) <= 0.01
