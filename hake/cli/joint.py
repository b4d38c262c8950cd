"""hake joint"""

from typing import Annotated

import typer

from hake import joint
from hake.cli.output import Json, progress, show
from hake.core.errors import InputError
from hake.joint.result import Cases


def command(
    folder: Annotated[
        str,
        typer.Argument(
            metavar="[FOLDER]",
            help="A folder with a model.toml. The default is South African hake.",
            show_default=False,
        ),
    ] = "",
    case: Annotated[
        str, typer.Option(metavar="NAME", help="The case to fit, if not the reference case.")
    ] = "",
    all_cases: Annotated[bool, typer.Option("--all", help="Fit every case.")] = False,
    count_once: Annotated[
        bool, typer.Option("--count-once", help="Give no series a weight above 1.")
    ] = False,
    copy: Annotated[
        str | None, typer.Option(metavar="DIR", help="Copy the built-in folder here, to edit.")
    ] = None,
    json: Json = False,
) -> None:
    if copy is not None:
        if folder or case or all_cases or count_once or json:
            raise InputError("--copy only copies the built-in folder, and takes no other option.")
        target = joint.copy(copy)
        print(f"Copied to {target}. Edit its model.toml and tables, then give it to 'hake joint'.")
        return
    if case and all_cases:
        raise InputError("Give either --case or --all.")
    fishery = joint.load(folder)
    if case in fishery.quoted:
        show(fishery.quoted[case], json)
        return
    fits = {}
    for name in fishery.cases if all_cases else [fishery.case(case).name]:
        progress(f"Fitting case {name}...")
        fits[name] = joint.fit(fishery, case=name, count_once=count_once)
    show(Cases(fishery, fits, all_cases), json)
    if any(fit.summary().withheld for fit in fits.values()):
        raise typer.Exit(1)
