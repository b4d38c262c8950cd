"""One job for each report. Everything that can be refused is refused here, before any runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hake.core.errors import InputError, choose
from hake.core.settings import REPLICATES, SEED
from hake.production.read.builtin import BUILT_IN
from hake.reporting.chapters import Chapter, find_chapters
from hake.reporting.fingerprint import digest
from hake.reporting.plan import Plan, read_plan
from hake.reporting.subjects import Subject, built_in_names, read_subjects, refuse_ambiguous

MODELS = ("schaefer", "fox")
SIMULATIONS = 1000
_ALSO_VPA = ("natural_mortality", "first_year")


@dataclass(frozen=True)
class Job:
    """settings: what the user can choose, offered to each notebook as parameters.

    excerpt: whether the user asked for some of the chapters only.
    """

    subject: Subject
    settings: Mapping[str, Any] = field(default_factory=dict)
    variant: str = ""
    chapters: tuple[Chapter, ...] = ()
    excerpt: bool = False
    results_only: bool = False

    @property
    def model(self) -> str:
        return self.settings.get("model", "")

    @property
    def parameters(self) -> dict[str, Any]:
        return {**self.subject.parameters, **self.settings}

    @property
    def parts(self) -> list[str]:
        """What tells this report from the others on its subject."""
        return [part for part in (self.model, self.variant) if part]

    @cached_property
    def identity(self) -> str:
        """The same from run to run for the same report, whatever its data and settings."""
        return digest(self.subject.origin, self.subject.name, self.model, self.variant)

    @cached_property
    def data(self) -> str:
        return digest(self.subject.checksums, self.subject.problem)

    @cached_property
    def key(self) -> str:
        """With the code's checksum, all that the summary of a stock depends on."""
        return digest(self.data, self.parameters)

    @cached_property
    def chapters_key(self) -> str:
        chapters = [(chapter.checksum, chapter.shipped) for chapter in self.chapters]
        return "" if self.results_only else digest(chapters, self.excerpt)


def make_jobs(given: Plan, out: Path) -> list[Job]:
    plans = [read_plan(source) for source in given.stocks]
    loose = tuple(s for s, plan in zip(given.stocks, plans, strict=True) if plan is None)
    for source in loose:
        refuse_ambiguous(source, Path())
    chosen = [plan.under(given) for plan in plans if plan]
    if loose or not chosen:
        chosen.insert(0, replace(given, stocks=loose))
    jobs: dict[str, Job] = {}
    for plan in chosen:
        for job in _expand(plan, out, given.options):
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
    _refuse_unused(given, {job.subject.kind for job in found})
    return found


def _expand(plan: Plan, out: Path, overrides: Mapping[str, Any]) -> Iterator[Job]:
    available = find_chapters(plan.notebooks)
    for name in plan.chapters:
        choose("chapter", _bare(name, available), [chapter.name for chapter in available])
    wanted = {_bare(name, available) for name in plan.chapters}
    if plan.results_only and (wanted or plan.notebooks):
        raise InputError("Results-only mode runs no notebooks, so it takes no chapters.")
    used = set()
    for source in plan.stocks or _by_default(plan):
        for subject in read_subjects(source, plan, out):
            its = _chapters_for(subject, available)
            chapters = tuple(c for c in its if not wanted or c.name in wanted)
            used |= {chapter.name for chapter in chapters}
            if subject.problem:
                yield Job(subject)
            elif plan.results_only and subject.kind != "stock":
                raise InputError(
                    f"'{subject.name}' has no results without its notebooks: "
                    "results-only mode is for stocks of catch and index."
                )
            elif chapters or (subject.kind == "stock" and not wanted):
                job = Job(subject, chapters=chapters, excerpt=len(chapters) < len(its))
                yield from _settle(job, plan, overrides)
            elif plan.stocks:
                raise InputError(
                    f"The report on '{subject.name}' has none of those chapters. "
                    f"Choose from: {', '.join(chapter.name for chapter in its)}."
                )
    if unused := sorted(wanted - used):
        raise InputError(f"None of these reports has the chapter '{unused[0]}'.")


def _bare(name: str, chapters: Sequence[Chapter]) -> str:
    """A chapter may also be given by its file's name, with or without the extension."""
    return next((c.name for c in chapters if c.file in (name, f"{name}.ipynb")), name)


def _chapters_for(subject: Subject, available: Sequence[Chapter]) -> list[Chapter]:
    chapters = [chapter if subject.key else chapter.for_own_data for chapter in available]
    return [chapter for chapter in chapters if chapter.cells and _belongs(chapter, subject)]


def _belongs(chapter: Chapter, subject: Subject) -> bool:
    procedure = subject.parameters.get("procedure", chapter.procedure)
    return subject.kind in chapter.kinds and chapter.procedure in ("", procedure)


def _by_default(plan: Plan) -> Sequence[str]:
    """Every built-in report, unless a setting that only some of them have narrows the choice."""
    names = list(BUILT_IN) if plan.models or plan.options or plan.results_only else []
    if plan.case is not None:
        names.append("joint")
    return names or built_in_names()


def _settle(job: Job, plan: Plan, overrides: Mapping[str, Any]) -> Iterator[Job]:
    """The job with its settings: once, or for a stock once for each model and variant."""
    subject = job.subject
    seed = {"seed": SEED if plan.seed is None else plan.seed}
    if subject.stock is None:
        settings = _other_settings(subject, plan, overrides) | seed
        yield replace(job, settings=settings, variant=_case(job, plan))
        return
    if plan.results_only:
        job = replace(job, chapters=(), results_only=True)
    counts = {"replicates": REPLICATES if plan.replicates is None else plan.replicates, **seed}
    for variant, changes in (plan.variants or {"": {}}).items():
        options = {**plan.options, **changes, **overrides}
        named = options.pop("model", None) or subject.stock.settings.get("model")
        models = [changes["model"]] if "model" in changes else plan.models
        for model in models or ([named] if named else MODELS):
            settings = {"model": model, "options": options, **counts}
            yield replace(job, settings=settings, variant=variant)


def _case(job: Job, plan: Plan) -> str:
    return f"Case {plan.case}" if job.subject.kind == "joint" and plan.case else ""


def _other_settings(subject: Subject, plan: Plan, overrides: Mapping[str, Any]) -> dict[str, Any]:
    if subject.kind == "vpa":
        options = {**plan.vpa, **{k: v for k, v in overrides.items() if k in _ALSO_VPA}}
        return {"options": options}
    if subject.kind == "standardisation":
        return {"options": dict(plan.standardisation)}
    if subject.kind == "joint":
        return {"case": plan.case} if plan.case else {}
    return {**subject.parameters, "simulations": plan.simulations or SIMULATIONS}


def _refuse_unused(given: Plan, kinds: set[str]) -> None:
    """A setting that no report would use is a mistake, and must not pass in silence."""
    needs = {name: {"stock"} for name in (*given.options, *given.reading)}
    needs |= {name: {"stock", "vpa"} for name in given.options if name in _ALSO_VPA}
    for name, value, kind in (
        ("model", given.models or None, "stock"),
        ("replicates", given.replicates, "stock"),
        ("case", given.case, "joint"),
        ("simulations", given.simulations, "omp"),
    ):
        if value is not None:
            needs[name] = {kind}
    for name, users in needs.items():
        if not users & kinds:
            raise InputError(
                f"The setting '{name}' is for {' and '.join(sorted(users))} reports, "
                "and none was asked for."
            )
