"""hake tac"""

from typing import Annotated, Any

import typer

from hake.cli.flags import by_name, flags
from hake.cli.output import Json, show
from hake.core.errors import choose
from hake.procedures.rules import PROCEDURES, tac
from hake.tables.options import TableOptions

Parameters = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Change a control parameter of the rule. Repeatable."
    ),
]


@flags("reading", TableOptions)
def command(
    procedure: Annotated[str, typer.Argument(help="hake-2006 or lobster-2010.")],
    file: Annotated[
        str,
        typer.Argument(
            help="A table of indices. For lobster: year, area1, area2, area3. For hake: year; "
            "cpue_, west_, south_ and catch_ columns for paradoxus and capensis; and west_gear and "
            "south_gear, each old or new."
        ),
    ],
    year: Annotated[int, typer.Option(metavar="Y", help="The year or season the TAC is for.")],
    previous_tac: Annotated[float, typer.Option(metavar="T", help="The TAC of the year before.")],
    reading: dict[str, Any],
    cpue: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="For hake, take CPUE from a table of its own."),
    ] = None,
    parameters: Parameters = None,
    json: Json = False,
) -> None:
    rule = PROCEDURES[choose("procedure", procedure, PROCEDURES)]()
    rule = rule.set(**by_name("--set", parameters))
    advice = tac(rule, file, year=year, previous_tac=previous_tac, cpue=cpue, **reading)
    show(advice, json)
