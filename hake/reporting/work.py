"""Do one job, on this machine or another. It returns files as bytes and shares no disk."""

import json
import os
from collections import deque
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hake.core.serialise import to_json
from hake.reporting.kernels import inside
from hake.reporting.kernels.workers import Calculator, Pool, Stopped, Worker
from hake.reporting.kernels.workspace import Replica, Scratch, workspace
from hake.reporting.planning.chapters import Chapter
from hake.reporting.planning.jobs import Job
from hake.reporting.results import Findings

if TYPE_CHECKING:
    from hake.reporting.kernels.executed import Executed


@dataclass(frozen=True)
class Product:
    """What a job made.

    pages: the report itself, by extension: html, and perhaps docx.
    files: by path in the report's own folder; after a failure, the notebook that failed.
    entry: what the index shows of it.
    usage: whether the problem lies in the input or the options.
    """

    pages: Mapping[str, bytes] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    entry: Mapping[str, Any] = field(default_factory=dict)
    problem: str = ""
    usage: bool = False


def work(job: Job, pool: Pool, code: str, timeout: float, kernels: int = 1) -> Product:
    """`kernels` is how many of them may share the report's chapters."""
    try:
        if not job.results_only:
            return _report(job, pool, code, timeout, kernels)
        with (
            pool.borrow(Calculator) as worker,
            workspace(worker.home, job.subject.inputs) as folder,
        ):
            assessed = _assess(job, worker, folder, timeout)
    except Stopped as error:
        return Product(problem=f"The assessment {error}.")
    except OSError as error:
        return Product(problem=f"The temporary folder cannot be used: {error.strerror}.")
    if "problem" in assessed:
        return Product(**assessed)
    findings = Findings(job, code, assessed)
    return Product(files=findings.files(), entry=findings.entry())


def _report(job: Job, pool: Pool, code: str, timeout: float, kernels: int) -> Product:
    assessed, done = _run_ours(job, pool, timeout, kernels)
    if "problem" in assessed:
        return Product(**assessed)
    used: dict[str, bytes] = {}
    strayed = False
    if not any(each.problem for each in done):
        theirs, used, strayed = _run_theirs(job, pool, timeout)
        done += theirs
    done.sort(key=lambda each: job.chapters.index(each.chapter))
    beside = {
        f"notebooks/{name}": content for name, content in (used | dict(job.subject.inputs)).items()
    }
    if failed := next((each for each in done if each.problem), None):
        return Product(files=beside | _notebooks([failed]), problem=failed.problem)

    from hake.reporting.pages.page import report_page

    findings = Findings(job, code, assessed, tuple(done))
    # The joint chapter is left out only where JAX is lacking, which is no fault of the run.
    if not (assessed or findings.chapters or job.subject.kind == "joint"):
        return Product(problem=" ".join(each.needs for each in done))
    page, tables = report_page(findings)
    files = beside | _notebooks(findings.chapters) | tables | findings.files()
    pages = {"html": page.encode("utf-8", "replace")}
    if job.word:
        from hake.reporting.word import word_document

        pages["docx"] = word_document(page)
    return Product(pages, files, findings.entry() | {"strayed": strayed})


def _run_ours(
    job: Job, pool: Pool, timeout: float, kernels: int
) -> "tuple[dict[str, Any], list[Executed]]":
    """The assessment, and our chapters up to the first that fails. Warm kernels take turns."""
    from hake.reporting.kernels.executed import execute
    from hake.reporting.kernels.kernel import Kernel

    waiting = deque(chapter for chapter in job.chapters if chapter.shipped)
    if not (waiting or job.subject.stock):
        return {}, []
    assessed: dict[str, Any] = {}
    done: dict[str, Executed] = {}

    def take_turns(first: bool) -> None:
        try:
            with (
                pool.borrow(Kernel, topic=job.topic) as kernel,
                workspace(kernel.home, job.subject.inputs) as folder,
            ):
                if first and job.subject.stock:
                    assessed.update(_assess(job, kernel, folder, timeout))
                while "problem" not in assessed and (chapter := _next(waiting)):
                    done[chapter.file] = execute(chapter, job.parameters, kernel, folder, timeout)
                    if done[chapter.file].problem:
                        kernel.spent = True
                        return
        finally:
            waiting.clear()

    count = max(1, min(kernels, len(waiting)))
    with ThreadPoolExecutor(count) as threads:
        list(threads.map(take_turns, [turn == 0 for turn in range(count)]))
    return assessed, list(done.values())


def _run_theirs(
    job: Job, pool: Pool, timeout: float
) -> "tuple[list[Executed], dict[str, bytes], bool]":
    """The user's chapters as papermill would run them: in their folder, each in a new kernel.

    With them, the files that they used, and whether they read any that were not copied.
    """
    from hake.reporting.kernels.executed import execute
    from hake.reporting.kernels.kernel import Kernel
    from hake.reporting.pages.pictures import data_url, find_pictures

    chapters = [chapter for chapter in job.chapters if not chapter.shipped]
    if not (around := chapters and chapters[0].surroundings):
        return [], {}, False
    done: list[Executed] = []
    opened: set[Path] = set()
    with closing(Scratch()) as scratch:
        replica = Replica(scratch.path, around, job.subject.inputs)
        for chapter in chapters:
            with pool.borrow(Kernel, once=True) as kernel:
                kernel.watch()
                executed = execute(chapter, job.parameters, kernel, replica.folder, timeout)
                opened |= kernel.opened()
            pictures = find_pictures(executed.notebook, replica.folder)
            opened |= {Path(os.path.normpath(path)) for path in pictures.values()}
            done.append(replace(executed, pictures={k: data_url(v) for k, v in pictures.items()}))
            if executed.problem:
                break
        return done, replica.used(opened), replica.strayed(opened)


def _next(waiting: deque[Chapter]) -> Chapter | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _assess(job: Job, worker: Worker, folder: Path, timeout: float) -> dict[str, Any]:
    request = job.parameters | {"figure": not (job.results_only or job.sheet)}
    (folder / inside.REQUEST).write_bytes(to_json(request).encode())
    with worker.limit(timeout):
        worker.assess(folder)
    return json.loads((folder / inside.REPLY).read_bytes())


def _notebooks(done: "list[Executed]") -> dict[str, bytes]:
    from nbformat.v4 import writes

    return {
        f"notebooks/{each.chapter.file}": writes(each.notebook).encode("utf-8", "replace")
        for each in done
    }
