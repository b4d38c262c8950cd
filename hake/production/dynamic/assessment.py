"""What the checklist and the assessment add for a dynamic fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hake.production import advice
from hake.production.assessment import Assessment
from hake.production.checklist import Diagnostics, judged
from hake.production.dynamic.fit import DynamicDraws, DynamicFit
from hake.production.dynamic.profiles import Jitter, jitter
from hake.production.screening import starts_fished
from hake.summary import Finding


@dataclass(frozen=True, eq=False)
class DynamicDiagnostics(Diagnostics):
    fit: DynamicFit

    @cached_property
    def jitter(self) -> Jitter:
        return jitter(self.fit, self.seed)

    @cached_property
    def checklist(self) -> tuple[Finding, ...]:
        if self.fit.failure:
            return (Finding("Converged", "fail", "The search found no estimate to test."),)
        return (
            Finding("Converged", "pass", "At a minimum, inside the bounds of r and K."),
            self._variances(),
            *self._common(),
            self._starts(),
        )

    def _variances(self) -> Finding:
        name, error = max(self.fit.solution.log_standard_errors.items(), key=lambda item: item[1])
        name = name.replace("_", " ")
        detail = f"The least certain parameter, {name}, has a log s.e. of {error:.2f}."
        if np.isinf(error):
            detail = f"The likelihood is flat along {name}."
        return Finding("Finite variances", judged(error < 2, np.isfinite(error)), detail)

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
            "Independent of the start", judged(passed, ~found.better.any()), f"{detail}."
        )


@dataclass(frozen=True, eq=False, repr=False)
class DynamicAssessment(Assessment):
    fit: DynamicFit
    draws: DynamicDraws | None
    diagnostics: DynamicDiagnostics

    _RULE = "f0.1"
    _QUOTA = "quota_f01"

    @classmethod
    def _of(cls, fit: DynamicFit, draws: DynamicDraws | None, seed: int) -> Assessment:
        return cls(fit, draws, DynamicDiagnostics(fit, draws, seed))

    def _options(self) -> dict[str, advice.Projection]:
        assert self.draws
        return advice.catch_options(self.draws)

    def _undecided(self) -> str:
        shown = "no estimate" if self.fit.failure else "a best fit, but very different ones fit too"
        return f"The {self.fit.model_title} model has {shown}."

    def _doubts(self) -> list[str]:
        found = []
        if self.draws and self.diagnostics.autocorrelated:
            found.append(
                "The residuals are autocorrelated, so the intervals are probably too narrow."
            )
        if self.fit.options.initial_depletion == 1 and starts_fished(self.fit.stock):
            found.append(
                f"The stock is assumed unfished in {self.fit.stock.years[0]}, although catches "
                "were already large. The intervals leave out that doubt."
            )
        return found
