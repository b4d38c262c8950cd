"""Notebook-first fish stock assessment.

    stock = hake.load("1.6")              # or a path, or a DataFrame
    fit = hake.fit(stock, model="fox")
    draws = fit.bootstrap(replicates=1000, seed=1)

The names in `__all__` load on first use, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hake._moved import MOVED as _MOVED
from hake.core.errors import FitError, InputError
from hake.core.version import __version__ as __version__

if TYPE_CHECKING:
    from hake.checks import check
    from hake.production import fit
    from hake.production.methods import assess
    from hake.production.read.loader import load, load_all
    from hake.production.stock import Index, Stock
    from hake.reporting import advise, compare, report

__all__ = [
    "FitError",
    "Index",
    "InputError",
    "Stock",
    "advise",
    "assess",
    "check",
    "compare",
    "fit",
    "load",
    "load_all",
    "report",
]

_HOMES = {
    "Index": "production.stock",
    "Stock": "production.stock",
    "advise": "reporting",
    "assess": "production.methods",
    "check": "checks",
    "compare": "reporting",
    "fit": "production",
    "load": "production.read.loader",
    "load_all": "production.read.loader",
    "report": "reporting",
}
_PACKAGES = ("joint", "procedures", "production", "standardisation", "vpa")


def __getattr__(name: str) -> Any:
    if name in _PACKAGES or f"hake.{name}" in _MOVED:
        return import_module(f"hake.{name}")
    if name in _HOMES:
        return getattr(import_module(f"hake.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'hake' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PACKAGES])
