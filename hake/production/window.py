"""The years of a stock that a fit uses."""

from dataclasses import replace
from typing import Any

import numpy as np

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.production.options import Options
from hake.production.stock import Stock


def window(stock: Stock, options: Options) -> Stock:
    """The years that a fit uses: with earlier catches put before them, or early years dropped."""
    if options.early_catches:
        if stock.earlier_catch is None:
            raise InputError(
                f"{stock.name} has no separate earlier catches. Leave out early_catches, and put "
                "them in the catch column with the index left blank."
            )
        catch = np.concatenate([stock.earlier_catch, stock.catch])
        stock = _shifted(stock, catch, -len(stock.earlier_catch))
    if options.first_year is not None:
        within("first_year", options.first_year, stock, stock.years[0], stock.years[-1])
        dropped = options.first_year - stock.years[0]
        stock = _shifted(stock, stock.catch[dropped:], dropped)
    return stock


def _shifted(stock: Stock, catch: Array, dropped: int) -> Stock:
    def moved(values: Array | None) -> Any:
        if values is None:
            return None
        return np.concatenate([np.full(max(-dropped, 0), np.nan), values[max(dropped, 0) :]])

    return replace(
        stock,
        years=np.arange(stock.years[0] + dropped, stock.years[-1] + 1),
        catch=catch,
        indices=tuple(replace(i, values=moved(i.values), se=moved(i.se)) for i in stock.indices),
        fleet_effort=moved(stock.fleet_effort),
        earlier_catch=None,
    )


def within(option: str, year: int | None, stock: Stock, first: int, last: int) -> None:
    if year is None or not first <= year <= last:
        given = "" if year is None else f", not {year}"
        raise InputError(f"{stock.name}: {option} must be a year from {first} to {last}{given}.")


def until(stock: Stock, last_year: int) -> Stock:
    """The stock as it was known at the end of an earlier year."""
    kept = stock.years <= last_year
    indices = tuple(
        replace(i, values=i.values[kept], se=None if i.se is None else i.se[kept], later=())
        for i in stock.indices
    )
    effort = None if stock.fleet_effort is None else stock.fleet_effort[kept]
    cut: dict[str, Any] = {"years": stock.years[kept], "catch": stock.catch[kept]}
    return replace(stock, **cut, indices=indices, fleet_effort=effort)
