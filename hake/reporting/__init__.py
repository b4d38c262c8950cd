"""Reports: run the notebooks, write self-contained pages, and compare two runs.

A run goes planning -> work, in kernels -> results -> pages -> storage. The names here
load on first use, so that `hake lab`, a worker and an unchanged rerun import only what they need.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hake.reporting.comparing.changes import Change
    from hake.reporting.comparing.comparison import Comparison, compare
    from hake.reporting.outcome import Report, Run
    from hake.reporting.run import advise, report

__all__ = ["Change", "Comparison", "Report", "Run", "advise", "compare", "report"]

_HOMES = {
    "Change": "comparing.changes",
    "Comparison": "comparing.comparison",
    "Report": "outcome",
    "Run": "outcome",
    "advise": "run",
    "compare": "comparing.comparison",
    "report": "run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
