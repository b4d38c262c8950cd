"""Management procedures: rules that turn indices into a TAC, and their simulation testing.

    advice = tac("lobster-2010", "cpue.csv", year=2007, previous_tac=382)
    result = simulate(LobsterRule(delta=-0.02), lobster_model("4"), simulations=1000, seed=1)

docs/procedures.md is the manual.
"""

from hake.procedures.advice import Advice
from hake.procedures.catalogue import (
    LOBSTER_CASES,
    joint_model,
    lobster_model,
    production_model,
    reference_set,
)
from hake.procedures.data import Data
from hake.procedures.models.base import Fishery, OperatingModel, Outcome, Past
from hake.procedures.results import Simulation, at_equal_catch, side_by_side
from hake.procedures.rules import HakeRule, LobsterRule, tac
from hake.procedures.rules.simple import ConstantCatch
from hake.procedures.trials import make_rule, simulate
from hake.procedures.tuning import Tuning, tune

__all__ = [
    "LOBSTER_CASES",
    "Advice",
    "ConstantCatch",
    "Data",
    "Fishery",
    "HakeRule",
    "LobsterRule",
    "OperatingModel",
    "Outcome",
    "Past",
    "Simulation",
    "Tuning",
    "at_equal_catch",
    "joint_model",
    "lobster_model",
    "make_rule",
    "production_model",
    "reference_set",
    "side_by_side",
    "simulate",
    "tac",
    "tune",
]
