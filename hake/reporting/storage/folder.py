"""The output folder: which report has which name, what is current, and safe publishing.

A report's record is written with its files, and vouches for them by checksum.
"""

import contextlib
import json
import os
import re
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
from hake.reporting.storage.lock import locked
from hake.reporting.storage.records import (
    PRIVATE,
    RECORDS,
    Record,
    files_found,
    read_records,
    with_checksums,
)
from hake.reporting.storage.replacing import (
    KEPT,
    about,
    is_as_written,
    replace_files,
    sealed,
    vouched,
)

INDEX = "index.html"
TABLE = "results.csv"
GENERATOR = b'<meta name="generator" content="hake'
NOT_REACHED = "The last run did not reach it."
_FAILED = "failed"
_HEADER = b"stock,model,variant,kind,state,problem,report"


class Folder:
    def __init__(self, path: Path, code: str) -> None:
        self.path, self.code = path, code
        self._records = path / RECORDS
        self._staging = path / PRIVATE / "staging"
        self.records: dict[str, Record] = {}

    @contextlib.contextmanager
    def open(self, say: Callable[[str], None]) -> Iterator[None]:
        self._refuse_others_files()
        with about(PRIVATE.name):
            self._records.mkdir(parents=True, exist_ok=True)
        with locked(self.path / PRIVATE / "lock", say):
            shutil.rmtree(self._staging, ignore_errors=True)
            self.records = read_records(self.path)
            yield

    def _refuse_others_files(self) -> None:
        """An edited copy of one of ours is kept aside later. Any other file stays where it is."""
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file, but the reports need a folder.")
        for name, mark in ((INDEX, GENERATOR), (TABLE, _HEADER)):
            path = self.path / name
            with about(name):
                content = path.read_bytes() if path.is_file() else b""
            known = mark in content[:1000] or checksum(content) in vouched(self.path / INDEX)
            if path.exists() and not known:
                raise InputError(
                    f"{path} was not written by hake, which would overwrite it. "
                    "Move it, or choose another folder for the reports."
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
            gone = (
                not os.path.lexists(os.path.normpath(self.path.resolve() / record.way))
                if record.way
                else force
            )
            if not present and (record.files or changed or gone):
                self._forget(record)
            elif changed:
                self.mark(record, "Its input has changed since it was built.")
            elif record.files and not record.problem:
                if record.code != self.code:
                    self.mark(record, "It was built by another version of the code.")
                elif not record.whole(self.path):
                    self.mark(record, "Some of its files have been changed or removed.")
        due = [job for job in jobs if force or not self._current(job)]
        taken = {re.sub(r"\.(html|docx)$", "", p.name.casefold()) for p in self.path.iterdir()}
        slugs = {"index", _FAILED, KEPT, *(record.slug for record in self.records.values())}
        for job in due:
            if job.identity not in self.records:
                self.records[job.identity] = self._new_record(job, taken, slugs)
            record = self.records[job.identity]
            record.problem, record.way = NOT_REACHED, "" if record.files else job.subject.way
            if record.files:
                self._save(record)
        return due

    def _current(self, job: Job) -> bool:
        record = self.records.get(job.identity)
        if job.subject.problem or not record or (record.key, record.code) != (job.key, self.code):
            return False
        if not (job.results_only or record.chapters_key == job.chapters_key):
            return False
        if record.entry.get("strayed") or (job.word and not record.word):
            return False
        if not record.whole(self.path):
            return False
        if record.problem:  # the change that made it out of date has been undone
            self._change(record, {}, record.evidence, problem="", evidence={})
        return True

    def _new_record(self, job: Job, taken: set[str], slugs: set[str]) -> Record:
        """A name that no other report, and no file of the user's, has in any mix of cases."""
        subject = job.subject
        name = subject.key or subject.name
        if job.sheet and not re.search("[a-z]", safe_name("x", name)[1:]):  # another script, say
            name = f"{Path(subject.way).stem} {name}"
        stem = slug = safe_name(name, *job.parts)
        number = 1
        while slug in slugs or (slug in taken and self._owner(slug) != job.identity):
            number += 1
            slug = f"{stem}-{number}"
        slugs.add(slug)
        names = (subject.origin, subject.kind, subject.name, job.model, job.variant)
        record = Record(job.identity, slug, *names, subject.source, job.data, method=job.method)
        record.files = files_found(self.path, slug) if slug in taken else {}
        return record

    def _owner(self, slug: str) -> str:
        """Whose files these are, in a folder that was copied without its records."""
        try:
            return json.loads((self.path / slug / RESULTS).read_bytes())["report"]["id"]
        except (OSError, ValueError, KeyError, TypeError):
            return ""

    def publish(
        self,
        job: Job,
        pages: Mapping[str, bytes],
        files: Mapping[str, bytes],
        entry: Mapping[str, Any],
    ) -> None:
        """`pages` go beside the report's own folder, and are given by their extensions."""
        record = self.records[job.identity]
        contents = {f"{record.slug}/{name}": content for name, content in files.items()}
        contents |= {f"{record.slug}.{ending}": content for ending, content in pages.items()}
        contents = with_checksums(record.slug, contents)
        self._change(
            record,
            contents,
            record.files | record.evidence,
            data=job.data,
            key=job.key,
            chapters_key=job.chapters_key,
            code=self.code,
            built=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
            entry=dict(entry),
            problem="",
            way="",
            evidence={},
            files=_checksums(contents),
        )
        with contextlib.suppress(OSError):
            self._change(record, {}, {}, stamp=record.stamp_in(self.path))

    def fail(self, job: Job, problem: str, files: Mapping[str, bytes]) -> None:
        """Leave the previous report as it is, and keep the failed notebook beside it."""
        record = self.records[job.identity]
        record.problem = problem
        contents = {
            f"{_FAILED}/{record.slug}/{name.removeprefix('notebooks/')}": content
            for name, content in files.items()
        }
        self._change(record, contents, record.evidence, evidence=_checksums(contents))

    def mark(self, record: Record, problem: str) -> None:
        if record.problem != problem:
            record.problem = problem
            self._save(record)

    def _save(self, record: Record) -> None:
        self._change(record, {}, {})

    def _forget(self, record: Record) -> None:
        self._replace({f"{RECORDS.as_posix()}/{record.slug}.json": None}, record.evidence)
        del self.records[record.identity]

    def _change(
        self, record: Record, contents: Mapping[str, bytes], old: Mapping[str, str], **changes: Any
    ) -> None:
        saved = {
            f"{RECORDS.as_posix()}/{record.slug}.json": json.dumps(vars(record) | changes).encode()
        }
        self._replace({**contents, **saved}, old, lambda: vars(record).update(changes))

    def _replace(
        self,
        contents: Mapping[str, bytes | None],
        old: Mapping[str, str],
        done: Callable[[], None] = lambda: None,
    ) -> None:
        """Put `contents` in the place of the files that were written with the `old` checksums."""

        def is_ours(name: str) -> bool:
            path, new = self.path / name, contents.get(name)
            private = Path(name).is_relative_to(PRIVATE)
            return private or is_as_written(path, old.get(name, "")) or path.read_bytes() == new

        inside = [name for name in old if not Path(name).anchor and ".." not in Path(name).parts]
        replace_files(
            self.path, self._staging, {**dict.fromkeys(inside), **contents}, is_ours, done
        )

    def write_index(self, page: bytes, table: bytes) -> None:
        """The page vouches for both. Each is written if it can be, to mark what is stale."""
        known = vouched(self.path / INDEX)
        with about(TABLE):
            present = (self.path / TABLE).read_bytes() if (self.path / TABLE).is_file() else b""
        ours = {checksum(present)} & known
        try:
            self._write(TABLE, table, known)
            ours = {checksum(table)}
        finally:
            self._write(INDEX, sealed(page, *ours), known)

    def _write(self, name: str, content: bytes, known: set[str]) -> None:
        path = self.path / name
        if not is_as_written(path, checksum(content)):
            replace_files(
                self.path,
                self._staging,
                {name: content},
                lambda _: checksum(path.read_bytes()) in known,
            )


def _checksums(contents: Mapping[str, bytes]) -> dict[str, str]:
    return {name: checksum(content) for name, content in contents.items()}
