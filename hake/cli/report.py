"""hake report"""

import logging
import signal
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import hake
from hake import words
from hake.cli.flags import flags
from hake.cli.output import progress
from hake.production.options import Options
from hake.production.read.options import Reading

if TYPE_CHECKING:
    from hake.reporting import Report
    from hake.summary import Summary

# The most reports that are described in full, that are listed, and whose failures are given.
_IN_FULL, _LISTED, _FAILURES = 4, 24, 10


@flags("reading", Reading)
@flags("options", Options)
def command(
    options: dict[str, Any],
    reading: dict[str, Any],
    sources: Annotated[
        list[str] | None,
        Argument(
            metavar="STOCK|FILE",
            help="Built-in names, data files or folders, and TOML plans. None means all the "
            "built-in reports.",
        ),
    ] = None,
    model: Annotated[
        list[str] | None,
        Option(metavar="M", help="A production model. Repeatable. [default: schaefer and fox]"),
    ] = None,
    chapter: Annotated[
        list[str] | None, Option(metavar="NAME", help="Run only this chapter. Repeatable.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write.")] = Path("reports"),
    notebooks: Annotated[
        Path | None, Option(metavar="DIR", help="Your own notebooks, to replace or join ours.")
    ] = None,
    replicates: Annotated[
        int | None, Option(metavar="N", help="Monte Carlo replicates. [default: 1000]")
    ] = None,
    simulations: Annotated[
        int | None, Option(metavar="N", help="Simulations of a procedure. [default: 1000]")
    ] = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="Seed of the random numbers. [default: 1]")
    ] = None,
    case: Annotated[str | None, Option(metavar="NAME", help="A case of the joint model.")] = None,
    results_only: Annotated[
        bool, Option("--results-only", help="Skip the notebooks: only results and the index.")
    ] = False,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Processes to run at once. [default: one a core]")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
    ] = None,
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="Stop a notebook that runs for longer.")
    ] = 900,
    force: Annotated[
        bool, Option("--force", help="Build even the reports that are current.")
    ] = False,
) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    logging.disable(logging.ERROR)  # Dask logs tracebacks for what is reported here in a line
    try:
        run = hake.report(
            *sources or (),
            out=out,
            models=model or (),
            chapters=chapter or (),
            notebooks=notebooks,
            replicates=replicates,
            simulations=simulations,
            seed=seed,
            case=case,
            results_only=results_only,
            reading=reading,
            jobs=jobs,
            scheduler=scheduler,
            timeout=timeout,
            force=force,
            progress=True,
            **options,
        )
    except KeyboardInterrupt:
        progress("Interrupted. The finished reports are kept: run it again to resume.")
        raise typer.Exit(130) from None
    except OSError as error:
        progress(f"hake: {error.strerror or error}")
        raise typer.Exit(1) from None
    _print(run.reports)
    print(f"{run.verdict()} Open {run.index}")
    if not run.passed:
        raise typer.Exit(1)


def _print(reports: "tuple[Report, ...]") -> None:
    """About a screenful, however many reports there are. Withheld advice comes first."""
    found = [(report, report.summary) for report in reports if report.summary]
    found.sort(key=lambda pair: not pair[1].withheld)
    if len(found) > _LISTED:
        print(*_tally(found), sep="\n")
    else:
        for report, summary in found:
            print(*_describe(report, summary, in_full=len(found) <= _IN_FULL), sep="\n  ")
    sys.stdout.flush()
    failed = [report for report in reports if report.problem or report.mismatches]
    for report in failed[:_FAILURES]:
        mismatches = words.counted(report.mismatches, "mismatch", "mismatches")
        progress(f"Failed: {report.label}: {report.problem or f'{mismatches} against print.'}")
    if len(failed) > _FAILURES:
        progress(f"Failed: {len(failed) - _FAILURES} more. The index gives every reason.")


def _describe(report: "Report", summary: "Summary", *, in_full: bool) -> list[str]:
    count = len(summary.warnings)
    warned = f" ({words.counted(count, 'warning')})" if count and not in_full else ""
    lines = [f"{report.label}: {summary.withheld or f'{summary.status}{warned}.'}"]
    if in_full:
        lines += [] if summary.withheld else [summary.headline]
        lines += [f"Warning: {warning}" for warning in summary.warnings]
        lines.append(str(report.page or report.results))
    return lines


def _tally(found: "list[tuple[Report, Summary]]") -> list[str]:
    lines = []
    if withheld := [report.label for report, summary in found if summary.withheld]:
        names = "; ".join(withheld[:5])
        more = f"; and {len(withheld) - 5} more" if len(withheld) > 5 else ""
        lines.append(
            f"Advice is withheld in {words.counted(len(withheld), 'report')}: {names}{more}. "
            "The index gives the reasons."
        )
    statuses = Counter(summary.status for _, summary in found)
    warned = Counter(summary.status for _, summary in found if summary.warnings)
    for status, count in statuses.most_common():
        warnings = f" ({warned[status]} with warnings)" if warned[status] else ""
        lines.append(f"{count:6}  {status}{warnings}")
    return lines
