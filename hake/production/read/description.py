"""The TOML file that describes a stock: its name, units, columns, reading options and model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from hake.core.errors import InputError, choose
from hake.production.options import Options
from hake.production.read.options import NAMES, Reading
from hake.production.stock import Stock
from hake.tables.toml import read_toml

FORMAT = 1
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_TEXTS = ("name", "source", "data")
_TABLES = {
    "units": ("catch", "index", "effort"),
    "jabba": ("catch", "cpue", "se"),
    "remarks": None,
    "earlier_catch": None,
    "model": None,
}


@dataclass(frozen=True)
class Description:
    """A description's contents. With no file, it is empty and changes nothing."""

    path: Path | None = None
    name: str = ""
    source: str = ""
    data: str = ""
    jabba: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Any] = field(default_factory=dict)
    remarks: Mapping[int, str] = field(default_factory=dict)
    earlier_catch: Mapping[int, float] = field(default_factory=dict)
    model: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)

    def applied(self, stock: Stock, *, alone: bool) -> Stock:
        """The stock as described. The name applies only to a stock that is `alone` in its file."""
        if self.path is None:
            return stock
        if isinstance(units := self.units.get("index"), dict) and alone:
            names = [index.name for index in stock.indices]
            if units and not set(units) & set(names):
                raise InputError(
                    f"{self.path.name}: units.index names none of the indices, {', '.join(names)}."
                )
        return replace(
            stock,
            name=self.name if self.name and alone else stock.name,
            source=self.source or stock.source,
            catch_unit=self.units.get("catch", stock.catch_unit),
            effort_unit=self.units.get("effort", stock.effort_unit),
            indices=tuple(
                replace(index, unit=self._index_unit(index.name) or index.unit)
                for index in stock.indices
            ),
            notes=(*stock.notes, f"Described by {self.path.name}."),
            remarks={**stock.remarks, **self.remarks},
            settings={**stock.settings, **self.model},
            earlier_catch=self._earlier(int(stock.years[0])),
        )

    def _index_unit(self, name: str) -> str:
        units = self.units.get("index", "")
        return units if isinstance(units, str) else units.get(name, "")

    def _earlier(self, first_year: int) -> Any:
        if not self.earlier_catch:
            return None
        years = sorted(self.earlier_catch)
        if years != list(range(years[0], first_year)):
            raise InputError(
                f"{self.path and self.path.name}: earlier_catch needs every year from its first, "
                f"{years[0]}, to {first_year - 1}, the year before the data begin."
            )
        return np.array([self.earlier_catch[year] for year in years])


def read_description(path: Path) -> Description:
    document = read_toml(path, FORMAT)
    try:
        return _description(path, document)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def description_beside(data: Path) -> Description:
    """cod.toml describes cod.csv, unless it names other data."""
    path = data.resolve().with_suffix(".toml") if data.resolve().name else data
    if not path.is_file():
        return Description()
    description = read_description(path)
    named = [name for name in (description.data, *description.jabba.values()) if name]
    applies = not named or any((path.parent / name).resolve() == data.resolve() for name in named)
    return description if applies else Description()


def data_file(description: Description) -> Path:
    """The file or folder that a description names, or else the one table that shares its name."""
    path = description.path or Path()
    if description.data:
        if not (named := path.parent / description.data).exists():
            raise InputError(f"{path.name}: its data, {named}, is not there.")
        return named
    found = [
        file
        for suffix in (*TABLE_SUFFIXES, ".inp", "")
        if (file := path.with_suffix(suffix)).exists()
    ]
    if len(found) != 1:
        example = found[0].name if found else f"{path.stem}.csv"
        raise InputError(f'{path.name}: name the file that it describes, as in data = "{example}".')
    return found[0]


def _description(path: Path, document: dict[str, Any]) -> Description:
    parts: dict[str, Any] = {"reading": {}}
    for given, value in document.items():
        key = choose("key", given.replace("-", "_"), [*_TEXTS, *_TABLES, *NAMES])
        if key in NAMES:
            parts["reading"][key] = value
        elif key in _TEXTS:
            parts[key] = _text(key, value)
        elif not isinstance(value, dict):
            raise InputError(f"{key} must be a table, under the line [{key}].")
        else:
            parts[key] = dict(_entry(key, name, item) for name, item in value.items())
    if "jabba" in parts and ("data" in parts or not {"catch", "cpue"} <= set(parts["jabba"])):
        raise InputError("[jabba] names the files catch, cpue and optionally se, in place of data.")
    Reading.of(parts["reading"])
    Options.of(parts.get("model", {}))
    return Description(path, **parts)


def _entry(table: str, key: str, value: Any) -> tuple[Any, Any]:
    if table == "model":
        return key.replace("-", "_"), value
    if keys := _TABLES[table]:
        if (table, choose(f"key of [{table}]", key, keys)) == ("units", "index") and isinstance(
            value, dict
        ):
            return key, {name: _text(f"The unit of {name}", unit) for name, unit in value.items()}
        return key, _text(f"{table}.{key}", value)
    if not key.isdecimal():
        raise InputError(f"The keys of [{table}] must be years, not '{key}'.")
    if table == "remarks":
        return int(key), _text(f"The remark on {key}", value)
    if type(value) not in (int, float) or not 0 <= value < np.inf:
        raise InputError(f"The earlier catch of {key} must be a number of zero or more.")
    return int(key), value


def _text(what: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text in quotes, not {value}.")
    return value
