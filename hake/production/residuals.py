"""Tests of a model's residuals. Each takes them in time order, and returns a P value.

A test that has too few residuals, or none that differ, returns NaN.
"""

import numpy as np
from scipy import stats

from hake.core.arrays import Array

LEVEL = 0.05


def _testable(residuals: Array, fewest: int = 5) -> bool:
    return len(residuals) >= fewest and bool(np.ptp(residuals) > 1e-3 * np.abs(residuals).max())


def _two_sided(z: float) -> float:
    return float(2 * stats.norm.sf(abs(z)))


def runs(residuals: Array, *, balanced: bool = False) -> float:
    """Wald and Wolfowitz's test that signs come in random order, by the normal approximation.

    `balanced` takes half the signs to be positive whatever was seen, as Andrew (1986) did.
    """
    if not _testable(residuals):
        return np.nan
    count, signs = len(residuals), residuals > 0
    positive = count / 2 if balanced else signs.sum()
    product = 2 * positive * (count - positive)
    if not product:
        return np.nan
    variance = product * (product - count) / (count**2 * (count - 1))
    return _two_sided((np.count_nonzero(np.diff(signs)) - product / count) / np.sqrt(variance))


def homoscedasticity(residuals: Array, effort: Array) -> float:
    """Whether the residuals' size trends with effort: slope over s.e., referred to the normal."""
    if not (_testable(residuals) and _testable(effort)):
        return np.nan
    line = stats.linregress(effort, np.abs(residuals))
    return _two_sided(line.slope / line.stderr)


def normality(residuals: Array) -> float:
    """Shapiro and Wilk's test."""
    return float(stats.shapiro(residuals).pvalue) if _testable(residuals) else np.nan


def chi_square_normality(residuals: Array, sd: float | None = None) -> float:
    """Andrew's (1986) test against a normal of mean zero, in classes of equal probability.

    The thesis does not state its classes, so they are reconstructed: three, or five from 25
    residuals up, with two degrees of freedom fewer. The s.d. is by default the root mean square.
    """
    classes = 5 if len(residuals) >= 25 else 3
    edges = stats.norm.ppf(np.arange(1, classes) / classes) * (sd or np.sqrt(np.mean(residuals**2)))
    counts = np.bincount(np.searchsorted(edges, residuals), minlength=classes)
    return float(stats.chisquare(counts, ddof=1).pvalue)


def autocorrelation(residuals: Array) -> float:
    """Ljung and Box's test at up to four lags, as in SPiCT. Gaps between values are closed up."""
    if not _testable(residuals):
        return np.nan
    lags = min(4, max(1, len(residuals) // 4))
    n, centred, k = len(residuals), residuals - residuals.mean(), np.arange(1, lags + 1)
    rho = np.correlate(centred, centred, "full")[n - 1 + k] / (centred @ centred)
    return float(stats.chi2.sf(n * (n + 2) * np.sum(rho**2 / (n - k)), lags))


def bias(errors: Array) -> float:
    """Student's test that the mean is zero.

    Give it forecast errors. Residuals of the fit itself would always pass, since q centres them.
    """
    return float(stats.ttest_1samp(errors, 0).pvalue) if _testable(errors, 4) else np.nan


def normal_scores(count: int) -> Array:
    """The expected normal values of a probability plot (Andrew 1986, Appendix 8.1)."""
    return stats.norm.ppf((3 * np.arange(1, count + 1) - 1) / (3 * count + 1))
