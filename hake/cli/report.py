"""hake report"""

import logging
import signal
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import hake
from hake.cli.flags import flags
from hake.cli.output import progress, show
from hake.production.options import Options
from hake.production.read.options import Reading
from hake.reporting.outcome import Run
from hake.reporting.planning.plan import Plan

Out = Annotated[Path, Option(metavar="DIR", help="Where to write.")]
Jobs = Annotated[
    int | None, Option(metavar="N", help="Processes to run at once. [default: one a core]")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
]
Timeout = Annotated[float, Option(metavar="SECONDS", help="Stop a notebook that runs for longer.")]
Force = Annotated[bool, Option("--force", help="Build even the reports that are current.")]


@flags("reading", Reading)
@flags("options", Options)
@flags("plan", Plan, without=["notes"])
def command(
    plan: dict[str, Any],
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
    out: Out = Path("reports"),
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = 900,
    force: Force = False,
) -> None:
    running = {"out": out, "jobs": jobs, "scheduler": scheduler, "timeout": timeout, "force": force}
    build(hake.report, sources or [], reading=reading, **running, **plan, **options)


def build(make: Callable[..., Run], sources: list[str], **arguments: Any) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, signal.default_int_handler)  # the terminal has closed
    logging.disable(logging.ERROR)  # Dask logs tracebacks for what is reported here in a line
    try:
        run = make(*sources, progress=True, **arguments)
    except KeyboardInterrupt:
        progress("Interrupted. The finished reports are kept: run it again to resume.")
        raise typer.Exit(130) from None
    except OSError as error:
        progress(f"hake: {error.strerror or error}")
        raise typer.Exit(1) from None
    show(run, json=False)
    for failure in run.failures():
        progress(failure)
    if not run.passed:
        raise typer.Exit(1)
