"""hake simulate"""

import runpy
from pathlib import Path
from typing import Annotated, Any

import typer

import hake
from hake import procedures
from hake.cli.flags import by_name, flags
from hake.cli.output import Json, Seed, print_json, progress
from hake.cli.tac import Parameters
from hake.core.errors import InputError, choose
from hake.core.settings import REPLICATES, SEED, whole
from hake.procedures import OperatingModel
from hake.procedures.loop import check_size
from hake.procedures.rules import PROCEDURES
from hake.procedures.trials import OWN_MODELS, RULES
from hake.tables.options import TableOptions


def _text(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


@flags("reading", TableOptions)
def command(
    rule: Annotated[
        str,
        typer.Argument(
            help="hake-2006, lobster-2010, constant-catch, f0.1, or your own FILE.py:FUNCTION."
        ),
    ],
    reading: dict[str, Any],
    simulations: Annotated[int, _text("N", "How many runs.")] = REPLICATES,
    seed: Seed = SEED,
    years: Annotated[int | None, _text("N", "Years under the rule [20; lobster 16].")] = None,
    on: Annotated[
        str | None, _text("PROCEDURE", "Use the operating models of hake-2006 or lobster-2010.")
    ] = None,
    case: Annotated[
        str | None,
        _text("NAME", "For hake, II to IX. For lobster, 3, 4, 3-cdw, 3-es or 3-h0.8."),
    ] = None,
    stock: Annotated[
        str | None, _text("STOCK|FILE", "Use a production model fitted to this stock.")
    ] = None,
    stock_name: Annotated[str | None, _text("NAME", "The one stock in a table of many.")] = None,
    model: Annotated[str | None, _text("NAME", "The production model, as in hake fit.")] = None,
    method: Annotated[str | None, _text("NAME", "Fit it by dynamic or state-space.")] = None,
    replicates: Annotated[
        int | None, _text("N", "Refits of the stock to draw parameters from; 0 for none [1000].")
    ] = None,
    parameters: Parameters = None,
    assume: Annotated[
        list[str] | None, _text("NAME=VALUE", "Change an assumption of the operating model.")
    ] = None,
    tune: Annotated[str | None, _text("NAME", "Tune this control parameter to --target.")] = None,
    target: Annotated[float | None, _text("NUMBER", "The median to tune to.")] = None,
    statistic: Annotated[str, _text("NAME", "The statistic to tune.")] = "biomass_ratio",
    between: Annotated[
        tuple[float, float] | None, _text("LOW HIGH", "Where to search when tuning.")
    ] = None,
    json: Json = False,
) -> None:
    settings, assumptions = by_name("--set", parameters), by_name("--assume", assume)
    own = _own_rule(rule) if ".py" in rule else None
    if not own:
        choose("rule", rule, RULES)
    faults = {
        "--set and --tune are for the built-in rules.": own and (settings or tune),
        "--tune and --target go together.": (tune is None) != (target is None),
        "--between and --statistic need --tune.": not tune
        and (between or statistic != "biomass_ratio"),
        f"{rule} cannot read the data of {on}.": rule in PROCEDURES and on not in (None, rule),
        "--stock cannot go with --on or --case.": stock and (on or case),
        "Options for reading or fitting a stock need --stock.": not stock
        and (reading or stock_name or model or method or replicates is not None),
    }
    for message, found in faults.items():
        if found:
            raise InputError(message)
    check_size(simulations, 20 if years is None else years)
    if rule in PROCEDURES and not stock:
        PROCEDURES[rule]().set(**settings)  # refuse a bad setting before a slow fit

    if stock:
        loaded = hake.load(stock, stock=stock_name, **reading)
        fit: Any = hake.fit(loaded, model, method=method or "dynamic", seed=seed)
        count = whole("--replicates", REPLICATES if replicates is None else replicates, 0)
        source = fit.bootstrap(count, seed) if count and not fit.withheld else fit
        truth: OperatingModel = procedures.production_model(source, **assumptions)
    else:
        truth = _own_model(on or rule, case, assumptions)

    size: dict[str, Any] = {"simulations": simulations, "years": years, "seed": seed}
    chosen, tuning = own or procedures.make_rule(rule, truth, **settings), {}
    if tune and target is not None:
        name = choose("parameter", tune.replace("-", "_"), chosen.parameters)
        tuned = procedures.tune(
            lambda value: chosen.set(**{name: value}),
            truth,
            target=target,
            between=between or _around(chosen, name),
            statistic=statistic,
            **size,
        )
        result = tuned.simulation
        tuning = {"parameter": name, "value": tuned.value, "statistic": statistic, "target": target}
    else:
        result = procedures.simulate(chosen, truth, **size)
    if json:
        print_json(result.to_dict() | {"tuning": tuning or None})
        return
    print(result.to_text())
    if tuning:
        print(f"Tuned: {name} = {tuned.value:.4g} gives a median {statistic} of {target:g}.")


def _own_model(procedure: str, case: str | None, assumptions: dict[str, str]) -> OperatingModel:
    if procedure not in OWN_MODELS and (procedure in RULES or ".py" in procedure):
        raise InputError(
            f"{procedure} has no operating model of its own. Give --stock FILE, --on hake-2006 "
            "or --on lobster-2010."
        )
    if choose("procedure", procedure, OWN_MODELS) == "hake-2006" and case:
        progress("Fitting the joint assessment, which is the operating model.")
    return OWN_MODELS[procedure](*([case] if case else []), **assumptions)


def _own_rule(reference: str) -> Any:
    """A function from the user's own file. A fault in it is reported as bad input."""
    file, _, name = reference.rpartition(":")
    if not (file.endswith(".py") and Path(file).is_file()):
        raise InputError(f"'{reference}' must be FILE.py:FUNCTION, and the file must exist.")
    try:
        names = runpy.run_path(file)
    except Exception as error:
        raise InputError(f"{file} failed to run: {type(error).__name__}: {error}") from error
    functions = [key for key, value in names.items() if callable(value) and key[0] != "_"]
    function = names[choose(f"function in {file}", name, functions)]

    def rule(data: Any) -> Any:
        try:
            return function(data)
        except Exception as error:
            if isinstance(error, InputError) or "truth value of an array" in str(error):
                raise
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"{reference} failed for {data.year}. {cause}") from error

    rule.__name__ = name
    return rule


def _around(rule: Any, name: str) -> tuple[float, float]:
    """Where to search by default: either side of a target slope, or from zero to thrice a value."""
    if not isinstance(value := rule.parameters[name], float):
        raise InputError(f"Only a parameter that takes any one number can be tuned, not {name}.")
    if name.endswith(("delta", "target")):
        return -0.2, 0.2
    low, high = rule.limits(name)
    return low, min(high, 3 * value)
