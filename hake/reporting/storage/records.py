"""What an output folder knows of each report in it, kept out of sight in `.hake/`."""

import contextlib
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hake.reporting.fingerprint import checksum, digest
from hake.reporting.results import RESULTS
from hake.reporting.storage.replacing import is_as_written

PRIVATE = Path(".hake")
RECORDS = PRIVATE / "records"
CHECKSUMS = "checksums.txt"


@dataclass
class Record:
    """One report. `data`, `key` and `chapters_key` are those of the job that built it.

    files: each file's checksum, by its path in the folder.
    evidence: the same of the files that the last failure left.
    stamp: stands for its files' sizes and times, which spares reading them while it holds.
    way: the path to its input, for as long as it has no files.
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
    files: dict[str, str] = field(default_factory=dict)
    evidence: dict[str, str] = field(default_factory=dict)
    entry: dict[str, Any] = field(default_factory=dict)
    method: str = ""
    way: str = ""
    stamp: str = ""

    @property
    def page(self) -> str:
        return f"{self.slug}.html" if f"{self.slug}.html" in self.files else ""

    @property
    def word(self) -> str:
        return f"{self.slug}.docx" if f"{self.slug}.docx" in self.files else ""

    @property
    def results(self) -> str:
        return f"{self.slug}/{RESULTS}" if self.files else ""

    def whole(self, folder: Path) -> bool:
        """Whether its files are as they were written."""
        with contextlib.suppress(OSError):
            return self.stamp == self.stamp_in(folder) or all(
                is_as_written(folder / name, sha) for name, sha in self.files.items()
            )
        return False

    def stamp_in(self, folder: Path) -> str:
        found = [(folder / name).stat() for name in self.files]
        return digest([(each.st_size, each.st_mtime_ns) for each in found])


def read_records(folder: Path) -> dict[str, Record]:
    """By identity. A record that cannot be read is passed over, and its report is built again."""
    records = {}
    for file in sorted((folder / RECORDS).glob("*.json")):
        with contextlib.suppress(ValueError, TypeError, AttributeError, IndexError):
            record = Record(**json.loads(file.read_bytes()))
            # Earlier versions gave a size and a time before each checksum, and none for evidence.
            record.files = {k: v[-1] if isinstance(v, list) else v for k, v in record.files.items()}
            if isinstance(record.evidence, list):
                record.evidence = dict.fromkeys(record.evidence, "")
            records[record.identity] = record
    return records


def with_checksums(slug: str, contents: dict[str, bytes]) -> dict[str, bytes]:
    """A report's files with their list, by which they are known even if its record is lost."""
    lines = "".join(f"{checksum(content)}  {name}\n" for name, content in contents.items())
    return contents | {f"{slug}/{CHECKSUMS}": lines.encode("utf-8", "replace")}


def files_found(folder: Path, slug: str) -> dict[str, str]:
    """The files of a report that has lost its record. With no list, none is known to be ours."""
    listing = folder / slug / CHECKSUMS
    if not listing.is_file():
        made = [folder / f"{slug}.html"]
        for pattern in ("results.json", "results.csv", "tables/table-*.csv", "notebooks/**/*"):
            made += (folder / slug).glob(pattern)
        return {path.relative_to(folder).as_posix(): "" for path in made if path.is_file()}
    lines = re.findall(r"(?m)^([0-9a-f]{64})  (.+)$", listing.read_text("utf-8", "replace"))
    its = (f"{slug}/", f"{slug}.html", f"{slug}.docx")
    files = {name: sha for sha, name in lines if name.startswith(its)}
    as_written = "".join(f"{sha}  {name}\n" for name, sha in files.items())
    return files | {f"{slug}/{CHECKSUMS}": checksum(as_written.encode())}
