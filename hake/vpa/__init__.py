"""Virtual population analysis (Andrew 1986, chapter 9 and its appendices).

data = hake.vpa.load("1.6")            # or a table, Lowestoft files or a description
result = hake.vpa.fit(data, natural_mortality=0.2)
result.biomass, result.numbers, result.fishing_mortality
"""

from typing import TYPE_CHECKING, Any

from hake.vpa.analysis import fit, retrospective
from hake.vpa.biology import (
    catch_discount,
    length_at_age,
    mass_at_length,
    pauly_mortality,
    rikhter_efanov_mortality,
)
from hake.vpa.cohorts import cohort, pope_error
from hake.vpa.data import CatchAtAge, Fleet
from hake.vpa.result import Vpa

if TYPE_CHECKING:
    from hake.vpa.read.loader import load

__all__ = [
    "CatchAtAge",
    "Fleet",
    "Vpa",
    "catch_discount",
    "cohort",
    "fit",
    "length_at_age",
    "load",
    "mass_at_length",
    "pauly_mortality",
    "pope_error",
    "retrospective",
    "rikhter_efanov_mortality",
]


def __getattr__(name: str) -> Any:
    """The reader loads on first use, so that the model itself imports no I/O."""
    if name == "load":
        from hake.vpa.read.loader import load

        return load
    raise AttributeError(f"module 'hake.vpa' has no attribute {name!r}")
