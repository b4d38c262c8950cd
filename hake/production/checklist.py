"""Whether to accept a fit: a checklist adapted from the guidelines for SPiCT.

"pass" meets the guideline. "fail" misses it clearly. "warn" misses it narrowly, or means that
the data are too few to tell.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.production.biomass import BiomassDraws, BiomassFit
from hake.production.peels import Peels, finite, peel
from hake.summary import Finding

PEELS = 5
LEVEL = 0.05
# Forecast errors from this many years test for bias; five would have almost no power.
FORECAST_YEARS = 10
RHO_RANGE = (-0.15, 0.20)
STATUS = {"b_over_bmsy": "B/Bmsy", "f_over_fmsy": "F/Fmsy"}


def judged(passed: object, near: object = False) -> Literal["pass", "warn", "fail"]:
    return "pass" if passed else "warn" if near else "fail"


@dataclass(frozen=True, eq=False)
class Diagnostics(ABC):
    """The evidence on a fit, each part computed when first asked for."""

    fit: BiomassFit
    draws: BiomassDraws | None
    seed: int

    @cached_property
    def forecasts(self) -> Peels:
        return peel(self.fit, FORECAST_YEARS)

    @cached_property
    def peels(self) -> Peels:
        return self.forecasts[-PEELS:]

    @cached_property
    def rho(self) -> dict[str, float]:
        return {name: self.peels.mohns_rho(name) for name in (*STATUS, "biomass")}

    @cached_property
    def by_index(self) -> dict[str, dict[str, float]]:
        """For each index: P values of the residual tests, and MASE."""
        from hake.production import residuals  # SciPy is slow to load, and a plain fit needs none

        found = {}
        for i, index in enumerate(self.fit.indices):
            values = finite(index.residuals)
            found[index.name] = {
                "bias": residuals.bias(self._forecast_errors(i)),
                "autocorrelation": residuals.autocorrelation(values),
                "normality": residuals.normality(values),
                "runs": residuals.runs(values),
                "mase": self.peels.mase(i),
            }
        return found

    def _forecast_errors(self, index: int) -> Array:
        return finite(self.forecasts.standardised_errors(index)[self.forecasts.sound])

    @property
    def autocorrelated(self) -> bool:
        return any(p < LEVEL for p in self._scores("autocorrelation").values())

    @property
    @abstractmethod
    def checklist(self) -> tuple[Finding, ...]:
        """The method's own findings, around those of `_common`."""

    def _common(self) -> tuple[Finding, ...]:
        return (
            self._residuals("No bias", "bias", "Mean of one-year forecast errors"),
            self._residuals("No autocorrelation", "autocorrelation", "Ljung-Box"),
            self._residuals("Normal residuals", "normality", "Shapiro-Wilk"),
            self._retrospective(),
            self._hindcast(),
            self._curve(),
            self._intervals(),
        )

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {"checklist": self.checklist}
        if not self.fit.failure:
            left_out = self.peels.years[~self.peels.sound]
            found |= {"mohns_rho": self.rho, "peels_left_out": left_out, "indices": self.by_index}
        return found

    def _scores(self, key: str) -> dict[str, float]:
        return {name: row[key] for name, row in self.by_index.items() if np.isfinite(row[key])}

    def _which(self, name: str) -> str:
        count = len(self.by_index)
        return f" for {name}, the worst of {count} indices" if count > 1 else ""

    def _residuals(self, title: str, key: str, test: str) -> Finding:
        if not (scores := self._scores(key)):
            return Finding(title, "warn", "Too few values to test.")
        worst = min(scores, key=scores.__getitem__)
        p = scores[worst]
        detail = f"{test}: {words.p_value(p)}{self._which(worst)}."
        return Finding(title, judged(p >= LEVEL, p >= 0.01), detail)

    def _retrospective(self) -> Finding:
        title, rho = "No retrospective pattern", finite(np.array([self.rho[k] for k in STATUS]))
        sound = int(self.peels.sound.sum())
        if not len(rho):
            return Finding(title, "warn", "No peel gave an estimate.")
        values = [f"{words.fixed(self.rho[key], 2)} for {name}" for key, name in STATUS.items()]
        only = f", from only {sound} of {PEELS} peels" if sound < PEELS else ""
        worst = np.max(rho / np.where(rho < 0, *RHO_RANGE))
        verdict = judged(worst <= 1 and not only, worst <= 1.5)
        return Finding(title, verdict, f"Mohn's rho is {words.listed(values)}{only}.")

    def _hindcast(self) -> Finding:
        title = "Forecasts beat the last value"
        if not (scores := self._scores("mase")):
            return Finding(title, "warn", "Too few recent values to test.")
        worst = max(scores, key=scores.__getitem__)
        verdict = judged(scores[worst] < 1, scores[worst] < 1.5 or min(scores.values()) < 1)
        return Finding(title, verdict, f"MASE is {scores[worst]:.2f}{self._which(worst)}.")

    def _curve(self) -> Finding:
        peak = self.fit.raw["b_msy"] / self.fit.raw["K"]
        fixed = ", fixed by the model" if self.fit.population.curve.fixed_peak else ""
        return Finding(
            "Realistic curve", judged(0.1 <= peak <= 0.9), f"Bmsy/K is {peak:.2f}{fixed}."
        )

    def _intervals(self) -> Finding:
        title = "Usable intervals"
        if self.draws is None:
            return Finding(title, "warn", "No replicates were run.")
        limits = np.array([self.draws.interval(name) for name in STATUS])
        if np.isnan(limits).any():
            return Finding(title, "fail", "Too many replicates gave no estimate.")
        spread = max(high / low for low, high in limits if low > 0)
        detail = f"The 95% limits of B/Bmsy and F/Fmsy differ by a factor of {spread:.1f} at most."
        return Finding(title, judged(spread <= 10), detail)
