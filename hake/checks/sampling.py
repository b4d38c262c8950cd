"""Values from random replicates, which carry their own Monte Carlo error."""

from typing import Self

import numpy as np

from hake.core.arrays import Array
from hake.production import results


class Sampled(float):
    """`se` is the standard error of the difference between this value and the paper's."""

    se: float

    def __new__(cls, value: float, se: float) -> Self:
        made = super().__new__(cls, value)
        made.se = float(se)
        return made


def cv(replicates: Array) -> Sampled:
    """A c.v., with its error by the delta method. The paper had as many replicates as we have."""
    value = results.cv(replicates)
    with np.errstate(all="ignore"):
        z = (replicates - replicates.mean()) / replicates.std()
    influence = value * ((z**2 - 1) / 2 - value * z)
    return Sampled(value, np.sqrt(2 * influence.var() / len(replicates)))


def percentile(runs: Array, level: float, papers_runs: int) -> Sampled:
    """A percentile. Its error is the spread of the same percentile over resamples of the runs."""
    resamples = np.random.default_rng(0).choice(runs, (400, papers_runs))
    theirs = np.percentile(resamples, level, axis=1).std()
    return Sampled(np.percentile(runs, level), theirs * np.sqrt(1 + papers_runs / len(runs)))
