"""The folder's index.html and results.csv, which cover every report in it, from any run."""

import re
from collections import Counter
from typing import Any
from urllib.parse import quote

from hake.core.serialise import to_csv
from hake.production.read.builtin import BUILT_IN
from hake.reporting.names import model_name
from hake.reporting.pages.templating import render
from hake.reporting.planning.kinds import KINDS, OF_STOCKS, SHEET
from hake.reporting.results import csv_bytes, distinct, scorecard
from hake.reporting.storage.folder import NOT_REACHED, Folder
from hake.reporting.storage.records import Record


def write_index(folder: Folder) -> None:
    records = sorted(folder.records.values(), key=_order)
    labels = Counter((record.name, _model(record)) for record in records)
    rows = [_row(record, labels[record.name, _model(record)] > 1) for record in records]
    cells = distinct(c for record in records if not record.problem for c in record.entry["cells"])
    page = render(
        "index.html",
        stocks=[row for row in rows if row["kind"] in OF_STOCKS],
        others=[row for row in rows if row["kind"] not in OF_STOCKS],
        rows=rows,
        kinds=KINDS,
        card=scorecard(cells),
        built=max((record.built for record in records), default=""),
    )
    folder.write_index(page.encode("utf-8", "replace"), csv_bytes(_table(records)))


def _order(record: Record) -> tuple[Any, ...]:
    """By kind and then by name, with Stock 9 before Stock 10."""
    label = record.origin if record.origin in BUILT_IN else record.name
    pieces = re.split(r"([0-9]+)", label.casefold())
    name = [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)]
    place = KINDS[record.kind].place
    model = (record.model != "schaefer", record.model, record.method)
    return place, name, record.origin, record.variant, model


def _model(record: Record) -> str:
    method = "advice sheet" if record.kind == SHEET else record.method
    return ", ".join(filter(None, [model_name(record.model), method, record.variant]))


def _state(record: Record) -> str:
    if not record.problem:
        return "current"
    if record.files:
        return "out of date"
    return "not built" if record.problem == NOT_REACHED else "failed"


def _row(record: Record, has_namesake: bool) -> dict[str, Any]:
    """An out-of-date report keeps its link, but none of its numbers."""
    entry = {} if record.problem else record.entry
    summary = entry.get("summary", {})
    notebook = next((name for name in record.evidence if name.endswith(".ipynb")), "")
    return {
        "kind": record.kind,
        "name": record.name,
        "apart": ", ".join(filter(None, [record.source, record.slug])) if has_namesake else "",
        "model": _model(record),
        "link": quote(record.page or record.results, safe="/+"),
        "word": quote(record.word, safe="/+"),
        "state": _state(record),
        "status": summary.get("status") or _state(record).capitalize(),
        "problem": record.problem,
        "notebook": quote(notebook, safe="/+"),
        "headline": summary.get("headline", ""),
        "withheld": summary.get("withheld", ""),
        "warnings": summary.get("warnings", []),
        "checklist": [f for f in summary.get("checklist", []) if f["verdict"] != "pass"],
        "mismatches": scorecard(entry.get("cells", [])).counts["mismatch"],
        "results": entry.get("row", {}),
    }


def _table(records: list[Record]) -> str:
    rows = []
    for record in records:
        names = {"stock": record.name, "model": record.model, "variant": record.variant}
        names |= {"kind": record.kind, "state": _state(record), "problem": record.problem}
        names |= {"report": record.page or record.results}
        names |= {"method": record.method} if record.method else {}
        found = {} if record.problem else record.entry["row"]
        status = {} if record.problem else {"status": record.entry["summary"]["status"]}
        rows.append(names | status | found | names)
    header = list(dict.fromkeys(name for row in rows for name in row))
    return to_csv(header, ([row.get(name) for name in header] for row in rows))
