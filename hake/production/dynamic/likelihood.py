"""How well a model fits one or many data sets: the objective that the fitter minimises.

Each index has its own catchability and variance, both solved for given the biomass. The `sqrt`
likelihood is Andrew's (1986) eq. 5.9, and `lognormal` is the usual one.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.production.dynamic.model import FEWEST_VALUES, Model
from hake.production.stock import Index

# With several indices the likelihood rewards fitting one of them exactly, so no index may have a
# c.v. below 1%. A lone index has a floor only to keep error-free data finite.
_LEAST_CV = {True: 0.01, False: 1e-5}
# The deviance added when the stock falls short of the catches by 1% of the largest.
_SHORTFALL_COST = 1.0
# A profile pulls its quantity towards a target like a prior with this standard deviation.
PULL = 0.005


class Match(NamedTuple):
    """An index against the model. `errors` are weighted; `variance` is theirs, year by year."""

    q: Array
    errors: Array
    variance: Array
    deviance: Array


@dataclass(frozen=True)
class Series:
    """One index in many data sets. Arrays are (values, data sets); weight 0 drops a value.

    `observed` is the root or the log of the index. `known` is its reported variance, if any.
    """

    rows: Array
    observed: Array
    weight: Array
    known: Array | None
    least_variance: float
    is_sqrt: bool

    def match(self, signal: Array, sets: Array) -> Match:
        """Fit q and the variance, given the signal as (years, variants, problems)."""
        # Unlike indexing, `take` keeps the problems contiguous, which the arithmetic needs.
        observed, weight = self.observed.take(sets, 1), self.weight.take(sets, 1)
        signal = signal if len(self.rows) == len(signal) else signal[self.rows]
        count = (weight > 0).sum(0)
        if self.is_sqrt:
            errors = signal * weight[:, None]
            total = errors.sum(0)
            np.sqrt(errors, out=errors)
            target = np.sqrt(weight) * observed
            root_q = np.einsum("nvb,nb->vb", errors, target) / np.maximum(total, 1e-300)
            errors *= -root_q
            errors += target[:, None]
            q = root_q**2
        else:
            errors = observed[:, None] - np.log(signal)
            precision = weight
            if self.known is not None:
                variance = self._total_variance(errors[:, 0], weight, self.known)
                precision = weight / variance
            log_q = _mean(errors, precision)
            errors -= log_q
            errors *= np.sqrt(weight)[:, None]
            q = np.exp(log_q)
        if self.known is not None:
            terms = errors[:, 0] ** 2 / variance + np.log(variance) * (weight > 0)
            return Match(q, errors, variance, terms.sum(0))
        squares = np.einsum("nb,nb->b", errors[:, 0], errors[:, 0])
        variance = np.maximum(squares / np.maximum(count, 1), self.least_variance)
        return Match(q, errors, variance[None], squares / variance + count * np.log(variance))

    def _total_variance(self, logs: Array, weight: Array, known: Array) -> Array:
        """The reported variance plus the most likely additional one, by Fisher scoring."""
        squares = (logs - _mean(logs, weight)) ** 2
        extra = np.maximum(_mean(squares - known, weight), self.least_variance)
        for _ in range(12):
            precision = weight / (known + extra)
            squares = (logs - _mean(logs, precision)) ** 2
            extra = np.maximum(_mean(squares - known, precision**2), self.least_variance)
        return known + extra


def _mean(values: Array, weight: Array) -> Array:
    return np.einsum("n...b,nb->...b", values, weight) / np.maximum(weight.sum(0), 1e-300)


@dataclass(frozen=True, eq=False)
class Data:
    """Data sets for one model.

    last: the position of each set's final year. Later catches and indices do not affect its fit.
    centres: the log median of each prior, (priors, data sets).
    pull: a quantity, and for each set the log value that it is held near, to trace a profile.
    """

    model: Model
    series: tuple[Series, ...]
    last: Array
    centres: Array
    pull: tuple[str, Array] | None = None

    @classmethod
    def observed(cls, model: Model) -> "Data":
        centres = np.log([prior.median for prior in model.options.priors]).reshape(-1, 1)
        series = tuple(_series(model, index) for index in model.indices)
        return cls(model, series, np.array([len(model.stock.years) - 1]), centres)

    def __len__(self) -> int:
        return len(self.last)

    def __getitem__(self, sets: Array) -> "Data":
        series = tuple(
            replace(s, observed=s.observed.take(sets, 1), weight=s.weight.take(sets, 1))
            for s in self.series
        )
        pull = self.pull and (self.pull[0], self.pull[1][sets])
        return Data(self.model, series, self.last[sets], self.centres[:, sets], pull)

    def repeated(self, count: int) -> "Data":
        return self[np.repeat(np.arange(len(self)), count)]

    def ending(self, last: Array) -> "Data":
        """One data set for each final position in `last`."""
        data, series = self.repeated(len(last)), []
        for one in data.series:
            weight = one.weight * (one.rows[:, None] <= last)
            series.append(replace(one, weight=weight * ((weight > 0).sum(0) >= FEWEST_VALUES)))
        return replace(data, series=tuple(series), last=last)

    def objective(self, points: Array, sets: Array) -> tuple[list[Array], Array]:
        values = self.model.values(points)
        return self.score(values, *self.model.run(values, self.last[sets]), sets)

    def score(
        self, values: dict[str, Any], biomass: Array, shortfall: Array, sets: Array
    ) -> tuple[list[Array], Array]:
        """The residuals and the deviance of stocks that have been run."""
        model = self.model
        signal = model.signal(biomass, values)
        matches = [series.match(signal, sets) for series in self.series]

        penalties = [100 * _SHORTFALL_COST**0.5 * shortfall]
        for prior, centre in zip(model.options.priors, self.centres, strict=True):
            value = QUANTITIES[prior.parameter](model, values, biomass)
            penalties.append((np.log(value) - centre[sets]) / prior.sd)
        if self.pull:
            value = QUANTITIES[self.pull[0]](model, values, biomass)
            penalties.append((np.log(value) - self.pull[1][sets]) / PULL)

        for match in matches:
            np.multiply(match.errors, match.variance[:, None] ** -0.5, out=match.errors)
        deviance = np.sum([m.deviance for m in matches] + [p[0] ** 2 for p in penalties], axis=0)
        return [*(m.errors for m in matches), np.array(penalties)], deviance


# What a prior or a profile can bear on.
QUANTITIES: dict[str, Callable[[Model, dict[str, Any], Array], Array]] = {
    "r": lambda model, values, biomass: model.population(values).r,
    "K": lambda model, values, biomass: values["K"],
    "initial_depletion": lambda model, values, biomass: values["initial_depletion"],
    "msy": lambda model, values, biomass: model.population(values).msy,
    "depletion": lambda model, values, biomass: biomass[-1] / values["K"],
}


def _series(model: Model, index: Index) -> Series:
    rows = np.flatnonzero(model.usable(index))
    values, fleet = index.values[rows, None], model.fleet_weight(index)
    least = _LEAST_CV[len(model.indices) > 1] ** 2
    if model.options.likelihood == "sqrt":
        weight = model.stock.catch[rows, None] / values if fleet is None else fleet[rows, None]
        return Series(
            rows, np.sqrt(values), weight, None, least / 4 * (weight * values).mean(), True
        )
    weight, known = np.ones_like(values), None
    if fleet is not None:
        weight = fleet[rows, None] / fleet[rows].mean()
    elif index.se is not None and np.isfinite(se := index.se[rows, None]).any():
        known = np.where(np.isfinite(se), se, np.nanmean(se)) ** 2
    return Series(rows, np.log(values), weight, known, least, False)
