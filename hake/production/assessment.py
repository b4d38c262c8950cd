"""A whole assessment of one stock: the fit, its replicates, its diagnostics and its advice."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from hake import words
from hake.core.result import Part, Result
from hake.core.serialise import plain
from hake.production import advice, record
from hake.production.biomass import BiomassDraws, BiomassFit
from hake.production.checklist import STATUS, Diagnostics
from hake.summary import Fact, Summary

_IN_ROW = ("msy", "quota_f01", "b_over_bmsy", "f_over_fmsy", "depletion", "r", "K")


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Result, ABC):
    """`draws` is None when no replicates were asked for, or the fit gave no estimate.

    `beside` is the same stock under another method, as a second opinion.
    """

    fit: BiomassFit
    draws: BiomassDraws | None
    diagnostics: Diagnostics
    beside: BiomassDraws | None = None

    # The rule that gives the advised catch, and the name of that catch among the estimates.
    _RULE: ClassVar[str]
    _QUOTA: ClassVar[str]

    @classmethod
    @abstractmethod
    def _of(cls, fit: Any, draws: Any, seed: int) -> "Assessment":
        """The assessment of a method's own fit and draws."""

    @abstractmethod
    def _doubts(self) -> list[str]:
        """The method's own warnings about advice that is given."""

    @abstractmethod
    def _undecided(self) -> str:
        """What can still be said when advice is withheld."""

    @abstractmethod
    def _options(self) -> dict[str, advice.Projection]: ...

    @property
    def status(self) -> str:
        if self.fit.withheld:
            return "Undetermined"
        values = self.fit.estimates
        biomass = "B above Bmsy" if values["b_over_bmsy"] >= 1 else "B below Bmsy"
        return f"{biomass}, F {'above' if values['f_over_fmsy'] > 1 else 'below'} Fmsy"

    @property
    def _failed(self) -> list[str]:
        return [item.name for item in self.diagnostics.checklist if item.verdict == "fail"]

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if not self.fit.withheld:
            if failed := [f"“{name}”" for name in self._failed]:
                found.append(
                    f"The fit fails {words.listed(failed)}, so the advice is less certain than the "
                    "intervals suggest."
                )
            found += self._doubts()
        found += [*self.fit.warnings, *(self.draws.warnings if self.draws else ())]
        last = self.fit.advice_year - 1
        if remark := self.fit.stock.remarks.get(last):
            found.append(f"The data for {last} carry a remark. {remark}")
        return tuple(found)

    @cached_property
    def catch_options(self) -> dict[str, advice.Projection]:
        """Empty when advice is withheld or there are no replicates."""
        return self._options() if self.draws and not self.fit.withheld else {}

    def summary(self) -> Summary:
        fit = self.fit
        return Summary(
            status=self.status,
            headline=self._headline(),
            facts=() if fit.failure else self._facts(),
            warnings=tuple(warning for warning in self.warnings if warning != fit.withheld),
            checklist=self.diagnostics.checklist,
            withheld=fit.withheld,
            context=" ".join(filter(None, [self._record(), self._second_opinion()])),
        )

    def _record(self) -> str:
        return "" if self.fit.stock.key else record.sentence(self.fit)

    def _second_opinion(self) -> str:
        if not (other := self.beside):
            return ""
        status = [
            f"{label} at {words.fixed(other.fit.estimates[name])} "
            f"({' to '.join(map(words.fixed, other.interval(name)))})"
            for name, label in STATUS.items()
        ]
        doubt = ", too uncertain for advice" if other.fit.withheld else ""
        return (
            f"The {other.fit.method} method, which allows for process error, puts "
            f"{words.listed(status)}{doubt}."
        )

    def _beside(self) -> dict[str, Any] | None:
        if not (other := self.beside):
            return None
        return {
            "method": other.fit.method,
            "estimates": {name: other.fit.estimates[name] for name in STATUS},
            "intervals": {name: other.interval(name) for name in STATUS},
            "withheld": other.fit.withheld or None,
        }

    def _headline(self) -> str:
        fit, values, unit = self.fit, self.fit.estimates, self.fit.stock.catch_unit
        year, last = fit.advice_year, float(fit.stock.catch[-1])
        if fit.withheld:
            return f"There is no catch advice for {year}. {self._undecided()}"
        chance = ""
        # A probability is only as good as the model, so a doubtful fit states none.
        if self.draws and not (self._failed or self.diagnostics.autocorrelated):
            chance = (
                f", with {words.chance((self.draws['b_over_bmsy'] > 1).mean())} of being above it"
            )
        return (
            f"At the start of {year} the stock is estimated at {values['b_over_bmsy']:.2f} times "
            f"Bmsy{chance}. The {self._RULE} rule advises a catch of "
            f"{words.amount(values[self._QUOTA], unit)} in {year}, "
            f"against {words.amount(last, unit)} caught in {year - 1}.{self._caution()}"
        )

    def _caution(self) -> str:
        failed = words.counted(len(self._failed), "check")
        return f" The fit fails {failed}: use this with caution." if self._failed else ""

    def _facts(self) -> tuple[Fact, ...]:
        fit, year, unit = self.fit, self.fit.advice_year, self.fit.stock.catch_unit

        def fact(label: str, name: str, is_ratio: bool = False) -> Fact:
            text = words.fixed if is_ratio else words.number
            value = f"{text(fit.estimates[name])} {'' if is_ratio else unit}".strip()
            low, high = self.draws.interval(name) if self.draws else (np.nan, np.nan)
            if np.isnan(low):
                return Fact(label, value)
            return Fact(label, value, f"95% interval {text(low)} to {text(high)}")

        advised = f"Advised catch for {year}"
        return (
            Fact(advised, "Withheld") if fit.withheld else fact(advised, self._QUOTA),
            fact("MSY", "msy"),
            fact(f"B/Bmsy, start of {year}", "b_over_bmsy", True),
            fact(f"F/Fmsy in {year - 1}", "f_over_fmsy", True),
        )

    def _advice(self) -> dict[str, Any]:
        catch, draws = self.fit.estimates[self._QUOTA], self.draws
        options = [
            {
                "name": name,
                "years": option.years,
                "catch": option.catch[:, 0],
                "p_above_bmsy": option.above_bmsy,
                "p_below_fmsy": option.below_fmsy,
            }
            for name, option in self.catch_options.items()
        ]
        return {
            "year": self.fit.advice_year,
            "rule": self._RULE,
            "catch": catch,
            "interval": draws.interval(self._QUOTA) if draws else None,
            "discounted_catch": advice.discounted(catch, draws) if draws else None,
            "catch_options": options,
        }

    def _series(self) -> dict[str, Any]:
        fit = self.fit
        if fit.failure:
            return {}
        return {
            "years": fit.years,
            "biomass": fit.biomass,
            "b_over_bmsy": fit.trajectory("b_over_bmsy"),
            "f_over_fmsy": np.append(fit.trajectory("f_over_fmsy"), np.nan),
            "catch": np.append(fit.stock.catch, np.nan),
        }

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake fit`, with status, advice, diagnostics and series by year."""
        return (self.draws or self.fit).to_dict() | plain(
            {
                "status": self.status,
                "warnings": self.warnings,
                "advice": self._advice(),
                "diagnostics": self.diagnostics.to_dict(),
                "series": self._series(),
                "track_record": self._record() or None,
                "beside": self._beside(),
            }
        )

    def row(self) -> dict[str, Any]:
        """One line of a table of many stocks. `_low` and `_high` are 95% limits."""
        fit = self.fit
        row: dict[str, Any] = {
            "stock": fit.stock.name,
            "model": fit.options.model,
            "status": self.status,
            "advice_year": fit.advice_year,
            "catch_unit": fit.stock.catch_unit,
            "last_catch": fit.stock.catch[-1],
        }
        for name in dict.fromkeys([*_IN_ROW, self._QUOTA]):
            low, high = self.draws.interval(name) if self.draws else (None, None)
            row |= {name: fit.estimates[name], f"{name}_low": low, f"{name}_high": high}
        row |= {"advised_catch": fit.estimates[self._QUOTA], "advice_rule": self._RULE}
        verdicts = [finding.verdict for finding in self.diagnostics.checklist]
        row |= {"checks_warned": verdicts.count("warn"), "checks_failed": verdicts.count("fail")}
        return plain(row | {"warnings": " ".join(self.warnings)})

    def _label(self) -> str:
        return f"Assessment of {self.fit.title}: {self.status}"

    def _parts(self) -> list[Part]:
        return [self.summary()]
