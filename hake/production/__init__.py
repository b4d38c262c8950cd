"""Surplus-production models: equilibrium, inertia, dynamic and state-space fits."""

from hake.production.dynamic import DynamicDraws, DynamicFit
from hake.production.dynamic.profiles import profile
from hake.production.equilibrium import EquilibriumFit
from hake.production.methods import fit
from hake.production.peels import peel
from hake.production.results import Draws, Fit
from hake.production.sheet.assessment import advice_sheet
from hake.production.simple import simple_case
from hake.production.state_space.fit import StateSpaceFit

__all__ = [
    "Draws",
    "DynamicDraws",
    "DynamicFit",
    "EquilibriumFit",
    "Fit",
    "StateSpaceFit",
    "advice_sheet",
    "fit",
    "peel",
    "profile",
    "simple_case",
]
