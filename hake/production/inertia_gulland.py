"""Gulland's method as Lleonart, Salat & Roel (1985) apply it, to set beside their inertia model.

It differs from the method "gfr" in three ways: mean effort always spans three years, the last
year stays out of the regression, and CPUE is estimated at each year's own effort.
"""

from dataclasses import dataclass

import numpy as np

from hake.core.arrays import Array, frozen
from hake.production.equilibrium import FEWEST_YEARS, Line, mean_effort
from hake.production.inertia import InertiaFit
from hake.production.options import Options


@dataclass(frozen=True, eq=False)
class GullandFit:
    """The arrays hold every year with a mean effort. The last is not in the regression."""

    model: str
    years: Array
    effort: Array
    mean_effort: Array
    cpue: Array
    last_cpue: float

    @property
    def _points(self) -> tuple[Array, Array]:
        return self.mean_effort[:-1], (np.log(self.cpue) if self.model == "fox" else self.cpue)[:-1]

    @property
    def line(self) -> Line:
        return Line.regressed(self.model, *self._points)

    @property
    def correlation(self) -> float:
        """The paper's r, of the regression on mean effort."""
        return float(np.corrcoef(*self._points)[0, 1])

    @property
    def expected_cpue(self) -> Array:
        return self.line.cpue(self.effort)

    @property
    def mean_square(self) -> float:
        """The paper's ss. As there, a negative estimate of CPUE enters by its absolute value."""
        misses = np.sqrt(self.cpue) - np.sqrt(np.abs(self.expected_cpue))
        return float((self.mean_effort * misses**2)[:-1].mean())

    @property
    def estimates(self) -> dict[str, float]:
        """Reference points, and quotas that take CPUE to stay at its last value."""
        return {name: float(v) for name, v in self.line.quantities(self.last_cpue).items()}


def gulland_beside(fit: InertiaFit) -> GullandFit | None:
    """The fit to the same stock and model. None if too few years remain, or CPUE does not fall."""
    stock = fit.stock
    means = mean_effort(stock, Options(effort_window=3))
    kept = np.isfinite(means) & (stock.effort > 0)
    effort, mean, cpue = (frozen(values[kept]) for values in (stock.effort, means, stock.cpue))
    if kept.sum() <= FEWEST_YEARS:
        return None
    found = GullandFit(
        fit.options.model, frozen(stock.years[kept], int), effort, mean, cpue, stock.cpue[-1]
    )
    return found if 0 < found.line.beta < np.inf else None
