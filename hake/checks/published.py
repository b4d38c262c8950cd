"""Read the printed values. `data/published/README.md` gives the columns."""

import csv
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from hake import resources
from hake.core.errors import InputError, choose

SOURCES = ("andrew-1986", "lleonart-1985", "rademeyer-2005", "hake-omp-2006", "lobster-omp-2010")


@dataclass(frozen=True)
class Published:
    source: str
    chapter: str
    table: str
    stock: str
    model: str
    quantity: str
    printed: str
    tolerance: str = ""
    status: str = ""
    corrected: str = ""
    note: str = ""
    basis: str = ""

    @property
    def case(self) -> tuple[str, str, str]:
        return self.chapter, self.stock, self.model


def read_published(sources: Iterable[str], chapter: str | None = None) -> list[Published]:
    folders = [resources.data_path("published", source) for source in sources]
    files = [file for folder in folders for file in sorted(folder.glob("*.csv"))]
    if chapter:
        choose("chapter with checks", chapter, sorted({file.stem for file in files}))
    return [row for file in files if chapter in (None, file.stem) for row in _read(file)]


def _read(path: Path) -> list[Published]:
    notes_path = path.with_suffix(".toml")
    notes = tomllib.loads(notes_path.read_text("utf-8")) if notes_path.exists() else {}
    bases = tomllib.loads(resources.data_path("published", "basis.toml").read_text("utf-8"))
    rows: dict[tuple[str, ...], Published] = {}
    with path.open(encoding="utf-8", newline="") as file:
        for line, fields in enumerate(csv.DictReader(file), start=2):
            keys = fields.pop("note").split()
            note = " ".join(" ".join(notes.get(key, "").split()) for key in keys)
            text = "{table}: {quantity} = {printed}".format(**fields)
            basis = next((name for name in bases if _listed(bases[name], path.stem, text)), "")
            row = Published(path.parent.name, path.stem, note=note, basis=basis, **fields)
            identity = (*row.case, row.table, row.quantity)
            faults = {
                f"its note is not in {notes_path.name}": any(key not in notes for key in keys),
                "its status is unknown": row.status not in ("", "erratum", "unreproducible"),
                "a tolerance or a status needs a note": (row.tolerance or row.status) and not note,
                "an erratum, and nothing else, needs a corrected value": (
                    (row.status == "erratum") != bool(row.corrected)
                ),
                "it repeats an earlier row": identity in rows,
            }
            for cause, found in faults.items():
                if found:
                    raise InputError(f"{path.parent.name}/{path.name}, line {line}: {cause}.")
            rows[identity] = row
    return list(rows.values())


def _listed(patterns: dict[str, list[str]], chapter: str, text: str) -> bool:
    return any(re.search(pattern, text) for pattern in patterns.get(chapter, ()))
