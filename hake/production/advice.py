"""Quotas and projections (Andrew 1986, chapters 6 and 8).

A catch option is a schedule of catches, decided now and applied alike to every replicate. The
spread of the outcomes is thus the risk of that decision. It comes from doubt about the parameters,
and from process noise if the method has any.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import FitError
from hake.production.biomass import BiomassDraws, BiomassFit
from hake.production.population import Population, mid_year
from hake.production.results import Draws, cv

HORIZON = 10
# The thesis's choice of λ in eq. 8.1.
DISCOUNT = 0.5
# The hockey stick's harvest fraction falls linearly to zero below this fraction of Bmsy.
TRIGGER = 0.5

# A rule gives a catch from the population, last year's mid-year biomass, and the years elapsed.
Rule: TypeAlias = Callable[[Population, Array, int], Any]


def f01(population: Population, biomass: Array, year: int) -> Array:
    """The thesis's f0.1 quota (eqs 6.14 and 6.15). In a falling stock its F is above f0.1."""
    return population.h_f01 * biomass


def fmsy(population: Population, biomass: Array, year: int) -> Array:
    """The thesis's MSY quota (eqs 6.12 and 6.13). In a falling stock its F is above Fmsy."""
    return population.h_msy * biomass


def catch_at(population: Population, history: Sequence[Any] | Array, fraction: Any) -> Any:
    """The catch that is `fraction` of the mid-year biomass in the year in which it is taken.

    `history` is the biomass at the start of each year, up to that one. The catch itself lowers
    the mid-year biomass, so this solves C = F (B + B') / 2 with B' = B + G(B) - C.
    """
    unfished, _ = population.step(history, 0.0)
    return fraction * (history[-1] + unfished) / (2 + fraction * population.discount)


@dataclass(frozen=True)
class AtRate:
    """A rule that sets F in the year of the catch, from the biomass at the start of that year.

    With a `percentile`, every replicate gets that percentile of the replicates' catches.
    """

    fraction: Callable[[Population, Array], Any]
    percentile: float | None = None

    def catch(self, population: Population, history: Sequence[Any] | Array) -> Any:
        catch = catch_at(population, history, self.fraction(population, history[-1]))
        return catch if self.percentile is None else np.percentile(catch, self.percentile)

    def __call__(self, population: Population, biomass: Array, year: int) -> Any:
        """The catch from a stock that has stood at `biomass` until now."""
        return self.catch(population, [biomass])


at_f01 = AtRate(lambda population, biomass: population.h_f01)
at_fmsy = AtRate(lambda population, biomass: population.h_msy)


def hockey_stick(percentile: float) -> AtRate:
    """Fmsy, cut back below the trigger. The catch is a percentile of that over the replicates."""

    def fraction(population: Population, biomass: Array) -> Any:
        return population.h_msy * np.minimum(biomass / (TRIGGER * population.b_msy), 1)

    return AtRate(fraction, percentile)


def schedule(catches: Sequence[float] | Array) -> Rule:
    return lambda population, biomass, year: catches[year]


@dataclass(frozen=True, eq=False)
class Projection:
    """Years run down each array, and any replicates across it.

    `biomass` is at the start of each of `years` and of the year after. `catch` is what the rule
    asked for, and `taken` what the stock could give.
    """

    population: Population
    years: Array
    biomass: Array
    catch: Array
    taken: Array

    @property
    def f_over_fmsy(self) -> Array:
        """F is the catch asked for, over the mid-year biomass of its own year."""
        return self.catch / mid_year(self.biomass) / self.population.h_msy

    @property
    def above_bmsy(self) -> Array:
        """The probability that each year ends with B > Bmsy."""
        return (self.biomass[1:] > self.population.b_msy).mean(-1)

    @property
    def below_fmsy(self) -> Array:
        """The probability that F < Fmsy in each year. A catch that cannot be taken is not."""
        return (self.f_over_fmsy < 1).mean(-1)

    @property
    def exhausted(self) -> float:
        """The probability that the stock cannot give the catches."""
        return float((self.taken < self.catch).any(0).mean())


def project(
    source: BiomassFit | BiomassDraws,
    rule: Rule,
    years: int = HORIZON,
    interim: Sequence[float] = (),
) -> Projection:
    """Run the fitted stock, or each of its replicates, forward under a rule.

    The projection begins once the `interim` catches have been taken, one in each year.
    """
    if withheld := (source.fit if isinstance(source, BiomassDraws) else source).withheld:
        raise FitError(withheld)
    return forward(source, rule, years, interim)


def forward(
    source: BiomassFit | BiomassDraws, rule: Rule, years: int, interim: Sequence[float]
) -> Projection:
    """As `project`, even for a fit whose advice is withheld."""
    fit = source.fit if isinstance(source, BiomassDraws) else source
    population, history, catches, taken = source.population, list(source.biomass), [], []
    first, shocks = fit.advice_year + len(interim), np.ones(len(interim) + years)
    if isinstance(source, BiomassDraws):
        history, shocks = list(source._history(interim)), source._shocks(len(shocks))
    followed = len(history) - len(fit.years)
    for year, shock in enumerate(shocks[followed:], followed - len(interim)):
        if year < 0:
            asked = interim[year]
        elif isinstance(rule, AtRate):
            asked = rule.catch(population, history)
        else:
            asked = rule(population, (history[-2] + history[-1]) / 2, year)
        biomass, shortfall = population.step(history, asked, shock=shock)
        history.append(biomass)
        catches.append(asked + np.zeros_like(biomass))
        taken.append(population.taken(asked, shortfall))
    arrays = map(np.array, (history[-years - 1 :], catches[-years:], taken[-years:]))
    return Projection(population, first + np.arange(years), *arrays)


