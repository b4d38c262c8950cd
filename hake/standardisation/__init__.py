"""CPUE standardisation from haul-level logbooks, as in the 2006 hake OMP's Appendices A and B.

    result = standardise("logbooks.csv", strata="strata.csv")
    result = standardise(simulate_fleet(seed=1))
    hake.fit(hake.load(result.table(), indices="cpue"))

docs/standardisation.md is the manual.
"""

from hake.standardisation.analysis import standardise
from hake.standardisation.fleet import simulate_fleet
from hake.standardisation.read.logbooks import Logbooks, load_logbooks, write_template
from hake.standardisation.result import Standardisation

__all__ = [
    "Logbooks",
    "Standardisation",
    "load_logbooks",
    "simulate_fleet",
    "standardise",
    "write_template",
]
