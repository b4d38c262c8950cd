"""The command line: a thin layer over the Python API, one module per command.

A command's module is imported only when it is called for, so that `hake --help` stays quick.
"""

import atexit
import codecs
import gc
import io
import sys
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from hake import __version__
from hake.core.errors import FitError, InputError, NotApplicable

_COMMANDS = {
    "advise": "Write an advice sheet on your stock, in HTML and Word, to put before a panel.",
    "report": "Run the notebooks and write HTML reports, their results and an index.",
    "fit": "Fit one production model to one stock.",
    "check": "Recompute the papers' tables and compare them with the print.",
    "vpa": "Virtual population analysis of catch at age.",
    "joint": "Age-structured assessment of one or more species.",
    "standardise": "Standardise CPUE by species from haul-level logbooks.",
    "tac": "Apply a management procedure to a table of indices, and show the working.",
    "simulate": "Test a harvest rule in closed-loop simulations.",
    "compare": "Show what changed between two runs: data, settings, estimates and advice.",
    "lab": "Copy the notebooks to a folder, keeping your edits, and open them in JupyterLab.",
}
_STYLE: dict[str, Any] = {
    "add_completion": False,
    "pretty_exceptions_enable": False,
    "rich_markup_mode": None,
}


class _OnDemand(TyperGroup):
    """Lists stand-ins, and swaps in the real command when it is named."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if (name := args[0]) in _COMMANDS:
            alone = typer.Typer(**_STYLE)
            alone.command(name, help=_COMMANDS[name])(import_module(f"hake.cli.{name}").command)
            self.commands[name] = typer.main.get_command(alone)
        return super().resolve_command(ctx, args)


app = typer.Typer(
    cls=_OnDemand,
    help="Fish stock assessment from notebooks, checked against the published tables.",
    no_args_is_help=True,
    **_STYLE,
)
for _name, _help in _COMMANDS.items():
    app.command(_name, help=_help)(lambda: None)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hake {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    pass


_PLAIN = {"−": "-", "–": "-", "\u202f": " ", "×": "x", "±": "+/-", "“": '"', "”": '"'}
_PLAIN |= {"α": "alpha", "β": "beta", "σ": "sigma", "λ": "lambda", "δ": "delta"}


def _plain_characters(error: UnicodeError) -> tuple[str, int]:
    """On a console that lacks them, print typographic signs as their ASCII cousins."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN.get(c, "?") for c in error.object[error.start : error.end]), error.end


def _start_lightly() -> None:
    """Savings that suit a process of our own, and that a library must not impose on its caller."""
    # If jsonschema finds this, it spends over a second on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.set_threshold(20_000)  # imports make many objects and little garbage
    atexit.register(gc.freeze)  # nor is there any point in collecting as we leave


def main() -> None:
    """Exit 0 on success, 1 when a check, a fit or a report fails, and 2 for bad input."""
    _start_lightly()
    codecs.register_error("hake-plain", _plain_characters)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hake-plain")
    try:
        app(prog_name="hake")
    except (InputError, FitError, NotApplicable) as error:
        print(f"hake: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        sys.exit("hake: there is not enough memory. Ask for fewer replicates or simulations.")
