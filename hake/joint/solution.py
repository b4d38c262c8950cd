"""The numbers of a fitted case. All is NumPy here: JAX is needed only to find the minimum."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from hake.core.arrays import Array, ReadOnly, frozen
from hake.core.errors import InputError, choose
from hake.joint import likelihood, model, outlook, population, series, uncertainty
from hake.joint.case import Case
from hake.joint.design import Design, parameters
from hake.joint.optimiser import Minimum
from hake.joint.population import Biology


class Trajectory(NamedTuple):
    """Values by year and species, with the limits of their 90% intervals."""

    years: Array
    value: Array
    low: Array
    high: Array


class Projection(NamedTuple):
    """From the year after the last catch. `catch` is by species; `taken` by year and species."""

    catch: Array
    taken: Array
    spawning_biomass: Trajectory
    depletion: Trajectory


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The estimates for one case. Axes come in the order year, species, fleet, age.

    `other_minima` are the other converged fits that different starts led to.
    """

    case: Case
    _design: Design
    _minimum: Minimum
    other_minima: tuple[Self, ...] = ()
    failed_starts: int = 0
    _past: model.History = field(init=False)

    def __post_init__(self) -> None:
        past = model.history(self._minimum.x, self._design)
        for array in (past.values, past.table, past.numbers, *past.biology, *past.fishing):
            array.flags.writeable = False
        object.__setattr__(self, "_past", past)

    @property
    def species(self) -> tuple[str, ...]:
        return tuple(one.name for one in self.case.species)

    @property
    def fleets(self) -> tuple[str, ...]:
        return tuple(one.name for one in self.case.fleets)

    @property
    def years(self) -> Array:
        return np.array(self.case.years)

    @property
    def biology(self) -> Biology:
        """M, masses, maturity and the stock-recruit curve, as `population.step` takes them."""
        return self._past.biology

    @property
    def numbers(self) -> Array:
        """At the start of each year, in units of catch over the unit of mass at age."""
        return self._past.numbers

    @property
    def catch(self) -> Array:
        """The recorded catches, by year, species and fleet."""
        return np.array(self.case.catches)

    @property
    def catch_shares(self) -> Array:
        """Each fleet's share of each species, in that species' last year with a catch."""
        return self._now.catch_share.copy()

    @property
    def fishing(self) -> population.Harvest:
        """Each year's F, the share of each age fished, and the catch that was taken."""
        return self._past.fishing

    @property
    def fleet_selectivity(self) -> Array:
        """By year, species, fleet and age. It is 0 where a fleet does not catch a species."""
        return self._past.table[self._design.selectivities.row[..., : len(self.fleets)]]

    def selectivity(self, gear: str) -> Array:
        """A fleet's or a survey's selectivity, by year, species and age."""
        names = [one.name for one in self.case.gears]
        at = names.index(choose("fleet or survey", gear, names))
        return self._past.table[self._design.selectivities.row[..., at]]

    @property
    def average_selectivity(self) -> Array:
        """By species and age: the fleets' last selectivities, weighted by their latest F."""
        return outlook.with_average(self._now, self._now.selectivity)[0]

    @property
    def recruitment_residuals(self) -> Array:
        """ζ by year and species, and 0 in years without one."""
        return self._past.values[self._design.stocks.residual_at]

    @cached_property
    def indices(self) -> tuple[series.IndexFit, ...]:
        return series.index_fits(self.case, self._design, self._past)

    @cached_property
    def ages(self) -> tuple[series.AgeFit, ...]:
        return series.age_fits(self.case, self._design, self._past)

    @property
    def nll(self) -> float:
        """The weighted negative log-likelihood, penalties included."""
        return self._minimum.value

    @property
    def likelihood(self) -> dict[tuple[str, str], float]:
        """Each component before weighting, keyed by its kind and name."""
        keys = [(one.kind, one.name) for one in self.case.indices]
        keys += [("ages", one.name) for one in self.case.ages]
        keys += [("penalty", "recruitment residuals"), ("penalty", "harvest over the limit")]
        return dict(
            zip(keys, likelihood.components(self._past, self._design).tolist(), strict=True)
        )

    @property
    def converged(self) -> bool:
        """Whether the gradient vanishes and the Hessian is positive definite."""
        return self._minimum.converged

    @property
    def parameters(self) -> dict[str, float]:
        """The estimated parameters."""
        pairs = zip(parameters(self.case), self._past.values.tolist(), strict=True)
        return {one.name: value for one, value in pairs if one.estimated}

    @property
    def on_bound(self) -> dict[str, str]:
        """The parameters that ended on a limit, each with "lower" or "upper"."""
        pairs = zip(parameters(self.case), self._minimum.on_bound, strict=True)
        return {one.name: "upper" if side > 0 else "lower" for one, side in pairs if side}

    @cached_property
    def _now(self) -> outlook.State:
        return outlook.state(self._past, self._design)

    @cached_property
    def _nearby(self) -> outlook.State | None:
        if not (self.converged and self._minimum.free.any()):
            return None
        past = model.history(uncertainty.neighbours(self._minimum), self._design)
        return outlook.state(past, self._design)

    @cached_property
    def reference_points(self) -> outlook.ReferencePoints:
        """By selectivity (the average, then each fleet's) and species."""
        return outlook.ReferencePoints(*map(frozen, outlook.reference_points(self._now)))

    @property
    def estimates(self) -> Mapping[str, Mapping[str, float]]:
        """By species: biomass at the start of the last year, and MSY at the average selectivity."""
        return self._by_species(_headline(self._now, self.reference_points))

    @property
    def intervals(self) -> Mapping[str, Mapping[str, tuple[float, float]]]:
        """90% intervals for the `estimates`: NaN for one that is fixed or on a bound."""
        return self._by_species(self._limits)

    @cached_property
    def _limits(self) -> dict[str, list[tuple[float, ...]]]:
        near = (
            _headline(self._nearby, outlook.reference_points(self._nearby)) if self._nearby else {}
        )
        limits = {
            key: np.stack(uncertainty.interval(value, near.get(key)), axis=-1)
            for key, value in _headline(self._now, self.reference_points).items()
        }
        allowed = np.array([(one.steepness.low, one.steepness.high) for one in self.case.species])
        limits["steepness"] = limits["steepness"].clip(allowed[:, :1], allowed[:, 1:])
        return {key: list(map(tuple, v.tolist())) for key, v in limits.items()}

    def _by_species(self, values: Mapping[str, Any]) -> Mapping[str, Mapping[str, Any]]:
        lists = {key: v.tolist() if isinstance(v, np.ndarray) else v for key, v in values.items()}
        return ReadOnly(
            {
                name: ReadOnly({key: v[s] for key, v in lists.items()})
                for s, name in enumerate(self.species)
            }
        )

    def _trajectories(self, years: Array, best: Array, near: Array | None) -> list[Trajectory]:
        """Spawning biomass, and then the same as a share of K."""
        relative = best / self.biology.K_sp
        near_relative = near / self._nearby.biology.K_sp if self._nearby else None
        return [
            Trajectory(years, value, *uncertainty.interval(value, nearby, axis=1))
            for value, nearby in ((best.copy(), near), (relative, near_relative))
        ]

    def spawning_biomass(self, *, relative: bool = False) -> Trajectory:
        """At the start of each year. `relative` divides by the unfished level, K."""
        near = self._nearby.spawners if self._nearby else None
        return self._trajectories(self.years, self._now.spawners, near)[relative]

    def project(self, catch: Mapping[str, float] | None = None, *, years: int = 20) -> Projection:
        """Hold each species' catch constant, shared among fleets as it last was.

        A species that is not in `catch` gets its `projected_catch`, or else its last catch. The
        intervals allow for error in the estimates, but not for future variation in recruitment.
        """
        given = {choose("species", name, self.species): c for name, c in (catch or {}).items()}
        usual = [
            last if one.projected_catch is None else one.projected_catch
            for one, last in zip(self.case.species, self.catch[-1].sum(-1), strict=True)
        ]
        asked = np.array([given.get(n, c) for n, c in zip(self.species, usual, strict=True)], float)
        if years < 1 or not (np.isfinite(asked) & (asked >= 0)).all():
            raise InputError("A projection needs at least one year, and catches of zero or more.")
        spawners, taken = outlook.project(self._now, asked, years)
        near = outlook.project(self._nearby, asked, years)[0] if self._nearby else None
        future = self.years[-1] + 1 + np.arange(years)
        return Projection(asked, taken, *self._trajectories(future, spawners, near))


def _headline(now: outlook.State, points: outlook.ReferencePoints) -> dict[str, Array]:
    biology, spawners = now.biology, now.spawners[-1]
    with np.errstate(divide="ignore"):
        return {
            "K_sp": biology.K_sp,
            "B_sp": spawners,
            "depletion": spawners / biology.K_sp,
            "steepness": biology.steepness,
            "M": biology.M[..., 0],
            "msy": points.msy[0],
            "B_msy": points.B_msy[0],
            "B_over_B_msy": spawners / points.B_msy[0],
        }
