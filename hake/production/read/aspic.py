"""A stock from an ASPIC input file, with the settings that mean the same here."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hake import words
from hake.core.errors import InputError, naming
from hake.production.options import FREE, Options
from hake.production.read.aspic_syntax import MODELS, TYPES, Run, Series, parse
from hake.production.read.assembly import Rows, assemble
from hake.production.read.columns import select
from hake.production.read.options import Reading
from hake.production.stock import Index, Stock
from hake.tables.text import read_text

SUFFIXES = (".inp", ".a7inp")


def read(path: Path, reading: Reading) -> Stock:
    text = read_text(path, encoding=reading.encoding)
    run = parse(path.name, text, zero_is_missing="0" in reading.missing)
    titles = [series.title for series in run.series]
    names = [
        title if title and titles.count(title) == 1 else f"{title or 'Series'} {number}"
        for number, title in enumerate(titles, start=1)
    ]
    every = dict(zip(names, run.series, strict=True))
    weights = dict(zip(names, run.weights, strict=True))
    kept = select(names, reading, path.name)
    if not reading.indices:
        kept = [name for name in kept if weights[name] > 0] or kept
    # A series of catches alone has no say in when the indices are taken, or in their weights.
    kept = [name for name in kept if np.isfinite(every[name].values).sum() > 0] or kept
    indices, warnings = _indices({name: every[name] for name in kept})
    stock = assemble(path.stem, _rows(path.name, run.series, reading), indices, reading)
    timing = stock.settings.get("index_timing", "mid")
    if len(fleets := [name for name in names if every[name].catch is not None]) > 1:
        warnings.append(f"The catch is the sum of {words.listed(map(repr, fleets))}, as in ASPIC.")
    if len({weights[name] for name in kept}) > 1:
        warnings.append("ASPIC's unequal weights are not used: each index's variance is estimated.")
    if fixed := _fixed(run):
        warnings.append(f"The ASPIC file fixes {words.listed(fixed)}, which this fit estimates.")
    return replace(
        stock,
        source=path.name,
        settings=_settings(path.name, run, timing),
        notes=(*_series_notes(run, every, kept), *_settings_notes(run, timing), *stock.notes),
        warnings=(*warnings, *stock.warnings),
    )


def _settings(name: str, run: Run, timing: str) -> dict[str, Any]:
    start = FREE if run.estimated[0] else run.start
    settings = {"model": MODELS[run.shape], "index_timing": timing, "initial_depletion": start}
    with naming(f"{name}, line {run.start_line}"):
        Options.of(settings)
    return settings


def _fixed(run: Run) -> list[str]:
    """The parameters that ASPIC would hold. A biomass series always has its q held at 1."""
    pairs = zip(run.estimated[3:], run.series, strict=True)
    flags = [*run.estimated[1:3], all(flag or series.kind[0] == "B" for flag, series in pairs)]
    return [name for name, flag in zip(("MSY", run.rate, "q"), flags, strict=True) if not flag]


def _series_notes(run: Run, every: dict[str, Series], kept: list[str]) -> list[str]:
    described = words.listed(f"'{name}' ({s.kind}: {TYPES[s.kind]})" for name, s in every.items())
    return [
        f"Read as an ASPIC input file titled '{run.title}', with {described}.",
        "A negative value is missing, as in ASPIC.",
        *(f"'{name}' is not used as an index." for name in every if name not in kept),
    ]


def _settings_notes(run: Run, timing: str) -> list[str]:
    start = "estimated" if run.estimated[0] else f"fixed at {run.start:g}"
    return [
        f"ASPIC settings carried over: the {run.shape} model (as {MODELS[run.shape]}), B1/K "
        f"{start}, and indices at the {'middle' if timing == 'mid' else 'start'} of the year.",
        f"ASPIC settings not used: the run type ({run.mode}), the conditioning and objective "
        f"({run.method}), the bounds, priors and starting guesses, the flags that fix MSY, "
        f"{run.rate} or q, the "
        "series' weights (but zero drops an index), the penalty on B1 > K, the maximum F, any "
        "limits on the shape, the search and convergence controls, the bootstrap trials, the "
        "verbosity and the seed.",
        "ASPIC's model runs in continuous time and this one in yearly steps, so the estimates "
        "will differ somewhat.",
    ]


def _rows(name: str, every: list[Series], reading: Reading) -> Rows:
    fleets = [series for series in every if series.catch is not None]
    if not fleets:
        raise InputError(f"{name}: no series has catches. One must be of type CC or CE.")
    for series in every:
        if not np.array_equal(series.years, fleets[0].years):
            raise InputError(
                f"{name}, line {series.lines[0]}: every series must have the same years."
            )
    catches = np.array([series.catch for series in fleets])
    total = catches.sum(axis=0)
    if reading.missing_catch == "zero":
        total = np.where(np.isnan(catches).all(axis=0), np.nan, np.nansum(catches, axis=0))

    def error(cause: str, row: int | None) -> InputError:
        if row is None:
            return InputError(f"{name}: {cause}")
        return InputError(
            f"{name}, line {fleets[np.isnan(catches[:, row]).argmax()].lines[row]}: {cause}"
        )

    return Rows(fleets[0].years, total, error)


def _indices(used: dict[str, Series]) -> tuple[list[Index], list[str]]:
    """The end of a year is the start of the next, to which it moves if that gives one timing."""
    moves = all(s.kind[1] in "02" or np.isfinite(s.values).sum() < 2 for s in used.values())
    indices, warnings = [], []
    for name, series in used.items():
        se = None if series.cv is None else np.sqrt(np.log1p(series.cv**2))
        index = Index(name, series.values, se, timing={"0": 0.0, "2": 1.0}.get(series.kind[1]))
        if moves and index.timing == 1:
            last = (series.years[-1] + 1, series.values[-1], None if se is None else se[-1])
            values = np.append(np.nan, series.values[:-1])
            se = None if se is None else np.append(np.nan, se[:-1])
            index = Index(name, values, se, timing=0, later=(last,) if last[1] > 0 else ())
            warnings.append(
                f"'{name}' is taken at the end of each year, so it is moved to the start of the "
                "next."
            )
        if series.kind[0] == "B":
            warnings.append(
                f"ASPIC takes '{name}' as absolute biomass. Here it is a relative index."
            )
        indices.append(index)
    return indices, warnings
