"""What follows from a fit's last year: equilibrium yields, reference points and projections.

All of it is NumPy with leading batch axes, so that intervals come from the same code.
"""

from typing import NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.joint import population
from hake.joint.design import Design
from hake.joint.model import History
from hake.joint.population import HARVEST_LIMIT, Biology


class State(NamedTuple):
    """A fit's last year, and the spawning biomass of every year."""

    biology: Biology
    spawners: Array  # [year, ..., species]
    numbers: Array
    fished: Array
    selectivity: Array
    first_selectivity: Array
    F: Array  # by fleet, in each species' last year with a catch
    catch_share: Array  # likewise
    residual: Array
    recruitment_sd: Array
    correlation: Array


class Equilibrium(NamedTuple):
    catch: Array
    spawners: Array
    exploitable: Array


class ReferencePoints(NamedTuple):
    """Each is [selectivity, ..., species]: the average selectivity, and then each fleet's."""

    K_ex: Array
    B_ex: Array
    F_msy: Array
    msy: Array
    B_msy: Array
    B_ex_msy: Array


def state(past: History, design: Design) -> State:
    stocks, species = design.stocks, np.arange(design.catch.shape[1])
    rows = design.selectivities.row[..., : design.catch.shape[-1]]
    last = [np.flatnonzero(design.catch[:, s].any(-1))[-1] for s in species]
    catch = design.catch[last, species]
    return State(
        biology=past.biology,
        spawners=population.spawning_biomass(past.biology, past.numbers),
        numbers=past.numbers[-1].copy(),
        fished=past.fishing.fished[-1].copy(),
        selectivity=past.table[..., rows[-1], :],
        first_selectivity=past.table[..., rows[0], :],
        F=np.moveaxis(past.fishing.F, 0, -3)[..., last, species, :],
        catch_share=catch / catch.sum(-1, keepdims=True),
        residual=past.values[..., stocks.residual_at[-1]],
        recruitment_sd=stocks.recruitment_sd * stocks.has_residual[-1],
        correlation=stocks.correlation,
    )


def equilibrium(biology: Biology, selectivity: Array, F: Array) -> Equilibrium:
    """The steady state when a share `F` [..., species] of the fully selected ages is caught."""
    fished = selectivity * F[..., None]
    per_recruit = population.survivorship(biology.M, biology.plus_group, fished)
    spawners = population.spawning_biomass(biology, per_recruit)
    h = biology.steepness
    surplus = 4 * h * biology.unfished_recruits - biology.K_sp * (1 - h) / spawners
    recruits = np.maximum(surplus / (5 * h - 1), 0)
    available = per_recruit * np.exp(-biology.M / 2) * biology.mid_mass * selectivity
    exploitable = (available * (1 - fished / 2)).sum(-1)
    return Equilibrium(
        recruits * F * available.sum(-1), recruits * spawners, recruits * exploitable
    )


def with_average(now: State, selectivity: Array) -> Array:
    """[selectivity, ..., species, age]: the fleets weighted by their latest F, then each alone."""
    average = (now.selectivity * now.F[..., None]).sum(-2)
    curves = np.concatenate([average[None], np.moveaxis(selectivity, -2, 0)])
    return curves / np.maximum(curves.max(-1, keepdims=True), 1e-300)


def reference_points(now: State) -> ReferencePoints:
    """MSY is sought up to the harvest limit. K_ex uses each fleet's selectivity in year one."""
    biology, curves = now.biology, with_average(now, now.selectivity)
    nothing = np.zeros(curves.shape[:-1])
    grid = np.linspace(0, HARVEST_LIMIT, 39)
    best = np.argmax([equilibrium(biology, curves, nothing + F).catch for F in grid], axis=0)
    low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, len(grid) - 1)]
    for _ in range(36):
        F = (low + high) / 2
        less, more = (equilibrium(biology, curves, F + nudge).catch for nudge in (-1e-5, 1e-5))
        low, high = np.where(more > less, F, low), np.where(more > less, high, F)
    peak = equilibrium(biology, curves, high)
    unfished = equilibrium(biology, with_average(now, now.first_selectivity), nothing)
    present = population.mid_year_numbers(biology, now.numbers, now.fished) * biology.mid_mass
    return ReferencePoints(unfished.exploitable, (curves * present).sum(-1), high, *peak)


def project(now: State, catch: Array, years: int) -> tuple[Array, Array]:
    """Spawning biomass and the catch taken, [year, ..., species], under constant catches.

    Recruitment is its expected value: the curve's, times what persists of the last residual.
    """

    def multiplier(ahead: int) -> Array:
        kept = now.correlation**ahead
        return np.exp(kept * now.residual - (kept * now.recruitment_sd) ** 2 / 2)

    by_fleet = catch[..., None] * now.catch_share
    numbers = population.advance(now.biology, now.numbers, now.fished, multiplier(1))
    spawners, taken = [], []
    for year in range(years):
        spawners.append(population.spawning_biomass(now.biology, numbers))
        numbers, fishing = population.step(
            now.biology, numbers, now.selectivity, by_fleet, multiplier(year + 2)
        )
        taken.append(fishing.taken.sum(-1))
    return np.array(spawners), np.array(taken)
