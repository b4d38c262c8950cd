"""Least squares for a sparse design that need not have full rank.

A dense design for a million hauls would take gigabytes, but its normal equations are small.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from hake.core.arrays import Array

_ALIASED = 1e-9


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """`inverse` is (X'X)^-1 of the `kept` columns and else zero. `null` spans X's null space."""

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
