"""Refits to shorter series, by any method that follows the biomass."""

from functools import lru_cache

from hake.production.biomass import BiomassFit, Peels, finite

__all__ = ["Peels", "finite", "peel"]


@lru_cache(maxsize=16)
def peel(fit: BiomassFit, count: int = 5) -> Peels:
    """Drop 1 to `count` years, or as many as the data allow."""
    return fit._peel(count)
