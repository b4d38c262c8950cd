"""hake joint"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import hake
from hake.cli.output import Json, print_json, print_table, print_warnings, progress
from hake.core.errors import InputError

if TYPE_CHECKING:
    from hake.joint import Fishery, JointFit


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
        target = hake.joint.copy(copy)
        print(f"Copied to {target}. Edit its model.toml and tables, then give it to 'hake joint'.")
        return
    if case and all_cases:
        raise InputError("Give either --case or --all.")
    fishery = hake.joint.load(folder)
    if case in fishery.quoted:
        _show_quoted(fishery, case, json)
        return
    fits = {}
    for name in fishery.cases if all_cases else [fishery.case(case).name]:
        progress(f"Fitting case {name}...")
        fits[name] = hake.joint.fit(fishery, case=name, count_once=count_once)
    if json:
        documents = {name: fit.to_dict() | {"notes": fishery.notes} for name, fit in fits.items()}
        quoted = {name: _quoted_document(fishery, name) for name in fishery.quoted}
        print_json({"cases": quoted | documents} if all_cases else documents[name])
    else:
        _show_all(fishery, fits) if all_cases else _show_one(fishery, fits[name])
        for note in fishery.notes:
            print(f"Note: {note}")
    if any(fit.summary().withheld for fit in fits.values()):
        raise typer.Exit(1)


def _show_one(fishery: "Fishery", fit: "JointFit") -> None:
    from hake.joint import tables

    summary = fit.summary()
    print(f"{fishery.name}, case {fit.case.name}. {fit.case.description}".strip())
    print(summary.headline)
    if not summary.withheld:
        print_table(tables.estimates(fit), "\nEstimates (B and K are spawning biomass)")
        print_table(tables.reference_points(fit), "Reference points (ex is exploitable biomass)")
        print_table(tables.projection(fit), "Projection under constant catches")
        print(f"−ln L {fit.nll:.2f}. {summary.checklist[0].detail}")
    print_warnings(fit.warnings)


def _show_all(fishery: "Fishery", fits: dict[str, "JointFit"]) -> None:
    from hake.joint import tables

    health = tables.health(fits)
    print_table(health, fishery.name, dict.fromkeys(health.select_dtypes(float), ".2f"))
    for one in fishery.case().species:
        print_table(tables.side_by_side(fits, one.name, fishery.quoted), one.label)
    print_warnings(f"case {name}: {text}" for name, fit in fits.items() for text in fit.warnings)


def _quoted_document(fishery: "Fishery", name: str) -> dict[str, Any]:
    quoted = fishery.quoted[name]
    warning = f"Case {name} was not fitted here. "
    warning += f"It is for {quoted.year}, as printed in {quoted.source}."
    head = {"case": name, "unit": fishery.case().unit, "fitted": False}
    return {**head, **quoted.species, "warnings": [warning]}


def _show_quoted(fishery: "Fishery", name: str, json: bool) -> None:
    import pandas as pd

    document, quoted = _quoted_document(fishery, name), fishery.quoted[name]
    if json:
        print_json(document)
        return
    frame = pd.DataFrame({species: dict(values) for species, values in quoted.species.items()})
    print_table(frame.rename_axis("As printed"), f"Case {name}. {quoted.description}")
    print_warnings(document["warnings"])
