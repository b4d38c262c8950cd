"""hake check"""

from typing import Annotated

import typer

import hake
from hake.cli.output import Json, show


def command(
    source: Annotated[
        str | None, typer.Option(metavar="NAME", help="Check one paper, such as andrew-1986.")
    ] = None,
    json: Json = False,
) -> None:
    card = hake.check(source)
    show(card, json)
    if not card.passed or (card.skipped and not card.counts["match"]):
        raise typer.Exit(1)
