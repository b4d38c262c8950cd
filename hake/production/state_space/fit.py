"""The state-space fit, its draws and its peels. Estimates are posterior medians."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from hake import words
from hake.core.arrays import Array, ReadOnly
from hake.core.errors import InputError
from hake.core.markup import Listing
from hake.core.serialise import plain
from hake.core.settings import REPLICATES, SEED
from hake.production import advice, screening
from hake.production.biomass import BiomassDraws, BiomassFit, IndexFit
from hake.production.checklist import STATUS
from hake.production.curves import CURVES
from hake.production.options import FREE, Options
from hake.production.population import Population
from hake.production.results import Draws, limits, replicates_and_seed
from hake.production.state_space import influence
from hake.production.state_space.model import FEWEST_VALUES, Model
from hake.production.state_space.peels import StateSpacePeels, peeled
from hake.production.state_space.posterior import LIMIT, Posterior
from hake.production.state_space.priors import CLOSED
from hake.production.state_space.proposal import draw
from hake.production.state_space.sampler import PARETO_LIMIT
from hake.production.stock import Stock
from hake.production.window import window

# Advice is withheld when the 95% limits of a status differ by more than this factor.
WIDEST = 10
_FEWEST_DRAWS = 20
_MOST_DRAWS = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class StateSpaceFit(BiomassFit):
    """`model` and `posterior` are the machinery behind the estimates, for the rest of the package.

    The sampler runs when a result is first asked for, until it has `effective` effective draws.
    """

    model: Model
    seed: int = SEED
    effective: int = REPLICATES

    @cached_property
    def posterior(self) -> Posterior:
        return Posterior(self.model, draw(self.model, self.effective, self.seed))

    def seeded(self, seed: int, replicates: int = 0) -> Self:
        effective = int(np.clip(replicates, self.effective, _MOST_DRAWS))
        same = (seed, effective) == (self.seed, self.effective)
        return self if same else replace(self, seed=seed, effective=effective)

    def varied(self, **changes: Any) -> Self:
        """The same data and options, with other `interim` catches or a `moved` prior."""
        return replace(self, model=replace(self.model, **changes))

    def bootstrap(self, replicates: int = REPLICATES, seed: int | None = None) -> "StateSpaceDraws":
        """The posterior's draws: nothing is refitted. There are never under 1000 effective ones."""
        seed = self.seed if seed is None else seed
        return self._replicate(*replicates_and_seed(self.stock, replicates, seed))

    def _replicate(self, replicates: int, seed: int) -> "StateSpaceDraws":
        return self.seeded(seed, replicates).draws

    @cached_property
    def draws(self) -> "StateSpaceDraws":
        values = ReadOnly(self.posterior.estimates)
        return StateSpaceDraws(self, values, len(values["msy"]), self.seed)

    @cached_property
    def raw(self) -> Mapping[str, float]:
        values = self.posterior.estimates
        advised = float(np.percentile(values["quota_ices"], self.options.percentile))
        medians = {name: float(np.median(draws)) for name, draws in values.items()}
        return ReadOnly(medians | {"quota_ices": advised})

    @property
    def sampler(self) -> dict[str, Any]:
        sample = self.posterior.sample
        return {"ess": sample.ess, "pareto_k": sample.pareto_k, "trusted": sample.trusted}

    @property
    def priors(self) -> list[dict[str, Any]]:
        """Each prior, where it came from, and how far the data moved it."""
        return [] if self.failure else plain(influence.priors(self.posterior))

    @property
    def failure(self) -> str:
        if self.posterior.sample.ess >= _FEWEST_DRAWS:
            return ""
        return (
            "The sampler found almost no stock that could give these catches and indices under "
            "these priors, so there is no estimate. Look for a fault in the data, or a prior in "
            "the wrong unit."
        )

    @cached_property
    def withheld(self) -> str:
        sample = self.posterior.sample
        if self.failure:
            return self.failure
        if not sample.trusted:
            cause = (
                f"the sampler is not trusted, with {sample.ess:.0f} effective draws and a Pareto k "
                f"of {sample.pareto_k:.2f}, where it needs {self.effective} and under "
                f"{PARETO_LIMIT}"
            )
        elif _unscaled(self.model):
            return (
                "No advice is given: next to nothing was caught while the stock was observed, so "
                "the index cannot show its size. What would help most is a prior on K, or on the "
                "depletion in one of those years."
            )
        elif (width := influence.width(self.posterior)) > WIDEST:
            cause = (
                f"a 95% interval of the status is {words.number(width, 3)}-fold wide, and the "
                f"limit is {WIDEST}-fold"
            )
        else:
            return ""
        return f"No advice is given: {cause}. {influence.remedy(self.posterior)}"

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        found: list[str] = []
        if not self.failure and (share := influence.prior_share(self.posterior)) > 0.5:
            found.append(
                "The priors, more than the data, decide the status: they account for about "
                f"{words.percent(share)} of its variance."
            )
        if self.options.prior_set == "vague":
            found.append("On real stocks, the vague priors miss most overfishing.")
        elif any(prior.parameter == "K" and prior.cv > 0.5 for prior in self.options.priors):
            found.append(
                "The prior on K replaces the learned priors on the stock's size. One so wide "
                "misses most overfishing on real stocks: leave it out unless it is knowledge."
            )
        return (*found, *self.about_advice, *_about_data(self.model))

    @cached_property
    def about_advice(self) -> tuple[str, ...]:
        """Those of the cautions that concern the advised catch."""
        if self.withheld:
            return ()
        closing = near_closing(self.draws["b_over_bmsy"], self.options.percentile, self.advice_year)
        return (*closing, *advice.about_catch(self, self.raw["quota_ices"]))

    def trajectory(self, name: str) -> Array:
        return np.median(self.posterior.trajectory(name), axis=1)

    @cached_property
    def population(self) -> Population:
        """The dynamics that have the median Bmsy, Fmsy and shape."""
        every, raw = self.posterior.population, self.raw
        unit = replace(every, rate=1.0, K=1.0, shape=float(np.median(every.shape)))
        return replace(unit, rate=raw["h_msy"] / unit.h_msy, K=raw["b_msy"] / unit.b_msy)

    @cached_property
    def indices(self) -> tuple[IndexFit, ...]:
        """`residuals` are one step ahead."""
        posterior, count, found = self.posterior, len(self.stock.years), []
        for i, series in enumerate(self.model.series):
            residuals = np.full(max(count, series.rows[-1] + 1), np.nan)
            if not self.failure:
                residuals[series.rows] = posterior.residuals[i]
            logs = posterior.log_expected(i, posterior.states[: count + 1])
            index, expected = series.index, np.exp(np.median(logs, axis=1))
            q, sigma = _scales(posterior, i)
            found.append(
                IndexFit(
                    index.name, index.unit, q, sigma, index.values, expected, residuals[:count]
                )
            )
        return tuple(found)

    def _peel(self, count: int) -> StateSpacePeels:
        return StateSpacePeels(self, self.model, self.seed, peeled(self.model, count, self.seed))

    def quota(self, rule: str = "ices") -> float:
        """The advised catch, unless another rule is named. Raises if advice is withheld."""
        return super().quota(rule)

    def label(self, name: str) -> str:
        return super().label(name).replace("Residual s.d. σ", "Index error")

    def summary(self) -> Listing:
        return self.draws.summary()

    def _series(self) -> dict[str, Any]:
        """The status by year, with its limits."""
        series: dict[str, Any] = {} if self.failure else {"years": self.years}
        for name in () if self.failure else STATUS:
            values = self.posterior.trajectory(name)
            lines = zip(("", "_low", "_high"), (np.median(values, 1), *limits(values)), strict=True)
            padding = [np.nan] * (len(self.years) - len(values))
            series |= {name + ending: [*line, *padding] for ending, line in lines}
        return series

    def to_dict(self) -> dict[str, Any]:
        found = super().to_dict() | {"options": self.options.settings()}
        scales = [_scales(self.posterior, i) for i in range(len(self.model.series))]
        indices = [
            {"name": one.index.name, "q": q, "sigma": sigma}
            for one, (q, sigma) in zip(self.model.series, scales, strict=True)
        ]
        return found | plain(
            self.draws._spread()
            | {
                "converged": self.sampler["trusted"],
                "indices": [] if self.failure else indices,
                "series": self._series(),
                "kobe": {} if self.failure else self.draws.kobe,
                "priors": self.priors,
                "sampler": self.sampler,
            }
        )


