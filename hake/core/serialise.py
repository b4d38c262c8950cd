"""Strict JSON, and CSV in which text stays text when a spreadsheet opens it."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

# The data that `hake.show` sends beside an output, for the report to collect. It is
# {"kind": "table" | "results" | "summary" | "checks", ...}.
MIME = "application/vnd.hake+json"


def plain(value: Any) -> Any:
    """Arrays, dataclasses and mappings as lists and dicts, with None for NaN and infinity."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, PurePath) else value


def to_json(value: Any) -> str:
    """One strict JSON document, in ASCII so that no locale can garble it."""
    return json.dumps(plain(value), indent=1, allow_nan=False)


def to_csv(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """CSV at full precision. Text that a spreadsheet would run as a formula gets a leading '."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([_inert(plain(cell)) for cell in row] for row in [header, *rows])
    return out.getvalue()


def _inert(cell: Any) -> Any:
    if not (isinstance(cell, str) and cell.lstrip(" ").startswith(tuple("=+-@\t\r"))):
        return cell
    try:
        float(cell)
    except ValueError:
        return f"'{cell}"
    return cell
