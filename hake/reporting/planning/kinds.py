"""The kinds of report, one record each."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from hake.core.errors import InputError
from hake.core.settings import REPLICATES, SEED, whole
from hake.production.options import NAMES
from hake.production.read.options import Reading
from hake.production.results import replicates_and_seed
from hake.production.sheet.assessment import METHOD as SHEET_METHOD
from hake.production.stock import Stock
from hake.reporting.planning.plan import ALSO_VPA, Plan

MODELS = ("schaefer", "fox")
METHOD = "dynamic"
SIMULATIONS = 1000
# The kind that `hake advise` makes of a stock, where `hake report` makes the kind "stock".
SHEET = "advice"
OF_STOCKS = (SHEET, "stock")

# For each report on one input: the name of its variant, and its notebooks' parameters.
Reports = Iterator[tuple[str, dict[str, Any]]]


class Reader(NamedTuple):
    """What `load` returns has a `name` and its `files`. A notebook's `parameter` is the path."""

    recognises: Callable[[Path], bool]
    load: Callable[[Path], Any]
    parameter: str


@dataclass(frozen=True)
class Kind:
    """place: where it comes in the index.

    reports: those that a plan asks for on one input, which is given as loaded, or by built-in name.
    takes: the settings that it uses, of those that not every kind does.
    built_in: the titles of its built-in reports, by name.
    reader: imports its reader, which a run without such input never needs.
    """

    title: str
    place: int
    reports: Callable[[Plan, Any], Reports]
    takes: tuple[str, ...] = ()
    built_in: Mapping[str, str] = field(default_factory=dict)
    reader: Callable[[], Reader] | None = None


def _stock_reports(plan: Plan, stock: Stock, usual: tuple[str, ...] = MODELS) -> Reports:
    replicates = REPLICATES if plan.replicates is None else plan.replicates
    if replicates:
        replicates_and_seed(stock, replicates, SEED)
    method = {} if plan.method in (None, METHOD) else {"method": plan.method}
    for variant, changes in (plan.variants or {"": {}}).items():
        options = plan.options | changes
        named = options.pop("model", None) or stock.settings.get("model")
        models = [changes["model"]] if "model" in changes else plan.models
        for model in models or ([named] if named else usual):
            yield variant, {"model": model, **method, "options": options, "replicates": replicates}


def _sheets(plan: Plan, stock: Stock) -> Reports:
    if plan.method not in (None, SHEET_METHOD):
        raise InputError(f"An advice sheet uses the {SHEET_METHOD} method, not '{plan.method}'.")
    for variant, settings in _stock_reports(replace(plan, method=SHEET_METHOD), stock, MODELS[:1]):
        yield variant, settings | {"advice": plan.advice}


def _joint_reports(plan: Plan, fishery: Any) -> Reports:
    if plan.case:
        from hake.joint.read.loader import load

        (load() if isinstance(fishery, str) else fishery).case(plan.case)
    yield (f"Case {plan.case}", {"case": plan.case}) if plan.case else ("", {})


def _procedure_reports(plan: Plan, name: str) -> Reports:
    if plan.simulations:
        from hake.procedures.loop import MAX_SIMULATIONS

        whole("The setting simulations", plan.simulations, 1, MAX_SIMULATIONS)
    yield "", {"procedure": name, "simulations": plan.simulations or SIMULATIONS}


def _joint_reader() -> Reader:
    from hake.joint.read.loader import load, recognises

    return Reader(recognises, load, "folder")


def _logbook_reader() -> Reader:
    from hake.standardisation.read.logbooks import load_logbooks, recognises

    return Reader(recognises, load_logbooks, "logbooks")


def _vpa_reader() -> Reader:
    from hake.vpa.read.loader import load, recognises

    return Reader(recognises, load, "stock")


_STOCK_SETTINGS = ("method", "replicates", *NAMES, *Reading.annotations())

# Readers are tried in this order, and a path that none recognises holds stocks. Reports are
# started in it too: the longest first.
KINDS = {
    "joint": Kind(
        title="Age-structured assessment",
        place=3,
        reports=_joint_reports,
        takes=("case",),
        built_in={"joint": "South African hake, two species"},
        reader=_joint_reader,
    ),
    "omp": Kind(
        title="Management procedure",
        place=5,
        reports=_procedure_reports,
        takes=("simulations",),
        built_in={
            "hake-2006": "South African hake, 2006 procedure",
            "lobster-2010": "Rock lobster, 2010 procedure",
        },
    ),
    "standardisation": Kind(
        title="CPUE standardisation",
        place=4,
        reports=lambda plan, _: iter([("", {"options": plan.standardisation})]),
        built_in={"standardisation": "A simulated hake fleet"},
        reader=_logbook_reader,
    ),
    "vpa": Kind(
        title="Virtual population analysis",
        place=2,
        reports=lambda plan, _: iter([("", {"options": plan.vpa})]),
        takes=ALSO_VPA,
        reader=_vpa_reader,
    ),
    "stock": Kind(
        title="Stock assessment",
        place=1,
        reports=_stock_reports,
        takes=_STOCK_SETTINGS,
    ),
    SHEET: Kind(title="Advice sheet", place=0, reports=_sheets, takes=(*_STOCK_SETTINGS, "notes")),
}
