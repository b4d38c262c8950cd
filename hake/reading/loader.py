"""From whatever a user names to stocks: find the files, and pick the reader."""

import json
from dataclasses import replace
from functools import cache
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from hake import words
from hake.errors import InputError, choose
from hake.reading.builtin import BUILT_IN, description_path
from hake.reading.description import Description, read_description
from hake.reading.series import read_stocks
from hake.reading.settings import Reading
from hake.reading.text import read_text
from hake.stock import Stock

StockSource = str | float | PathLike[str] | pd.DataFrame | Stock
Stocks = dict[str, Stock | InputError]


def load(source: StockSource, **options: Any) -> Stock:
    (stock,) = load_all(source, **options).values()
    if isinstance(stock, InputError):
        raise stock
    return stock


def load_all(source: StockSource, **options: Any) -> Stocks:
    if isinstance(source, Stock):
        return {source.name: source}
    if isinstance(source, pd.DataFrame):
        return read_stocks(source, Reading.of(options))
    if str(source) in BUILT_IN:
        d = read_description(description_path(str(source)))
        (s,) = read_stocks(d.path.parent / d.data, Reading.of(d.reading)).values()
        s = replace(d.applied(s, alone=True), key=str(source))
        return {s.name: s}
    if str(source).endswith(".json"):
        s = Stock.from_dict(json.loads(read_text(source)))
        return {s.name: s}
    return read_stocks(source, Reading.of(options))
