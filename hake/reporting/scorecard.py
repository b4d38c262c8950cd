"""The checks against print that chapters showed, counted for a report or for the index."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from hake.reporting.results import counts


def scorecard(cells: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The four counts in all, by paper and by table, and the cells that mismatch."""
    papers: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for cell in cells:
        papers[cell["source"]][cell["table"]].append(cell)
    return {
        "total": len(cells),
        "counts": counts(cells),
        "papers": [
            {
                "source": source,
                "counts": counts(cell for table in tables.values() for cell in table),
                "tables": {name: counts(table) for name, table in tables.items()},
            }
            for source, tables in sorted(papers.items())
        ],
        "mismatches": [cell for cell in cells if cell["status"] == "mismatch"],
    }
