"""The joint age-structured assessment of Rademeyer and Butterworth (2005).

    fishery = hake.joint.load()                # or a folder of your own
    fit = hake.joint.fit(fishery, case="IV")
    fit.estimates["paradoxus"]["msy"], fit.project({"paradoxus": 100})

`hake.joint.population` has the model's one-year step, for simulations of your own. JAX is
imported by the first fit, and not before.
"""

from hake.joint import population
from hake.joint.read.loader import Fishery, copy, load
from hake.joint.result import JointFit, fit

__all__ = ["Fishery", "JointFit", "copy", "fit", "load", "population"]
