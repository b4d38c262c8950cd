"""`hake.compare`: what changed between two runs, on one page."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from hake import words
from hake.core.errors import InputError
from hake.core.markup import table_html
from hake.core.result import Bullets, Part, Result
from hake.core.serialise import plain, to_csv
from hake.reporting.comparing.changes import SECTIONS, Change, changes
from hake.reporting.comparing.saved import Saved, pair, read_run
from hake.reporting.names import setting
from hake.reporting.pages.templating import download, render
from hake.reporting.results import csv_bytes
from hake.reporting.storage.replacing import about, replace_files, sealed, vouched
from hake.tables.text import legible

# A batch of hundreds gets figures for its first changed reports only, to keep the page light.
_FIGURES = 24
_HEADLINES = ("The report", "Status", "Advised catch")


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The page that was written, what it lists, and the reports that only one run has."""

    page: Path
    compared: tuple[str, ...]
    changes: tuple[Change, ...]
    only_old: tuple[str, ...]
    only_new: tuple[str, ...]

    def verdict(self) -> str:
        changed = len({change.report for change in self.changes})
        text = (
            f"{words.counted(len(self.compared), 'report')} compared: {changed or 'none'} changed."
        )
        for labels, run in ((self.only_old, "old"), (self.only_new, "new")):
            if labels:
                text += f" Only the {run} run has {words.counted(len(labels), 'other')}."
        return text

    def to_dict(self) -> dict[str, Any]:
        return plain(self)

    def _label(self) -> str:
        return f"Comparison: {self.verdict()}"

    def _parts(self) -> Iterator[Part]:
        lines = []
        for change in self.changes:
            if change.section == "advice" and change.item.startswith(_HEADLINES):
                before, after, relative = shown(change)
                size = f" ({relative})" if relative else ""
                lines.append(
                    f"{change.report}: {change.item} was {before} and is now {after}{size}."
                )
        yield Bullets("", lines)
        yield f"{self.verdict()} Open {self.page}"

    def _repr_html_(self) -> str:
        """A notebook has room for every change."""
        rows = [(c.report, c.section, c.item, *shown(c)) for c in self.changes]
        frame = pd.DataFrame(rows, columns=["Report", "Section", "Item", "Old", "New", "Change"])
        return super()._repr_html_() + (table_html(frame) if rows else "")


def compare(
    old: str | os.PathLike[str],
    new: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] = "comparison.html",
) -> Comparison:
    """Write a page on what changed in the data, the settings, the estimates and the advice.

    `old` and `new` are each a folder that `hake.report` wrote, or one report in such a folder.
    """
    paths = Path(old), Path(new)
    pairs, only_old, only_new = pair(*map(read_run, paths))
    if not pairs:
        raise InputError(
            f"{old} and {new} have no report in common. To compare two reports of one kind "
            "under different names, give the path of each."
        )
    try:
        found = [changes(before, after) for before, after in pairs]
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"The saved results in {old} or {new} are damaged.") from None
    comparison = Comparison(
        Path(out) if Path(out).suffix in (".html", ".htm") else Path(out, "comparison.html"),
        tuple(after.label for _, after in pairs),
        tuple(change for some in found for change in some),
        tuple(saved.label for saved in only_old),
        tuple(saved.label for saved in only_new),
    )
    drawn = [i for i, some in enumerate(found) if any(c.section == "estimates" for c in some)]
    names = [path.resolve().name for path in paths]
    if names[0] == names[1]:
        names = ["/".join(path.resolve().parts[-2:]) for path in paths]
    table = to_csv([field.name for field in fields(Change)], map(astuple, comparison.changes))
    page = render(
        "comparison.html",
        comparison=comparison,
        names=[legible(name) for name in names],
        pairs=[_pair(*pairs[i], some, i in drawn[:_FIGURES]) for i, some in enumerate(found)],
        shown=shown,
        table=download(csv_bytes(table), "changes.csv", "all the changes"),
    )
    _write(comparison.page, page)
    return comparison


def shown(change: Change) -> tuple[str, str, str]:
    """The old value, the new and the change as text, with enough digits to tell them apart."""
    values = change.old, change.new
    texts = [words.MISSING if value is None else setting(value) for value in values]
    if change.section != "settings":
        for digits in range(6 if change.section == "data" else 3, 13):
            texts = [
                _number(value, digits, change.section) if isinstance(value, float) else text
                for value, text in zip(values, texts, strict=True)
            ]
            if texts[0] != texts[1]:
                break
    relative = "" if change.relative is None else words.percent(change.relative, 1, signed=True)
    return texts[0], texts[1], relative


def _number(value: float, digits: int, section: str) -> str:
    text = words.number(value, digits)
    return (
        text.rstrip("0").rstrip(".")
        if section == "data" and "." in text and "e" not in text
        else text
    )


def _pair(old: Saved, new: Saved, found: list[Change], drawn: bool) -> dict[str, Any]:
    return {
        "label": new.label,
        "old": old,
        "new": new,
        "changed": bool(found),
        "sections": {name: [c for c in found if c.section == name] for name in SECTIONS},
        "advised": next((c for c in found if c.item.startswith("Advised catch")), None),
        "figure": _figure(old, new) if drawn else "",
    }


def _figure(old: Saved, new: Saved) -> str:
    from hake.figures.runs import two_runs
    from hake.show.outputs import figure_html

    series = old.document.get("series"), new.document.get("series")
    return Markup(figure_html(*two_runs(series[0], series[1]))) if series[0] and series[1] else ""


def _write(path: Path, page: str) -> None:
    try:
        with about(str(path)):
            if path.exists() and b'<body class="wide comparison">' not in path.read_bytes():
                raise InputError(
                    f"{path} is not a comparison, so it is kept. Choose another --out."
                )
            path.parent.mkdir(parents=True, exist_ok=True)
            staging = Path(tempfile.mkdtemp(prefix=".hake-", dir=path.parent))
        content = {path.name: sealed(page.encode("utf-8", "replace"))}
        replace_files(path.parent, staging, content, lambda _: bool(vouched(path)))
    except OSError as error:
        raise InputError(f"{error.strerror}.") from None
