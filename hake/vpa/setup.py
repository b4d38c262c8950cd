"""Settle every option that was left to the data, and say what was assumed."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import FitError, InputError, choose
from hake.vpa import tuning
from hake.vpa.cohorts import terminal_cells
from hake.vpa.data import CatchAtAge, Fleet, between, pooled
from hake.vpa.oldest import mean_where
from hake.vpa.options import Options

ASSUMED_M = 0.2


@dataclass(frozen=True)
class Setup:
    """The data as analysed, and the options with nothing left open.

    chosen: whether the user picked the fleets or terminal F.
    unweighed: for each mass that had gaps, the cells that were filled.
    """

    data: CatchAtAge
    options: Options
    natural: Array
    terminal: Array
    reference: slice
    fleets: tuple[Fleet, ...]
    tuning_years: int
    assumed_m: bool
    chosen: bool
    unweighed: dict[str, Array]

    @property
    def true_ages(self) -> int:
        """How many ages there are below any plus group."""
        return len(self.data.ages) - self.data.plus_group

    @property
    def by_effort(self) -> bool:
        """Whether the tuning is to the whole fishery's effort, not to fleets' catch rates."""
        return bool(self.fleets) and self.fleets[0].catch is None

    @property
    def catch_curve_f(self) -> float:
        """The recent F at the reference ages that the decline of cohorts' catches suggests."""
        ages = slice(0, self.true_ages)
        catch, natural = self.data.catch[:, ages], self.natural[:, ages]
        level = tuning.catch_curve_f(catch, natural, self.reference, self.tuning_years)
        if not level >= tuning.LOWEST_CATCH_CURVE_F:
            raise FitError(
                f"{self.data.name}: there is no effort to tune to, and recent cohorts' catches "
                "do not fall clearly faster than natural mortality alone would make them, so "
                "they suggest no terminal F. Give it with --terminal-f, or terminal_f in a "
                "description."
            )
        return level


def prepare(source: CatchAtAge, asked: Options) -> Setup:
    data = _with_ages(_with_years(source, asked), asked)
    if np.count_nonzero(data.catch) < 2:
        raise InputError(f"{data.name}: a VPA needs at least two catches above zero.")
    natural = asked.natural_mortality
    assumed_m = natural is None and data.natural_mortality is None
    for name in ("natural_mortality", "terminal_f"):
        if isinstance(rates := getattr(asked, name), tuple) and len(rates) != len(data.ages):
            raise InputError(
                f"{data.name}: {name} has {len(rates)} values, but there are {len(data.ages)} "
                f"ages ({data.ages[0]} to {data.age_labels[-1]})."
            )
    changes: dict[str, Any] = {
        "natural_mortality": ASSUMED_M if assumed_m else natural,
        "number_unit": asked.number_unit,
        "mass_unit": asked.mass_unit,
        "stock_mass": _filled(data.stock_mass),
        "catch_mass": _filled(data.catch_mass),
    }
    unweighed = {
        name: changes[name] != getattr(data, name)
        for name in ("catch_mass", "stock_mass")
        if changes[name] is not None
    }
    data = replace(data, **{name: value for name, value in changes.items() if value is not None})
    assert data.natural_mortality is not None

    terminal = terminal_cells(data.catch, data.plus_group)
    fleets = _fleets(data, asked)
    terminal_f, oldest_f = _rules(data, asked, terminal, fleets)
    fleets = fleets if terminal_f == "tuned" else ()
    low, high = _reference_ages(data, asked)
    by_fleet = bool(fleets) and fleets[0].catch is not None
    years = asked.tuning_years or (tuning.FLEET_YEARS if by_fleet else tuning.EFFORT_YEARS)
    options = replace(
        asked,
        plus_group=int(data.ages[-1]) if data.plus_group else False,
        terminal_f=terminal_f,
        oldest_f=oldest_f,
        fleets=tuple(fleet.name for fleet in fleets) or None,
        tuning_years=years,
        reference_ages=(low, high),
        biomass_timing=asked.biomass_timing or ("mid" if data.stock_mass is None else "start"),
    )
    reference = slice(low - data.ages[0], high - data.ages[0] + 1)
    chosen = bool(asked.fleets or asked.terminal_f)
    return Setup(
        data,
        options,
        data.natural_mortality,
        terminal,
        reference,
        fleets,
        years,
        assumed_m,
        chosen,
        unweighed,
    )


