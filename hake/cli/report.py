"""hake report"""

import logging
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import hake
from hake import words
from hake.cli.model import model_flags
from hake.cli.output import progress
from hake.cli.reading import stock_flags

if TYPE_CHECKING:
    from hake.reporting import Report


@stock_flags
@model_flags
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
    """Run the notebooks and write HTML reports, their results and an index."""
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
    """Withheld advice first, then the findings if they fit a screen, and last what went wrong."""
    for report in reports:
        if report.summary and report.summary.withheld:
            print(f"{report.label}: {report.summary.withheld}")
    for report in reports if len(reports) <= 24 else ():
        if report.summary:
            count = len(report.summary.warnings)
            warnings = f" ({words.counted(count, 'warning')})" if count else ""
            print(f"{report.label}: {report.summary.status}{warnings}.")
            if len(reports) <= 4:
                print(
                    *(f"  {text}" for text in (report.summary.headline, *report.summary.warnings)),
                    sep="\n",
                )
            print(f"  {report.page or report.results}")
    for report in reports:
        if report.problem:
            progress(f"Failed: {report.label}: {report.problem}")
        elif report.mismatches:
            found = words.counted(report.mismatches, "mismatch", "mismatches")
            progress(f"Failed: {report.label}: {found} against print.")
