"""What an output folder knows of each report in it, kept out of sight in `.hake/`."""

import contextlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hake.reporting.fingerprint import checksum
from hake.reporting.results import RESULTS

PRIVATE = Path(".hake")
RECORDS = PRIVATE / "records"


@dataclass
class Record:
    """One report. `data`, `key` and `chapters_key` are those of the job that built it.

    files: each file's size, time and checksum, by its path in the folder.
    evidence: the files that the last failure left.
    problem: why the report is not current, if it is not.
    """

    identity: str
    slug: str
    origin: str
    kind: str
    name: str
    model: str
    variant: str
    source: str = ""
    data: str = ""
    key: str = ""
    chapters_key: str = ""
    code: str = ""
    built: str = ""
    problem: str = ""
    files: dict[str, list[Any]] = field(default_factory=dict)
    evidence: list[str] = field(default_factory=list)
    entry: dict[str, Any] = field(default_factory=dict)
    method: str = ""

    @property
    def page(self) -> str:
        return f"{self.slug}.html" if f"{self.slug}.html" in self.files else ""

    @property
    def results(self) -> str:
        return f"{self.slug}/{RESULTS}" if self.files else ""

    def whole(self, folder: Path) -> bool:
        """Whether its files are as they were written."""
        for name, (size, time, expected) in self.files.items():
            path = folder / name
            try:
                found = path.stat()
                touched = (found.st_size, found.st_mtime_ns) != (size, time)
                if touched and checksum(path.read_bytes()) != expected:
                    return False
            except OSError:
                return False
        return True


def read_records(folder: Path) -> dict[str, Record]:
    """By identity. A record that cannot be read is passed over, and its report is built again."""
    records = {}
    for file in sorted((folder / RECORDS).glob("*.json")):
        with contextlib.suppress(ValueError, TypeError):
            record = Record(**json.loads(file.read_bytes()))
            records[record.identity] = record
    return records
