"""Options and printing that the commands share."""

import codecs
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hake.serialise import to_json

if TYPE_CHECKING:
    import pandas as pd

    from hake.markup import Formats

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Seed = Annotated[int, typer.Option(min=0, help="Seed of the random numbers.")]

_PLAIN = {"−": "-", "–": "-", "\u202f": " ", "×": "x", "±": "+/-", "“": '"', "”": '"'}
_PLAIN |= {"α": "alpha", "β": "beta", "σ": "sigma", "λ": "lambda", "δ": "delta"}


def _plain_characters(error: UnicodeError) -> tuple[str, int]:
    """On a console that lacks them, print typographic signs as their ASCII cousins."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN.get(c, "?") for c in error.object[error.start : error.end]), error.end


codecs.register_error("hake-plain", _plain_characters)


def print_json(document: Any) -> None:
    print(to_json(document))


def print_warnings(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(f"Warning: {sentence}")


def progress(message: str) -> None:
    """Progress goes to standard error, so that standard output holds only the result."""
    print(message, file=sys.stderr, flush=True)


def print_table(frame: "pd.DataFrame", title: str = "", formats: "Formats | None" = None) -> None:
    """A table, formatted as in a report."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from hake.markup import formatted

    columns = formatted(frame, formats)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for column in columns:
        table.add_column(
            Text(column.name), justify="right" if column.numeric else "left", overflow="fold"
        )
    for row in zip(*(column.texts for column in columns), strict=True):
        table.add_row(*map(Text, row))
    if title:
        print(title)
    Console(width=None if sys.stdout.isatty() else 160).print(table)
