"""The one comparer, and the scorecard of its verdicts."""

import math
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


@dataclass(frozen=True)
class Cell:
    """One printed number beside ours. `printed` is text, which keeps its printed digits."""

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


def compare(row: Published, computed: float | None) -> Cell:
    """Give a printed value its status. An erratum is checked against its corrected value."""
    value = float(computed) if computed is not None and math.isfinite(computed) else None
    if row.status == "unreproducible":
        status = row.status
    elif value is not None and agrees(value, row.corrected or row.printed, row.tolerance):
        status = row.status or "match"
    else:
        status = "mismatch"
    place = (row.source, row.table, row.stock, row.model, row.quantity)
    return Cell(*place, row.printed, value, status, row.note, row.tolerance, row.corrected)


def agrees(value: float, printed: str, tolerance: str = "") -> bool:
    """Whether `value` is within the printed rounding, or the largest of the tolerances given."""
    target = Decimal(printed.lstrip("<>"))
    if printed[0] in "<>":
        return value < target if printed[0] == "<" else value > target
    limits = [0.5 * 10.0 ** int(target.as_tuple().exponent)]
    for part in tolerance.split():
        scale = abs(float(target)) / 100 if part.endswith("%") else 1
        limits.append(float(part.rstrip("%")) * scale)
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
        return (
            f"{words.counted(len(self.cells), 'printed value')} checked: {match} matching, "
            f"{words.counted(erratum, 'erratum', 'errata')}, {unreproducible} unreproducible and "
            f"{words.counted(mismatch, 'mismatch', 'mismatches')}."
        ) + "".join(f" {part}" for part in self.skipped)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake check`, where `printed` is a number and `printed_text` its digits."""
        cells = [
            plain(cell)
            | {"printed": float(cell.printed.lstrip("<>")), "printed_text": cell.printed}
            for cell in self.cells
        ]
        return {"counts": self.counts, "skipped": plain(self.skipped), "cells": cells}

    def _label(self) -> str:
        return f"Scorecard: {self.verdict()}"

    def _parts(self) -> list[Part]:
        mismatches = [_mismatch(cell) for cell in self.cells if cell.status == "mismatch"]
        return [Listing("", self.by_table()), Bullets("", mismatches), self.verdict()]


def _mismatch(cell: Cell) -> str:
    place = filter(None, [cell.source, cell.table, cell.stock, cell.model, cell.quantity])
    ours = "nothing" if cell.computed is None else f"{cell.computed:.6g}"
    return f"Mismatch: {', '.join(place)}: printed {cell.printed}, computed {ours}."