def about_catch(fit: BiomassFit, catch: float) -> tuple[str, ...]:
    """Warnings about the catch that a fit advises."""
    year, last = fit.advice_year, float(fit.stock.catch[-1])
    ratio = project(fit, schedule([catch]), 1).f_over_fmsy[0]
    limit = words.amount(project(fit, at_fmsy, 1).catch[0], fit.stock.catch_unit)
    return (*above_fmsy(ratio, year, limit), *large_rise(catch, last, "catch", year - 1))


def above_fmsy(ratio: float, year: int, limit: str) -> list[str]:
    # A catch that is set at Fmsy must not be flagged for its rounding.
    if not ratio > 1.005:
        return []
    return [
        f"The advised catch would exceed Fmsy: it gives F/Fmsy of {ratio:.2f} in {year}. "
        f"The catch at Fmsy is {limit}."
    ]


def large_rise(catch: float, last: float, basis: str, year: int) -> list[str]:
    if not catch > 2 * last:
        return []
    size = f"is {catch / last:.1f} times the {basis} of" if last else f"follows no {basis} in"
    return [
        f"The advised catch {size} {year}. So large a rise rests on the model alone, and is safer "
        "taken in steps."
    ]


def discounted(quota: Any, draws: Draws, fraction: float = DISCOUNT) -> Any:
    """A quota less λ of its standard error (eq. 8.1)."""
    return quota * max(1 - fraction * draws.cv["quota_f01"], 0)


class Outlook(NamedTuple):
    """Two years of a fraction of the f0.1 quotas (section 8.1). `increase` is the mean a.i.r."""

    fraction: float
    catches: Array
    increase: float
    increase_cv: float
    decline: float
    decline_below_bmsy: float


def outlook(draws: BiomassDraws, fraction: float) -> Outlook:
    catches = fraction * project(draws.fit, f01, 2).catch
    start, _, end = project(draws, schedule(catches), 2).biomass
    increase, fell = np.sqrt(end / start) - 1, end < start
    low = fell & (end < draws.population.b_msy)
    return Outlook(fraction, catches, increase.mean(), cv(increase), fell.mean(), low.mean())


def constant_catches(fit: BiomassFit, catches: Iterable[float] | None = None) -> dict[str, Rule]:
    """By name. The default catches bracket MSY."""
    if catches is None:
        last = f"{fit.advice_year - 1} catch"
        constants = {"No catch": 0.0, f"The {last}": float(fit.stock.catch[-1])}
        constants |= {f"{share:.0%} of MSY": share * fit.msy for share in (0.6, 0.8, 1.0, 1.2)}
    else:
        constants = {f"Constant {words.number(catch, 4)}": catch for catch in catches}
    return {name: schedule([catch] * HORIZON) for name, catch in constants.items()}


def catch_options(
    draws: BiomassDraws, catches: Iterable[float] | None = None
) -> dict[str, Projection]:
    """Constant catches and harvest rules, by name."""
    fit = draws.fit
    rules = constant_catches(fit, catches)

    def planned(rule: Rule) -> Rule:
        return schedule(project(fit, rule).catch)

    percentile = fit.options.percentile
    rules |= {
        "f0.1": planned(at_f01),
        "f0.1, discounted": planned(AtRate(lambda stock, _: discounted(stock.h_f01, draws))),
        "Fmsy": planned(at_fmsy),
        f"Hockey stick, {percentile:g}%": hockey_stick(percentile),
        "The thesis's f0.1 quota": planned(f01),
    }
    return {name: project(draws, rule) for name, rule in rules.items()}


def pooled(estimates: Sequence[float], cvs: Sequence[float]) -> tuple[float, float]:
    """The inverse-variance weighted mean of independent estimates, and its c.v. (eq. 8.2)."""
    weights = 1 / np.multiply(estimates, cvs) ** 2
    mean = float(np.average(estimates, weights=weights))
    return mean, float(weights.sum() ** -0.5 / mean)


class HarvestFractions(NamedTuple):
    """Fmsy pooled over stocks, and the fractions to harvest after the discount (Table 8.9)."""

    mean: float
    cv: float
    h_msy: float
    h_f01: float


def harvest_fractions(stocks: Sequence[Draws]) -> HarvestFractions:
    """Pool the replicates of several stocks, all fitted with Schaefer's curve or all with Fox's."""
    mean, spread = pooled([d.fit.raw["h_msy"] for d in stocks], [d.cv["h_msy"] for d in stocks])
    h_msy, first = mean * (1 - DISCOUNT * spread), stocks[0].fit.raw
    return HarvestFractions(mean, spread, h_msy, h_msy * first["h_f01"] / first["h_msy"])
