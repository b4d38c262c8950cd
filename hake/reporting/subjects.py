"""What a name or a path stands for: a stock, many stocks, or the input of another report."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import Any

import hake
from hake.core.errors import InputError, choose
from hake.core.serialise import to_json
from hake.production.read.builtin import BUILT_IN
from hake.production.stock import Stock
from hake.reporting.fingerprint import checksum, digest
from hake.reporting.plan import Plan

STOCK_FILE = "stock.json"
_IN_DESCRIPTION = " For a report on this kind of data, such options go in its TOML description."

# By name: the kind of report, its title and its notebooks' parameters.
_OTHERS: dict[str, tuple[str, str, dict[str, str]]] = {
    "joint": ("joint", "South African hake, two species", {}),
    "hake-2006": ("omp", "South African hake, 2006 procedure", {"procedure": "hake-2006"}),
    "lobster-2010": ("omp", "Rock lobster, 2010 procedure", {"procedure": "lobster-2010"}),
    "standardisation": ("standardisation", "A simulated hake fleet", {}),
}
# By kind of report: the module that reads its input, and the parameter that takes the path.
_READERS = {
    "joint": ("hake.joint.read.loader", "folder"),
    "standardisation": ("hake.standardisation.read.logbooks", "logbooks"),
    "vpa": ("hake.vpa.read.loader", "stock"),
}


@dataclass(frozen=True)
class Subject:
    """One thing to report on. It holds its own data, so that it can go to another machine.

    origin: stands for where it came from, which tells apart two stocks of one name.
    key: the name of a built-in subject.
    inputs: the files that its notebooks read, by their paths beside those notebooks.
    problem: why it could not be read.
    picked: whether its file may hold other stocks, which were not read.
    """

    kind: str
    name: str
    origin: str
    key: str = ""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    inputs: Mapping[str, bytes] = field(default_factory=dict)
    stock: Stock | None = None
    problem: str = ""
    picked: bool = False

    @property
    def source(self) -> str:
        return self.stock.source if self.stock else ""

    @property
    def checksums(self) -> dict[str, str]:
        return {name: checksum(content) for name, content in self.inputs.items()}


def built_in_names() -> tuple[str, ...]:
    return (*BUILT_IN, *_OTHERS)


def read_subjects(source: Any, plan: Plan, out: Path) -> list[Subject]:
    """An unknown name is refused. A file or a stock that cannot be read gets its `problem`."""
    reading = plan.reading
    if isinstance(source, float):
        source = str(source)
    if isinstance(source, str) and source in built_in_names():
        _check_case(plan, "" if source == "joint" else None)
        return [_built_in(source)]
    if not isinstance(source, str | os.PathLike):
        stocks = hake.load_all(source, **reading)
        return [_stock(name, stock, _contents(stock)) for name, stock in stocks.items()]
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser can raise)
    if not (source and os.path.exists(path)):  # noqa: PTH110 (and so can Path.exists)
        if not path.suffix and get_close_matches(str(source).lower(), _OTHERS, cutoff=0.55):
            choose("report", source, built_in_names())
        return [_built_in(hake.load(source).key)]  # it refuses, naming the nearest stock or file
    origin = _origin(path, out)
    kind = next((k for k, (module, _) in _READERS.items() if _recognises(module, path)), "stock")
    try:
        if kind == "stock":
            stocks = hake.load_all(path, **reading)
            picked = "stock" in reading
            return [_stock(name, stock, origin, picked) for name, stock in stocks.items()]
        subject = _files(kind, path, origin)
    except InputError as error:
        hint = _IN_DESCRIPTION if kind != "stock" and (reading or " --" in str(error)) else ""
        problem = f"{error}{hint}".replace(str(path), path.resolve().name)
        return [Subject(kind, path.resolve().name, origin, problem=problem)]
    _check_case(plan, path if kind == "joint" else None)
    return [subject]


def _check_case(plan: Plan, folder: Path | str | None) -> None:
    if plan.case and folder is not None:
        from hake.joint.read.loader import load

        load(folder).case(plan.case)


def refuse_ambiguous(name: object, folder: Path) -> None:
    """A user's own folder called `joint` must not lose to the built-in one in silence."""
    if (
        isinstance(name, str)
        and name == "joint"
        and _recognises("hake.joint.read.loader", folder / "joint")
    ):
        raise InputError(
            "'joint' is the built-in report and also a folder here. Write ./joint for the folder, "
            "or run from elsewhere for the built-in one."
        )


def _recognises(module: str, path: Path) -> bool:
    return import_module(module).recognises(path)


def _built_in(key: str) -> Subject:
    if key in _OTHERS:
        kind, name, parameters = _OTHERS[key]
        return Subject(kind, name, key, key, parameters)
    stock = hake.load(key)
    return Subject("stock", stock.name, key, key, {"stock": key}, stock=stock)


def _stock(name: str, stock: Stock | InputError, origin: str, picked: bool = False) -> Subject:
    if isinstance(stock, InputError):
        return Subject("stock", name, origin, problem=str(stock), picked=picked)
    inputs = {STOCK_FILE: to_json(stock.to_dict()).encode()}
    return Subject(
        "stock", stock.name, origin, "", {"stock": STOCK_FILE}, inputs, stock, picked=picked
    )


def _files(kind: str, path: Path, origin: str) -> Subject:
    module, parameter = _READERS[kind]
    reader = import_module(module)
    name = reader.validate(path)
    path = _absolute(path)
    files = [_absolute(file) for file in reader.input_files(path)]
    root = Path(os.path.commonpath([path.parent, *(file.parent for file in files)]))
    inputs = {f"input/{file.relative_to(root).as_posix()}": file.read_bytes() for file in files}
    parameters = {parameter: f"input/{path.relative_to(root).as_posix()}"}
    return Subject(kind, name, origin, "", parameters, inputs)


def _absolute(path: Path) -> Path:
    """Without '..', but with links left as they are, since a description names files by them."""
    return Path(os.path.normpath(path.absolute()))


def _contents(stock: Stock | InputError) -> str:
    """A stock from memory has no path, so its numbers tell it from another of its name."""
    return stock.checksum if isinstance(stock, Stock) else digest(str(stock))


def _origin(path: Path, out: Path) -> str:
    """The way from the reports to the file, which survives moving the two together."""
    try:
        way = os.path.relpath(path.resolve(), out.resolve())
    except ValueError:  # on another drive
        way = str(path.resolve())
    return digest(Path(os.path.normcase(way)).as_posix())
