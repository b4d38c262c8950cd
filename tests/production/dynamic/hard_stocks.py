"""Simulated stocks that are hard to fit, and an independent profile of their likelihood.

The model is Schaefer's, with an unfished start and log-normal errors at mid-year.
"""

import numpy as np

import hake

# The ranges of r, of the lowest B/K, and of the last B/K over the lowest.
KINDS = {
    "depleted": ((0.15, 0.7), (0.05, 0.35), (0.8, 1.3)),
    "fast-growing": ((0.7, 1.3), (0.15, 0.45), (0.8, 1.3)),
    "rebuilt": ((0.2, 1.0), (0.08, 0.3), (2.5, 3.0)),
}


def simulated_stock(kind, random):
    """25 to 60 years: fished down in the first third or so, held low, and then perhaps eased."""
    r, low, recovery = (random.uniform(*limits) for limits in KINDS[kind])
    years, cv = random.integers(25, 61), random.uniform(0.05, 0.3)
    turns = [0, random.uniform(0.2, 0.5), random.uniform(0.6, 0.8), 1]
    aims = np.interp(np.linspace(0, 1, years + 1), turns, [1, low, low, low * recovery])
    biomass, catch = [1000.0], []
    for aim in 1000 * aims[1:] * random.lognormal(0, 0.03, years):
        available = biomass[-1] * (1 + r - r * biomass[-1] / 1000)
        catch.append(max(available - aim, 1.0))
        biomass.append(available - catch[-1])
    index = np.convolve(biomass, [0.5, 0.5], "valid") * random.lognormal(0, cv, years)
    return hake.Stock(kind, 1960 + np.arange(years), catch, [hake.Index("CPUE", index)])


def run(stock, r, k):
    """Biomass by year, which is zero once the stock has died out."""
    biomass = [k + 0 * r]
    for catch in stock.catch:
        biomass.append(np.maximum(biomass[-1] * (1 + r - r * biomass[-1] / k) - catch, 0))
    return np.array(biomass)


def deviance(stock, biomass):
    """With q and the variance at their best. The first axis of `biomass` is the year."""
    seen = np.isfinite(stock.cpue)
    with np.errstate(all="ignore"):
        errors = np.log((biomass[:-1] + biomass[1:])[seen].T / stock.cpue[seen])
        value = seen.sum() * (1 + np.log(errors.var(-1).T))
    return np.where(biomass[-1] > 0, value, np.inf)


def profile(stock, rates):
    """The least deviance at each r, over K.

    Bisection finds the smallest K that survives the catches. K is then sought by its log
    distance from that edge, on ever finer grids, which resolves a valley of any width.
    """
    r = rates[:, None]
    dead, alive = (np.full_like(r, times * stock.catch.max()) for times in (0.5, 1000))
    for _ in range(62):
        middle = (dead + alive) / 2
        survives = run(stock, r, middle)[-1] > 0
        dead, alive = np.where(survives, dead, middle), np.where(survives, middle, alive)
    centre, reach = np.full_like(r, -15), 20.0
    for _ in range(3):
        distances = centre + np.linspace(-reach, reach, 41)
        values = deviance(stock, run(stock, r, alive * (1 + np.exp(distances))))
        centre, reach = np.take_along_axis(distances, values.argmin(1)[:, None], 1), reach / 20
    return values.min(1)


def least_deviance(stock):
    rates = np.geomspace(0.005, 2, 61)
    best = profile(stock, rates).argmin()
    return profile(stock, np.geomspace(*rates[np.clip([best - 1, best + 1], 0, 60)], 41)).min()


def optimum_is_found(stock):
    """Whether the fit converges to a path that obeys the model and matches the profile's best."""
    fit = hake.fit(stock)
    (r, k), biomass = (fit.raw["r"], fit.raw["K"]), fit.biomass
    following = biomass[:-1] * (1 + r - r * biomass[:-1] / k) - stock.catch
    return bool(
        fit.converged
        and np.allclose([k, *following], biomass, rtol=1e-8)
        and deviance(stock, biomass) < least_deviance(stock) + 0.01
    )
