"""What a name or a path stands for: a stock, many stocks, or the input of another report."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from hake.core.errors import InputError, choose
from hake.core.serialise import to_json
from hake.production.read.builtin import BUILT_IN
from hake.production.read.loader import load, load_all
from hake.production.stock import Stock
from hake.reporting.fingerprint import checksum, digest
from hake.reporting.planning.kinds import KINDS, Reader
from hake.reporting.planning.plan import Plan
from hake.reporting.planning.surroundings import is_litter

STOCK_FILE = "stock.json"
_IN_DESCRIPTION = " For a report on this kind of data, such options go in its TOML description."

_OTHERS = {key: name for name, kind in KINDS.items() for key in kind.built_in}
BUILT_IN_NAMES = (*BUILT_IN, *_OTHERS)


@dataclass(frozen=True)
class Subject:
    """One thing to report on. It holds its own data, so that it can go to another machine.

    origin: stands for where it came from, which tells apart two stocks of one name.
    key: the name of a built-in subject.
    inputs: the files that its notebooks read, by their paths beside those notebooks.
    problem: why it could not be read.
    way: the path to its file from the reports.
    prefix: what was put before the names of its inputs, to keep them from the user's files.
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
    way: str = ""
    prefix: str = ""

    @property
    def source(self) -> str:
        return self.stock.source if self.stock else ""

    @property
    def checksums(self) -> dict[str, str]:
        return {name: checksum(content) for name, content in self.inputs.items()}

    def clear_of(self, folder: Path) -> "Subject":
        """With its inputs under names that no file of the user's in `folder` has."""
        tops, prefix = {name.partition("/")[0] for name in self.inputs}, ""
        while any(os.path.lexists(folder / f"{prefix}{top}") for top in tops):
            prefix += "hake-"
        if not prefix:
            return self
        parameters = {name: prefix + path for name, path in self.parameters.items()}
        inputs = {prefix + name: content for name, content in self.inputs.items()}
        return replace(self, parameters=parameters, inputs=inputs, prefix=prefix)


# A subject, and its input as loaded, which stays on this machine.
Found = tuple[Subject, Any]


def locate(name: str, folder: Path) -> list[str | Path]:
    """What a name in a plan stands for. Paths start from its folder, and may hold wildcards."""
    refuse_ambiguous(name, folder)
    path = folder / name
    if name in BUILT_IN_NAMES:
        return [name]
    if path.exists():
        return [path]
    if any(wildcard in name for wildcard in "*?"):
        root = Path(Path(name).anchor) if Path(name).anchor else folder
        matches = sorted(root.glob(path.relative_to(root).as_posix()))
        hidden = path.name.startswith(".")  # as in a shell, only if asked for
        found = [p for p in matches if not is_litter(p) and p.name.startswith(".") == hidden]
        if not found:
            raise InputError(f"no file matches '{name}'.")
        return list(found)
    if Path(name).suffix[1:].isalpha():
        raise InputError(f"there is no file '{name}' in the plan's folder.")
    return [choose("stock", name, BUILT_IN_NAMES)]


def read_subjects(source: Any, plan: Plan, out: Path) -> list[Found]:
    """An unknown name is refused. A file or a stock that cannot be read gets its `problem`."""
    reading = plan.reading
    if isinstance(source, float):
        source = str(source)
    if isinstance(source, str) and source in BUILT_IN_NAMES:
        return [_built_in(source)]
    if not isinstance(source, str | os.PathLike):
        stocks = load_all(source, **reading)
        return [_stock(name, stock, _contents(stock)) for name, stock in stocks.items()]
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser can raise)
    if not (source and os.path.exists(path)):  # noqa: PTH110 (and so can Path.exists)
        if not path.suffix and get_close_matches(str(source).lower(), _OTHERS, cutoff=0.55):
            choose("report", source, BUILT_IN_NAMES)
        return [_built_in(load(source).key)]  # it refuses, naming the nearest stock or file
    way = _way(path, out)
    found = _read_path(path, digest(Path(os.path.normcase(way)).as_posix()), reading)
    return [(replace(subject, way=way), loaded) for subject, loaded in found]


def _read_path(path: Path, origin: str, reading: Mapping[str, Any]) -> list[Found]:
    kind, reader = _recognised(path)
    try:
        if reader:
            return [_files(kind, reader, path, origin)]
        stocks = load_all(path, **reading)
    except InputError as error:
        hint = _IN_DESCRIPTION if reader and (reading or " --" in str(error)) else ""
        problem = f"{error}{hint}".replace(str(path), path.resolve().name)
        return [(Subject(kind, path.resolve().name, origin, problem=problem), None)]
    return [_stock(name, stock, origin, "stock" in reading) for name, stock in stocks.items()]


def refuse_ambiguous(name: object, folder: Path) -> None:
    """A user's own folder called `joint` must not lose to the built-in one in silence."""
    if (
        isinstance(name, str)
        and name in _OTHERS
        and (folder / name).is_dir()
        and _recognised(folder / name)[0] == _OTHERS[name]
    ):
        raise InputError(
            f"'{name}' is the built-in report and also a folder here. Write ./{name} for the "
            "folder, or run from elsewhere for the built-in one."
        )


def _recognised(path: Path) -> tuple[str, Reader | None]:
    readers = ((name, kind.reader()) for name, kind in KINDS.items() if kind.reader)
    return next((pair for pair in readers if pair[1].recognises(path)), ("stock", None))


def _built_in(key: str) -> Found:
    if kind := _OTHERS.get(key):
        return Subject(kind, KINDS[kind].built_in[key], key, key), key
    stock = load(key)
    return Subject("stock", stock.name, key, key, {"stock": key}, stock=stock), stock


def _stock(name: str, stock: Stock | InputError, origin: str, picked: bool = False) -> Found:
    if isinstance(stock, InputError):
        return Subject("stock", name, origin, problem=str(stock), picked=picked), None
    parameters, inputs = {"stock": STOCK_FILE}, {STOCK_FILE: to_json(stock.to_dict()).encode()}
    return Subject("stock", stock.name, origin, "", parameters, inputs, stock, picked=picked), stock


def _files(kind: str, reader: Reader, path: Path, origin: str) -> Found:
    loaded = reader.load(path)
    path = _absolute(path)
    files = [_absolute(file) for file in loaded.files]
    root = Path(os.path.commonpath([path.parent, *(file.parent for file in files)]))
    inputs = {f"input/{file.relative_to(root).as_posix()}": file.read_bytes() for file in files}
    parameters = {reader.parameter: f"input/{path.relative_to(root).as_posix()}"}
    return Subject(kind, loaded.name, origin, "", parameters, inputs), loaded


def _absolute(path: Path) -> Path:
    """Without '..', but with links left as they are, since a description names files by them."""
    return Path(os.path.normpath(path.absolute()))


def _contents(stock: Stock | InputError) -> str:
    """A stock from memory has no path, so its numbers tell it from another of its name."""
    return stock.checksum if isinstance(stock, Stock) else digest(str(stock))


def _way(path: Path, out: Path) -> str:
    """The way from the reports to the file, which survives moving the two together."""
    try:
        return os.path.relpath(path.resolve(), out.resolve())
    except ValueError:  # on another drive
        return str(path.resolve())
