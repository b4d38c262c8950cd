"""hake standardise"""

from pathlib import Path
from typing import Annotated, Any

import typer

from hake.cli.flags import by_name, flags
from hake.cli.output import Json, Seed, progress, show
from hake.core.errors import InputError
from hake.core.settings import SEED
from hake.standardisation import load_logbooks, simulate_fleet, standardise, write_template
from hake.standardisation.read.logbooks import Reading
from hake.standardisation.settings import Settings


@flags("reading", Reading)
def command(
    reading: dict[str, Any],
    logbooks: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help="A table of hauls, or its TOML description. With none, a simulated fleet.",
        ),
    ] = None,
    strata: Annotated[
        str | None, typer.Option(metavar="FILE", help="Your strata, in place of the 2006 OMP's.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the index as CSV, for hake fit and hake tac."),
    ] = None,
    template: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the simulated fleet's files here, and stop."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="As in quantile=0.995. Repeatable."),
    ] = None,
    seed: Seed = SEED,
    json: Json = False,
) -> None:
    if template:
        if logbooks or strata or out or settings or json:
            raise InputError("--template only writes the simulated fleet, and takes only --seed.")
        description = write_template(simulate_fleet(seed=seed), template)
        print(f"Wrote simulated logbooks and strata. Try: hake standardise {description}")
        return
    options = Settings.given(by_name("--set", settings))
    if logbooks is None:
        result = standardise(simulate_fleet(seed=seed), strata=strata, **reading, **options)
        inputs = [Path(strata)] if strata else []
    else:
        books = load_logbooks(logbooks, strata=strata, **reading)
        result, inputs = standardise(books, **options), list(books.files)
    if out:
        if out.resolve() in [path.resolve() for path in inputs]:
            raise InputError(f"{out} is an input. Give --out another name.")
        try:
            out.write_text(result.to_csv(), encoding="utf-8", newline="")
        except OSError as error:
            raise InputError(f"{out}: cannot write this file ({error.strerror}).") from None
        progress(f"Wrote {out}. Its catch is only what the logbooks hold.")
    show(result, json)
