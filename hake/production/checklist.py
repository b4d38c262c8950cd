"""Whether to accept a fit: a checklist adapted from the guidelines for SPiCT.

"pass" meets the guideline. "fail" misses it clearly. "warn" misses it narrowly, or means that
the data are too few to tell.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from hake import words
from hake.production import residuals
from hake.production.dynamic import DynamicDraws, DynamicFit
from hake.production.peels import Peels, finite, peel
from hake.production.profiles import Jitter, jitter
from hake.summary import Finding

PEELS = 5
# Forecast errors from this many years test for bias; five would have almost no power.
FORECAST_YEARS = 10
RHO_RANGE = (-0.15, 0.20)
STATUS = {"b_over_bmsy": "B/Bmsy", "f_over_fmsy": "F/Fmsy"}


def _verdict(passed: object, near: object = False) -> Literal["pass", "warn", "fail"]:
    return "pass" if passed else "warn" if near else "fail"


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """The evidence on a fit, each part computed when first asked for."""

    fit: DynamicFit
    draws: DynamicDraws | None
    seed: int

    @cached_property
    def forecasts(self) -> Peels:
        return peel(self.fit, FORECAST_YEARS)

    @cached_property
    def peels(self) -> Peels:
        return self.forecasts[-PEELS:]

    @cached_property
    def jitter(self) -> Jitter:
        return jitter(self.fit, self.seed)

    @cached_property
    def rho(self) -> dict[str, float]:
        return {name: self.peels.mohns_rho(name) for name in (*STATUS, "biomass")}

    @cached_property
    def by_index(self) -> dict[str, dict[str, float]]:
        """For each index: P values of the residual tests, and MASE."""
        found = {}
        for i, index in enumerate(self.fit.indices):
            values = finite(index.residuals)
            errors = finite(self.forecasts.standardised_errors(i)[self.forecasts.sound])
            found[index.name] = {
                "bias": residuals.bias(errors),
                "autocorrelation": residuals.autocorrelation(values),
                "normality": residuals.normality(values),
                "runs": residuals.runs(values),
                "mase": self.peels.mase(i),
            }
        return found

    @property
    def autocorrelated(self) -> bool:
        return any(p < residuals.LEVEL for p in self._scores("autocorrelation").values())

    @cached_property
    def checklist(self) -> tuple[Finding, ...]:
        if self.fit.failure:
            return (Finding("Converged", "fail", "The search found no estimate to test."),)
        return (
            Finding("Converged", "pass", "At a minimum, inside the bounds of r and K."),
            self._variances(),
            self._residuals("No bias", "bias", "Mean of one-year forecast errors"),
            self._residuals("No autocorrelation", "autocorrelation", "Ljung-Box"),
            self._residuals("Normal residuals", "normality", "Shapiro-Wilk"),
            self._retrospective(),
            self._hindcast(),
            self._curve(),
            self._intervals(),
            self._starts(),
        )

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {"checklist": self.checklist}
        if not self.fit.failure:
            left_out = self.peels.years[~self.peels.sound]
            found |= {"mohns_rho": self.rho, "peels_left_out": left_out, "indices": self.by_index}
        return found

    def _variances(self) -> Finding:
        name, error = max(self.fit.solution.log_standard_errors.items(), key=lambda item: item[1])
        name = name.replace("_", " ")
        detail = f"The least certain parameter, {name}, has a log s.e. of {error:.2f}."
        if np.isinf(error):
            detail = f"The likelihood is flat along {name}."
        return Finding("Finite variances", _verdict(error < 2, np.isfinite(error)), detail)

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
        return Finding(title, _verdict(p >= residuals.LEVEL, p >= 0.01), detail)

    def _retrospective(self) -> Finding:
        title, rho = "No retrospective pattern", finite(np.array([self.rho[k] for k in STATUS]))
        sound = int(self.peels.sound.sum())
        if not len(rho):
            return Finding(title, "warn", "No peel gave an estimate.")
        values = [f"{words.fixed(self.rho[key], 2)} for {name}" for key, name in STATUS.items()]
        only = f", from only {sound} of {PEELS} peels" if sound < PEELS else ""
        worst = np.max(rho / np.where(rho < 0, *RHO_RANGE))
        verdict = _verdict(worst <= 1 and not only, worst <= 1.5)
        return Finding(title, verdict, f"Mohn's rho is {words.listed(values)}{only}.")

    def _hindcast(self) -> Finding:
        title = "Forecasts beat the last value"
        if not (scores := self._scores("mase")):
            return Finding(title, "warn", "Too few recent values to test.")
        worst = max(scores, key=scores.__getitem__)
        verdict = _verdict(scores[worst] < 1, scores[worst] < 1.5 or min(scores.values()) < 1)
        return Finding(title, verdict, f"MASE is {scores[worst]:.2f}{self._which(worst)}.")

    def _curve(self) -> Finding:
        peak = self.fit.raw["b_msy"] / self.fit.raw["K"]
        fixed = ", fixed by the model" if self.fit.options.model in _FIXED_PEAK else ""
        return Finding(
            "Realistic curve", _verdict(0.1 <= peak <= 0.9), f"Bmsy/K is {peak:.2f}{fixed}."
        )

    def _intervals(self) -> Finding:
        title = "Usable intervals"
        if self.draws is None:
            return Finding(title, "warn", "No replicates were run.")
        limits = np.array([self.draws.interval(name) for name in STATUS])
        if np.isnan(limits).any():
            return Finding(title, "fail", "The replicates gave no estimates.")
        spread = max(high / low for low, high in limits if low > 0)
        detail = f"The 95% limits of B/Bmsy and F/Fmsy differ by a factor of {spread:.1f} at most."
        return Finding(title, _verdict(spread <= 10), detail)

    def _starts(self) -> Finding:
        found = self.jitter
        detail = f"{found.agrees.sum()} of {len(found.agrees)} scattered starts reach this estimate"
        if found.better.any():
            detail += f", and {found.better.sum()} a better one"
        elif found.rivals.any():
            detail += f", and {found.rivals.sum()} another that fits about as well"
        elif not found.agrees.all():
            detail += "; the rest fit worse or did not converge"
        passed = found.agrees.mean() >= 0.5 and not (found.rivals | found.better).any()
        return Finding(
            "Independent of the start", _verdict(passed, ~found.better.any()), f"{detail}."
        )


_FIXED_PEAK = ("schaefer", "fox", "flat-topped")
