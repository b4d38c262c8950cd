"""Figures. Each function takes results and returns a matplotlib Figure in the one style."""
