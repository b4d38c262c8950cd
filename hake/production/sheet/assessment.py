"""A state-space assessment whose advice is for the year that was asked for."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Final

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.core.serialise import plain
from hake.core.settings import REPLICATES, SEED
from hake.production import advice, methods, record
from hake.production.options import Options
from hake.production.results import limits, replicates_and_seed
from hake.production.sheet.request import Request, Timeline
from hake.production.sheet.scenarios import AT_FMSY, Scenario, scenarios, under_rule
from hake.production.sheet.sensitivity import Alternative, alternatives
from hake.production.state_space.assessment import StateSpaceAssessment
from hake.production.state_space.fit import near_closing
from hake.production.stock import Stock, later_warnings
from hake.summary import Fact

METHOD: Final = "state-space"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sheet(StateSpaceAssessment):
    """`stock` and `given` are the data and the options as they were passed in."""

    stock: Stock
    given: Mapping[str, Any]
    request: Request
    timeline: Timeline

    @cached_property
    def _under_rule(self) -> advice.Projection:
        return under_rule(self.fit.draws, self.timeline)

    def _percentile(self, shift: float = 0) -> float:
        if self.fit.withheld:
            return np.nan
        rank = np.clip(self.fit.options.percentile + shift, 0, 100)
        return float(np.percentile(self._under_rule.catch, rank))

    @property
    def catch(self) -> float:
        """The advised catch, or NaN if it is withheld."""
        return self._percentile()

    @property
    def _start(self) -> Array:
        return self._under_rule.biomass[0] / self.fit.draws["b_msy"]

    @property
    def start(self) -> float:
        """The median B/Bmsy at the start of the year of the advice."""
        return float(np.median(self._start))

    @property
    def sampling_error(self) -> float:
        """About the standard deviation of the advised catch from seed to seed."""
        rank, count = self.fit.options.percentile, self.fit.draws.replicates
        step = np.sqrt(rank * (100 - rank) * (1 / self.fit.sampler["ess"] + 1 / count))
        return (self._percentile(step) - self._percentile(-step)) / 2

    @cached_property
    def scenarios(self) -> tuple[Scenario, ...]:
        if self.fit.withheld:
            return ()
        return scenarios(self.fit.draws, self.timeline, self.catch, self.request.catches)

    @cached_property
    def alternatives(self) -> tuple[Alternative, ...]:
        if self.fit.failure or not self.fit.sampler["trusted"]:
            return ()
        return alternatives(self.stock, self.fit, self.given, self.timeline)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The fit's own remarks on the catch are for the year after the data, so ours stand in.

        Nor does the stock's warning apply that other methods leave out its later index values.
        """
        later = later_warnings(self.stock.indices, int(self.stock.years[-1]))
        others = [each for each in super().warnings if each not in (*self.fit.about_advice, *later)]
        return (*self.timeline.warnings, *others, *(() if self.fit.withheld else self._about()))

    def _about(self) -> list[str]:
        fit, interim, (year, last, basis) = self.fit, self.timeline.catches, self.timeline.baseline
        at_fmsy = next(each.catch for each in self.scenarios if each.name == AT_FMSY)
        limit = words.amount(at_fmsy, self.stock.catch_unit)
        found = [
            *near_closing(self._start, fit.options.percentile, self.timeline.year),
            *advice.large_rise(self.catch, last, basis, year),
        ]
        if self.catch > at_fmsy:
            found += advice.above_fmsy(self.scenarios[0].f_over_fmsy, self.timeline.year, limit)
        if interim:
            risk = advice.project(fit.draws, advice.schedule(interim), len(interim)).exhausted
            if risk >= 0.05:
                found.append(
                    f"There is {words.chance(risk)} that the stock cannot give the catch that is "
                    f"assumed before {self.timeline.year}."
                )
        return found

    def _record(self) -> str:
        return record.sentence(self.fit)

    def _change(self) -> str:
        year, last, basis = self.timeline.baseline
        size = words.percent(abs(self.catch / last - 1)) if last else ""
        way = "more than" if self.catch > last else "less than"
        against = "against" if size in ("", "0%") else f"{size} {way}"
        return f"{against} the {basis} of {year} ({words.amount(last, self.stock.catch_unit)})"

    def _headline(self) -> str:
        year, unit = self.timeline.year, self.stock.catch_unit
        if self.fit.withheld:
            return f"There is no catch advice for {year}. {self._undecided()}"
        rule, rank = "The ICES rule for production models", self.fit.options.percentile
        if rank != Options.percentile:
            rule += f", changed from its {Options.percentile:g}% fractile to {rank:g}%,"
        text = f"{rule} advises no catch in {year}."
        if self.catch:
            text = (
                f"{rule} advises a catch of no more than "
                f"{words.amount(self.catch, unit)} in {year}, {self._change()}."
            )
        interim = self.timeline.interim
        said = self.catch and len(interim) == 1 and self.timeline.baseline.basis != "TAC"
        if interim and not said:
            assumed = (f"{words.amount(each.amount, unit)} in {each.year}" for each in interim)
            text += f" This assumes a catch of {words.listed(assumed)}."
        return text + self._caution()

    def _facts(self) -> tuple[Fact, ...]:
        first, *others = super()._facts()
        first = replace(first, label=f"Advised catch for {self.timeline.year}")
        if not self.fit.withheld:
            rank = f"The rule's {self.fit.options.percentile:g}% fractile"
            value = words.amount(self.catch, self.stock.catch_unit)
            first = replace(first, value=value, detail=rank if self.catch else "")
        return (first, *others)

    def _advice(self) -> dict[str, Any]:
        return {
            "year": self.timeline.year,
            "rule": self._RULE,
            "percentile": self.fit.options.percentile,
            "catch": self.catch,
            "interval": None if self.fit.withheld else limits(self._under_rule.catch[0]),
            "sampling_error": self.sampling_error,
            "interim": [each._asdict() for each in self.timeline.interim],
            "baseline": self.timeline.baseline._asdict(),
            "scenarios": [each._asdict() for each in self.scenarios],
            "alternatives": [each._asdict() for each in self.alternatives],
        }

    def to_dict(self) -> dict[str, Any]:
        """The fit's quotas ignore the interim years, so `advice` has the only catches."""
        found = super().to_dict()
        for key in ("estimates", "cv", "intervals"):
            found[key] = _without_quotas(found[key])
        options = methods.taken(METHOD, found["options"])
        return found | {"advice_year": self.timeline.year, "options": options}

    def row(self) -> dict[str, Any]:
        low, high = (None, None) if self.fit.withheld else limits(self._under_rule.catch[0])
        advised = {
            "advised_catch": self.catch,
            "advised_catch_low": low,
            "advised_catch_high": high,
        }
        return _without_quotas(super().row()) | plain(advised | {"advice_year": self.timeline.year})


