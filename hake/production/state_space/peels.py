"""The state-space fit's peels, and their forecasts."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.biomass import Peels
from hake.production.state_space.model import Model
from hake.production.state_space.posterior import Posterior
from hake.production.state_space.proposal import draw
from hake.production.window import until

# A peel is used for its medians, which need fewer effective draws than limits do.
_FOR_A_PEEL = 400


@dataclass(frozen=True, eq=False)
class StateSpacePeels(Peels):
    """Each peel's learned priors follow from its own catches, as they would have at the time."""

    model: Model
    seed: int
    posteriors: tuple[Posterior, ...]

    def __getitem__(self, chosen: slice | Array) -> Self:
        kept = np.arange(len(self))[chosen]
        return replace(self, posteriors=tuple(self.posteriors[i] for i in kept))

    @property
    def last(self) -> Array:
        return np.array([len(one.model.stock.years) - 1 for one in self.posteriors], int)

    @property
    def sound(self) -> Array:
        return np.array([one.sample.trusted for one in self.posteriors], bool)

    def trajectory(self, name: str) -> Array:
        found = np.full((len(self.fit.years) - (name == "f_over_fmsy"), len(self)), np.nan)
        for column, one in zip(found.T, self.posteriors, strict=True):
            values = np.median(one.trajectory(name), axis=1)
            column[: len(values)] = values
        return found

    def predictions(self, index: int, errors: bool = True) -> Array:
        """Draws of the log of an index, as (years, peels, draws). NaN where a stock ran out."""
        stock, series = self.fit.stock, self.model.series[index]
        found = np.full((len(stock.years), len(self), 2 * _FOR_A_PEEL), np.nan)
        known = np.full((len(self.model.catch) + 1, 1), series.known_variance.mean())
        known[series.rows] = series.known_variance
        for column, (one, last) in enumerate(zip(self.posteriors, self.last, strict=True)):
            names = [own.index.name for own in one.model.series]
            if series.index.name in names:
                i, random = (
                    names.index(series.index.name),
                    np.random.default_rng([self.seed, 2]),
                )
                logs = one.log_expected(i, one.carried(stock.catch[last + 1 :], random))
                sd = np.sqrt(known[: len(logs)] + one.parameters.index_sd[i] ** 2)
                found[:, column] = random.normal(logs, sd) if errors else logs
        return found

    def expected(self, index: int) -> Array:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            return np.exp(np.nanmedian(self.predictions(index, errors=False), axis=-1))

    def standardised_errors(self, index: int) -> Array:
        logs, observed = self.predictions(index), np.log(self.fit.indices[index].observed)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            return self.ahead((observed[:, None] - np.nanmean(logs, -1)) / np.nanstd(logs, -1))


def peeled(model: Model, count: int, seed: int) -> tuple[Posterior, ...]:
    """Drop 1 to `count` years, or as many as leave enough index values."""
    found = []
    for last in model.stock.years[-count - 1 : -1].tolist():
        priors = tuple(p for p in model.options.priors if (p.year or 0) <= last + 1)
        with suppress(InputError):
            shorter = Model(until(model.stock, last), replace(model.options, priors=priors))
            found.append(Posterior(shorter, draw(shorter, _FOR_A_PEEL, seed)))
    return tuple(found)
