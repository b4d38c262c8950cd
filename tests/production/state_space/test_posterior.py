"""The sampler against calculations that share no code with it."""

import numpy as np
import pytest
from scipy import stats

import hake
from hake.production.state_space.sampler import pareto_k

CATCH = np.array([60.0, 120, 170, 150, 110, 70])
INDEX = np.array([1.05, 0.88, np.nan, 0.66, 0.52, 0.61])
YEARS = 2000 + np.arange(6)
LEVELS = [0.025, 0.5, 0.975]


def log_sd(cv):
    return np.sqrt(np.log1p(cv**2))


def test_the_posterior_agrees_with_quadrature():
    """With r, σ and τ pinned, what is left is integrated on grids of ln K, ln q and each state."""
    r, sigma, tau = 0.4, 0.15, 0.2
    x, log_k = np.linspace(-3.2, 1.2, 330), np.log(900) + np.linspace(-1.5, 1.7, 70)
    log_qk = np.linspace(-1, 1.8, 70)[:, None]
    joint = []
    for K in np.exp(log_k):
        belief = stats.norm.pdf(x, np.log(0.8), log_sd(0.25)) * np.ones_like(log_qk)
        for catch, index in zip(CATCH, INDEX, strict=True):
            if np.isfinite(index):
                belief = belief * np.exp(-(((np.log(index) - log_qk - x) / tau) ** 2) / 2)
            left = np.exp(x) * (1 + r * (1 - np.exp(x))) - catch / K
            centre = np.log(np.maximum(left, 1e-99))[:, None] - sigma**2 / 2
            belief = belief @ np.exp(-(((x - centre) / sigma) ** 2) / 2)
        joint.append(belief.sum(0) * stats.norm.pdf(np.log(K), np.log(900), log_sd(0.4)))

    def quantiles(grid, mass):
        return np.exp(np.interp(LEVELS, (mass.cumsum() - mass / 2) / mass.sum(), grid))

    pinned = {"r": (r, 0.001), "process_sd": (sigma, 0.001), "index_sd": (tau, 0.001)}
    draws = hake.fit(
        hake.Stock("Small", YEARS, CATCH, [hake.Index("Survey", INDEX, timing=0)]),
        method="state-space",
        prior_set="vague",
        priors=pinned | {"K": (900, 0.4), "initial_depletion": (0.8, 0.25)},
        min_index_sd=0,
    ).bootstrap(20_000)

    for name, grid, axis in (("K", log_k, 1), ("depletion", x, 0)):
        exact = quantiles(grid, np.sum(joint, axis))
        assert np.quantile(draws[name], LEVELS) == pytest.approx(exact, rel=0.02)


