"""Read the saved results of earlier runs, and pair those of two runs."""

import contextlib
import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hake.core.errors import InputError
from hake.reporting.fingerprint import checksum
from hake.reporting.names import subtitle
from hake.reporting.planning.kinds import SHEET
from hake.reporting.results import FORMAT, RESULTS
from hake.reporting.storage.folder import INDEX
from hake.reporting.storage.records import read_records
from hake.tables.text import decode, read_bytes

_LONGEST_INPUT = 300_000
_NAMES = ("kind", "name", "model", "method", "variant")
_PARTS = ("report", "summary", "data", "settings", "chapters", "provenance")


@dataclass(frozen=True, eq=False)
class Saved:
    """One results.json.

    problem: why its folder holds it to be out of date, if it does.
    namesake: its folder's name, where another report of the run has the same label.
    """

    document: dict[str, Any]
    folder: Path
    problem: str = ""
    namesake: str = ""

    def about(self, *keys: str) -> tuple[str, ...]:
        return tuple(({"method": ""} | self.document["report"])[key] for key in keys)

    @property
    def label(self) -> str:
        kind, name, model, method, variant = self.about(*_NAMES)
        details = subtitle(model, "advice sheet" if kind == SHEET else method, variant)
        return ", ".join(filter(None, [name, details, self.namesake]))

    def input_lines(self) -> dict[str, list[str]]:
        """The lines of the input files kept beside its notebooks, where they are short texts."""
        names = {sha: name for name, sha in self.document["provenance"]["inputs"].items()}
        found = {}
        for path in self.folder.glob("notebooks/*input/**/*"):
            with contextlib.suppress(InputError):
                raw = read_bytes(path, _LONGEST_INPUT)
                found[checksum(raw)] = decode(raw, path.name).content.splitlines()
        return {names[sha]: lines for sha, lines in found.items() if sha in names}


def read_run(path: Path) -> list[Saved]:
    """The results in a folder of reports, or those of one report, given by page, folder or file."""
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder.")
    if path.is_file() and path.suffix in (".html", ".docx"):
        path = path.parent if path.name == INDEX else path.with_suffix("")
    files = [path] if path.is_file() else [*path.glob(RESULTS)] or sorted(path.glob(f"*/{RESULTS}"))
    if not files:
        raise InputError(f"{path}: there are no results of `hake report` here.")
    records = read_records(files[0].resolve().parent.parent)
    found = [Saved(_read(file), file.parent) for file in files]
    labels = Counter(saved.label for saved in found)
    return [
        replace(
            saved,
            problem=record.problem if (record := records.get(saved.about("id")[0])) else "",
            namesake=saved.folder.name if labels[saved.label] > 1 else "",
        )
        for saved in found
    ]


def _read(file: Path) -> dict[str, Any]:
    try:
        document = json.loads(file.read_bytes())
        version = document["format"]
        if version == FORMAT and all(part in document for part in _PARTS):
            return document
    except OSError as error:
        raise InputError(f"{file}: the file cannot be opened ({error.strerror}).") from None
    except (ValueError, KeyError, TypeError):
        version = FORMAT
    if version != FORMAT:
        raise InputError(f"{file}: this version of hake reads format {FORMAT}, not {version}.")
    raise InputError(f"{file}: these are not the results of `hake report`, or they are damaged.")


def pair(
    old: list[Saved], new: list[Saved]
) -> tuple[list[tuple[Saved, Saved]], list[Saved], list[Saved]]:
    """The pairs, and what is left of each run. Only one-to-one matches are made."""
    keys: list[Callable[[Saved], object]] = [
        lambda saved: saved.about("id"),
        lambda saved: saved.about(*_NAMES),
    ]
    if all(len({saved.about("name") for saved in run}) == 1 for run in (old, new)):
        # One stock on each side, as when last year's file had another name.
        keys.append(lambda saved: saved.about("kind", "model", "method", "variant"))
    if len(old) == len(new) == 1:
        keys.append(lambda saved: saved.about("kind")[0].replace(SHEET, "stock"))
    matches: dict[Saved, Saved] = {}
    for key in keys:
        before = _unique([saved for saved in old if saved not in matches.values()], key)
        after = _unique([saved for saved in new if saved not in matches], key)
        matches |= {saved: before[found] for found, saved in after.items() if found in before}
    return (
        [(matches[saved], saved) for saved in new if saved in matches],
        [saved for saved in old if saved not in matches.values()],
        [saved for saved in new if saved not in matches],
    )


def _unique(run: list[Saved], key: Callable[[Saved], object]) -> dict[object, Saved]:
    groups: dict[object, list[Saved]] = {}
    for saved in run:
        groups.setdefault(key(saved), []).append(saved)
    return {found: group[0] for found, group in groups.items() if len(group) == 1}
