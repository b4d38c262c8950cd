"""From whatever a user names to stocks: find the files, and pick their reader."""

import json
import os
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from hake import words
from hake.core.errors import InputError, choose, naming
from hake.production.options import Options
from hake.production.read import aspic, sets
from hake.production.read.builtin import BUILT_IN, description_path
from hake.production.read.columns import select
from hake.production.read.description import (
    Description,
    data_file,
    description_beside,
    read_description,
)
from hake.production.read.options import Reading
from hake.production.read.tabular import Stocks
from hake.production.sheet.request import FOR_ONE_STOCK, Request
from hake.production.stock import Stock
from hake.tables.memo import parsed_once
from hake.tables.text import read_text

StockSource: TypeAlias = str | float | os.PathLike[str] | pd.DataFrame | Stock


def load(source: StockSource, *, name: str | None = None, **options: Any) -> Stock:
    """One stock, from a built-in name such as "1.6", a path or a DataFrame.

    The path is a table, a TOML description, an ASPIC file, a saved stock, or a folder of catches
    and indices or one of its files. `name` renames the stock. The options say how to read a file:
    `stock`, `columns`, `indices`, `drop_indices`, `se_scale`, `missing`, `missing_catch`,
    `decimal`, `delimiter`, `encoding` and `sheet`. docs/input-files.md describes them.
    """
    stocks = load_all(source, **options)
    if len(stocks) > 1:
        file = "DataFrame" if isinstance(source, pd.DataFrame) else Path(str(source)).name
        some = ", ".join(f"'{name}'" for name in list(stocks)[:5]) + ", ..." * (len(stocks) > 5)
        raise InputError(f"{file}: there are {len(stocks)} stocks ({some}). Pick one with --stock.")
    (stock,) = stocks.values()
    if isinstance(stock, InputError):
        raise stock
    return replace(stock, name=name, key="") if name else stock


def load_all(source: StockSource, **options: Any) -> Stocks:
    """Every stock in a source by name, with the options of `load`.

    A fault in one stock's rows is returned in that stock's place, so that it does not stop the
    others. A fault in the file as a whole is raised.
    """
    reading = Reading.of(options)
    if isinstance(source, Stock):
        return _ready(source, reading)
    if isinstance(source, pd.DataFrame):
        return _picked(sets.read_source(source, reading), reading, "DataFrame")
    if not isinstance(source, str | Real | os.PathLike):
        kind = type(source).__name__
        raise InputError(f"A stock is a built-in name, a path or a DataFrame, not a {kind}.")
    is_path = isinstance(source, os.PathLike)
    text = os.fspath(source) if isinstance(source, os.PathLike) else str(source)
    if (key := text.replace(" ", "")) in BUILT_IN and not (is_path and os.path.exists(text)):  # noqa: PTH110
        return {_built_in(key).name: _built_in(key)}
    path = _existing(text)
    if path.suffix.casefold() == ".json":
        return _ready(_saved(path), reading)
    if path.suffix.casefold() == ".toml":
        return _described(None, read_description(path), options)
    return _described(path, description_beside(path), options)


def _described(path: Path | None, description: Description, options: dict[str, Any]) -> Stocks:
    reading = description.reading(options)
    if description.path and (files := description.files()):
        stocks = sets.read_files(description.path.stem, files, reading)
        path = description.path
    else:
        path = path or data_file(description)
        stocks = _read(path, reading)
    shared = len(stocks) > 1 and not (description.stock and reading.stock == description.stock)
    if shared and description.path and Request.of(description.advice).has_amounts:
        raise InputError(f"{description.path.name}: {FOR_ONE_STOCK}")
    stocks = _picked(stocks, reading, path.name)
    described: Stocks = {}
    for name, stock in stocks.items():
        if isinstance(stock, Stock):
            stock = description.applied(stock, alone=len(stocks) == 1 and not options.get("stock"))
        described[stock.name if isinstance(stock, Stock) else name] = stock
    return described


def _read(path: Path, reading: Reading) -> Stocks:
    if path.suffix.casefold() in aspic.SUFFIXES:
        return {path.stem: aspic.read(path, reading)}
    with parsed_once():
        return sets.read_path(path, reading)


def _picked(stocks: Stocks, reading: Reading, file: str) -> Stocks:
    if reading.stock is None:
        return stocks
    with naming(file):
        name = choose("stock", reading.stock, stocks)
    return {name: stocks[name]}


@cache
def _built_in(key: str) -> Stock:
    (stock,) = _described(None, read_description(description_path(key)), {}).values()
    if isinstance(stock, InputError):
        raise stock
    return replace(stock, key=key)


def _ready(stock: Stock, reading: Reading) -> Stocks:
    """A stock that is already read. Only an unchanged built-in one is checked against print."""
    if reading.indices or reading.drop_indices:
        by_name = {index.name: index for index in stock.indices}
        kept = select(list(by_name), reading, stock.name)
        stock = replace(stock, indices=tuple(by_name[name] for name in kept))
    if stock.key and not (stock.key in BUILT_IN and stock == _built_in(stock.key)):
        stock = replace(stock, key="")
    return {stock.name: stock}


def _saved(path: Path) -> Stock:
    text = read_text(path)
    try:
        stored = json.loads(text)
        if "hake_stock" in stored:
            stock = Stock.from_dict(stored)
            Options.of(stock.settings)
            Request.of(stock.advice)
            return stock
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    except (ValueError, TypeError, KeyError, AttributeError):
        pass
    raise InputError(f"{path.name}: this is not a stock saved by Stock.to_dict, or it is damaged.")


def _existing(text: str) -> Path:
    """The path, or a refusal that names the nearest built-in stock or file."""
    path = Path(os.path.expanduser(text))  # noqa: PTH111 (Path.expanduser can raise)
    try:
        if text and path.exists():
            return path
        neighbours = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
    except (OSError, ValueError):
        neighbours = []
    near = get_close_matches(path.name, neighbours, n=1, cutoff=0.8)
    if near or path.suffix[1:2].isalpha() or len(path.parts) > 1:
        hint = f" Did you mean '{path.with_name(near[0])}'?" if near else ""
        raise InputError(f"{text}: there is no such file.{hint}")
    near = [key for key in BUILT_IN if text in key.split("+")]
    near += get_close_matches(text, BUILT_IN, n=1, cutoff=0.4)
    hint = f" Did you mean '{near[0]}'?" if near else ""
    raise InputError(
        f"Unknown stock '{text}'.{hint} Give the path of a file, or a built-in stock: "
        f"{words.listed(BUILT_IN, 'or')}."
    )
