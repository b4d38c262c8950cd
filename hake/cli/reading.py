"""The flags that say how to read a user's file, for every command that reads one.

    @stock_flags  # or @table_flags, for a command that calls `read_table` itself
    def command(stock: str, reading: dict[str, Any], json: Json = False) -> None:
        hake.load(stock, **reading)

The decorator replaces the parameter `reading` with the flags, and fills it with those that were
given, as plain data under the names that `hake.load` and `read_table` take.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from hake.errors import InputError

Command = Callable[..., None]


_TABLE = {
    "columns": (list[str], "ROLE=HEADING", "Name a column, as in catch=Landings. Repeatable."),
    "sheet": (str, "NAME", "The sheet of a workbook, by name or number."),
    "decimal": (str, "point|comma", "The decimal mark, where 1,234 is ambiguous."),
    "delimiter": (str, "NAME", "Between columns: comma, semicolon, tab, bar or space."),
    "encoding": (str, "NAME", "The encoding of a text file, such as cp1250."),
    "missing": (list[str], "CODE", "A code for a missing value, such as -999. Repeatable."),
}
_STOCK = {
    "stock": (str, "NAME", "The one stock to read from a table of many."),
    "indices": (list[str], "NAME", "Use only this abundance index. Repeatable."),
    "drop_indices": (list[str], "NAME", "Leave out this abundance index. Repeatable."),
    "se_scale": (str, "log|cv|index", "What the columns of standard errors hold."),
    "missing_catch": (
        str,
        "zero|trim",
        "Take a missing catch as zero, or trim such years off the ends.",
    ),
}


def table_flags(command: Command) -> Command:
    """Add --columns, --sheet, --decimal, --delimiter, --encoding and --missing."""
    return _with_flags(command, _TABLE)


def stock_flags(command: Command) -> Command:
    """Add the table flags, and those that pick a stock and its indices and treat their gaps."""
    return _with_flags(command, _STOCK | _TABLE)


def _with_flags(command: Command, flags: dict[str, Any]) -> Command:
    # The prefix keeps --stock apart from a command's own argument named stock.
    added = [
        inspect.Parameter(
            f"reading_{name}",
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None, typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text)
            ],
        )
        for name, (kind, metavar, text) in flags.items()
    ]
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [*(parameter for name, parameter in own.items() if name != "reading"), *added]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        given = {name: value for name in flags if (value := arguments.pop(f"reading_{name}", None))}
        if "columns" in given:
            given["columns"] = dict(map(_role_and_heading, given["columns"]))
        command(**arguments, reading=given)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _role_and_heading(text: str) -> tuple[str, str]:
    role, equals, heading = text.partition("=")
    if not (role and equals and heading):
        raise InputError(f"--columns takes ROLE=HEADING, as in catch=Landings, not '{text}'.")
    return role.strip().replace("-", "_"), heading
