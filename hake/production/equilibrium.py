"""Fits that assume each year's catch equals its growth (Andrew 1986, chapter 4).

CPUE falls with effort as α - β·E (Schaefer, eq. 4.6) or α·exp(-β·E) (Fox, eq. 4.7). The
"steady-state" method uses each year's effort. "gulland" and "gfr" use its running mean, and fit
by square roots and by functional regression.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from hake.core.arrays import Array, ReadOnly, frozen
from hake.core.errors import InputError, choose
from hake.core.settings import REPLICATES, SEED
from hake.production.curves import CURVES
from hake.production.dynamic.likelihood import Series
from hake.production.fitter import minimise
from hake.production.options import Options
from hake.production.population import Population
from hake.production.regression import functional_regression, resample_residuals
from hake.production.results import Draws, Fit, replicates_and_seed
from hake.production.stock import Stock
from hake.production.window import window

EQUILIBRIUM_MODELS = ("schaefer", "fox")
FEWEST_YEARS = 5
# The options that these methods read. Any other that is set draws a warning. The inertia method
# uses the same list, as a stock may carry Gulland's options for its other fits.
_USED = ("model", "first_year", "effort_window", "early_window", "early_window_until")


@dataclass(frozen=True)
class Line:
    """CPUE against effort in equilibrium. α and β are numbers, or arrays over replicates."""

    model: str
    alpha: Any
    beta: Any

    @classmethod
    def regressed(cls, model: str, effort: Array, response: Array) -> "Line":
        """By functional regression. The response is CPUE, or for Fox its log."""
        intercept, slope = functional_regression(effort, response)
        return cls(model, np.exp(intercept) if model == "fox" else intercept, -slope)

    @classmethod
    def least_squares(cls, model: str, effort: Array, cpue: Array) -> "Line":
        """By ordinary regression of CPUE, or its log, on effort, as in Appendix 4.3."""
        slope, intercept = np.polyfit(effort, np.log(cpue) if model == "fox" else cpue, 1)
        return cls(model, np.exp(intercept) if model == "fox" else intercept, -slope)

    def cpue(self, effort: Any) -> Any:
        if self.model == "fox":
            return self.alpha * np.exp(-self.beta * effort)
        return self.alpha - self.beta * effort

    def falls(self, highest_effort: Any) -> Any:
        """Whether CPUE starts above zero, and is visibly lower at the highest effort."""
        with np.errstate(all="ignore"):
            lower = self.cpue(highest_effort) < 0.999 * self.alpha
        return lower & np.isfinite(self.beta) & (self.alpha > 0)

    def quantities(self, cpue: float) -> dict[str, Any]:
        """Reference points, and quotas for a stock now at `cpue` (eqs 4.8-4.13 and 6.1-6.9)."""
        # With q = 1, biomass is CPUE and the harvest fraction is effort.
        rate = (1 if self.model == "fox" else self.alpha) / self.beta
        stock = Population(CURVES[self.model], rate, self.alpha)
        return {
            "alpha": self.alpha,
            "beta": self.beta,
            "msy": stock.msy,
            "effort_msy": stock.h_msy,
            "effort_f01": stock.h_f01,
            "depletion": cpue / self.alpha,
            "b_over_bmsy": cpue / stock.b_msy,
            "quota_steady_state": stock.growth(cpue),
            "quota_msy": cpue * stock.h_msy,
            "quota_f01": cpue * stock.h_f01,
        }


@dataclass(frozen=True, eq=False, repr=False)
class EquilibriumFit(Fit):
    """The arrays hold the years fitted. `predictor` is effort, or Gulland's mean of it."""

    years: Array
    effort: Array
    predictor: Array
    cpue: Array

    @cached_property
    def line(self) -> Line:
        found = self._lines(np.arange(len(self.years))[:, None])
        return Line(found.model, found.alpha[0], found.beta[0])

    @property
    def residuals(self) -> Array:
        """Weighted by each year's own effort (eq. 5.9)."""
        expected = np.maximum(self.line.cpue(self.predictor), 0)
        return np.sqrt(self.effort) * (np.sqrt(self.cpue) - np.sqrt(expected))

    @cached_property
    def raw(self) -> Mapping[str, float]:
        found = self._quantities(self.line)
        if self.method != "gfr":
            found["sigma"] = np.sqrt((self.residuals**2).sum() / (len(self.years) - 2))
        return ReadOnly({name: float(value) for name, value in found.items()})

    @property
    def failure(self) -> str:
        if self.line.falls(self.predictor.max()):
            return ""
        return "CPUE does not fall as effort rises, so this method gives no estimate and no advice."

    @property
    def withheld(self) -> str:
        if self.failure or self.years[-1] == self.stock.years[-1]:
            return self.failure
        return f"No advice is given: this method's quotas need the CPUE of {self.advice_year - 1}."

    @property
    def cautions(self) -> tuple[str, ...]:
        found = (
            self.misfit,
            "This method assumes that the stock was always in equilibrium, which overstates MSY "
            "when the stock has fallen. Base advice on the dynamic fit.",
            *unused_inputs(self.stock, self.options),
        )
        return tuple(filter(None, found))

    @property
    def misfit(self) -> str:
        """A sentence, if the line is plainly at odds with the data."""
        if self.failure or self.line.cpue(self.predictor.max()) > 1e-4 * self.line.alpha:
            return ""
        return "The fitted line leaves no CPUE at the highest effort on record."

    def bootstrap(
        self, replicates: int = REPLICATES, seed: int = SEED, *, resample: str | None = None
    ) -> Draws:
        """Resample "pairs" (section 7.2) or, the default for "gfr", "residuals" (Appendix 7.2)."""
        return self._replicate(*replicates_and_seed(self.stock, replicates, seed), resample)

    def _replicate(self, replicates: int, seed: int, resample: str | None = None) -> Draws:
        schemes = ("residuals", "pairs") if self.method == "gfr" else ("pairs",)
        random, count = np.random.default_rng(seed), len(self.years)
        if choose("resampling", resample or schemes[0], schemes) == "pairs":
            lines = self._lines(random.integers(count, size=(count, replicates)))
        else:
            points = resample_residuals(self.predictor, self._response, replicates, random)
            lines = Line.regressed(self.options.model, *points)
        kept = lines.falls(self.predictor.max())
        found = self._quantities(Line(lines.model, lines.alpha[kept], lines.beta[kept]))
        return Draws(self, {name: frozen(v) for name, v in found.items()}, replicates, seed)

    @property
    def _response(self) -> Array:
        return np.log(self.cpue) if self.options.model == "fox" else self.cpue

    def _quantities(self, line: Line) -> dict[str, Any]:
        with np.errstate(all="ignore"):
            expected = {"expected_cpue": line.cpue(self.predictor[-1])}
            return line.quantities(self.cpue[-1]) | expected

    def _lines(self, rows: Array) -> Line:
        """Fit to each column of row numbers."""
        model, predictor = self.options.model, self.predictor[rows]
        if self.method == "gfr":
            return Line.regressed(model, predictor, self._response[rows])

        # The one parameter is minus the log of the fraction of α left at the highest effort, so
        # no line predicts a negative CPUE. α has a closed form, as q has in the dynamic fit.
        highest, weight = predictor.max(0), self.effort[rows]
        least = 1e-10 * (self.effort * self.cpue).mean()
        series = Series(np.arange(len(rows)), np.sqrt(self.cpue[rows]), weight, None, least, True)

        def shape(fall: Array, sets: Array) -> Line:
            return Line(model, 1, (fall if model == "fox" else -np.expm1(-fall)) / highest[sets])

        def objective(points: Array, sets: Array) -> tuple[list[Array], Array]:
            match = series.match(shape(points[0], sets).cpue(predictor[:, None, sets]), sets)
            return [match.errors / np.sqrt(match.variance[:, None])], match.deviance

        every = np.arange(rows.shape[1])
        found = minimise(objective, np.ones((1, len(every))), np.array(0.0), np.array(15.0))
        unit = shape(np.where(found.converged, found.points[0], np.nan), every)
        alpha = series.match(unit.cpue(predictor)[:, None], every).q[0]
        return Line(model, alpha, unit.beta * (1 if model == "fox" else alpha))


