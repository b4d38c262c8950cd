"""Condition a lobster population on the real catches and CPUE.

The recruitment residuals of 1974-2000, which average zero, and the area effects of 1973-2001 are
estimated, with the paper's normal penalties on both. The parameters of 2008 stay fixed, but for K:
under our dynamics the published K runs out of lobsters within the first years of catches. So K is
estimated too, such that the depletions in 2006 and 2010 are those of the paper's Table 1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from hake.core.arrays import Array, frozen
from hake.core.errors import FitError
from hake.procedures.models.base import autocorrelation
from hake.procedures.models.lobster.parameters import Assumptions
from hake.procedures.models.lobster.population import Population

LAST_RESIDUAL_YEAR = 2000
LAST_SPLIT_YEAR = 2001
RECENT = (2004, 2008)
# The penalty on a past catch that could not be taken treats it as known to this fraction.
CATCH_ERROR = 0.002
DEPLETION_YEARS = (2006, 2010)


class Record(NamedTuple):
    """The fishery's record. Catch and CPUE are (years, areas), and `sigma` is CPUE's by area.

    `depletion` and `later_depletion` are spawning biomass over K in the `DEPLETION_YEARS`.
    `threshold` is the effort, by area, above which catchability falls.
    """

    years: Array
    catch: Array
    cpue: Array
    sigma: Array
    depletion: float
    later_depletion: float
    threshold: Array | float = np.inf

    @property
    def effort(self) -> Array:
        return self.catch / self.cpue

    def efficiency(self, saturation: float) -> Array:
        """Catchability over its usual value: (threshold / effort) ** `saturation`, at most 1."""
        return np.fmin(self.threshold / self.effort, 1) ** saturation


@dataclass(frozen=True, eq=False)
class History:
    """The fitted past. Years run along the first axis, and areas along the second.

    numbers: at the start of the year after the last catch, without its recruits.
    biomass: female spawning biomass, with one more year than `record`.
    """

    record: Record
    K: float
    residuals: Array
    splits: Array
    numbers: Array
    biomass: Array
    catch: Array
    harvest: Array
    exploitable: Array
    catchability: Array
    efficiency: Array

    @property
    def expected_cpue(self) -> Array:
        return self.catchability * self.efficiency * self.exploitable

    @property
    def residual_sd(self) -> Array:
        """The root mean square of the log CPUE residuals, by area."""
        return np.sqrt(np.nanmean(np.log(self.record.cpue / self.expected_cpue) ** 2, axis=0))

    @property
    def recent_harvest(self) -> Array:
        """The mean harvest rate by area over 2004-2008, by which future TACs are split."""
        years = self.record.years
        return self.harvest[(years >= RECENT[0]) & (years <= RECENT[1])].mean(axis=0)

    @property
    def recruitment_autocorrelation(self) -> float:
        """Eq. 3. CPUE alone smooths the residuals, so this is too high to project with."""
        return float(np.clip(autocorrelation(self.residuals), -0.99, 0.99))

    @property
    def split_autocorrelation(self) -> Array:
        """Eq. 7."""
        return np.clip(autocorrelation(self.splits), -0.99, 0.99)

    @property
    def split_sd(self) -> Array:
        """Eq. 8, which as printed divides its 29 squares by 28."""
        return np.sqrt((self.splits**2).sum(axis=0) / (len(self.splits) - 1))


def condition(population: Population, record: Record, assumed: Assumptions) -> History:
    """Fit by penalised least squares. One batched projection gives the whole Jacobian."""
    count = LAST_RESIDUAL_YEAR - record.years[0]
    size = 1 + count + 3 * (LAST_SPLIT_YEAR - record.years[0] + 1)
    seen = np.isfinite(record.cpue).all(axis=1)
    efficiency = record.efficiency(assumed.saturation)
    cpue = (record.cpue / efficiency)[seen]

    def effects(x: Array) -> tuple[Array, Array, Array]:
        residuals = x[:, :count] - x[:, :count].mean(axis=1, keepdims=True)
        splits = x[:, count:-1].reshape(len(x), -1, 3)
        # The search starts from a stock so large that it can give every catch.
        K = record.catch.sum() / 2 * np.exp(x[:, -1])
        return K, residuals * assumed.recruitment_sd, splits * assumed.split_sd

    def misfit(x: Array) -> Array:
        _, biomass, catch, _, exploitable = project(population, record, *effects(x), assumed)
        depletion = biomass[:, np.subtract(DEPLETION_YEARS, record.years[0])] / biomass[:, [0]]
        status = (depletion - (record.depletion, record.later_depletion)) / assumed.depletion_sd
        errors = np.log(cpue / exploitable[:, seen])
        errors = (errors - errors.mean(axis=1, keepdims=True)) / record.sigma
        untaken = (1 - catch / record.catch).sum(axis=1) / CATCH_ERROR
        return np.hstack([errors.reshape(len(x), -1), untaken, status, x[:, :-1]])

    def jacobian(x: Array) -> Array:
        values = misfit(np.vstack([x, x + 1e-6 * np.eye(size)]))
        return (values[1:] - values[0]).T / 1e-6

    fit = least_squares(lambda x: misfit(x[None])[0], np.zeros(size), jacobian, max_nfev=300)
    if not fit.success:
        raise FitError("The lobster model could not be conditioned on the catches and CPUE.")
    K, residuals, splits = effects(fit.x[None])
    path = [part[0] for part in project(population, record, K, residuals, splits, assumed)]
    catchability = np.exp(np.log(cpue / path[-1][seen]).mean(axis=0))
    arrays = residuals[0], splits[0], *path, catchability, efficiency
    return History(record, K[0], *map(frozen, arrays))


def project(
    population: Population,
    record: Record,
    K: Array,
    residuals: Array,
    splits: Array,
    assumed: Assumptions,
) -> tuple[Array, ...]:
    """Fish from the unfished state, under average selectivity, for a batch of effects.

    Returns the final numbers, and spawning biomass, catch, harvest rate and exploitable biomass.
    """
    runs, years = len(residuals), len(record.years)
    # After the last estimate, a residual of σ²/2 holds recruitment at its mean, not its median.
    residual = np.full((runs, years), assumed.recruitment_sd**2 / 2)
    residual[:, 0], residual[:, 1 : 1 + residuals.shape[1]] = 0, residuals
    split = np.zeros((runs, years, 3))
    split[:, : splits.shape[1]] = splits
    gear = population.gear(np.zeros((1, 3, 2)))
    numbers = population.unfished_numbers(K)
    biomass, outcomes = [population.spawning_biomass(numbers)], []
    for i, catch in enumerate(record.catch):
        population.recruit(numbers, K, residual[:, i], split[:, i])
        numbers, *outcome = population.fish(
            numbers, gear, catch / population.available(numbers, gear)
        )
        biomass.append(population.spawning_biomass(numbers))
        outcomes.append(outcome)
    by_year = (np.stack(part, axis=1) for part in zip(*outcomes, strict=True))
    return numbers, np.stack(biomass, axis=1), *by_year
