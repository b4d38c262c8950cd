"""Surplus-production models: equilibrium, inertia and dynamic fits to catch and indices."""

from hake.production.dynamic import DynamicDraws, DynamicFit
from hake.production.equilibrium import EquilibriumFit
from hake.production.methods import fit
from hake.production.results import Draws, Fit

__all__ = ["Draws", "DynamicDraws", "DynamicFit", "EquilibriumFit", "Fit", "fit"]