def test_every_feature_at_once_agrees_with_simulation_from_the_priors():
    """Learned priors, a free shape, standard errors, timing, a later value, autocorrelation."""
    late = np.array([np.nan, np.nan, 3.1, 2.2, np.nan, 2.4])
    second = hake.Index("Late", late, np.full(6, 0.25), timing=0.8, later=[(2006, 2.9, 0.3)])
    fit = hake.fit(
        hake.Stock("Small", YEARS, CATCH, [hake.Index("CPUE", INDEX), second]),
        "pella-tomlinson",
        method="state-space",
        autocorrelated_errors=True,
        min_index_sd=0.2,
        priors={"depletion_2003": (0.4, 0.6)},
    )
    random, count = np.random.default_rng(1), 400_000
    priors = {prior["name"]: prior for prior in fit.priors}

    def drawn(name):
        return priors[name]["median"] * random.lognormal(0, priors[name]["sd"], count)

    def log_prior(name, values):
        return -((np.log(values / priors[name]["median"]) / priors[name]["sd"]) ** 2) / 2

    h, msy, p, sigma = map(drawn, ("h_msy", "msy", "shape", "process_sd"))
    K, rho = msy / h * (1 + p) ** (1 / p), np.tanh(random.normal(0.3, 0.5, count))
    with np.errstate(all="ignore"):
        P = [drawn("initial_depletion")]
        for catch in [*CATCH, CATCH[-1]]:
            left = P[-1] * (1 + h * (1 + p) / p * (1 - P[-1] ** p)) - catch / K
            P.append(np.where(left > 0, left, np.nan) * random.lognormal(-(sigma**2) / 2, sigma))
        x = np.log(P)
        level = CATCH.mean() / h / K / np.exp((x[:6] + x[1:7]).mean(0) / 2)
        weight = log_prior("f_level", level) + log_prior("depletion", P[3])
        for rows, values, errors, timing in (
            ([0, 1, 3, 4, 5], INDEX[np.isfinite(INDEX)], np.zeros(5), 0.5),
            ([2, 3, 5, 6], [3.1, 2.2, 2.4, 2.9], np.array([0.25, 0.25, 0.25, 0.3]), 0.8),
        ):
            # ln q is flat, so it integrates out of a + b ln q in closed form.
            tau, a, b, before = drawn("index_sd"), [], [], (0, 0)
            for k, row in enumerate(rows):
                sd = np.sqrt(errors[k] ** 2 + 0.2**2 + tau**2)
                now = (np.log(values[k]) - (1 - timing) * x[row] - timing * x[row + 1]) / sd, 1 / sd
                tie = rho * (k > 0 and rows[k - 1] == row - 1)
                a.append((now[0] - tie * before[0]) / np.sqrt(1 - tie**2))
                b.append((now[1] - tie * before[1]) / np.sqrt(1 - tie**2))
                weight, before = weight - np.log(sd * np.sqrt(1 - tie**2)), now
            aa, ab, bb = (np.einsum("kd,kd->d", u, v) for u, v in ((a, a), (a, b), (b, b)))
            weight -= (aa - ab**2 / bb + np.log(bb)) / 2
    kept = np.isfinite(weight) & (h * (1 + p) <= 2)
    look = {"weights": np.exp(weight[kept] - weight[kept].max()), "method": "inverted_cdf"}

    draws = fit.bootstrap(10_000)
    for name, values in {"msy": msy, "h_msy": h, "depletion": P[6], "process_sd": sigma}.items():
        expected = np.quantile(values[kept], [0.1, 0.5, 0.9], **look)
        assert np.quantile(draws[name], [0.1, 0.5, 0.9]) == pytest.approx(expected, rel=0.05)
    expected = np.quantile(rho[kept], 0.5, **look)
    assert draws.fit.estimates["autocorrelation"] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("shape", [-0.3, 0.3, 0.9])
def test_pareto_k_recovers_a_known_tail(shape):
    weights = stats.genpareto.ppf((np.arange(40_000) + 0.5) / 40_000, shape)
    assert pareto_k(weights / weights.sum()) == pytest.approx(shape, abs=0.03)


@pytest.mark.parametrize("autocorrelation", [0, 0.7])
def test_one_step_ahead_residuals_are_white_under_the_true_model(autocorrelation):
    random, biomass, catch, errors = np.random.default_rng(2), [1000.0], [], [0.0]
    for year in range(150):
        now = biomass[-1]
        catch.append(now * 0.2 * (1 + 0.8 * np.sin(year / 6)))
        biomass.append((now + 0.5 * now * (1 - now / 1000) - catch[-1]) * random.lognormal(0, 0.1))
        fresh = random.normal(0, 0.2 * np.sqrt(1 - autocorrelation**2))
        errors.append(autocorrelation * errors[-1] + fresh)
    index = np.sqrt(np.multiply(biomass[1:], biomass[:-1])) * np.exp(errors[1:])
    stock = hake.Stock("Simulated", np.arange(150), catch, [hake.Index("CPUE", index)])

    fit = hake.fit(stock, method="state-space", autocorrelated_errors=autocorrelation > 0)

    residuals = fit.indices[0].residuals
    assert residuals.std() == pytest.approx(1, abs=0.15)
    assert abs(np.corrcoef(residuals[1:], residuals[:-1])[0, 1]) < 0.2
    low, high = fit.draws.interval("msy")
    assert low < 125 < high
