"""How often the 95% intervals hold the truth, on simulated Schaefer stocks."""

import numpy as np
import pytest

import hake

STOCKS = 1000


def simulated_stock(random, process_sd, autocorrelation):
    """20 to 40 years of fishing that peaks at 1.2 to 1.9 times Fmsy and then eases."""
    years, r, cv = random.integers(20, 41), random.uniform(0.2, 0.7), random.uniform(0.1, 0.3)
    levels = [0.2, random.uniform(1.2, 1.9), random.uniform(0.4, 1.0)]
    harvest = r / 2 * np.interp(np.linspace(0, 1, years), [0, random.uniform(0.4, 0.7), 1], levels)
    biomass, catch, errors = [1000.0], [], [random.normal(0, cv)]
    for fraction in harvest * random.lognormal(0, 0.1, years):
        now = biomass[-1]
        catch.append(min(fraction, 0.8) * now)
        following = now + r * now * (1 - now / 1000) - catch[-1]
        biomass.append(following * random.lognormal(-(process_sd**2) / 2, process_sd))
        fresh = random.normal(0, cv * np.sqrt(1 - autocorrelation**2))
        errors.append(autocorrelation * errors[-1] + fresh)
    index = np.convolve(biomass, [0.5, 0.5], "valid") * np.exp(errors[1:])
    stock = hake.Stock("Simulated", np.arange(years), catch, [hake.Index("CPUE", index)])
    return stock, {"msy": 250 * r, "depletion": biomass[-1] / 1000}


@pytest.mark.parametrize(
    ("process_sd", "autocorrelation"), [(0, 0), (0, 0.5), (0.05, 0), (0.15, 0)]
)
def test_coverage(process_sd, autocorrelation):
    random, hits = np.random.default_rng(1), []
    for seed in range(STOCKS):
        stock, truth = simulated_stock(random, process_sd, autocorrelation)
        if not (fit := hake.fit(stock)).withheld:
            limits = {name: fit.bootstrap(1000, seed).interval(name) for name in truth}
            hits.append([low <= truth[name] <= high for name, (low, high) in limits.items()])
    msy, depletion = np.mean(hits, axis=0)
    print(
        f"\nprocess s.d. {process_sd}, autocorrelation {autocorrelation}: advice for {len(hits)} "
        f"of {STOCKS}; MSY covered {msy:.1%}, depletion {depletion:.1%}"
    )
    assert len(hits) >= 200
    if not (process_sd or autocorrelation):
        assert (msy, depletion) == pytest.approx((0.95, 0.95), abs=0.025)
