"""The inertia model of Lleonart, Salat & Roel (1985).

Each year CPUE U keeps a share G, the inertia, of its last value, and moves the rest of the way to
its equilibrium at that year's effort f (eq 3): U[t] = G U[t-1] + (1 - G) Ue(f[t]).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtr

from hake import words
from hake.core.arrays import Array, ReadOnly, frozen
from hake.core.errors import InputError
from hake.production.equilibrium import EQUILIBRIUM_MODELS, Line, unused_inputs
from hake.production.options import Options
from hake.production.results import Draws, Fit
from hake.production.stock import Stock
from hake.production.window import window

# G is sought in thousandths, as in the paper.
STEPS = 1000
HIGHEST_INERTIA = 0.99
FEWEST_YEARS = 6
_COARSE = 10
_BLOCK_CELLS = 500_000


class Years(NamedTuple):
    """The years fitted, along the first axis. Any further axes broadcast against G."""

    model: str
    effort: Array
    cpue: Array
    previous: Array

    def response(self, inertia: Any) -> Array:
        """The equilibrium CPUE that each year implies (eqs 4 and 5); for Fox, its log."""
        implied = (self.cpue - inertia * self.previous) / (1 - inertia)
        return np.log(np.where(implied > 0, implied, np.nan)) if self.model == "fox" else implied

    def line(self, inertia: Any) -> Line:
        return Line.regressed(self.model, self.effort, self.response(inertia))

    def expected(self, inertia: Any) -> Array:
        return inertia * self.previous + (1 - inertia) * self.line(inertia).cpue(self.effort)

    def mean_square(self, inertia: Any) -> Array:
        """Of √catch. NaN where Fox's log is undefined, or a predicted catch is negative."""
        with np.errstate(all="ignore"):
            misses = np.sqrt(self.cpue) - np.sqrt(self.expected(inertia))
        return (self.effort * misses**2).mean(0)

    def take(self, rows: Any) -> "Years":
        """The same, indexed by `rows`."""
        return Years(self.model, self.effort[rows], self.cpue[rows], self.previous[rows])