def mean_effort(stock: Stock, options: Options) -> Array:
    """Gulland's running mean of effort (eq. 4.15). NaN where its window is not full."""
    if (options.early_window is None) != (options.early_window_until is None):
        raise InputError(f"{stock.name}: early_window and early_window_until go together.")
    effort, means = np.where(stock.catch > 0, stock.effort, 0), np.full(len(stock.years), np.nan)
    for i, year in enumerate(stock.years):
        early = options.early_window_until is not None and year <= options.early_window_until
        span = (early and options.early_window) or options.effort_window
        if i + 1 >= span:
            means[i] = effort[i + 1 - span : i + 1].mean()
    return means


def applies(stock: Stock, options: Mapping[str, Any]) -> bool:
    """Whether a stock has a single index, and enough years for all three methods."""
    chosen = Options.of(stock.settings, options)
    stock = window(stock, chosen)
    usable = np.isfinite(mean_effort(stock, chosen)) & (stock.effort > 0)
    return len(stock.indices) == 1 and usable.sum() >= FEWEST_YEARS


def unused_inputs(stock: Stock, options: Options) -> list[str]:
    """Say which indices and options a method other than the dynamic one ignores."""
    ignored = [
        field.name
        for field in fields(options)
        if field.name not in (*_USED, "likelihood", "percentile")
        and getattr(options, field.name) != field.default
    ]
    found = [f"This method ignores these options: {', '.join(ignored)}."] if ignored else []
    if len(stock.indices) > 1:
        found.append(f"This method uses only the first index, '{stock.indices[0].name}'.")
    return found


def fit_equilibrium(stock: Stock, options: Options, method: str) -> EquilibriumFit:
    if options.model not in EQUILIBRIUM_MODELS:
        raise InputError(f"The {method} method has only the schaefer and fox models.")
    stock = window(stock, options)
    predictor = stock.effort if method == "steady-state" else mean_effort(stock, options)
    kept = np.isfinite(predictor) & (stock.effort > 0)
    if kept.sum() < FEWEST_YEARS:
        raise InputError(
            f"{stock.name}: the {method} method needs {FEWEST_YEARS} years with catch, CPUE and "
            f"{'effort' if method == 'steady-state' else 'a mean effort'}, and has {kept.sum()}."
        )
    series = (frozen(values[kept]) for values in (stock.effort, predictor, stock.cpue))
    return EquilibriumFit(stock, options, method, frozen(stock.years[kept], int), *series)
