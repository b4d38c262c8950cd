"""`hake.report` and `hake.advise`: from names and files to a folder of reports."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from hake.core.errors import InputError
from hake.core.settings import whole
from hake.reporting import fingerprint
from hake.reporting.executors import executor_for, products
from hake.reporting.outcome import Report, Run
from hake.reporting.pages.index import write_index
from hake.reporting.planning.jobs import Job, make_jobs
from hake.reporting.planning.plan import Plan
from hake.reporting.results import scorecard
from hake.reporting.storage.folder import INDEX, Folder
from hake.reporting.work import Product
from hake.summary import Fact, Finding, Summary

TIMEOUT = 900


def report(
    *sources: Any,
    out: str | os.PathLike[str] = "reports",
    models: str | Sequence[str] = (),
    method: str | None = None,
    chapters: str | Sequence[str] = (),
    notebooks: str | os.PathLike[str] | None = None,
    replicates: int | None = None,
    simulations: int | None = None,
    seed: int | None = None,
    case: str | None = None,
    results_only: bool = False,
    word: bool = False,
    reading: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = TIMEOUT,
    force: bool = False,
    progress: bool = False,
    _sheet: Mapping[str, Any] | None = None,
    **options: Any,
) -> Run:
    """Build the reports that are not already current in `out`, and its index.

    A source is a built-in name, a path (data or a TOML plan), a DataFrame or a Stock; with none,
    every built-in report is built. `options` are those of `hake.fit`, and `reading` those of
    `hake.load`. docs/reports.md describes the rest.

    Bad usage raises InputError before anything runs. A report that fails does not raise: it is
    listed in the result, whose `passed` is then false.
    """
    if jobs is not None:
        whole("jobs", jobs, 1, 1024)
    if not timeout > 0:
        raise InputError(f"The timeout must be a number of seconds above zero, not '{timeout}'.")
    plan = Plan.of(
        {
            "stocks": sources,
            "models": _names(models),
            "method": method,
            "chapters": _names(chapters),
            "notebooks": notebooks,
            "replicates": replicates,
            "simulations": simulations,
            "seed": seed,
            "case": case,
            "results_only": results_only or None,
            "word": word or None,
            "reading": {
                name: value for name, value in (reading or {}).items() if value is not None
            },
            "options": options,
        },
        _sheet or {},
    )
    asked = make_jobs(plan, Path(out), sheets=_sheet is not None)
    folder = Folder(Path(out), fingerprint.environment())
    with _writing(folder.path), folder.open(lambda text: _say(text, progress)):
        due = folder.review(asked, force=force)
        try:
            if due:
                write_index(folder)  # so that it shows nothing stale even if we are killed
            refused = _build(due, folder, scheduler, jobs, timeout, progress) if due else []
        except BaseException:
            with contextlib.suppress(OSError):
                write_index(folder)
            raise
        write_index(folder)
    if len(refused) == len(asked) and len(set(refused)) == 1:
        raise InputError(refused[0])
    built = {job.identity for job in due}
    return Run(folder.path / INDEX, tuple(_outcome(job, folder, built) for job in asked))


def advise(
    *sources: Any,
    year: int | None = None,
    interim: Mapping[int, float] | None = None,
    tac: Mapping[int, float] | None = None,
    catches: float | Sequence[float] | None = None,
    notes: str | os.PathLike[str] | None = None,
    **arguments: Any,
) -> Run:
    """Build an advice sheet for each stock, by the state-space method.

    `year` is that of the advice. `interim` gives the catch expected in years after the data, and
    `tac` the TACs already set, each by year. `catches` are scenarios to add. `notes` is a Markdown
    file of your own text, if it is not beside the data. The rest is as for `hake.report`.
    """
    if not sources:
        raise InputError("Name a stock to advise on: a data file, a plan, or a built-in stock.")
    advice = {"year": year, "interim": interim, "tac": tac, "catches": catches}
    return report(*sources, _sheet={"advice": advice, "notes": notes}, **arguments)


def _names(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _build(
    due: list[Job],
    folder: Folder,
    scheduler: str | None,
    jobs: int | None,
    timeout: float,
    progress: bool,
) -> list[str]:
    """Do the jobs and save each as it ends. Returns the problems that lay in the options."""
    refused = []
    for job in due:
        if job.subject.problem:
            folder.fail(job, job.subject.problem, {})
    sound = [job for job in due if not job.subject.problem]
    with (
        executor_for(scheduler, jobs, len(sound)) as executor,
        _bar(len(sound), progress) as advance,
    ):
        for job, product in products(executor, sound, folder.code, timeout):
            _save(job, product, folder)
            if product.usage:
                refused.append(product.problem)
            advance(folder.records[job.identity].slug)
    return refused


def _save(job: Job, product: Product, folder: Folder) -> None:
    try:
        if product.problem:
            folder.fail(job, product.problem, product.files)
        else:
            folder.publish(job, product.pages, product.files, product.entry)
    except OSError as error:  # a full disk, or on Windows a file that is open in Excel
        problem = product.problem or f"{error.strerror}."
        folder.records[job.identity].problem = problem
        with contextlib.suppress(OSError):
            folder.fail(job, problem, {})


def _outcome(job: Job, folder: Folder, built: set[str]) -> Report:
    record = folder.records[job.identity]
    names = (record.name, record.model, record.variant)
    if record.problem:
        return Report(*names, "failed", problem=record.problem, method=record.method)
    stored = record.entry["summary"]
    parts = {
        "facts": tuple(Fact(**fact) for fact in stored["facts"]),
        "warnings": tuple(stored["warnings"]),
        "checklist": tuple(Finding(**finding) for finding in stored["checklist"]),
    }
    return Report(
        *names,
        "built" if job.identity in built else "unchanged",
        page=folder.path / record.page if record.page else None,
        results=folder.path / record.results,
        summary=Summary(**stored | parts),
        mismatches=scorecard(record.entry["cells"]).counts["mismatch"],
        method=record.method,
        word=folder.path / record.word if record.word else None,
    )


@contextlib.contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except ConnectionError:
        raise
    except OSError as error:
        raise OSError(
            error.errno, f"The reports cannot be written to {folder}: {error.strerror or error}."
        ) from error


def _say(text: str, progress: bool) -> None:
    if progress:
        print(text, file=sys.stderr, flush=True)


@contextlib.contextmanager
def _bar(total: int, shown: bool) -> Iterator[Callable[[str], None]]:
    """A progress bar on a terminal or in Jupyter, and otherwise a line for each report."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True, quiet=not shown, highlight=False)
    live = shown and (console.is_terminal or console.is_jupyter)
    columns = [progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()]
    with progress.Progress(
        "Reports", *columns, "{task.description}", console=console, disable=not live, transient=True
    ) as bar:
        task = bar.add_task("", total=total)

        def advance(name: str) -> None:
            bar.update(task, advance=1, description=name)
            if not live:
                console.print(f"[{bar.tasks[0].completed:.0f}/{total}] {name}", markup=False)

        yield advance
