"""Groups of flags that several commands share."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple

import typer

from hake.errors import InputError

Command = Callable[..., None]


class Flag(NamedTuple):
    """`convert` turns what was typed into the value that the Python API takes."""

    kind: Any
    metavar: str | None
    help: str
    convert: Callable[[Any], Any] = lambda value: value
    spelling: str = ""


def group(target: str, flags: Mapping[str, Flag]) -> Callable[[Command], Command]:
    """Replace a command's parameter `target` with flags, and fill it with those that are given."""

    def decorate(command: Command) -> Command:
        # The prefix keeps --stock apart from a command's own argument named stock.
        added = [
            inspect.Parameter(
                f"{target}_{name}",
                inspect.Parameter.KEYWORD_ONLY,
                default=None,
                annotation=Annotated[
                    flag.kind | None,
                    typer.Option(
                        f"--{flag.spelling or name.replace('_', '-')}",
                        metavar=flag.metavar,
                        help=flag.help,
                    ),
                ],
            )
            for name, flag in flags.items()
        ]
        own = inspect.signature(command, eval_str=True).parameters
        parameters = [*(parameter for name, parameter in own.items() if name != target), *added]

        @functools.wraps(command)
        def wrapper(**arguments: Any) -> None:
            typed = {name: arguments.pop(f"{target}_{name}", None) for name in flags}
            given = {k: flags[k].convert(v) for k, v in typed.items() if v not in (None, [], ())}
            command(**arguments, **{target: given})

        wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return wrapper

    return decorate


def by_name(flag: str, pairs: list[str] | None, form: str = "NAME=VALUE") -> dict[str, str]:
    """The values of a repeatable NAME=VALUE flag."""
    values = {}
    for pair in pairs or ():
        name, _, value = pair.partition("=")
        if not (name and value):
            raise InputError(f"{flag} takes {form}, not '{pair}'.")
        values[name.strip().replace("-", "_")] = value
    return values
