"""Pseudo data simulated from a fit, and refits to them (Andrew 1986, section 7.3)."""

from dataclasses import replace

import numpy as np

from hake.core.arrays import Array
from hake.production.dynamic.anchored import Optima
from hake.production.dynamic.likelihood import QUANTITIES, Data
from hake.production.dynamic.search import best_of, descend
from hake.production.dynamic.solutions import Solutions

# In deviance. It puts each replicate within 0.3% of a standard error of its optimum.
_TOLERANCE = 1e-5
# Replicates are fitted this many at a time, which keeps the arrays small.
_BLOCK = 2000


def simulate(fits: Solutions, replicates: int, random: np.random.Generator) -> Data:
    """`replicates` data sets from each fit: the same catches and gaps, and new index errors.

    The square-root likelihood follows eq. 7.9, and weights each set by its own effort. The
    log-normal one also draws each set's variance from its chi-square uncertainty, without which
    short series get intervals that are too narrow. A prior counts as one more observation, so
    it too is drawn anew: held fixed, it would pass for knowledge that nobody has.
    """
    model, data = fits.model, fits.data.repeated(replicates)
    series = []
    for i, one in enumerate(data.series):
        expected = fits.expected(i)[one.rows].repeat(replicates, -1)
        noise = np.sqrt(fits.variance(i)).repeat(replicates, -1)
        noise = noise * random.standard_normal(expected.shape)
        used = one.weight > 0
        weight = np.where(used, one.weight, 1)
        if not one.is_sqrt:
            freedom = fits.freedom(i).repeat(replicates)
            noise *= np.sqrt(freedom / random.chisquare(freedom) / weight)
            observed = np.log(np.where(used, expected, 1)) + noise
        elif model.fleet_weight(model.indices[i]) is not None:
            observed = np.abs(np.sqrt(expected) + noise / np.sqrt(weight))
        else:
            catch = model.stock.catch[one.rows, None]
            observed = np.where(used, np.sqrt(expected) * np.abs(1 + noise / np.sqrt(catch)), 1)
            weight = catch / observed**2
        series.append(replace(one, observed=observed, weight=weight * used))

    centres = np.empty_like(data.centres)
    for centre, prior in zip(centres, model.options.priors, strict=True):
        estimate = QUANTITIES[prior.parameter](model, fits.values, fits.biomass)
        centre[:] = random.normal(np.log(estimate).repeat(replicates), prior.sd)
    return replace(data, series=tuple(series), centres=centres)


def refit(data: Data, starts: Array) -> Solutions:
    """Fit every data set from its parent's estimates, and try again nearby where that fails."""
    starts = starts.repeat(len(data) // starts.shape[1], -1)
    blocks = np.array_split(np.arange(len(data)), -(-len(data) // _BLOCK))
    parts = [_refit_block(data[block], starts[:, block]) for block in blocks]
    fields = zip(*(vars(part).values() for part in parts), strict=True)
    return Solutions(data, Optima(*(np.concatenate(field, -1) for field in fields)))


def _refit_block(data: Data, starts: Array) -> Optima:
    found = descend(data, starts, _TOLERANCE)
    if (failed := np.flatnonzero(~found.converged)).size:
        # Go on from where the search stopped, and start afresh from a slower, larger stock.
        slower = starts[:, failed] + np.eye(len(starts), 2) @ np.array([[-0.7], [0.7]])
        fresh = np.stack([found.points[:, failed], slower], -1).reshape(len(starts), -1)
        again = descend(data[failed].repeated(2), fresh, _TOLERANCE)
        found.improve(failed, best_of(again, 2))
    return found
