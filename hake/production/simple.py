"""The plainest dynamic fit to a stock, which the chapters rebuild in a few lines of code."""

from dataclasses import replace

import numpy as np

from hake.production.dynamic import DynamicFit
from hake.production.methods import fit
from hake.production.read.loader import load
from hake.production.stock import Index, Stock

# Enough to refit without the last five years.
FEWEST_VALUES = 10
STAND_IN = "1.6"


def simple_case(stock: Stock) -> DynamicFit:
    """Schaefer's curve on the longest index, with square-root residuals and no other option.

    It is for teaching, never for advice: where the data do not determine it, it is the fit to
    Division 1.6 instead. The result's `stock.notes` say which it is.
    """
    fished = (
        Index(index.name, np.where(stock.catch > 0, index.values, np.nan), unit=index.unit)
        for index in stock.indices
    )
    index = max(fished, key=_count)
    note = (
        f"The model code runs on the simple case: Schaefer's curve, one index ({index.name}), "
        "square-root residuals and no other option."
    )
    if _count(index) >= FEWEST_VALUES and not (found := _fit(stock, index, note)).withheld:
        return found
    other = load(STAND_IN)
    note = (
        "These data do not determine the simple case, of Schaefer's curve with one index and no "
        f"options. So the model code runs on another stock: {other.name}."
    )
    return _fit(other, other.indices[0], note)


def _count(index: Index) -> int:
    return int(np.isfinite(index.values).sum())


def _fit(stock: Stock, index: Index, note: str) -> DynamicFit:
    return fit(replace(stock, indices=(index,), notes=(note,), settings={"likelihood": "sqrt"}))
