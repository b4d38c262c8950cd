"""What `hake.report` returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hake import words
from hake.summary import Summary


@dataclass(frozen=True)
class Report:
    """One report of a run. A failed one has a `problem`, and no page, results or summary.

    page: the HTML file; None in results-only mode.
    results: its results.json.
    mismatches: how many of its checks against print failed.
    """

    name: str
    model: str
    variant: str
    state: Literal["built", "unchanged", "failed"]
    page: Path | None = None
    results: Path | None = None
    summary: Summary | None = None
    mismatches: int = 0
    problem: str = ""

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.name, self.model, self.variant]))


@dataclass(frozen=True, repr=False)
class Run:
    """The reports that one call asked for, and the index of their folder."""

    index: Path
    reports: tuple[Report, ...]

    @property
    def passed(self) -> bool:
        """No report failed and no check mismatched. Withheld advice is not a failure."""
        return not any(report.problem or report.mismatches for report in self.reports)

    def verdict(self) -> str:
        states = [report.state for report in self.reports]
        found = [f"{states.count(s)} {s}" for s in ("built", "unchanged", "failed") if s in states]
        return f"{words.counted(len(states), 'report')}: {words.listed(found)}."

    def __repr__(self) -> str:
        return f"<Run: {self.verdict()}>"

    def _repr_html_(self) -> str:
        import pandas as pd

        from hake.core.markup import literal, table_html

        rows = [
            (r.label, r.state, r.summary.status if r.summary else r.problem) for r in self.reports
        ]
        frame = pd.DataFrame(rows, columns=["Report", "State", "Status"])
        return f"<p>{literal(self.verdict())}</p>{table_html(frame)}"
