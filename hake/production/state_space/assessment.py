"""What the checklist and the assessment add for a state-space fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.production import advice
from hake.production.assessment import Assessment
from hake.production.checklist import PEELS, Diagnostics, judged
from hake.production.peels import Peels, finite, peel
from hake.production.results import limits
from hake.production.state_space import influence
from hake.production.state_space.fit import StateSpaceDraws, StateSpaceFit
from hake.production.state_space.posterior import LIMIT, ices_fraction
from hake.summary import Finding

# The mean process error of this many last years is tested.
RECENT = 5


@dataclass(frozen=True, eq=False)
class StateSpaceDiagnostics(Diagnostics):
    fit: StateSpaceFit

    @cached_property
    def forecasts(self) -> Peels:
        return peel(self.fit, PEELS)

    def _forecast_errors(self, index: int) -> Array:
        return finite(self.fit.indices[index].residuals)

    @cached_property
    def checklist(self) -> tuple[Finding, ...]:
        sample = self.fit.posterior.sample
        detail = f"{sample.ess:.0f} effective draws; Pareto k is {words.fixed(sample.pareto_k)}."
        sampler = Finding("Sampler trusted", judged(sample.trusted), detail)
        if self.fit.failure:
            return (sampler,)
        return (sampler, *self._common(), self._process(), self._conflict(), self._share())

    def to_dict(self) -> dict[str, Any]:
        if self.fit.failure:
            return super().to_dict()
        residuals = {index.name: index.residuals for index in self.fit.indices}
        return super().to_dict() | {"residuals": residuals}

    def _process(self) -> Finding:
        """A run of errors of one sign is a change in productivity that projections leave out."""
        posterior = self.fit.posterior
        recent = posterior.deviations[-RECENT:] / posterior.parameters.process_sd
        score = float(recent.mean() * np.sqrt(len(recent)))
        detail = (
            f"The process errors of the last {len(recent)} years average {abs(score):.1f} "
            f"standard errors {'above' if score > 0 else 'below'} zero."
        )
        return Finding("Steady productivity", judged(abs(score) < 1.96, abs(score) < 2.58), detail)

    def _conflict(self) -> Finding:
        worst = max(self.fit.priors, key=lambda prior: abs(prior["shift"]))
        shift = abs(worst["shift"])
        detail = f"The furthest move from a prior is {shift:.1f} s.d. ({worst['label']})."
        return Finding("Priors and data agree", judged(shift < 2, shift < 3), detail)

    def _share(self) -> Finding:
        share = influence.prior_share(self.fit.posterior)
        detail = f"The priors account for up to {words.percent(share)} of the status's variance."
        return Finding("Data decide the status", judged(share <= 0.5, True), detail)


@dataclass(frozen=True, eq=False, repr=False)
class StateSpaceAssessment(Assessment):
    fit: StateSpaceFit
    draws: StateSpaceDraws | None
    diagnostics: StateSpaceDiagnostics

    _RULE = "ICES"
    _QUOTA = "quota_ices"

    @classmethod
    def _of(cls, fit: StateSpaceFit, draws: StateSpaceDraws | None, seed: int) -> Assessment:
        """The draws are the fit itself, so they are there even if no replicates were asked for."""
        fit = draws.fit if draws else fit
        draws = None if fit.failure else fit.draws
        return cls(fit, draws, StateSpaceDiagnostics(fit, draws, seed))

    def _options(self) -> dict[str, advice.Projection]:
        assert self.draws
        percentile = self.fit.options.percentile
        rules = {
            "f0.1": advice.AtRate(advice.at_f01.fraction, 50),
            "Fmsy": advice.AtRate(advice.at_fmsy.fraction, 50),
            f"ICES rule, {percentile:g}%": advice.AtRate(ices_fraction, percentile),
        }
        options = advice.constant_catches(self.fit) | rules
        return {name: advice.project(self.draws, rule) for name, rule in options.items()}

    def _doubts(self) -> list[str]:
        if not self.diagnostics.autocorrelated or self.fit.options.autocorrelated_errors:
            return []
        return ["The residuals are autocorrelated. Try the option autocorrelated_errors."]

    def _undecided(self) -> str:
        if self.fit.failure:
            return "The state-space model has no estimate."
        assert self.draws
        if not self.fit.sampler["trusted"]:
            return "The sampler did not settle, so the estimates here are rough."
        below = words.chance((self.draws["b_over_bmsy"] < 1).mean())
        above = words.chance((self.draws["f_over_fmsy"] > 1).mean())
        text = f"The model gives {below} that B is below Bmsy, and {above} that F is above Fmsy."
        if (risk := (self.draws["b_over_bmsy"] < LIMIT).mean()) > self.fit.options.percentile / 100:
            text += (
                f" It gives {words.chance(risk)} that B is below the limit of {LIMIT} Bmsy, at "
                "which the rule would allow no catch."
            )
        return text

    def _advice(self) -> dict[str, Any]:
        percentile = self.fit.options.percentile
        return super()._advice() | {"discounted_catch": None, "percentile": percentile}

    def _series(self) -> dict[str, Any]:
        if self.fit.failure:
            return {}
        deviations = self.fit.posterior.deviations
        lines = (np.median(deviations, axis=1), *limits(deviations))
        errors = {
            f"process_error{ending}": np.append(line, np.nan)
            for ending, line in zip(("", "_low", "_high"), lines, strict=True)
        }
        return super()._series() | self.fit._series() | errors
