"""hake compare"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import hake
from hake.cli.output import Json, show


def command(
    old: Annotated[
        Path, Argument(metavar="OLD", help="The earlier folder of reports, or one report in it.")
    ],
    new: Annotated[Path, Argument(metavar="NEW", help="The later one.")],
    out: Annotated[Path, Option(metavar="FILE", help="The page to write.")] = Path(
        "comparison.html"
    ),
    json: Json = False,
) -> None:
    show(hake.compare(old, new, out=out), json)
