"""Virtual population analysis (Andrew 1986, chapter 9 and its appendices).

data = hake.vpa.load("1.6")            # or a table, Lowestoft files or a description
result = hake.vpa.fit(data, natural_mortality=0.2)
result.biomass, result.numbers, result.fishing_mortality
"""

from hake.vpa.biology import (
    catch_discount,
    length_at_age,
    mass_at_length,
    pauly_mortality,
    rikhter_efanov_mortality,
)
from hake.vpa.cohorts import cohort, pope_error
from hake.vpa.data import CatchAtAge, Fleet
from hake.vpa.read.loader import load, recognises
from hake.vpa.result import Vpa, fit, retrospective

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
    "recognises",
    "retrospective",
    "rikhter_efanov_mortality",
]
