"""Logbooks and strata. docs/standardisation.md gives their columns."""
