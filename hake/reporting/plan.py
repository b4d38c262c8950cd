"""What to build: the arguments of `hake.report`, or a TOML plan of stocks x models x options."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from hake.core.errors import InputError, choose
from hake.core.settings import whole
from hake.production.options import MODELS, Options
from hake.production.read.options import Reading
from hake.tables.toml import read_toml

FORMAT = 1
_MARKS = ("stocks", "models", "variants")
_LISTS = ("stocks", "models", "chapters")
_TABLES = ("reading", "options", "variants", "vpa", "standardisation")


@dataclass(frozen=True)
class Plan:
    """Each field is a key of the TOML file; docs/batches.md describes them. Empty means unset."""

    stocks: tuple[Any, ...] = ()
    models: tuple[str, ...] = ()
    chapters: tuple[str, ...] = ()
    notebooks: Path | None = None
    replicates: int | None = None
    simulations: int | None = None
    seed: int | None = None
    case: str | None = None
    results_only: bool | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    variants: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    vpa: Mapping[str, Any] = field(default_factory=dict)
    standardisation: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for model in self.models:
            choose("model", model, MODELS)
        for options in (self.options, *self.variants.values()):
            Options.of(options)
        Reading.of(self.reading)
        if self.vpa:
            import_module("hake.vpa.options").Options.of(self.vpa)
        if self.standardisation:
            import_module("hake.standardisation.settings").Settings.of(self.standardisation)
        for name, low in (("replicates", 0), ("simulations", 1), ("seed", 0)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole(name, value, low))
        object.__setattr__(self, "options", _given(self.options))
        object.__setattr__(self, "variants", {k: _given(v) for k, v in self.variants.items()})

    def under(self, given: "Plan") -> "Plan":
        """This plan, with whatever the caller has `given` besides its stocks laid over it."""
        changes: dict[str, Any] = {}
        for name in (f.name for f in fields(self) if f.name != "stocks"):
            value = getattr(given, name)
            if isinstance(value, Mapping):
                changes[name] = {**getattr(self, name), **value}
            elif value not in (None, ()):
                changes[name] = value
        return replace(self, **changes)


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set, each in its one standard form."""
    settings = Options.of(options).settings()
    names = [name.replace("-", "_") for name, value in options.items() if value is not None]
    return {name: settings[name] for name in sorted(names)}


def read_plan(source: object) -> Plan | None:
    """The plan in a file, or None if `source` is anything else, such as a stock's own TOML."""
    if not (isinstance(source, str | Path) and str(source).lower().endswith(".toml")):
        return None
    path = Path(source)
    if not path.is_file():
        return None
    stored = read_toml(path, FORMAT)
    if not any(mark in stored for mark in _MARKS):
        return None
    try:
        return _plan({key.replace("-", "_"): value for key, value in stored.items()}, path.parent)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _plan(stored: dict[str, Any], folder: Path) -> Plan:
    for key, value in stored.items():
        choose("key", key, [f.name for f in fields(Plan)])
        if key in _LISTS:
            stored[key] = tuple(value) if isinstance(value, list) else (value,)
            if not all(isinstance(item, str) for item in stored[key]):
                raise InputError(f'{key} must be a list of names in quotes, such as ["1.6"].')
        elif key in _TABLES and not isinstance(value, dict):
            raise InputError(f"{key} must be a table, headed [{key}].")
        elif key in ("notebooks", "case") and not isinstance(value, str):
            raise InputError(f"{key} must be text in quotes.")
        elif key == "results_only" and not isinstance(value, bool):
            raise InputError("results_only must be true or false.")
    if not all(isinstance(options, dict) for options in stored.get("variants", {}).values()):
        raise InputError("each variant is a table of options, headed [variants.NAME].")
    if not stored.get("stocks"):
        raise InputError('a plan needs its stocks, such as stocks = ["1.6", "cod.csv"].')
    if "notebooks" in stored:
        stored["notebooks"] = folder / stored["notebooks"]
    stored["stocks"] = tuple(found for name in stored["stocks"] for found in _find(name, folder))
    return Plan(**stored)


def _find(name: str, folder: Path) -> list[str | Path]:
    """A plan's paths start from its own folder, and may hold wildcards."""
    from hake.reporting.subjects import built_in_names, refuse_ambiguous

    refuse_ambiguous(name, folder)
    path = folder / name
    if name in built_in_names():
        return [name]
    if path.exists():
        return [path]
    if any(wildcard in name for wildcard in "*?"):
        root = Path(Path(name).anchor) if Path(name).anchor else folder
        if not (found := sorted(root.glob(path.relative_to(root).as_posix()))):
            raise InputError(f"no file matches '{name}'.")
        return list(found)
    if Path(name).suffix[1:].isalpha():
        raise InputError(f"there is no file '{name}' in the plan's folder.")
    return [choose("stock", name, built_in_names())]