def _with_years(data: CatchAtAge, asked: Options) -> CatchAtAge:
    first = data.years[0] if asked.first_year is None else asked.first_year
    last = data.years[-1] if asked.last_year is None else asked.last_year
    if not data.years[0] <= first < last <= data.years[-1]:
        raise InputError(
            f"{data.name}: a VPA needs two or more years within {data.years[0]} to "
            f"{data.years[-1]}, not {first} to {last}."
        )
    data = between(data, first, last)
    if not data.catch[-1].any():
        raise InputError(
            f"{data.name}: nothing was caught in {last}, so a VPA has nowhere to start. "
            "Set last_year to the last year with a catch."
        )
    return data


def _with_ages(data: CatchAtAge, asked: Options) -> CatchAtAge:
    plus = asked.plus_group
    if isinstance(plus, bool):
        data = replace(data, plus_group=plus)
    elif plus is not None:
        if not data.ages[0] + 2 <= plus <= data.ages[-1]:
            raise InputError(
                f"{data.name}: the plus group must be an age from {data.ages[0] + 2} to "
                f"{data.ages[-1]}, not {plus}."
            )
        data = pooled(data, plus)
    if len(data.ages) - data.plus_group < 2:
        raise InputError(f"{data.name}: a VPA needs at least two ages below any plus group.")
    return data


def _filled(mass: Array | None) -> Array | None:
    """A mass of zero means that no fish was weighed: take the age's mean, or the next younger."""
    if mass is None or mass.all():
        return mass
    typical = mean_where(mass, mass > 0, axis=0)
    weighed = np.maximum.accumulate(np.where(typical > 0, np.arange(len(typical)), 0))
    return np.where(mass > 0, mass, np.nan_to_num(typical[weighed]))


def _fleets(data: CatchAtAge, asked: Options) -> tuple[Fleet, ...]:
    """The fleets to tune to: those named, or else all that fished in the last year."""
    if asked.fleets:
        if not data.fleets:
            raise InputError(f"{data.name}: there are no tuning fleets or effort to choose from.")
        names = [choose("fleet", name, [f.name for f in data.fleets]) for name in asked.fleets]
        fleets = [fleet for fleet in data.fleets if fleet.name in names]
        if idle := [fleet.name for fleet in fleets if not fleet.effort[-1] > 0]:
            raise InputError(
                f"{data.name}: '{idle[0]}' has no effort in {data.years[-1]}, so it cannot tune "
                "that year."
            )
    else:
        fleets = [fleet for fleet in data.fleets if fleet.effort[-1] > 0]
    return tuple([fleet for fleet in fleets if fleet.catch is not None] or fleets[:1])


def _rules(
    data: CatchAtAge, asked: Options, terminal: Array, fleets: tuple[Fleet, ...]
) -> tuple[Any, Any]:
    """Where terminal F comes from: in the last year, and in the years before."""
    given = data.fishing_mortality
    lacking = terminal if given is None else terminal & ~(given > 0)
    lacking = lacking[:, : len(data.ages) - data.plus_group]
    last: Any = asked.terminal_f
    if last is None and not lacking[-1].any() and not asked.fleets:
        last = "given"
    last = last or ("tuned" if fleets else "catch-curve")
    oldest: Any = asked.oldest_f or (last if isinstance(last, float) else None)
    oldest = oldest or ("pattern" if asked.oldest_ratio else None)
    oldest = oldest or ("given" if last == "given" and not lacking[:-1].any() else "mean")

    needed = np.where(data.years == data.years[-1], last == "given", oldest == "given")
    if (gaps := np.argwhere(lacking & needed[:, None])).size:
        raise InputError(
            f"{data.name}: no fishing mortality above zero is given for age "
            f"{data.ages[gaps[0, 1]]} in {data.years[gaps[0, 0]]}, where a cohort was last caught."
        )
    if last == "tuned" and not fleets:
        raise InputError(f"{data.name}: tuning needs effort or a fleet in {data.years[-1]}.")
    if last == "catch-curve" and np.count_nonzero(terminal) < 2:
        raise InputError(
            f"{data.name}: one cohort says nothing about its own terminal F. "
            "Give it with --terminal-f, or terminal_f in a description."
        )
    return last, oldest


def _reference_ages(data: CatchAtAge, asked: Options) -> tuple[int, int]:
    """Unless given: the age that yields most, and the next two."""
    oldest = int(data.ages[-1]) - data.plus_group
    if asked.reference_ages:
        low, high = asked.reference_ages
        if not data.ages[0] <= low <= high <= oldest:
            raise InputError(
                f"{data.name}: the reference ages must lie from {data.ages[0]} to {oldest}, "
                f"not {low} to {high}."
            )
        return low, high
    yields = data.catch * (1.0 if data.catch_mass is None else data.catch_mass)
    peak = int(data.ages[yields.sum(axis=0).argmax()])
    low = max(int(data.ages[0]), min(peak, oldest - 2))
    return low, min(low + 2, oldest)
