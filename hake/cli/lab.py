"""hake lab"""

import signal
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from hake import words


def command(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="The folder for your copy of the notebooks.")
    ] = Path("hake-notebooks"),
    jupyter: Annotated[
        list[str] | None,
        Argument(metavar="-- OPTION", help="JupyterLab's own options, after DIR and --."),
    ] = None,
    copy_only: Annotated[
        bool, Option("--copy-only", help="Copy the notebooks, and do not open JupyterLab.")
    ] = False,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print JupyterLab's address, and open no browser.")
    ] = False,
    allow_root: Annotated[
        bool, Option("--allow-root", help="Let JupyterLab run as root, as in a container.")
    ] = False,
    port: Annotated[
        int | None, Option(metavar="N", min=0, max=65535, help="JupyterLab's port.")
    ] = None,
) -> None:
    from hake.reporting.lab import copy_notebooks, open_lab

    arguments = list(jupyter or ())
    if str(folder).startswith("--"):
        raise typer.BadParameter("Name the folder before JupyterLab's options.")
    copied = copy_notebooks(folder)
    kept = (
        f" Kept your copy of {words.counted(len(copied.kept), 'notebook')}." if copied.kept else ""
    )
    print(f"Copied {words.counted(len(copied.new), 'notebook')} to {folder}.{kept}")
    print(f'To build reports from them: hake report --notebooks "{folder}"', flush=True)
    if not copy_only:
        arguments += ["--no-browser"] * no_browser + ["--allow-root"] * allow_root
        arguments += [f"--port={port}"] * (port is not None)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
            signal.signal(signal.SIGHUP, lambda *_: sys.exit(0))  # the terminal has closed
        raise typer.Exit(1 if open_lab(folder, arguments) else 0)
