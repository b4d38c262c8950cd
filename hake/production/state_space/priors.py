"""The priors: learned from real stocks, vague, or the user's own."""

import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.production.curves import CURVES
from hake.production.options import FREE, RESILIENCE, Options
from hake.production.stock import Stock
from hake.production.window import within
from hake.resources import data_path

LEARNED, ASSUMED, GIVEN = "learned from assessed stocks", "assumed", "given"

# A median and a log s.d. K is in units of the largest catch.
_VAGUE = {
    "h_msy": (0.15, 0.5),
    "K": (8.0, 0.83),
    "initial_depletion": (0.5, 0.6),
    "process_sd": (0.06, 0.7),
}
_INDEX_SD = (0.25, 0.7)
_SHAPE = (0.5, 0.8)
# Normal in atanh ρ.
_AUTOCORRELATION = (0.3, 0.5)
# A stated initial depletion is held this closely.
_HELD = 0.01
# The learned priors take a mean catch below this share of the largest as this share. Otherwise
# the traces caught in a closed fishery would set the size of the stock.
CLOSED = 0.02


class Belief(NamedTuple):
    """A normal prior on the log of a quantity. `position` is that of its year or its index."""

    name: str
    centre: float
    sd: float
    source: str
    position: int = 0

    def score(self, values: Array) -> Array:
        return (values - self.centre) / self.sd

    def natural(self, values: Any) -> Any:
        """From the prior's scale to the quantity's own."""
        return np.tanh(values) if self.name == "autocorrelation" else np.exp(values)


@cache
def learned() -> dict[str, Any]:
    """The default priors, which tests/benchmarks/real_stocks.py derives."""
    return tomllib.loads(data_path("state-space", "learned.toml").read_text("utf-8"))


def features(catch: Array, observed: Array) -> dict[str, float]:
    """What the medians of the learned priors may depend on: the shape of the catch history."""

    def share(part: Array) -> float:
        return float(np.log(max(part.mean() / catch.max(), CLOSED)))

    return {
        "mean_catch": share(catch),
        "first_catch": share(catch[:3]),
        "index_catch": share(catch[observed]),
        "last_catch": share(catch[-3:]),
    }


def from_catches(terms: Mapping[str, Any], shape: Mapping[str, float]) -> tuple[float, float]:
    """A learned prior's median and log s.d."""
    shift = sum(terms[name] * value for name, value in shape.items() if name in terms)
    return terms["median"] * np.exp(shift), terms["sd"]


def beliefs(
    stock: Stock, options: Options, indices: Sequence[str], observed: Array
) -> tuple[Belief, ...]:
    """A prior of the user's takes the place of the default on that quantity.

    One on K takes the place of both learned priors on the stock's size, which would overrule it.
    """
    found: dict[str, Belief] = {}

    def hold(name: str, median: float, sd: float, source: str) -> None:
        found[name] = Belief(name, float(np.log(median)), float(sd), source)

    defaults, source = _VAGUE, ASSUMED
    if options.prior_set == "learned":
        shape, source = features(stock.catch, observed), LEARNED
        defaults = {k: from_catches(terms, shape) for k, terms in learned()["priors"].items()}
    for name, (median, sd) in defaults.items():
        hold(name, median * (stock.catch.max() if name in ("K", "msy") else 1), sd, source)
    hold("index_sd", *_INDEX_SD, ASSUMED)
    if CURVES[options.model].has_shape and options.shape == FREE:
        hold("shape", *_SHAPE, ASSUMED)
    if options.autocorrelated_errors:
        found["autocorrelation"] = Belief("autocorrelation", *_AUTOCORRELATION, ASSUMED)
    if options.resilience:
        low, high = np.array(RESILIENCE[options.resilience]) / 2
        source = f"{options.resilience} resilience"
        hold("h_msy", np.sqrt(low * high), np.log(high / low) / 4, source)
    if options.initial_depletion != FREE:
        hold("initial_depletion", float(options.initial_depletion), _HELD, GIVEN)
    for prior in options.priors:
        hold(prior.parameter, prior.median, prior.sd, GIVEN)
        if prior.year is not None:
            first = int(stock.years[0])
            within("the year of a prior", prior.year, stock, first, int(stock.years[-1]) + 1)
            stated = found[prior.parameter]
            found[prior.parameter] = stated._replace(name="depletion", position=prior.year - first)
    if "r" in found:
        del found["h_msy"]
    if "K" in found:
        found = {name: one for name, one in found.items() if name not in ("msy", "f_level")}
    error = found.pop("index_sd")
    return (*found.values(), *(error._replace(position=i) for i in range(len(indices))))
