"""hake advise"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument

import hake
from hake.cli.flags import flags
from hake.cli.report import Force, Jobs, Out, Scheduler, Timeout, build
from hake.production.methods import METHODS
from hake.production.options import NAMES, Options
from hake.production.read.options import Reading
from hake.production.sheet.assessment import METHOD
from hake.production.sheet.request import Request
from hake.reporting.planning.plan import Plan


@flags("reading", Reading)
@flags("options", Options, without=set(NAMES) - set(METHODS[METHOD].takes))
@flags("plan", Plan, without=["method", "chapters", "simulations", "case"])
@flags("advice", Request)
def command(
    advice: dict[str, Any],
    plan: dict[str, Any],
    options: dict[str, Any],
    reading: dict[str, Any],
    sources: Annotated[
        list[str],
        Argument(metavar="STOCK|FILE", help="Data files or folders, TOML plans, built-in stocks."),
    ],
    out: Out = Path("reports"),
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = 900,
    force: Force = False,
) -> None:
    running = {"out": out, "jobs": jobs, "scheduler": scheduler, "timeout": timeout, "force": force}
    build(hake.advise, sources, reading=reading, **running, **advice, **plan, **options)
