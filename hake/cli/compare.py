"""hake compare"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import hake
from hake.cli.output import Json, print_json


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
    from hake.reporting.comparison import shown

    comparison = hake.compare(old, new, out=out)
    if json:
        print_json(comparison)
        return
    for change in comparison.changes:
        if change.section == "advice" and change.item.startswith(
            ("The report", "Status", "Advised catch")
        ):
            before, after, relative = shown(change)
            size = f" ({relative})" if relative else ""
            print(f"{change.report}: {change.item} was {before} and is now {after}{size}.")
    print(f"{comparison.verdict()} Open {comparison.page}")