@dataclass(frozen=True, eq=False, repr=False)
class InertiaFit(Fit):
    """The arrays hold the years fitted. `previous_cpue` is that of the year before each."""

    years: Array
    effort: Array
    cpue: Array
    previous_cpue: Array

    @property
    def _years(self) -> Years:
        return Years(self.options.model, self.effort, self.cpue, self.previous_cpue)

    @cached_property
    def profile(self) -> tuple[Array, Array]:
        """Trial values of G, and the mean square at each: NaN where the model is undefined."""
        trials = np.arange(STEPS) / STEPS
        return frozen(trials), frozen(self._years.take(np.s_[:, None]).mean_square(trials))

    @cached_property
    def _inertia(self) -> float:
        return float(_lowest(*self.profile))

    @cached_property
    def line(self) -> Line:
        """CPUE against effort in equilibrium."""
        return self.line_at(self._inertia)

    def line_at(self, inertia: float) -> Line:
        """The line that the data give at any other G."""
        return self._years.line(inertia)

    @property
    def expected_cpue(self) -> Array:
        """Each year's CPUE, predicted from the year before."""
        return self._years.expected(self._inertia)

    @property
    def mean_square(self) -> float:
        """The paper's ss: the mean of (√catch - √predicted catch)²."""
        return float(self._years.mean_square(self._inertia))

    @property
    def correlation(self) -> float:
        """The paper's r, of the regression on effort."""
        with np.errstate(all="ignore"):
            return float(np.corrcoef(self.effort, self._years.response(self._inertia))[0, 1])

    @cached_property
    def raw(self) -> Mapping[str, float]:
        found = self._quantities(self._years, self._inertia)
        return ReadOnly({name: float(value) for name, value in found.items()})

    @cached_property
    def failure(self) -> str:
        ending = "so this method gives no estimate and no advice."
        if np.isnan(self._inertia):
            return f"No inertia gives a line with every predicted catch above zero, {ending}"
        if self._inertia >= HIGHEST_INERTIA:
            return (
                "The inertia runs to its limit of 1, where CPUE just repeats the year before and "
                f"does not answer to effort, {ending}"
            )
        if not _usable(self._years, self._inertia):
            return f"At the best inertia, CPUE does not fall as effort rises, {ending}"
        return ""

    @property
    def withheld(self) -> str:
        if self.failure or np.isfinite(self.stock.cpue[-1]):
            return self.failure
        return f"No advice is given: this method's quotas need the CPUE of {self.advice_year - 1}."

    @property
    def cautions(self) -> tuple[str, ...]:
        found = unused_inputs(self.stock, self.options)
        if left_out := np.setdiff1d(self.stock.years[1:], self.years).tolist():
            named = f" ({words.listed(left_out)})" if len(left_out) < 7 else ""
            found.append(
                f"The inertia fit leaves out {words.counted(len(left_out), 'year')}{named} with "
                "no catch, or no CPUE then or in the year before."
            )
        return (*found, *(() if self.failure else self._doubts()))

    def _doubts(self) -> list[str]:
        found, step, freedom = [], round(self._inertia * STEPS), len(self.years) - 2
        if step == 0:
            found.append(
                "The inertia is at its limit of 0. The fit then assumes that the stock was always "
                "in equilibrium, which overstates MSY when the stock has fallen."
            )
        if np.isnan(self.profile[1][max(step - 1, 0) : step + 2]).any():
            found.append(
                "The best inertia is at the edge of the range in which the model is defined, so "
                "that edge and not the data may have set it."
            )
        r = max(self.correlation, -1 + 1e-12)
        if 2 * stdtr(freedom, r * np.sqrt(freedom / (1 - r**2))) > 0.05:
            found.append(
                f"Equilibrium CPUE is only weakly related to effort (r = {words.number(r, 2)}, "
                "not significant at 5%). Functional regression gives a slope however weak the "
                "relation, so treat MSY and the quotas as rough."
            )
        if self.effort.max() < self.raw["effort_msy"]:
            found.append("Effort has never reached its MSY level, so MSY is an extrapolation.")
        return found

    def _quantities(self, years: Years, inertia: Any) -> dict[str, Any]:
        """The equilibrium line's quantities, with quotas that carry the inertia (eq 3)."""
        known = self.stock.cpue[np.isfinite(self.stock.cpue)]
        with np.errstate(all="ignore"):
            line, count = years.line(inertia), len(self.years)
            found = {"inertia": inertia} | line.quantities(known[-1])
            for rule in ("msy", "f01"):
                effort = found[f"effort_{rule}"]
                cpue = inertia * known[-1] + (1 - inertia) * line.cpue(effort)
                found[f"quota_{rule}"] = effort * cpue
        return found | {"sigma": np.sqrt(years.mean_square(inertia) * count / (count - 3))}

    def _replicate(self, replicates: int, seed: int) -> Draws:
        """Resample the years, each with the CPUE of the year before it."""
        count = len(self.years)
        rows = np.random.default_rng(seed).integers(count, size=(count, replicates))
        blocks = min(replicates, -(-rows.size * STEPS // (_COARSE * _BLOCK_CELLS)))
        inertia = np.concatenate(
            [
                _search(self._years.take(block[:, None]))
                for block in np.array_split(rows, blocks, axis=1)
            ]
        )
        kept = _usable(self._years.take(rows), inertia)
        found = self._quantities(self._years.take(rows[:, kept]), inertia[kept])
        values = {name: frozen(value) for name, value in found.items()}
        return Draws(self, values, replicates, seed, at_bound=int(np.sum(inertia[kept] == 0)))


def _lowest(trials: Array, squares: Array) -> Array:
    """Along the first axis, the trial with the lowest mean square; NaN if none has one."""
    best = np.argmin(np.nan_to_num(squares, nan=np.inf), axis=0)[None]
    found = np.take_along_axis(np.broadcast_to(trials, squares.shape), best, axis=0)[0]
    return np.where(np.isnan(squares).all(axis=0), np.nan, found)


def _search(years: Years) -> Array:
    """The best G of many data sets: in hundredths, and then in thousandths around the best."""
    coarse = np.arange(0, STEPS, _COARSE)[:, None] / STEPS
    nearby = np.arange(-_COARSE, _COARSE + 1)[:, None] / STEPS
    fine = np.clip(_lowest(coarse, years.mean_square(coarse)) + nearby, 0, 1 - 1 / STEPS)
    return _lowest(fine, years.mean_square(fine))


def _usable(years: Years, inertia: Any) -> Any:
    with np.errstate(all="ignore"):
        falls = years.line(inertia).falls(years.effort.max(0))
    varied = np.ptp(years.effort, axis=0) > 1e-9 * years.effort.max(0)
    return falls & varied & (inertia < HIGHEST_INERTIA)


@lru_cache(maxsize=64)
def fit_inertia(stock: Stock, options: Options) -> InertiaFit:
    if options.model not in EQUILIBRIUM_MODELS:
        raise InputError("The inertia method has only the schaefer and fox models.")
    stock = window(stock, options)
    rows = 1 + np.flatnonzero((stock.effort[1:] > 0) & np.isfinite(stock.cpue[:-1]))
    if len(rows) < FEWEST_YEARS:
        raise InputError(
            f"{stock.name}: the inertia method needs {FEWEST_YEARS} years with a catch, a CPUE "
            f"and the CPUE of the year before, and has {len(rows)}."
        )
    series = (frozen(v) for v in (stock.effort[rows], stock.cpue[rows], stock.cpue[rows - 1]))
    return InertiaFit(stock, options, "inertia", frozen(stock.years[rows], int), *series)
