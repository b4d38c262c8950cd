"""hake standardise"""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hake.cli.flags import by_name, flags
from hake.cli.output import Json, Seed, print_json, print_table, print_warnings, progress
from hake.core.errors import InputError, choose
from hake.core.settings import SEED
from hake.tables.options import TableOptions

if TYPE_CHECKING:
    from hake.standardisation import Standardisation


@flags("reading", TableOptions)
def command(
    reading: dict[str, Any],
    logbooks: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help="A table of hauls, or its TOML description. With none, a simulated fleet.",
        ),
    ] = None,
    strata: Annotated[
        str | None, typer.Option(metavar="FILE", help="Your strata, in place of the 2006 OMP's.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the index as CSV, for hake fit and hake tac."),
    ] = None,
    template: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the simulated fleet's files here, and stop."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="As in quantile=0.995. Repeatable."),
    ] = None,
    date_order: Annotated[
        str | None, typer.Option(metavar="dmy|mdy", help="How to read a date like 01/02/2004.")
    ] = None,
    seed: Seed = SEED,
    json: Json = False,
) -> None:
    from hake.standardisation import simulate_fleet, standardise, write_template
    from hake.standardisation.settings import NAMES

    if template:
        if logbooks or strata or out or settings or json:
            raise InputError("--template only writes the simulated fleet, and takes only --seed.")
        description = write_template(simulate_fleet(seed=seed), template)
        print(f"Wrote simulated logbooks and strata. Try: hake standardise {description}")
        return
    if out:
        _refuse_overwriting(out, logbooks, strata)
    changes = {
        choose("option of --set", n, NAMES): v for n, v in by_name("--set", settings).items()
    }
    options = changes | reading | ({"date_order": date_order} if date_order else {})
    source = simulate_fleet(seed=seed) if logbooks is None else logbooks
    result = standardise(source, strata=strata, **options)
    if out:
        try:
            out.write_text(result.to_csv(), encoding="utf-8", newline="")
        except OSError as error:
            raise InputError(f"{out}: cannot write this file ({error.strerror}).") from None
        progress(f"Wrote {out}. Its catch is only what the logbooks hold.")
    if json:
        print_json(result.to_dict())
    else:
        _print(result)


def _refuse_overwriting(out: Path, logbooks: str | None, strata: str | None) -> None:
    from hake.standardisation.read.logbooks import input_files

    inputs = [*(input_files(logbooks) if logbooks else ()), *([Path(strata)] if strata else ())]
    if out.resolve() in [path.resolve() for path in inputs]:
        raise InputError(f"{out} is an input. Give --out another name.")


def _print(result: "Standardisation") -> None:
    from hake.standardisation import tables

    print_table(tables.steps(result), f"{result.name}: records removed", tables.STEP_FORMATS)
    print_table(tables.index(result), "CPUE (kg/min)")
    if len(empty := tables.empty_cells(result)):
        print_table(empty, "Empty cells", {"Share of area": ".1%"})
    for note in result.notes:
        print(f"Note: {note}")
    print_warnings(result.warnings)
    print(f"\n{textwrap.fill(result.summary().headline, 100)}")
