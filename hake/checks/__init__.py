"""Checks against print: published values, our values, and the one comparer.

`data/published/<source>/<chapter>.csv` holds a chapter's printed values. The module of the same
name in `hake.checks.chapters` computes ours, and never sees the printed ones.
"""

from collections import Counter
from importlib import import_module
from itertools import groupby

from hake.checks.comparer import Cell, Scorecard, Skipped, compare
from hake.checks.published import SOURCES, read_published
from hake.core.errors import FitError, NotApplicable, choose

__all__ = ["SOURCES", "Cell", "Scorecard", "check"]


def check(
    source: str | None = None,
    *,
    chapter: str | None = None,
    stock: str | None = None,
    model: str | None = None,
) -> Scorecard:
    """Recompute the papers' printed results from their data, and compare.

    Each argument narrows the cells. Cells that belong to no one stock or model are always kept.
    The papers' own settings and a fixed seed are used, whatever a report was run with.
    """
    rows = read_published([choose("source", source, SOURCES)] if source else SOURCES, chapter)
    rows = [
        row
        for row in rows
        if (stock is None or row.stock in ("", stock))
        and (model is None or row.model in ("", model))
    ]
    cells, skipped = {}, Counter[tuple[str, str]]()
    ordered = sorted(rows, key=lambda row: row.case)
    for (name, case_stock, case_model), group in groupby(ordered, key=lambda row: row.case):
        module = import_module(f"hake.checks.chapters.{name.replace('-', '_')}")
        try:
            values = module.computed(case_stock, case_model)
        except FitError:
            values = {}  # every cell of the case then shows as a mismatch
        except NotApplicable as lack:
            skipped.update((row.source, str(lack)) for row in group)
            continue
        cells.update({row: compare(row, values.get((row.table, row.quantity))) for row in group})
    left = (Skipped(paper, count, why) for (paper, why), count in skipped.items())
    return Scorecard(tuple(cells[row] for row in rows if row in cells), tuple(left))
