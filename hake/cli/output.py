"""Options and printing that the commands share."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hake.core.serialise import to_json

if TYPE_CHECKING:
    from hake.core.result import Result

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Seed = Annotated[int, typer.Option(min=0, help="Seed of the random numbers.")]


def print_json(document: Any) -> None:
    print(to_json(document))


def progress(message: str) -> None:
    """Progress goes to standard error, so that standard output holds only the result."""
    print(message, file=sys.stderr, flush=True)


def show(result: "Result", json: bool) -> None:
    print(to_json(result.to_dict()) if json else result.to_text())
