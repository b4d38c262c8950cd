"""The cohort equations (Andrew 1986, section 9.3 and Appendix 9.3).

N is the number alive at the start of a year, C the number caught in it, F and M the rates of
fishing and natural mortality, and Z = F + M.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from hake.core.arrays import Array, frozen
from hake.core.errors import InputError, choose
from hake.vpa.options import METHODS


class Cohort(NamedTuple):
    """One year class at each age."""

    numbers: Array
    fishing_mortality: Array


def fraction_caught(fishing: Array, natural: Array) -> Array:
    """C / N, by the catch equation (9.2)."""
    return fishing * exprel(-(fishing + natural))


def step_back(survivors: Array, catch: Array, natural: Array, method: str) -> Array:
    """The F that takes `catch` and leaves `survivors`, both above zero.

    Pope's approximation (A9.3.3) starts Newton's method on the exact equation (9.3). In log F
    that equation is convex and rising, so the iteration converges from any start.
    """
    ratio = catch / survivors
    fishing = np.log1p(ratio * np.exp(-natural / 2))
    for _ in range(50 if method == "exact" else 0):
        total = fishing + natural
        miss = np.log(fishing * exprel(total) / ratio)
        fishing = fishing * np.exp(-miss / (1 + fishing / total * (1 / exprel(-total) - 1)))
        if not np.any(np.abs(miss) > 1e-7):  # the step just taken squares what was left
            break
    return fishing


def terminal_cells(catch: Array, plus_group: bool) -> Array:
    """Where each cohort was last caught. Every catch of a plus group stands alone."""
    caught = catch > 0
    caught_later = np.zeros_like(caught)
    for age in reversed(range(catch.shape[1] - plus_group - 1)):
        caught_later[:-1, age] = caught[1:, age + 1] | caught_later[1:, age + 1]
    return caught & ~caught_later


def back_calculate(
    catch: Array, natural: Array, terminal: Array, terminal_f: Array, method: str
) -> tuple[Array, Array]:
    """N and F by year and age, from F in the `terminal` cells. N is zero after those cells."""
    fishing = np.where(terminal, terminal_f, 0.0)
    numbers = np.zeros_like(fishing)
    numbers[terminal] = catch[terminal] / fraction_caught(fishing[terminal], natural[terminal])
    for age in reversed(range(catch.shape[1] - 1)):
        rows = np.flatnonzero(~terminal[:-1, age] & (numbers[1:, age + 1] > 0))
        fished = rows[catch[rows, age] > 0]
        fishing[fished, age] = step_back(
            numbers[fished + 1, age + 1], catch[fished, age], natural[fished, age], method
        )
        numbers[rows, age] = numbers[rows + 1, age + 1] * np.exp(
            fishing[rows, age] + natural[rows, age]
        )
    return numbers, fishing


def cohort(
    catch: ArrayLike, *, natural_mortality: ArrayLike, terminal_f: float, method: str = "exact"
) -> Cohort:
    """Rebuild one year class from its catches at successive ages and F at the last of them.

    `natural_mortality` is one rate or one per age. `method` is "exact" (eq 9.3) or "pope".
    """
    choose("method", method, METHODS)
    caught = np.asarray(catch, dtype=float)
    if caught.ndim != 1 or not (caught.size and np.all(np.isfinite(caught) & (caught >= 0))):
        raise InputError("A cohort needs a catch of zero or more at each age.")
    if caught[-1] == 0 or not 0 < terminal_f < np.inf:
        raise InputError("A cohort's last catch and its terminal F must both be above zero.")
    natural = np.asarray(natural_mortality, dtype=float)
    if natural.shape not in ((), caught.shape) or not np.all(np.isfinite(natural) & (natural >= 0)):
        raise InputError("Natural mortality is one rate of zero or more, or one for each age.")
    table = np.diag(caught)
    numbers, fishing = back_calculate(
        table,
        np.broadcast_to(natural, table.shape),
        terminal_cells(table, plus_group=False),
        np.full(table.shape, terminal_f),
        method,
    )
    return Cohort(frozen(numbers.diagonal()), frozen(fishing.diagonal()))


def pope_error(natural_mortality: ArrayLike, fishing_mortality: ArrayLike) -> Array:
    """The exact weight of a catch in N, relative to Pope's exp(M/2), less one (eq A9.3.4).

    It is negative, about -M(M + 2F)/24: Pope's method overstates numbers.
    """
    natural, fishing = np.asarray(natural_mortality), np.asarray(fishing_mortality)
    return exprel(-fishing) / exprel(-(fishing + natural)) / np.exp(natural / 2) - 1
