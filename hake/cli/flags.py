"""Flags derived from settings, so that each option is declared once.

@flags("options", Options)
def command(stock: str, options: dict[str, Any]) -> None:
    hake.fit(hake.load(stock), **options)
"""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Annotated, Any

import typer

from hake.core.errors import InputError
from hake.core.settings import Flag, Settings

Command = Callable[..., None]


def flags(
    target: str, settings: type[Settings], without: Iterable[str] = ()
) -> Callable[[Command], Command]:
    """Replace a command's parameter `target` with flags, and fill it with those that are given.

    Values arrive as they were typed: the settings check them. A flag may be repeated if its help
    ends with "Repeatable.".
    """
    offered: dict[str, Flag] = {
        entry.name: entry.metadata["flag"]
        for entry in fields(settings)
        if "flag" in entry.metadata and entry.name not in without
    }

    def decorate(command: Command) -> Command:
        # The prefix keeps --stock apart from a command's own argument named stock.
        added = [_parameter(f"{target}_{name}", name, flag) for name, flag in offered.items()]
        own = inspect.signature(command, eval_str=True).parameters
        parameters = [*(parameter for name, parameter in own.items() if name != target), *added]

        @functools.wraps(command)
        def wrapper(**arguments: Any) -> None:
            given = {}
            for name, flag in offered.items():
                if (typed := arguments.pop(f"{target}_{name}", None)) not in (None, [], ()):
                    form = flag.metavar or ""
                    given[name] = by_name(_spelt(name, flag), typed, form) if "=" in form else typed
            command(**arguments, **{target: given})

        wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return wrapper

    return decorate


def by_name(flag: str, pairs: list[str] | None, form: str = "NAME=VALUE") -> dict[str, str]:
    """The values of a repeatable NAME=VALUE flag."""
    values: dict[str, str] = {}
    for pair in pairs or ():
        name, _, value = pair.partition("=")
        if not (name and value):
            raise InputError(f"{flag} takes {form}, not '{pair}'.")
        name = name.strip().replace("-", "_")
        # A later setting overrides an earlier, but a year given twice is a slip for another year.
        if name in values and form.startswith("YEAR="):
            raise InputError(f"{flag} gives {name} twice: {values[name]} and {value}.")
        values[name] = value
    return values


def _spelt(name: str, flag: Flag) -> str:
    return f"--{flag.spelling or name.replace('_', '-')}"


def _parameter(variable: str, name: str, flag: Flag) -> inspect.Parameter:
    kind: Any = list[str] if flag.help.endswith("Repeatable.") else str if flag.metavar else bool
    option = typer.Option(_spelt(name, flag), metavar=flag.metavar, help=flag.help)
    return inspect.Parameter(
        variable,
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[kind | None, option],
    )