def near_closing(status: Array, percentile: float, year: int) -> tuple[str, ...]:
    """`status` holds draws of B/Bmsy at the start of the `year` of the advice."""
    if 100 * (closing := (status < LIMIT).mean()) <= percentile - 10:
        return ()
    near = ", so near that point a small change can open or close the fishery"
    return (
        f"There is {words.chance(closing)} that B is below {LIMIT} Bmsy at the start of {year}. "
        f"The rule advises no catch once that chance passes {percentile:g}%"
        f"{near if 100 * closing < percentile + 10 else ''}.",
    )


def _unscaled(model: Model) -> bool:
    known = any(prior.parameter == "K" or prior.year for prior in model.options.priors)
    return bool(model.catch[model.observed_rows].mean() < CLOSED) and not known


def _scales(posterior: Posterior, index: int) -> tuple[float, float]:
    """An index's median catchability and error."""
    q, sigma = np.exp(posterior.log_q(index)), posterior.index_sd(index)
    return float(np.median(q)), float(np.median(sigma))


def _about_data(model: Model) -> list[str]:
    stock, options = model.stock, model.options
    used = {id(series.index): series for series in model.series}
    found = []
    for index in stock.indices:
        if id(index) not in used:
            found.append(
                f"The index '{index.name}' is left out: it has fewer than {FEWEST_VALUES} values."
            )
            continue
        usable = np.isfinite(index.values)
        found += screening.spikes(stock, index, usable) + screening.filled(stock, index, usable)
    latest = stock.years[0] + max(series.rows[-1] for series in model.series)
    if stock.years[-1] - latest >= 2:
        found.append(f"No index goes beyond {latest}, so the status since then is a projection.")
    if len(model.catch) > len(stock.catch) + len(model.interim):
        year = stock.years[-1] + len(model.interim)
        found.append(f"To use the index in {latest}, the catch of {year} is assumed to go on.")
    if options.shape != FREE and not (curve := CURVES[options.model]).has_shape:
        found.append(f"The option shape has no effect on the {curve.title} curve.")
    return found


