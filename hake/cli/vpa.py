"""hake vpa"""

from typing import Annotated, Any

import typer

from hake import vpa
from hake.cli.flags import flags
from hake.cli.output import Json, show
from hake.tables.options import TableOptions
from hake.vpa.options import Options


@flags("reading", TableOptions)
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
    json: Json = False,
) -> None:
    show(vpa.fit(vpa.load(stock, **reading), **options), json)
