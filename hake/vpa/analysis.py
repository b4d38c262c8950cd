"""The VPA itself: guess terminal F, back-calculate, improve the guess, and repeat (Fig. 9.3)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hake.core.arrays import Array, frozen
from hake.core.errors import FitError, InputError
from hake.vpa import oldest, tuning
from hake.vpa.cohorts import back_calculate
from hake.vpa.data import CatchAtAge
from hake.vpa.options import MAX_F
from hake.vpa.setup import Setup

FIRST_GUESS = 0.5
MAX_SWEEPS = 1000
TOLERANCE = 1e-8
MIN_F = 1e-9

# From the present numbers and F to proposed terminal F, NaN where the rule has none.
Rule = Callable[[Array, Array], Array]


def solve(
    setup: Setup,
    first_guess: float | Array = FIRST_GUESS,
    tolerance: float = TOLERANCE,
    ceiling: float = np.inf,
) -> tuple[Array, Array, tuple[float, ...]]:
    """Numbers, F, and the largest change in log terminal F at each sweep.

    Terminal F is held at `ceiling` where the rules would take it higher.
    """
    data, terminal, method = setup.data, setup.terminal, setup.options.method
    rule = propose(setup)
    guess = np.full(terminal.shape, first_guess)
    changes: list[float] = []
    complete = None
    while len(changes) < MAX_SWEEPS:
        numbers, fishing = back_calculate(data.catch, setup.natural, terminal, guess, method)
        proposal = rule(numbers, fishing)
        complete = complete or completion(setup, proposal)
        proposal = np.minimum(complete(proposal, fishing), ceiling)
        _require_sane(setup, proposal)
        changes.append(float(np.abs(np.log(proposal[terminal] / guess[terminal])).max()))
        if changes[-1] < tolerance:
            return frozen(numbers), frozen(fishing), tuple(changes)
        guess = proposal
    raise _failure(setup, f"it was still moving after {MAX_SWEEPS} sweeps")


def propose(setup: Setup) -> Rule:
    """The rules for the last year and for the years before, as one."""
    last_year, earlier = _last_year_rule(setup), _earlier_rule(setup)
    return lambda n, fishing: np.vstack([earlier(n, fishing)[:-1], last_year(n, fishing)])


def _last_year_rule(setup: Setup) -> Rule:
    data, rule, years = setup.data, setup.options.terminal_f, setup.tuning_years
    if setup.by_effort:
        return lambda _, fishing: tuning.to_effort(fishing, setup.fleets[0].effort, years)
    if rule == "tuned":
        return lambda n, fishing: tuning.to_fleets(setup.fleets, n, fishing, setup.natural, years)
    if rule == "catch-curve":
        level = setup.catch_curve_f
        return lambda _, fishing: tuning.to_level(fishing, level, setup.reference, years)
    fixed = _fixed(data, rule)[-1]
    return lambda *_: fixed


def _earlier_rule(setup: Setup) -> Rule:
    data, rule, ages = setup.data, setup.options.oldest_f, setup.true_ages
    if rule != "selectivity":
        fixed = _fixed(data, np.nan if rule in ("mean", "pattern") else rule)
        return lambda *_: fixed

    def by_selectivity(_: Array, fishing: Array) -> Array:
        table = np.full(fishing.shape, np.nan)
        table[:, :ages] = oldest.by_selectivity(
            fishing[:, :ages], data.catch[:, :ages], setup.reference.start
        )
        return table

    return by_selectivity


def _fixed(data: CatchAtAge, rule: Any) -> Array:
    values: Any = data.fishing_mortality if rule == "given" else rule
    return np.broadcast_to(values, data.catch.shape)


def completion(setup: Setup, proposal: Array) -> Rule:
    """Fill the terminal cells that the rules leave open, from the F of their neighbours.

    A plus group shares the F of the oldest true age, unless its own was typed in.
    """
    data, terminal = setup.data, setup.terminal
    tied = np.zeros(len(data.years), dtype=bool)
    if data.plus_group:
        tied = data.catch[:, -2] > 0
        tied[-1] &= not isinstance(setup.options.terminal_f, tuple)
    open_cells = terminal & ~(proposal > 0)
    open_cells[tied, -1] = False
    if setup.fleets and not (proposal[-1, : setup.true_ages] > 0).any():
        raise InputError(
            f"{data.name}: no age can be tuned. That takes a catch in {data.years[-1]} and in "
            f"the {setup.tuning_years} years before, with effort for each."
        )
    by_pattern, ratio = setup.options.oldest_f == "pattern", setup.options.oldest_ratio or 1.0
    recruited = None if by_pattern else setup.reference.start
    sources = oldest.neighbours(data.catch, terminal, open_cells, recruited)
    if not all(source.size for source in sources):
        raise InputError(f"{data.name}: no cohort was caught twice, so terminal F must be given.")

    def complete(proposal: Array, fishing: Array) -> Array:
        table = np.where(terminal & ~open_cells, proposal, fishing)
        flat, scale = table.reshape(-1), np.ones(table.size)
        if by_pattern:
            scale = np.tile(
                oldest.pattern(fishing, terminal, setup.true_ages - 1, ratio), len(table)
            )
        for cell, source in zip(np.flatnonzero(open_cells), sources, strict=True):
            flat[cell] = scale[cell] * flat[source].sum() / scale[source].sum()
        table[tied, -1] = table[tied, -2]
        return table

    return complete


def _require_sane(setup: Setup, proposal: Array) -> None:
    runaway = setup.terminal & ~((proposal >= MIN_F) & (proposal <= MAX_F))
    if runaway.any():
        year, age = np.argwhere(runaway)[-1]
        trend = f"rose above {MAX_F:g}" if proposal[year, age] > MAX_F else "fell towards zero"
        place = f"age {setup.data.age_labels[age]} in {setup.data.years[year]}"
        raise _failure(setup, f"F at {place} {trend}")


def _failure(setup: Setup, symptom: str) -> FitError:
    return FitError(
        f"{setup.data.name}: the iteration for terminal F did not converge: {symptom}. These "
        "data do not fix terminal F by these rules. Try a younger plus group or other tuning "
        "years, or give terminal F."
    )
