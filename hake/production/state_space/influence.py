"""How much of the answer comes from the priors. Everything here reweights the same draws."""

from typing import Any

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.production.checklist import STATUS
from hake.production.results import limits
from hake.production.state_space.posterior import Posterior
from hake.production.state_space.priors import Belief

# How well a scientist might come to know one thing, as a c.v.
KNOWN_TO = 0.2

_TITLES = {
    "h_msy": "Fmsy",
    "msy": "MSY",
    "f_level": "Factor on mean F/Fmsy",
    "initial_depletion": "B/K in {year}",
    "depletion": "B/K in {year}",
    "process_sd": "Process error σ",
    "index_sd": "Error τ of {index}",
    "shape": "Shape p",
    "autocorrelation": "Autocorrelation ρ",
}


def title(posterior: Posterior, belief: Belief) -> str:
    model = posterior.model
    index = model.series[belief.position].index.name if belief.name == "index_sd" else ""
    year = model.stock.years[0] + belief.position
    return _TITLES.get(belief.name, belief.name).format(year=year, index=index)


def quantile(values: Array, levels: Any, log_weights: Array) -> Any:
    weights = np.exp(log_weights - log_weights.max())
    return np.quantile(values, levels, weights=weights, method="inverted_cdf")


def priors(posterior: Posterior) -> list[dict[str, Any]]:
    """Each prior against the posterior, and the status if its median were one s.d. lower or higher.

    `shift` is the move of the median in prior s.d.s, and `narrowing` the ratio of the s.d.s.
    """
    found = []
    for belief in posterior.model.beliefs:
        values = posterior.quantity(belief)
        scores = belief.score(values)
        moved = {
            name: [quantile(posterior.estimates[name], 0.5, way * scores) for way in (-1, 1)]
            for name in STATUS
        }
        found.append(
            {
                "name": belief.name,
                "label": title(posterior, belief),
                "source": belief.source,
                "median": belief.natural(belief.centre),
                "sd": belief.sd,
                "interval": belief.natural(belief.centre + np.array([-1.96, 1.96]) * belief.sd),
                "posterior_median": belief.natural(np.median(values)),
                "posterior_interval": belief.natural(limits(values)),
                "shift": np.median(scores),
                "narrowing": scores.std(),
                "sensitivity": moved,
            }
        )
    return found


def prior_share(posterior: Posterior) -> float:
    """The larger share of a status's posterior variance that is owed to the priors.

    In a normal model that variance is a sum of squared covariances, one with the score of each
    prior and each datum. This adds up those of the priors.
    """
    scores = np.array([b.score(posterior.quantity(b)) for b in posterior.model.beliefs])
    shares = []
    for name in STATUS:
        if (values := posterior.estimates[name]).min() > 0:
            logs = np.log(values) - np.log(values).mean()
            shares.append(((scores @ logs / len(logs)) ** 2).sum() / max(logs.var(), 1e-300))
    return float(min(max(shares), 1))


def width(posterior: Posterior, log_weights: Array | None = None) -> float:
    """The larger ratio of upper to lower 95% limit, of B/Bmsy and F/Fmsy."""
    pairs = [
        limits(values) if log_weights is None else quantile(values, [0.025, 0.975], log_weights)
        for values in map(posterior.estimates.__getitem__, STATUS)
    ]
    return float(max(high / low for low, high in pairs if low > 0))


def remedy(posterior: Posterior) -> str:
    """The one piece of outside knowledge that would narrow the status most."""
    model, estimates = posterior.model, posterior.estimates
    first, row = int(model.stock.years[0]), int(model.observed_rows[0])
    pieces = {
        "the growth rate (a prior on r)": estimates["r"],
        "the unfished biomass (a prior on K)": estimates["K"],
        f"the depletion in {first} (a prior on initial_depletion)": estimates["initial_depletion"],
    }
    if row:
        name = f"the depletion in {first + row} (a prior on depletion_{first + row})"
        pieces[name] = np.exp(posterior.states[row])
    widths = {
        name: width(posterior, -((np.log(values / np.median(values)) / KNOWN_TO) ** 2) / 2)
        for name, values in pieces.items()
    }
    best = min(widths, key=widths.__getitem__)
    return (
        f"What would help most is to know {best}: with a c.v. of {KNOWN_TO}, that would leave "
        f"an interval of about {words.number(widths[best], 2)}-fold."
    )
