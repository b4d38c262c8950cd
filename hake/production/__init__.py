"""Surplus-production models: equilibrium, inertia and dynamic fits to catch and indices."""

from hake.production.dynamic import DynamicDraws, DynamicFit
from hake.production.dynamic.profiles import profile
from hake.production.equilibrium import EquilibriumFit
from hake.production.methods import fit
from hake.production.peels import peel
from hake.production.results import Draws, Fit
from hake.production.simple import simple_case

__all__ = [
    "Draws",
    "DynamicDraws",
    "DynamicFit",
    "EquilibriumFit",
    "Fit",
    "fit",
    "peel",
    "profile",
    "simple_case",
]
