"""The output folder: which report has which name, what is current, and safe publishing.

Files are written aside and then renamed into place, so a reader never sees half of one. A
report's record is written last, and vouches for its files by checksum.
"""

import contextlib
import json
import os
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from hake.core.errors import InputError
from hake.reporting.fingerprint import checksum
from hake.reporting.names import safe_name
from hake.reporting.planning.jobs import Job
from hake.reporting.results import RESULTS
from hake.reporting.storage.lock import locked, uninterrupted
from hake.reporting.storage.records import PRIVATE, RECORDS, Record, read_records

INDEX = "index.html"
TABLE = "results.csv"
GENERATOR = b'<meta name="generator" content="hake'
NOT_REACHED = "The last run did not reach it."
_FAILED = "failed"


class Folder:
    def __init__(self, path: Path, code: str) -> None:
        self.path, self.code = path, code
        self._records = path / RECORDS
        self._staging = path / PRIVATE / "staging"
        self.records: dict[str, Record] = {}

    @contextlib.contextmanager
    def open(self, waiting: Callable[[], None]) -> Iterator[None]:
        self._refuse_others_files()
        self._records.mkdir(parents=True, exist_ok=True)
        with locked(self.path / PRIVATE / "lock", waiting):
            shutil.rmtree(self._staging, ignore_errors=True)
            self.records = read_records(self.path)
            yield

    def _refuse_others_files(self) -> None:
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file, but the reports need a folder.")
        index = self.path / INDEX
        if (self.path / PRIVATE).is_dir() or (index.is_file() and GENERATOR in index.read_bytes()):
            return
        for name in (INDEX, TABLE):
            if (self.path / name).exists():
                raise InputError(
                    f"{self.path / name} was not written by hake, which would overwrite it. "
                    "Choose another folder for the reports."
                )

    def review(self, jobs: Sequence[Job], *, force: bool = False) -> list[Job]:
        """Mark every report that is no longer current, and return the jobs that must be done."""
        ours = {job.identity for job in jobs}
        read = {job.subject.origin for job in jobs if not job.subject.picked}
        data = {(job.subject.origin, job.subject.name): job.data for job in jobs}
        for record in [r for r in self.records.values() if r.identity not in ours]:
            now = data.get((record.origin, record.name))
            changed = now != record.data if now else record.origin in read
            present = any((self.path / name).exists() for name in record.files)
            if not present and (record.files or changed):
                self._forget(record)
            elif changed:
                self.mark(record, "Its input has changed since it was built.")
            elif record.files and not record.problem:
                if record.code != self.code:
                    self.mark(record, "It was built by another version of the code.")
                elif not record.whole(self.path):
                    self.mark(record, "Some of its files have been changed or removed.")
        due = [job for job in jobs if force or not self._current(job)]
        taken = {path.name.casefold().removesuffix(".html") for path in self.path.iterdir()}
        slugs = {"index", _FAILED, *(record.slug for record in self.records.values())}
        for job in due:
            if job.identity not in self.records:
                self.records[job.identity] = self._new_record(job, taken, slugs)
            record = self.records[job.identity]
            record.problem = NOT_REACHED
            if record.files:
                self._save(record)
        return due

    def _current(self, job: Job) -> bool:
        record = self.records.get(job.identity)
        if record is None or (record.key, record.code) != (job.key, self.code):
            return False
        if not (job.results_only or record.chapters_key == job.chapters_key):
            return False
        if not record.whole(self.path):
            return False
        if record.problem:  # the change that made it out of date has been undone
            record.problem = ""
            self._publish(record, {}, record.evidence, evidence=[])
        return True

    def _new_record(self, job: Job, taken: set[str], slugs: set[str]) -> Record:
        """A name that no other report, and no file of the user's, has in any mix of cases."""
        subject = job.subject
        stem = slug = safe_name(subject.key or subject.name, *job.parts)
        number = 1
        while slug in slugs or (slug in taken and self._owner(slug) != job.identity):
            number += 1
            slug = f"{stem}-{number}"
        slugs.add(slug)
        names = (subject.origin, subject.kind, subject.name, job.model, job.variant)
        return Record(job.identity, slug, *names, subject.source, job.data, method=job.method)

    def _owner(self, slug: str) -> str:
        """Whose files these are, in a folder that was copied without its records."""
        try:
            return json.loads((self.path / slug / RESULTS).read_bytes())["report"]["id"]
        except (OSError, ValueError, KeyError, TypeError):
            return ""

    def publish(
        self, job: Job, page: bytes, files: Mapping[str, bytes], entry: Mapping[str, Any]
    ) -> None:
        record = self.records[job.identity]
        contents = {f"{record.slug}/{name}": content for name, content in files.items()}
        if page:
            contents[f"{record.slug}.html"] = page
        self._publish(
            record,
            contents,
            [*record.files, *record.evidence],
            data=job.data,
            key=job.key,
            chapters_key=job.chapters_key,
            code=self.code,
            built=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
            entry=dict(entry),
            problem="",
            evidence=[],
            files={},
        )

    def fail(self, job: Job, problem: str, files: Mapping[str, bytes]) -> None:
        """Leave the previous report as it is, and keep the failed notebook beside it."""
        record = self.records[job.identity]
        record.problem = problem
        contents = {
            f"{_FAILED}/{record.slug}/{name.removeprefix('notebooks/')}": content
            for name, content in files.items()
        }
        self._publish(record, contents, record.evidence, evidence=list(contents))

    def mark(self, record: Record, problem: str) -> None:
        if record.problem != problem:
            record.problem = problem
            self._save(record)

    def _publish(
        self, record: Record, contents: Mapping[str, bytes], old: Sequence[str], **changes: Any
    ) -> None:
        """Write everything aside first, so that a full disk changes nothing."""
        with self._staged() as stage:
            moves = {name: stage(content) for name, content in contents.items()}
            if "files" in changes:
                for name, path in moves.items():
                    found = path.stat()
                    stamp = [found.st_size, found.st_mtime_ns, checksum(contents[name])]
                    changes["files"][name] = stamp
            saved = stage(json.dumps(vars(record) | changes).encode())
            for name in moves:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            with uninterrupted():
                for name, path in moves.items():
                    path.replace(self.path / name)
                self._remove([name for name in old if name not in moves])
                saved.replace(self._records / f"{record.slug}.json")
                vars(record).update(changes)

    def _save(self, record: Record) -> None:
        self._publish(record, {}, [])

    def write(self, name: str, content: bytes) -> None:
        path = self.path / name
        if not (path.is_file() and path.read_bytes() == content):
            with self._staged() as stage:
                stage(content).replace(path)

    @contextlib.contextmanager
    def _staged(self) -> Iterator[Callable[[bytes], Path]]:
        staged: list[Path] = []

        def stage(content: bytes) -> Path:
            staged.append(self._staging / str(len(staged)))
            with staged[-1].open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            return staged[-1]

        self._staging.mkdir(exist_ok=True)
        try:
            yield stage
        finally:
            for path in staged:
                path.unlink(missing_ok=True)

    def _forget(self, record: Record) -> None:
        self._remove(record.evidence)
        (self._records / f"{record.slug}.json").unlink(missing_ok=True)
        del self.records[record.identity]

    def _remove(self, names: Sequence[str]) -> None:
        """Remove files of ours, and the folders that this leaves empty."""
        for name in map(Path, names):
            if name.anchor or ".." in name.parts:
                continue
            (self.path / name).unlink(missing_ok=True)
            with contextlib.suppress(OSError):
                for parent in name.parents[:-1]:
                    (self.path / parent).rmdir()
