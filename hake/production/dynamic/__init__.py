"""The Butterworth-Andrew fit (Andrew 1986, chapter 5): observation error, and no process error."""

from hake.production.dynamic.fit import DynamicDraws, DynamicFit, fit_dynamic, in_effort_terms

__all__ = ["DynamicDraws", "DynamicFit", "fit_dynamic", "in_effort_terms"]
