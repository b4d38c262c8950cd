"""The General Linear Model of ln(CPUE + delta) for each species (equations A4 and A5)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from hake.core.arrays import Array
from hake.core.errors import FitError
from hake.standardisation.settings import Settings
from hake.standardisation.species import SPECIES

FACTORS = ("year", "depth_zone", "region", "season", "vessel")
COVARIATES = ("cpue_snoek", "cpue_horse_mackerel")
INTERACTIONS = (("year", "depth_zone"), ("year", "region"), ("depth_zone", "region"))
MAX_COEFFICIENTS = 4000
_ALIASED = 1e-9


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """Least squares for a sparse design X, too large to hold dense, that need not have full rank.

    `inverse` is (X'X)^-1 of the `kept` columns and else zero. `null` spans X's null space.
    """

    kept: Array
    inverse: Array
    null: Array

    @classmethod
    def of(cls, design: sparse.csr_array) -> "NormalEquations":
        gram = (design.T @ design).toarray()
        scale = np.sqrt(np.where(np.diag(gram) > 0, np.diag(gram), 1))
        gram /= np.outer(scale, scale)
        kept = _independent(gram)
        inverse = np.zeros_like(gram)
        inverse[np.ix_(kept, kept)] = linalg.inv(gram[np.ix_(kept, kept)])
        null = np.eye(len(gram))[:, ~kept] - inverse @ gram[:, ~kept]
        null *= scale[~kept] / scale[:, None]
        return cls(kept, inverse / np.outer(scale, scale), null)

    def estimable(self, rows: Array) -> Array:
        """Whether the data determine each row's linear combination of the coefficients."""
        return np.all(np.abs(rows @ self.null) < 1e-5, axis=-1)


def _independent(gram: Array) -> Array:
    """The columns that add something to those before them, by Cholesky's method without pivots."""
    lower = np.zeros_like(gram)
    for j in range(len(gram)):
        rest = gram[j:, j] - lower[j:, :j] @ lower[j, :j]
        if rest[0] > _ALIASED:
            lower[j:, j] = rest / np.sqrt(rest[0])
    return np.diag(lower) > 0


def indicators(codes: Array, count: int) -> sparse.csr_array:
    """One column for each of `count` levels. A negative code gives a row of zeros."""
    rows = np.flatnonzero(codes >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, codes[rows])), shape=(len(codes), count))


@dataclass(frozen=True, eq=False)
class Design:
    """The columns of the model, with each factor's first level as its reference."""

    levels: Mapping[str, pd.Index]
    interactions: tuple[tuple[str, str], ...]

    def columns(self) -> pd.MultiIndex:
        """Each column's term and level."""
        names = [("intercept", "")]
        names += [(factor, str(level)) for factor in FACTORS for level in self.levels[factor][1:]]
        names += [(name, power) for name in COVARIATES for power in ("linear", "squared")]
        for a, b in self.interactions:
            pairs = pd.MultiIndex.from_product([self.levels[a][1:], self.levels[b][1:]])
            names += [(f"{a} × {b}", f"{i} × {j}") for i, j in pairs]
        return pd.MultiIndex.from_tuples(names, names=["term", "level"])

    def matrix(self, rows: pd.DataFrame) -> sparse.csr_array:
        codes = {f: self.levels[f].get_indexer(rows[f].to_numpy()) - 1 for f in FACTORS}
        count = {f: len(self.levels[f]) - 1 for f in FACTORS}
        powers = [rows[name].to_numpy() ** power for name in COVARIATES for power in (1, 2)]
        blocks = [sparse.csr_array(np.ones((len(rows), 1)))]
        blocks += [indicators(codes[factor], count[factor]) for factor in FACTORS]
        blocks.append(sparse.csr_array(np.column_stack(powers)))
        for a, b in self.interactions:
            both = (codes[a] >= 0) & (codes[b] >= 0)
            pair = np.where(both, codes[a] * count[b] + codes[b], -1)
            blocks.append(indicators(pair, count[a] * count[b]))
        return sparse.hstack(blocks, format="csr")


@dataclass(frozen=True, eq=False)
class GLM:
    """Both species' fits, which share one design. The last axis of each array is the species.

    `covariance` is that of the two species' residuals. An aliased coefficient is zero.
    """

    design: Design
    equations: NormalEquations
    delta: Array
    coefficients: Array
    residuals: Array
    covariance: Array
    explained: Array

    def table(self) -> pd.DataFrame:
        """The coefficients that are not aliased, with their standard errors."""
        errors = np.sqrt(np.outer(np.diag(self.equations.inverse), np.diag(self.covariance)))
        names = [*SPECIES, *(f"se_{name}" for name in SPECIES)]
        table = pd.DataFrame(np.hstack([self.coefficients, errors]), self.design.columns(), names)
        return table[self.equations.kept]

    def effects(self, factor: str) -> pd.DataFrame:
        """A factor's main effects, with zero for its reference level."""
        values = self.coefficients[self.design.columns().get_level_values("term") == factor]
        return pd.DataFrame(np.vstack([[0, 0], values]), self.design.levels[factor], SPECIES)


def fit(days: pd.DataFrame, settings: Settings) -> GLM:
    levels = {factor: pd.Index(sorted(days[factor].unique())) for factor in FACTORS}
    design = Design(levels, INTERACTIONS if settings.interactions else ())
    if (count := len(design.columns())) > MAX_COEFFICIENTS:
        raise FitError(
            f"The GLM would have {count} coefficients, over the limit of {MAX_COEFFICIENTS}. "
            "Check the vessel column, or use fewer strata."
        )
    cpue = days[[f"cpue_{name}" for name in SPECIES]].to_numpy()
    delta = settings.delta * cpue.mean(axis=0)
    if not np.all(delta > 0):
        raise FitError("The days that are left caught no hake of one species, or of either.")
    response = np.log(cpue + delta)
    matrix = design.matrix(days)
    equations = NormalEquations.of(matrix)
    if (freedom := len(days) - equations.kept.sum()) < 1:
        raise FitError(
            f"There are too few vessel-days ({len(days)}) for the GLM, which would fit them all. "
            "Use fewer strata, or --set interactions=false."
        )
    coefficients = equations.inverse @ (matrix.T @ response)
    residuals = response - matrix @ coefficients
    with np.errstate(divide="ignore", invalid="ignore"):
        explained = 1 - residuals.var(axis=0) / response.var(axis=0)
    covariance = residuals.T @ residuals / freedom
    return GLM(design, equations, delta, coefficients, residuals, covariance, explained)
