"""hake fit"""

from typing import Annotated, Any

import typer

import hake
from hake.cli.flags import flags
from hake.cli.output import Json, Seed, print_json, progress
from hake.core.settings import REPLICATES, SEED
from hake.production.methods import ASSESSING, METHODS
from hake.production.options import MODELS, Options
from hake.production.read.options import Reading


@flags("reading", Reading)
@flags("options", Options)
def command(
    source: Annotated[
        str, typer.Argument(metavar="STOCK|FILE", help="A built-in stock, such as 1.6, or a file.")
    ],
    options: dict[str, Any],
    reading: dict[str, Any],
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"One of {', '.join(MODELS)}.")
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")
    ] = "dynamic",
    replicates: Annotated[
        int, typer.Option(min=0, help="Replicates for c.v.s and intervals; 0 for none.")
    ] = REPLICATES,
    seed: Seed = SEED,
    json: Json = False,
) -> None:
    fit = hake.fit(hake.load(source, **reading), model, method=method, seed=seed, **options)
    result = fit.bootstrap(replicates, seed) if replicates and not fit.failure else fit
    if json:
        if fit.withheld:
            progress(fit.withheld)
        print_json(result.to_dict())
    else:
        print(result.summary())
        if method in ASSESSING and not fit.withheld:
            print("\nThis fit is not yet checked: hake report adds the diagnostics.")
    if fit.failure:
        raise typer.Exit(1)
