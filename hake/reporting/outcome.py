"""What `hake.report` returns."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from hake import words
from hake.core.markup import Listing, list_html
from hake.core.result import Bullets, Part, Result
from hake.core.serialise import plain
from hake.summary import Summary

# The most reports that are described in full, that are listed, and whose failures are given.
_IN_FULL, _LISTED, _FAILURES = 4, 24, 10


@dataclass(frozen=True)
class Report:
    """One report of a run. A failed one has a `problem`, and no page, results or summary.

    page: the HTML file; None in results-only mode.
    results: its results.json.
    mismatches: how many of its checks against print failed.
    method: empty for the default method.
    word: its Word document, if it has one.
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
    method: str = ""
    word: Path | None = None

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.name, self.model, self.method, self.variant]))


@dataclass(frozen=True, repr=False)
class Run(Result):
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

    def failures(self) -> tuple[str, ...]:
        """A sentence on each of the first reports that failed."""
        lines = []
        for report in (report for report in self.reports if report.problem or report.mismatches):
            mismatches = words.counted(report.mismatches, "mismatch", "mismatches")
            lines.append(f"{report.label}: {report.problem or f'{mismatches} against print.'}")
        if len(lines) > _FAILURES:
            lines[_FAILURES:] = [f"{len(lines) - _FAILURES} more. The index gives every reason."]
        return tuple(f"Failed: {line}" for line in lines)

    def to_dict(self) -> dict[str, Any]:
        return plain(self)

    def _label(self) -> str:
        return f"Run: {self.verdict()}"

    def _parts(self) -> Iterator[Part]:
        """About a screenful, however many reports there are. Withheld advice comes first."""
        found = [(report, report.summary) for report in self.reports if report.summary]
        found.sort(key=lambda pair: not pair[1].withheld)
        if len(found) > _LISTED:
            yield from _tally(found)
        elif len(found) > _IN_FULL:
            yield Bullets("", [_in_brief(*pair) for pair in found])
        else:
            yield from (_in_full(*pair) for pair in found)
        yield f"{self.verdict()} Open {self.index}"

    def _repr_html_(self) -> str:
        """The command gives the failures apart, on standard error."""
        return list_html(self.failures()) + super()._repr_html_()


def _in_brief(report: Report, summary: Summary) -> str:
    warned = f" ({words.counted(len(summary.warnings), 'warning')})" if summary.warnings else ""
    return f"{report.label}: {summary.withheld or f'{summary.status}{warned}.'}"


def _in_full(report: Report, summary: Summary) -> Bullets:
    lines = [] if summary.withheld else [summary.headline]
    lines += [f"Warning: {warning}" for warning in summary.warnings]
    title = f"{report.label}: {summary.withheld or f'{summary.status}.'}"
    return Bullets(
        title, [*lines, *map(str, filter(None, [report.page or report.results, report.word]))]
    )


def _tally(found: list[tuple[Report, Summary]]) -> Iterator[Part]:
    if withheld := [report.label for report, summary in found if summary.withheld]:
        more = f"; and {len(withheld) - 5} more" if len(withheld) > 5 else ""
        yield (
            f"Advice is withheld in {words.counted(len(withheld), 'report')}: "
            f"{'; '.join(withheld[:5])}{more}. The index gives the reasons."
        )
    statuses = Counter(summary.status for _, summary in found)
    warned = Counter(summary.status for _, summary in found if summary.warnings)
    rows = [(status, count, warned[status]) for status, count in statuses.most_common()]
    yield Listing("", pd.DataFrame(rows, columns=["Status", "Reports", "With warnings"]))
