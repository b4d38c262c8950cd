"""Tune one control parameter until a statistic's median meets a target."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from scipy.optimize import brentq

from hake import words
from hake.core.errors import FitError, InputError, choose
from hake.core.result import Part, Result
from hake.core.settings import REPLICATES, SEED
from hake.procedures.data import Rule
from hake.procedures.loop import run
from hake.procedures.models.base import OperatingModel
from hake.procedures.results import Simulation


@dataclass(frozen=True, repr=False)
class Tuning(Result):
    """The tuned value, and the simulation under it."""

    value: float
    statistic: str
    target: float
    simulation: Simulation

    def _label(self) -> str:
        label = self.simulation.statistics[self.statistic].label
        return f"Tuning: {self.value:.4g} gives a median {label} of {self.target:g}"

    def _parts(self) -> Iterator[Part]:
        yield from self.simulation._parts()
        yield f"{self._label()}."


def tune(
    rule_at: Callable[[float], Rule],
    model: OperatingModel,
    *,
    target: float,
    between: tuple[float, float],
    statistic: str = "biomass_ratio",
    simulations: int = REPLICATES,
    years: int | None = None,
    seed: int = SEED,
) -> Tuning:
    """Find the value, `between` two limits, at which `rule_at(value)` meets the target.

    Every trial meets the same random numbers, so the median is a smooth function of the value
    and an ordinary root finder can solve for it.

        tune(lambda delta: LobsterRule(delta=delta), model, target=1.2, between=(-0.1, 0.1))
    """
    low, high = between
    if not low < high:
        raise InputError(f"The limits of the search must rise, but are {low:g} and {high:g}.")

    def trial(value: float) -> Simulation:
        return run(rule_at(value), model, simulations, years, seed)

    @cache
    def median(value: float) -> float:
        found = trial(value).statistics
        return found[choose("statistic", statistic, found)].median

    if not (median(low) - target) * (median(high) - target) <= 0:
        raise FitError(
            f"The median {statistic} is {words.number(median(low))} at {low:g} and "
            f"{words.number(median(high))} at {high:g}, so the target of {target:g} does not lie "
            "between them. Search between other limits, or tune another parameter."
        )
    value = brentq(lambda x: median(x) - target, low, high, xtol=1e-5 * (high - low))
    if abs(median(value) - target) > 0.01 * abs(median(high) - median(low)):
        raise FitError(f"The median {statistic} jumps past {target:g} at {value:.4g}.")
    return Tuning(value, statistic, target, trial(value))
