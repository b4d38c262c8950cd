"""hake vpa"""

from typing import Annotated, Any

import typer

from hake import vpa
from hake.cli.flags import flags
from hake.cli.output import Json, Seed, show
from hake.core.settings import SEED
from hake.vpa.options import Options
from hake.vpa.read.blocks import Reading


@flags("reading", Reading)
@flags("options", Options)
def command(
    reading: dict[str, Any],
    options: dict[str, Any],
    stock: Annotated[
        str,
        typer.Argument(
            metavar="STOCK|PATH",
            help="1.6, a table of catch at age, Lowestoft files (their folder or index file), "
            "or a TOML description.",
        ),
    ],
    replicates: Annotated[
        int, typer.Option(min=0, help="Refits for intervals, such as 500. With 0 there are none.")
    ] = 0,
    mortality_cv: Annotated[
        float, typer.Option(metavar="CV", help="Let natural mortality vary in the replicates.")
    ] = 0.0,
    seed: Seed = SEED,
    json: Json = False,
) -> None:
    data = vpa.load(stock, **reading)
    result = vpa.fit(data, replicates=replicates, seed=seed, mortality_cv=mortality_cv, **options)
    show(result, json)