@dataclass(frozen=True, eq=False, repr=False)
class StateSpaceDraws(BiomassDraws):
    fit: StateSpaceFit

    def trajectory(self, name: str) -> Array:
        return self.fit.posterior.trajectory(name)

    @property
    def population(self) -> Population:
        return self.fit.posterior.population

    @property
    def kobe(self) -> dict[str, float]:
        """The probability of each quarter of the Kobe plot."""
        low, hard = self["b_over_bmsy"] < 1, self["f_over_fmsy"] > 1
        quarters = {
            "neither": ~low & ~hard,
            "overfishing": ~low & hard,
            "overfished": low & ~hard,
            "both": low & hard,
        }
        return {name: float(inside.mean()) for name, inside in quarters.items()}

    @property
    def warnings(self) -> tuple[str, ...]:
        return ()

    def _history(self, interim: Sequence[float]) -> Array:
        model, known = self.fit.model, len(self.fit.stock.years)
        if tuple(interim) != model.interim:
            return self.biomass
        return np.exp(self.fit.posterior.states[: known + 1 + len(interim)]) * self.population.K

    def _shocks(self, years: int) -> Array:
        sd = self["process_sd"]
        noise = np.random.default_rng([self.seed, 1]).standard_normal((years, len(sd)))
        return np.exp(sd * noise - sd**2 / 2)

    def summary(self) -> Listing:
        listing = Draws.summary(self)
        return replace(listing, title=f"{self.fit.title}, posterior medians")

    def to_dict(self) -> dict[str, Any]:
        return self.fit.to_dict()


def fit_state_space(stock: Stock, options: Options) -> StateSpaceFit:
    named = {prior.parameter for prior in options.priors}
    curves = words.listed((name for name, c in CURVES.items() if c.power is not None), "or")
    faults = {
        f"The state-space method lacks the model {options.model}. Choose {curves}.": (
            CURVES[options.model].power is None
        ),
        "Give a resilience or a prior on r, not both.": options.resilience and "r" in named,
        "A prior on initial depletion needs initial_depletion to be 'free'.": (
            options.initial_depletion != FREE and "initial_depletion" in named
        ),
    }
    for cause, found in faults.items():
        if found:
            raise InputError(cause)
    model = Model(window(stock, options), options)
    return _kept(model.stock, options, model.beliefs)


# A chapter and its report's first screen ask for the same fit.
@lru_cache(maxsize=8)
def _kept(stock: Stock, options: Options, beliefs: object) -> StateSpaceFit:
    return StateSpaceFit(stock, options, "state-space", Model(stock, options))
