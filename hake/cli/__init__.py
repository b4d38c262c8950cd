"""The command line: a thin layer over the Python API, one module per command.

Command modules import the numerical code inside their functions, so that `--help` stays quick.
"""

import io
import sys

import typer

from hake import __version__
from hake.cli import check, compare, fit, joint, lab, report, simulate, standardise, tac, vpa
from hake.errors import FitError, InputError

app = typer.Typer(
    help="Fish stock assessment from notebooks, checked against the published tables.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in (report, fit, check, vpa, joint, standardise, tac, simulate, compare, lab):
    app.command(_module.__name__.rpartition(".")[2])(_module.command)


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


def main() -> None:
    """Exit 0 on success, 1 when a check, a fit or a report fails, and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hake-plain")
    try:
        app(prog_name="hake")
    except (InputError, FitError) as error:
        print(f"hake: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
