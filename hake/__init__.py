"""Notebook-first fish stock assessment.

    stock = hake.load("1.6")              # or a path, or a DataFrame
    fit = hake.fit(stock, model="fox")
    draws = fit.bootstrap(replicates=1000, seed=1)

The names in `__all__` load on first use, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hake.errors import FitError, InputError

if TYPE_CHECKING:
    from hake.assessment import assess
    from hake.checks import check
    from hake.production import fit
    from hake.reading import load, load_all
    from hake.reporting import compare, report
    from hake.stock import Index, Stock

__version__ = "1.0.0"
__all__ = [
    "FitError",
    "Index",
    "InputError",
    "Stock",
    "assess",
    "check",
    "compare",
    "fit",
    "load",
    "load_all",
    "report",
]

_HOMES = {
    "Index": "stock",
    "Stock": "stock",
    "assess": "assessment",
    "check": "checks",
    "compare": "reporting",
    "fit": "production",
    "load": "reading",
    "load_all": "reading",
    "report": "reporting",
}
_PACKAGES = ("joint", "procedures", "production", "standardisation", "vpa")


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"hake.{name}")
    if name in _HOMES:
        return getattr(import_module(f"hake.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'hake' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PACKAGES])
