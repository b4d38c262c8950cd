"""Choose the default rule for F at a cohort's last catch, by what the data say of selectivity.

The mean F of younger ages is the steadier rule, but is biased if those ages are not fully
selected. Scaling them by the estimated pattern by age has no such bias.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import FitError, InputError
from hake.vpa import oldest
from hake.vpa.analysis import FIRST_GUESS, completion, propose, solve
from hake.vpa.estimates import Estimates
from hake.vpa.setup import Setup

STANDARD_ERRORS = 2.0
# A difference in log F that is too small to act on, however sure it is.
NEGLIGIBLE = 0.001
# The oldest age's step in log F is estimated only if the tuning data fix it this closely.
RATIO_ERROR = 0.01
MAX_RATIO = 2.0


def with_oldest_rule(setup: Setup) -> Setup:
    """`setup`, which has the rule "mean", or the same with "pattern" if the data call for it."""
    with suppress(FitError, InputError):
        flat = _by_pattern(setup, 0.0)
        ratio = _oldest_ratio(setup, flat)
        if ratio not in (None, 1.0) or _mean_is_biased(setup, flat):
            return _patterned(setup, ratio)
    return setup


def _patterned(setup: Setup, ratio: float | None) -> Setup:
    return replace(setup, options=replace(setup.options, oldest_f="pattern", oldest_ratio=ratio))


def _by_pattern(setup: Setup, step: float, near: Estimates | None = None) -> Estimates:
    setup = _patterned(setup, float(np.exp(step)))
    return Estimates(setup, *solve(setup, near.fishing_mortality if near else FIRST_GUESS))


def _mean_is_biased(setup: Setup, flat: Estimates) -> bool:
    """Whether, at some age, the mean of its neighbours misses F by more than F's scatter allows."""
    fishing, terminal, ages = flat.fishing_mortality, setup.terminal, setup.true_ages
    steps = oldest.steps(fishing, terminal)
    proposal = propose(setup)(flat.numbers, fishing)
    by_mean = completion(setup, proposal)(proposal, fishing)
    for age in range(ages):
        filled = terminal[:, age] & ~(proposal[:, age] > 0)
        seen = steps[:, min(max(age, 1), ages - 2)]
        seen = seen[np.isfinite(seen)]
        if filled.any() and len(seen) > 2:
            miss = np.log(by_mean[filled, age] / fishing[filled, age]).mean()
            error = seen.std(ddof=1) / np.sqrt(filled.sum())
            # Too low an F is the fault. An age with no younger one to follow can err either way.
            miss = -miss if age > setup.reference.start else abs(miss)
            if miss > max(STANDARD_ERRORS * error, NEGLIGIBLE):
                return True
    return False


def _oldest_ratio(setup: Setup, flat: Estimates) -> float | None:
    """The oldest age's F over that of the age before, if only one value keeps catchability steady.

    It is found by the secant form of Gauss and Newton's method. Few real surveys are so precise.
    """
    if not setup.fleets:
        return None
    last, here, step, move = flat, _residuals(flat), 0.0, 0.02
    with suppress(FitError):
        for _ in range(10):
            step += move
            last = _by_pattern(setup, step, last)
            there, here = here, _residuals(last)
            slope = (here - there) / move
            if not slope @ slope > len(slope) * NEGLIGIBLE**2:
                return None
            move = -float(here @ slope / (slope @ slope))
            # Residuals run in trends, so they count as one observation and not as many.
            error = np.linalg.norm(here + move * slope) / np.linalg.norm(slope)
            if error > 10 * RATIO_ERROR or abs(step + move) > np.log(MAX_RATIO):
                return None
            if abs(move) < 1e-5:
                clear = abs(step) > max(STANDARD_ERRORS * error, NEGLIGIBLE)
                ratio = float(np.exp(step + move)) if clear else 1.0
                return ratio if error < RATIO_ERROR else None
    return None


def _residuals(estimates: Estimates) -> Array:
    residuals = np.array(list(estimates.tuning_residuals.values()))
    return residuals[np.isfinite(residuals)]
