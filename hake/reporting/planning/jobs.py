"""One job for each report. Everything that can be refused is refused here, before any runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hake.core.errors import InputError, choose, naming
from hake.core.settings import SEED
from hake.production.read.builtin import BUILT_IN
from hake.production.sheet.request import FOR_ONE_STOCK, Request
from hake.reporting.fingerprint import digest
from hake.reporting.planning.chapters import Chapter, find_chapters
from hake.reporting.planning.kinds import KINDS, METHOD, SHEET
from hake.reporting.planning.notes import Notes, notes_beside, read_notes
from hake.reporting.planning.plan import Plan, read_plan
from hake.reporting.planning.subjects import (
    BUILT_IN_NAMES,
    Subject,
    locate,
    read_subjects,
    refuse_ambiguous,
)
from hake.reporting.planning.surroundings import is_litter
from hake.tables.memo import parsed_once


@dataclass(frozen=True)
class Job:
    """settings: what the user can choose, offered to each notebook as parameters.

    excerpt: whether the user asked for some of the chapters only.
    notes: the scientist's own text, for an advice sheet.
    """

    subject: Subject
    settings: Mapping[str, Any] = field(default_factory=dict)
    variant: str = ""
    chapters: tuple[Chapter, ...] = ()
    excerpt: bool = False
    results_only: bool = False
    word: bool = False
    notes: Notes | None = None

    @property
    def sheet(self) -> bool:
        return self.subject.kind == SHEET

    @property
    def topic(self) -> str:
        """Reports on one topic share slow fits: the hake procedure is tested on the joint model."""
        return "joint" if self.subject.key in ("joint", "hake-2006") else ""

    @property
    def model(self) -> str:
        return self.settings.get("model", "")

    @property
    def method(self) -> str:
        """Empty for the default method."""
        return self.settings.get("method", "")

    @property
    def parameters(self) -> dict[str, Any]:
        return {**self.subject.parameters, **self.settings}

    @property
    def parts(self) -> list[str]:
        """What tells this report from the others on its subject."""
        return [part for part in (self.model, self._route, self.variant) if part]

    @property
    def _route(self) -> str:
        return SHEET if self.sheet else self.method

    @cached_property
    def identity(self) -> str:
        """The same from run to run for the same report, whatever its data and settings."""
        names = (self.subject.origin, self.subject.name, self.model, self.variant)
        return digest(*names, self._route) if self._route else digest(*names)

    @cached_property
    def data(self) -> str:
        """The same whatever names the inputs had to take beside a user's files."""
        checksums = {
            name.removeprefix(self.subject.prefix): sha
            for name, sha in self.subject.checksums.items()
        }
        return digest(checksums, "" if self.subject.stock else self.subject.problem)

    @cached_property
    def key(self) -> str:
        """With the code's checksum, all that the summary of a stock depends on."""
        return digest(self.data, self.parameters)

    @cached_property
    def chapters_key(self) -> str:
        chapters = [(chapter.checksum, chapter.shipped) for chapter in self.chapters]
        notes = [self.notes] if self.notes else []
        return "" if self.results_only else digest(chapters, self.excerpt, *notes)


@parsed_once()
def make_jobs(given: Plan, out: Path, sheets: bool = False) -> list[Job]:
    """With `sheets`, each stock gets an advice sheet in place of a report."""
    jobs: dict[str, Job] = {}
    for plan in _plans(given):
        made = list(_expand(plan.under(given), out, sheets))
        _refuse_shared(plan, made)
        for job in made:
            twin = jobs.setdefault(job.identity, job)
            if (twin.key, twin.chapters_key) != (job.key, job.chapters_key):
                raise InputError(
                    f"'{job.subject.name}' is asked for twice with different settings. "
                    "Name each set of options in a plan, as [variants.NAME]."
                )
    # Several files can lead to one stock, as JABBA's three do.
    alike: dict[tuple[str, ...], Job] = {}
    for job in jobs.values():
        alike.setdefault((job.subject.name, job.variant, job.key, job.chapters_key), job)
    found = list(alike.values())
    if len(found) == 1 and found[0].subject.problem:
        raise InputError(found[0].subject.problem)
    _refuse_shared(given, found)
    _refuse_unused(given, {job.subject.kind for job in found})
    return found


def _plans(given: Plan) -> list[Plan]:
    """The plans among the sources, after one for all the other sources."""
    plans, loose = [], []
    for source in given.stocks:
        if len(given.stocks) > 1 and isinstance(source, str | Path) and is_litter(Path(source)):
            continue  # the shell's wildcard matched it
        if plan := read_plan(source):
            with naming(Path(source).name):
                stocks = [
                    each for name in plan.stocks for each in locate(name, Path(source).parent)
                ]
            plans.append(replace(plan, stocks=tuple(stocks)))
        else:
            refuse_ambiguous(source, Path())
            loose.append(source)
    if given.stocks and not (loose or plans):
        raise InputError("These are only the lock files or backups that other programs leave.")
    return [Plan(tuple(loose)), *plans] if loose or not plans else plans


