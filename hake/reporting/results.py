"""What a report found, in the forms that are saved: results.json, results.csv, an index entry."""

import posixpath
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from hake.checks import Cell, Scorecard
from hake.core.serialise import plain, to_csv, to_json
from hake.production.sheet.request import Request
from hake.reporting import fingerprint
from hake.reporting.planning.jobs import Job
from hake.summary import Summary

if TYPE_CHECKING:
    from hake.reporting.kernels.executed import Executed

FORMAT = 1
RESULTS = "results.json"
AS_READ = "Catches and indices as read"
_PLACE = ("source", "table", "stock", "model", "quantity")
_versions = cache(fingerprint.versions)


@dataclass(frozen=True)
class Findings:
    """`assessed` is the reply of `hake.reporting.kernels.inside.assess`, which only a stock has."""

    job: Job
    code: str
    assessed: Mapping[str, Any]
    executed: "tuple[Executed, ...]" = ()

    @property
    def chapters(self) -> "list[Executed]":
        return [each for each in self.executed if not each.needs]

    @property
    def left_out(self) -> "list[Executed]":
        return [each for each in self.executed if each.needs]

    @cached_property
    def summary(self) -> dict[str, Any]:
        shown = (data["summary"] for each in self.chapters for data in each.emitted("summary"))
        blank = plain(Summary("No summary", "These chapters give no summary of their own."))
        if self.left_out and not self.chapters:
            why = " ".join(dict.fromkeys(each.needs for each in self.left_out))
            blank = plain(Summary("Not run", "Nothing was computed or checked.", withheld=why))
        return self.assessed.get("summary") or next(shown, blank)

    @cached_property
    def cells(self) -> list[dict[str, Any]]:
        """The checks against print that the chapters showed, without their notes."""
        kept = (*_PLACE, "printed", "computed", "status", "basis")
        return distinct(
            {key: cell[key] for key in kept}
            for each in self.chapters
            for data in each.emitted("checks")
            for cell in data["cells"]
        )

    @cached_property
    def document(self) -> dict[str, Any]:
        """results.json. It holds no time and no path, so equal runs give equal files."""
        job, subject = self.job, self.job.subject
        recorded = {
            each.chapter.name: {
                k: v for data in each.emitted("results") for k, v in data["results"].items()
            }
            for each in self.chapters
        }
        return {
            **self.assessed.get("results", {}),
            "format": FORMAT,
            "report": {
                "id": job.identity,
                "kind": subject.kind,
                "name": subject.name,
                "model": job.model,
                "variant": job.variant,
                **({"method": job.method} if job.method else {}),
            },
            "summary": self.summary,
            "data": subject.stock.to_dict() if subject.stock else None,
            "settings": dict(job.settings),
            "chapters": {name: results for name, results in recorded.items() if results},
            "left_out": {each.chapter.name: each.needs for each in self.left_out},
            "checks": scorecard(self.cells).counts,
            "provenance": {
                "inputs": self._inputs(),
                "notebooks": {chapter.file: chapter.checksum for chapter in job.chapters},
                "code": self.code,
                "versions": _versions(),
            },
        }

    def _inputs(self) -> dict[str, str]:
        subject = self.job.subject
        if subject.stock:
            notes = {notes.name: notes.checksum for notes in [self.job.notes] if notes}
            return {AS_READ: subject.stock.checksum, **notes}
        folder = posixpath.commonpath([posixpath.dirname(name) for name in subject.inputs] or [""])
        return {name.removeprefix(f"{folder}/"): sha for name, sha in subject.checksums.items()}

    @cached_property
    def row(self) -> dict[str, Any]:
        """A stock's headline results; for another report, every single value that it recorded."""
        return dict(self.assessed.get("row") or scalars(self.document["chapters"]))

    def files(self) -> dict[str, bytes]:
        return {
            RESULTS: to_json(self.document).encode(),
            "results.csv": csv_bytes(to_csv(list(self.row), [list(self.row.values())])),
        }

    def entry(self) -> dict[str, Any]:
        return {"summary": self.summary, "row": self.assessed.get("row", {}), "cells": self.cells}


def csv_bytes(text: str) -> bytes:
    """Excel needs a byte-order mark to read UTF-8, and plain ASCII is better without one."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def settings_in_force(document: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting of a saved result, whether it was given or is a default."""
    settings = dict(document["settings"])
    options = settings.pop("options", {}) | document.get("options", {})
    if "advice" in settings:  # a sheet's, over those in its stock's description
        ours, own = settings["advice"], document["data"].get("advice", {})
        settings["advice"] = plain(Request.given(own, ours))
    found = scalars(settings | options, lists=True)
    return {name: value for name, value in found if value is not None}


def scalars(
    nested: Mapping[str, Any], prefix: str = "", *, lists: bool = False
) -> Iterator[tuple[str, Any]]:
    """The single values in nested tables, under dotted names. Lists count only if asked."""
    for key, value in nested.items():
        if isinstance(value, Mapping):
            yield from scalars(value, f"{prefix}{key}.", lists=lists)
        elif lists or not isinstance(value, list):
            yield f"{prefix}{key}", value


def distinct(cells: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each printed cell once, however many chapters show it. A mismatch is never hidden."""
    found: dict[tuple[str, ...], dict[str, Any]] = {}
    for cell in cells:
        place = tuple(cell[key] for key in _PLACE)
        if place not in found or cell["status"] == "mismatch":
            found[place] = cell
    return list(found.values())


def scorecard(cells: Iterable[Mapping[str, Any]]) -> Scorecard:
    return Scorecard(tuple(Cell(**cell) for cell in cells))
