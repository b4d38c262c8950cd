"""The one comparer, and the scorecard of its verdicts."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import pandas as pd

from hake import words
from hake.checks.published import Published
from hake.core.markup import Listing
from hake.core.result import Bullets, Part, Result
from hake.core.serialise import plain

STATUSES = ("match", "erratum", "unreproducible", "mismatch")
# What an agreement rests on, with the heading and the phrase that count it.
BASES = {
    "rounding": ("To rounding", "reproduced to the printed rounding"),
    "tolerance": ("Within tolerance", "within a stated tolerance"),
    "arithmetic": ("Arithmetic", "by arithmetic alone"),
    "input": ("Input", "taken as input"),
}


@dataclass(frozen=True)
class Cell:
    """One printed number beside ours. `printed` is text, which keeps its printed digits.

    basis: `arithmetic` or `input` if the cell is no test of a fit. Otherwise `rounding`, or
        `tolerance` for a cell that has one and is not within the printed rounding.
    """

    source: str
    table: str
    stock: str
    model: str
    quantity: str
    printed: str
    computed: float | None
    status: str
    note: str = ""
    tolerance: str = ""
    corrected: str = ""
    basis: str = ""

    @property
    def difference(self) -> float | None:
        """Ours less the printed value, or less its correction."""
        target = float((self.corrected or self.printed).lstrip("<>"))
        return None if self.computed is None else self.computed - target


def compare(row: Published, computed: float | None) -> Cell:
    """Give a printed value its status. An erratum is checked against its corrected value."""
    value = float(computed) if computed is not None and math.isfinite(computed) else None
    target, se = row.corrected or row.printed, getattr(computed, "se", 0.0)
    if row.status == "unreproducible":
        status = row.status
    elif value is not None and agrees(value, target, row.tolerance, se):
        status = row.status or "match"
    else:
        status = "mismatch"
    rounded = value is not None and agrees(value, target)
    basis = row.basis or ("tolerance" if row.tolerance and not rounded else "rounding")
    place = (row.source, row.table, row.stock, row.model, row.quantity)
    return Cell(*place, row.printed, value, status, row.note, row.tolerance, row.corrected, basis)


def agrees(value: float, printed: str, tolerance: str = "", se: float = 0.0) -> bool:
    """Whether `value` is within the printed rounding, or the largest of the tolerances given."""
    target = Decimal(printed.lstrip("<>"))
    if printed[0] in "<>":
        return value < target if printed[0] == "<" else value > target
    limits = [0.5 * 10.0 ** int(target.as_tuple().exponent)]
    units = {"": 1.0, "%": abs(float(target)) / 100, "se": se}
    for part in tolerance.split():
        terms = re.findall(r"([\d.]+)(%|se|)", part)
        limits.append(sum(float(size) * units[unit] for size, unit in terms))
    return abs(value - float(target)) <= max(limits) * (1 + 1e-9)


@dataclass(frozen=True)
class Skipped:
    """Cells of one paper that this installation cannot compute."""

    source: str
    cells: int
    reason: str

    def __str__(self) -> str:
        count = words.counted(self.cells, "printed value")
        return f"NOT checked: {count} of {self.source}. {self.reason}"


@dataclass(frozen=True, repr=False)
class Scorecard(Result):
    """The cells that were checked. Any that were `skipped` are in no count."""

    cells: tuple[Cell, ...]
    skipped: tuple[Skipped, ...] = ()

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(cell.status for cell in self.cells)
        return {status: found[status] for status in STATUSES}

    @property
    def bases(self) -> dict[str, int]:
        """The matches, by what they rest on."""
        found = Counter(cell.basis for cell in self.cells if cell.status == "match")
        return {basis: found[basis] for basis in BASES}

    @property
    def breakdown(self) -> dict[str, int]:
        """Every cell once, by heading: the matches by basis, and then the other statuses."""
        others = {status.capitalize(): n for status, n in self.counts.items() if status != "match"}
        return {BASES[basis][0]: n for basis, n in self.bases.items()} | others

    def by_source(self) -> pd.DataFrame:
        """The `breakdown` for each paper."""
        rows = [
            {"Source": source}
            | Scorecard(tuple(cell for cell in self.cells if cell.source == source)).breakdown
            for source in dict.fromkeys(cell.source for cell in self.cells)
        ]
        return pd.DataFrame(rows)

    @property
    def passed(self) -> bool:
        return self.counts["mismatch"] == 0

    def by_table(self) -> pd.DataFrame:
        """The four counts for each published table."""
        tables: dict[tuple[str, str], Counter[str]] = {}
        for cell in self.cells:
            tables.setdefault((cell.source, cell.table), Counter())[cell.status] += 1
        rows = [(*key, *(found[status] for status in STATUSES)) for key, found in tables.items()]
        return pd.DataFrame(rows, columns=["Source", "Table", *map(str.capitalize, STATUSES)])

    def verdict(self) -> str:
        match, erratum, unreproducible, mismatch = self.counts.values()
        parts = words.listed(f"{n} {BASES[basis][1]}" for basis, n in self.bases.items() if n)
        return (
            f"{words.counted(len(self.cells), 'printed value')} checked: {match} matching"
            f"{f' ({parts})' if parts else ''}, "
            f"{words.counted(erratum, 'erratum', 'errata')}, {unreproducible} unreproducible and "
            f"{words.counted(mismatch, 'mismatch', 'mismatches')}."
        ) + "".join(f" {part}" for part in self.skipped)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake check`, where `printed` is a number and `printed_text` its digits."""
        cells = [
            plain(cell)
            | {"printed": float(cell.printed.lstrip("<>")), "printed_text": cell.printed}
            | {"difference": cell.difference}
            for cell in self.cells
        ]
        return {
            "counts": self.counts,
            "bases": self.bases,
            "skipped": plain(self.skipped),
            "cells": cells,
        }

    def _label(self) -> str:
        return f"Scorecard: {self.verdict()}"

    def _parts(self) -> list[Part]:
        mismatches = [_mismatch(cell) for cell in self.cells if cell.status == "mismatch"]
        tables = Listing("By paper", self.by_source()), Listing("By table", self.by_table())
        return [*tables, Bullets("", mismatches), self.verdict()]


def _mismatch(cell: Cell) -> str:
    place = filter(None, [cell.source, cell.table, cell.stock, cell.model, cell.quantity])
    ours = "nothing" if cell.computed is None else f"{cell.computed:.6g}"
    return f"Mismatch: {', '.join(place)}: printed {cell.printed}, computed {ours}."
