"""hake vpa"""

from typing import Annotated, Any

import typer

import hake
from hake.cli.flags import flags
from hake.cli.output import Json, print_json, print_table, print_warnings
from hake.tables.options import TableOptions


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


@flags("reading", TableOptions)
def command(
    reading: dict[str, Any],
    stock: Annotated[
        str,
        typer.Argument(
            metavar="STOCK|PATH",
            help="1.6, a table of catch at age, Lowestoft files (their folder or index file), "
            "or a TOML description.",
        ),
    ],
    natural_mortality: Annotated[
        str | None, _option("M", "One rate a year, or one for each age with commas between.")
    ] = None,
    plus_group: Annotated[
        str | None, _option("AGE|last|none", "Pool this age and all older ones.")
    ] = None,
    terminal_f: Annotated[
        str | None,
        _option(
            "F|RULE", "F in the last year: one, one for each age, given, tuned or catch-curve."
        ),
    ] = None,
    oldest_f: Annotated[
        str | None,
        _option(
            "F|RULE", "F at earlier cohorts' last catch: a number, given, mean or selectivity."
        ),
    ] = None,
    fleet: Annotated[list[str] | None, _option("NAME", "Tune to this fleet. Repeatable.")] = None,
    tuning_years: Annotated[
        int | None, _option("N", "Years over which catchability is averaged.")
    ] = None,
    reference_ages: Annotated[str | None, _option("A-B", "The ages of mean F.")] = None,
    method: Annotated[str | None, _option("exact|pope", "How cohorts are stepped back.")] = None,
    last_year: Annotated[int | None, _option("YEAR", "Leave out later years.")] = None,
    json: Json = False,
) -> None:
    data = hake.vpa.load(stock, **reading)
    result = hake.vpa.fit(
        data,
        natural_mortality=natural_mortality,
        plus_group=plus_group,
        terminal_f=terminal_f,
        oldest_f=oldest_f,
        fleets=fleet,
        tuning_years=tuning_years,
        reference_ages=reference_ages,
        method=method,
        last_year=last_year,
    )
    if json:
        print_json(result.to_dict())
        return
    print_table(result.by_year(), data.name)
    print(f"{result.summary().headline}\n\nWhat was read and assumed:")
    for sentence in result.assumptions:
        print(f"- {sentence}")
    print_warnings(result.warnings)