def _expand(plan: Plan, out: Path, sheets: bool) -> Iterator[Job]:
    if plan.notebooks:
        _refuse_inside_report(plan.notebooks, out)
    available = find_chapters(plan.notebooks, out)
    for name in plan.chapters:
        choose("chapter", _bare(name, available), [chapter.name for chapter in available])
    wanted = {_bare(name, available) for name in plan.chapters}
    if plan.results_only and (wanted or plan.notebooks):
        raise InputError("Results-only mode runs no notebooks, so it takes no chapters.")
    if plan.results_only and plan.word:
        raise InputError("Results-only mode writes no pages, so it gives no Word documents.")
    seed = SEED if plan.seed is None else plan.seed
    used = set()
    for source in plan.stocks or _by_default(plan):
        for subject, loaded in read_subjects(source, plan, out):
            notes = None
            if sheets:
                subject, notes = _for_sheet(subject, source, plan)
            its = _chapters_for(subject, plan.method or METHOD, available)
            chapters = tuple(c for c in its if not wanted or c.name in wanted)
            used |= {chapter.name for chapter in chapters}
            if subject.problem and not subject.stock:
                yield Job(subject)
            elif plan.results_only and not subject.stock:
                raise InputError(
                    f"'{subject.name}' has no results without its notebooks: "
                    "results-only mode is for stocks of catch and index."
                )
            elif chapters or (subject.stock and not wanted):
                if plan.notebooks and not all(chapter.shipped for chapter in chapters):
                    subject = subject.clear_of(plan.notebooks)
                excerpt, word = len(chapters) < len(its), bool(plan.word)
                job = Job(subject, chapters=chapters, excerpt=excerpt, word=word, notes=notes)
                if plan.results_only:
                    job = replace(job, chapters=(), results_only=True)
                for variant, settings in KINDS[subject.kind].reports(plan, loaded):
                    yield replace(job, settings=settings | {"seed": seed}, variant=variant)
            elif plan.stocks:
                raise InputError(
                    f"The report on '{subject.name}' has none of those chapters. "
                    f"Choose from: {', '.join(chapter.name for chapter in its)}."
                )
    if unused := sorted(wanted - used):
        raise InputError(f"None of these reports has the chapter '{unused[0]}'.")


def _for_sheet(subject: Subject, source: Any, plan: Plan) -> tuple[Subject, Notes | None]:
    """A fault in the notes fails this sheet alone."""
    if subject.kind != "stock":
        raise InputError(
            f"Advice sheets are for stocks of catch and index, and '{subject.name}' is not one. "
            "Use `hake report` for it."
        )
    subject, path = replace(subject, kind=SHEET), plan.notes
    if subject.way and not path:
        path = notes_beside(Path(source).expanduser(), subject.name)
    try:
        return subject, read_notes(path) if path and subject.stock else None
    except InputError as error:
        return replace(subject, problem=str(error)), None


def _refuse_shared(plan: Plan, jobs: Sequence[Job]) -> None:
    """Amounts that a flag or a plan gives would go to each of its stocks alike."""
    stocks = {job.subject.name for job in jobs if job.sheet}
    if len(stocks) > 1 and Request.of(plan.advice).has_amounts:
        raise InputError(f"{FOR_ONE_STOCK[0].upper()}{FOR_ONE_STOCK[1:]}")


def _refuse_inside_report(notebooks: Path, out: Path) -> None:
    if notebooks.resolve().is_relative_to(out.resolve()):
        top = "".join(notebooks.resolve().relative_to(out.resolve()).parts[:1])
        if top == "failed" or (top and (out / top / "results.json").exists()):
            raise InputError(
                f"{notebooks} belongs to a report, which a run replaces. "
                "Copy the notebooks to a folder of your own, and name that."
            )


def _bare(name: str, chapters: Sequence[Chapter]) -> str:
    """A chapter may also be given by its file's name, with or without the extension."""
    return next((c.name for c in chapters if c.file in (name, f"{name}.ipynb")), name)


def _chapters_for(subject: Subject, method: str, available: Sequence[Chapter]) -> list[Chapter]:
    chapters = [chapter if subject.key else chapter.for_own_data for chapter in available]
    return [chapter for chapter in chapters if chapter.cells and _belongs(chapter, subject, method)]


def _suits(chapter: Chapter, method: str) -> bool:
    """Another method has the data, its own chapter, and the user's that take a `method`."""
    return method == METHOD or chapter.name in ("data", method) or "method" in chapter.parameters


def _belongs(chapter: Chapter, subject: Subject, method: str) -> bool:
    if subject.kind == "stock" and not _suits(chapter, method):
        return False
    procedure = subject.key if subject.kind == "omp" else chapter.procedure
    return subject.kind in chapter.kinds and chapter.procedure in ("", procedure)


def _by_default(plan: Plan) -> Sequence[str]:
    """Every built-in report, unless a setting that only some of them have narrows the choice."""
    for_stocks = plan.models or plan.method or plan.options or plan.results_only
    names = list(BUILT_IN) if for_stocks else []
    if plan.case is not None:
        names.append("joint")
    return names or BUILT_IN_NAMES


def _refuse_unused(given: Plan, kinds: set[str]) -> None:
    """A setting that no report would use is a mistake, and must not pass in silence."""
    settings = {"model": given.models or None} | vars(given) | given.options | given.reading
    for name, value in settings.items():
        users = {key for key, kind in KINDS.items() if name in kind.takes}
        if value is not None and users and not users & kinds:
            named = " and ".join(sorted(users - {SHEET} or users))
            raise InputError(
                f"The setting '{name}' is for {named} reports, and none was asked for."
            )
