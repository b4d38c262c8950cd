"""hake check"""

from typing import Annotated

import typer

import hake
from hake.cli.output import Json, print_json, print_table


def command(
    source: Annotated[
        str | None, typer.Option(metavar="NAME", help="Check one paper, such as andrew-1986.")
    ] = None,
    json: Json = False,
) -> None:
    card = hake.check(source)
    if json:
        print_json(card.to_dict())
    else:
        print_table(card.by_table())
        for cell in card.cells:
            if cell.status == "mismatch":
                place = filter(None, [cell.source, cell.table, cell.stock, cell.model])
                ours = "nothing" if cell.computed is None else f"{cell.computed:.6g}"
                print(
                    f"Mismatch: {', '.join(place)}, {cell.quantity}: "
                    f"printed {cell.printed}, computed {ours}."
                )
        print(card.verdict())
    if not card.passed:
        raise typer.Exit(1)
