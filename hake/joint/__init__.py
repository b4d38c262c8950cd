"""The joint age-structured assessment of Rademeyer and Butterworth (2005).

    fishery = hake.joint.load()                # or a folder of your own
    fit = hake.joint.fit(fishery, case="IV")
    fit.estimates["paradoxus"]["msy"], fit.project({"paradoxus": 100})

`hake.joint.population` has the model's one-year step, for simulations of your own. JAX is
imported by the first fit, and not before.
"""

from typing import TYPE_CHECKING, Any

from hake.joint import population
from hake.joint.fitting import fit
from hake.joint.result import JointFit

if TYPE_CHECKING:
    from hake.joint.read.loader import Fishery, copy, load

__all__ = ["Fishery", "JointFit", "copy", "fit", "load", "population"]


def __getattr__(name: str) -> Any:
    """The reader loads on first use, so that the model itself imports no I/O."""
    if name in ("Fishery", "copy", "load"):
        from hake.joint.read import loader as joint

        return getattr(joint, name)
    raise AttributeError(f"module 'hake.joint' has no attribute {name!r}")