def _without_quotas(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if not name.startswith("quota_")}


def advice_sheet(
    stock: Stock,
    model: str | None = None,
    *,
    advice: Mapping[str, Any] | None = None,
    replicates: int = REPLICATES,
    seed: int = SEED,
    **options: Any,
) -> Sheet:
    """The numbers of `hake advise`, with no document.

    `advice` may hold `year`, `interim`, `tac` and `catches`, which override the stock's own. The
    other arguments are those of `hake.assess`.
    """
    if not isinstance(stock, Stock):
        raise InputError("advice_sheet takes a stock: use advice_sheet(hake.load(...)).")
    arguments = [model, Request.given(advice or {}), replicates, seed, options]
    return _kept(stock, json.dumps(arguments, default=plain))


# A sheet's notebook and its first screen ask for the same one.
@lru_cache(maxsize=1)
def _kept(stock: Stock, arguments: str) -> Sheet:
    model, asked, replicates, seed, options = json.loads(arguments)
    request = Request.of(stock.advice, asked)
    timeline = request.timeline(stock)
    fit = methods.fit(stock, model, method=METHOD, seed=seed, **options)
    wanted, seed = replicates_and_seed(stock, replicates or REPLICATES, seed)
    fit = fit.varied(interim=tuple(timeline.catches)).seeded(seed, wanted)
    found = StateSpaceAssessment._of(fit, None, seed)
    return Sheet(**vars(found), stock=stock, given=options, request=request, timeline=timeline)
