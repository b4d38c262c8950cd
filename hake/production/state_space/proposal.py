"""How the model's posterior is drawn from.

The sampler proposes parameters. Given those, the states are close to normal, with a banded
precision, and one trajectory is drawn from that approximation. The weight is the exact density
over both proposals, so the approximation costs efficiency and never accuracy.
"""

from functools import partial

import numpy as np
from numpy.random import Generator

from hake.core.arrays import Array
from hake.production.state_space.model import REAL, Model, Parameters, Whitened, step
from hake.production.state_space.sampler import Mixture, Sample, sample

_PASSES = 3
# Where less of the stock than this survives the year, the proposal follows the log's tangent.
_SURVIVING = 0.1
# Before the first index value the normal approximation is too sure of itself. Each year back, the
# proposal keeps only this much of what the later years say.
_MEMORY = 0.9


def draw(model: Model, effective: int, seed: int) -> Sample:
    trend = _trend(model)
    with np.errstate(all="ignore"):
        target = partial(_target, model, trend)
        return sample(target, _start(model, trend), effective, np.random.default_rng(seed))


def _trend(model: Model) -> Array:
    """The indices' common course, as a random walk with a mean of zero where it is observed."""
    count = len(model.catch) + 1
    walk = np.diff(np.eye(count), axis=0)
    precision, pull = 3 * walk.T @ walk + 1e-3 * np.eye(count), np.zeros(count)
    for series in model.series:
        design = series.measured(np.eye(count), series.rows)
        design -= design.mean(0)
        precision += design.T @ design
        pull += design.T @ series.logs[:, 0]
    trend = np.linalg.solve(precision, pull)
    return (trend - trend[model.observed_rows].mean()).astype(REAL)[:, None]


def _start(model: Model, trend: Array) -> Mixture:
    """A first proposal, wide enough to hold any stock."""
    priors = {belief.name: belief for belief in model.beliefs}
    growth = priors.get("h_msy") or priors["r"]
    h_msy = growth.centre - (growth.name == "r") * np.log(2)
    spreads = [(h_msy, growth.sd), (np.log(0.7), 0.7)]
    if "K" in priors and priors["K"].sd < 0.7:
        msy = h_msy + priors["K"].centre - np.log(2 * model.scale)
        spreads[1] = (msy, np.hypot(growth.sd, priors["K"].sd))
    spreads += [(b.centre, min(b.sd, 0.6)) for b in model.beliefs if b.name.endswith("_sd")]
    levels = slice(len(spreads), len(spreads) + len(model.series))
    highest = trend[model.observed_rows].max()
    for series in model.series:
        spreads.append((series.measured(trend, series.rows).mean() - highest - 0.4, 0.1))
    spreads += [
        (priors[k].centre, priors[k].sd) for k in ("shape", "autocorrelation") if k in priors
    ]
    centre, sd = np.array(spreads, float).T
    scale = np.diag(sd**2)
    scale[levels, levels] += 0.6**2
    return Mixture(np.ones(1), centre[None], np.linalg.cholesky(scale)[None])


def _target(model: Model, trend: Array, points: Array, random: Generator) -> tuple[Array, Array]:
    parameters = model.parameters(points.astype(REAL))
    seen = model.whitened(parameters)
    offset = np.mean([s.measured(trend, s.rows).mean() for s in model.series])
    guess = trend + (parameters.level.mean(0) - offset)
    states, proposed = _trajectory(model, parameters, seen, guess, random)
    density = model.log_density(parameters, states, seen) - proposed
    return np.where(np.isfinite(density), density, -np.inf), states


def linearised(states: Array, taken: Array, parameters: Parameters) -> tuple[Array, Array]:
    """Next year's expected state, and its slope in this year's."""
    ratio, slope = step(states, taken, parameters.rate, parameters.power)
    safe = np.maximum(ratio, _SURVIVING)
    change = np.log(safe) + (ratio - safe) / _SURVIVING - parameters.process_sd**2 / 2
    return states + change, 1 + slope / safe


def _evidence(model: Model, seen: list[Whitened], shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The indices and the priors on depletion, as a precision and its pull on the states.

    bands[k, t] joins year t to year t - k. The third band is there only with autocorrelation.
    """
    bands = np.zeros((3 if model.options.autocorrelated_errors else 2, *shape), REAL)
    pull = np.zeros(shape, REAL)
    for series in seen:
        present = [(k, loading) for k, loading in enumerate(series.loadings) if loading is not None]
        for i, (later, loading) in enumerate(present):
            rows = series.rows + later - 1
            pull[rows] += loading * series.value
            for earlier, other in present[: i + 1]:
                bands[later - earlier, rows] += loading * other
    for belief in model.beliefs:
        if belief.name.endswith("depletion"):
            bands[0, belief.position] += belief.sd**-2
            pull[belief.position] += belief.centre / belief.sd**2
    return bands, pull


def _trajectory(
    model: Model, parameters: Parameters, seen: list[Whitened], guess: Array, random: Generator
) -> tuple[Array, Array]:
    """One trajectory for each set of parameters, and the log density of proposing it."""
    known_bands, known_pull = _evidence(model, seen, guess.shape)
    taken, precision = model.catch / parameters.K, parameters.process_sd**-2
    noise = random.standard_normal(guess.shape, REAL)
    for last in np.arange(_PASSES) == _PASSES - 1:
        expected, slope = linearised(guess[:-1], taken, parameters)
        intercept = expected - slope * guess[:-1]
        bands, pull, joint = known_bands.copy(), known_pull.copy(), slope * precision
        arriving = intercept * precision
        bands[0, :-1] += slope * joint
        bands[1, 1:] -= joint
        pull[:-1] -= intercept * joint
        _eliminate(bands, pull, precision, arriving, model.observed_rows[0])
        pivots, ties = bands[0], bands[1:] / bands[0]
        states = pull / pivots + (noise / np.sqrt(pivots) if last else 0)
        for year in range(1, len(states)):
            for lag, tie in enumerate(ties[:year, year], start=1):
                states[year] -= tie * states[year - lag]
            if last:  # mend the linearisation, now that last year's state is known
                true = linearised(states[year - 1], taken[year - 1], parameters)[0]
                miss = true - intercept[year - 1] - slope[year - 1] * states[year - 1]
                states[year] += miss * precision / pivots[year]
        guess = guess + np.clip(states - guess, -1, 1)
    return states, (np.log(pivots) - noise**2).sum(0) / 2


def _eliminate(bands: Array, pull: Array, precision: Array, arriving: Array, first: int) -> None:
    """From the last year back, so that each state depends only on those before it.

    `precision` and `arriving` are what the step into a year adds to its band and its pull.
    """
    for year in range(len(pull) - 1, 0, -1):
        if year < first:
            bands[0, year] *= _MEMORY
            pull[year] *= _MEMORY
        bands[0, year] += precision
        pull[year] += arriving[year - 1]
        for lag in range(1, min(len(bands), year + 1)):
            share = bands[lag, year] / bands[0, year]
            pull[year - lag] -= share * pull[year]
            for other in range(lag, len(bands)):
                bands[other - lag, year - lag] -= share * bands[other, year]
