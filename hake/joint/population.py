"""One year of an age-structured population (Rademeyer and Butterworth 2005, B1-B10).

The fit, the projections and closed-loop simulations all use these functions. They take NumPy
arrays with any leading batch axes, or JAX arrays if `xp` is `jax.numpy`. The trailing axes are

    numbers      [..., species, age]
    selectivity  [..., species, fleet, age]
    catch        [..., species, fleet]

All species share one age axis. Ages beyond a species' plus group hold no fish.
"""

from typing import Any, NamedTuple

import numpy as np

from hake.core.arrays import Array

# The largest share of an age class that can be caught in a year without being scaled back.
HARVEST_LIMIT = 0.95


class Biology(NamedTuple):
    """The first five are [..., species, age], and the rest [..., species]."""

    M: Array
    mass: Array
    mid_mass: Array
    maturity: Array
    plus_group: Array  # 1 at the plus group and 0 at other ages
    K_sp: Array
    steepness: Array
    unfished_recruits: Array


class Harvest(NamedTuple):
    """One year's fishing."""

    F: Array  # [..., species, fleet]: the fished share of a fully selected age
    fished: Array  # [..., species, age]: the share of each age that all fleets take
    taken: Array  # [..., species, fleet]: the catch, which is less than asked at the limit
    asked: Array  # [..., species, age]: `fished` before the limit was applied


def survivorship(M: Array, plus_group: Array, fished: Any = 0.0, xp: Any = np) -> Array:
    """Equilibrium numbers at age for each recruit (as in B8), under a steady harvest."""
    log_survival = xp.log1p(-fished) - M
    present = xp.cumsum(plus_group, axis=-1) - plus_group == 0
    reaching = xp.exp(xp.cumsum(log_survival, axis=-1) - log_survival)
    return present * reaching / (1 - plus_group * xp.exp(log_survival))


def spawning_biomass(biology: Biology, numbers: Array) -> Array:
    """B5, at the start of the year."""
    return (numbers * (biology.maturity * biology.mass)).sum(-1)


def recruits(biology: Biology, spawners: Array) -> Array:
    """The Beverton-Holt curve (B4), with α and β from steepness and K (B6, B7)."""
    h = biology.steepness
    scale = biology.K_sp * (1 - h) + (5 * h - 1) * spawners
    return 4 * h * biology.unfished_recruits * spawners / scale


def harvest(
    biology: Biology, numbers: Array, selectivity: Array, catch: Array, xp: Any = np
) -> Harvest:
    """Take each fleet's catch as a pulse at mid-year (B9).

    If that needs more than `HARVEST_LIMIT` of any age, all fishing on the species is scaled
    back smoothly, so that no age class is ever emptied.
    """
    weight = numbers * (xp.exp(-biology.M / 2) * biology.mid_mass)
    available = (selectivity * weight[..., None, :]).sum(-1)
    F = catch / (available + 1e-30)
    asked = (selectivity * F[..., None]).sum(-2)
    peak = xp.maximum(asked.max(-1, keepdims=True), HARVEST_LIMIT)
    room, excess = 1 - HARVEST_LIMIT, peak - HARVEST_LIMIT
    scale = (HARVEST_LIMIT + (room - 1e-9) * excess / (excess + room)) / peak
    return Harvest(F * scale, asked * scale, F * scale * available, asked)


def mid_year_numbers(biology: Biology, numbers: Array, fished: Array, xp: Any = np) -> Array:
    """Numbers after half of the year's deaths, as CPUE and winter surveys see them (B10, B12)."""
    return numbers * xp.exp(-biology.M / 2) * (1 - fished / 2)


def advance(
    biology: Biology, numbers: Array, fished: Array, multiplier: Any = 1.0, xp: Any = np
) -> Array:
    """Next year's numbers (B1-B3). Its recruits are the curve's times `multiplier`."""
    survivors = numbers * xp.exp(-biology.M) * (1 - fished)
    staying = survivors * biology.plus_group
    older = (survivors - staying)[..., :-1] + staying[..., 1:]
    spawners = (older * (biology.maturity * biology.mass)[..., 1:]).sum(-1)
    born = recruits(biology, spawners) * multiplier
    return xp.concatenate([born[..., None], older], axis=-1)


def step(
    biology: Biology,
    numbers: Array,
    selectivity: Array,
    catch: Array,
    multiplier: Any = 1.0,
    xp: Any = np,
) -> tuple[Array, Harvest]:
    """One whole year: next year's numbers, and this year's fishing."""
    fishing = harvest(biology, numbers, selectivity, catch, xp)
    return advance(biology, numbers, fishing.fished, multiplier, xp), fishing
