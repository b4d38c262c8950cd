"""The TOML file that describes a stock: its name, units, columns, reading options and model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from hake.core.errors import InputError, naming
from hake.core.settings import Many, Range, Settings, Year, some_of
from hake.production.options import Options
from hake.production.read.options import NAMES, Reading
from hake.production.sheet.request import Request
from hake.production.stock import Stock
from hake.tables.toml import read_toml

FORMAT = 1
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


@dataclass(frozen=True)
class _Units(Settings):
    NOUN = "key"

    catch: str | None = None
    index: str | Mapping[str, str] = ""
    effort: str | None = None

    def of_index(self, name: str) -> str:
        return self.index if isinstance(self.index, str) else self.index.get(name, "")


@dataclass(frozen=True)
class _Files(Settings):
    NOUN = "file"

    catch: str
    cpue: Annotated[tuple[str, ...], Many()]
    se: str | None = None


@dataclass(frozen=True)
class _Keys(Reading):
    NOUN = "key"

    name: str = ""
    source: str = ""
    data: str = ""
    jabba: _Files | None = None
    units: _Units = field(default_factory=_Units)
    remarks: Mapping[Year, str] = field(default_factory=dict)
    earlier_catch: Mapping[Year, Annotated[float, Range(0)]] = field(default_factory=dict)
    model: Annotated[Mapping[str, Any], some_of(Options)] = field(default_factory=dict)
    advice: Annotated[Mapping[str, Any], some_of(Request)] = field(default_factory=dict)


@dataclass(frozen=True)
class Description(_Keys):
    """A description's contents. With no file, it is empty and changes nothing."""

    path: Path | None = None

    def reading(self, options: Mapping[str, Any]) -> Reading:
        """The description's reading options, under the caller's."""
        return Reading.of({name: getattr(self, name) for name in NAMES}, options)

    def files(self) -> dict[Path, str]:
        """The files that [jabba] names, and what each holds."""
        if not (self.path and self.jabba):
            return {}
        held = {self.jabba.catch: "catch", **dict.fromkeys(self.jabba.cpue, "cpue")}
        held |= {self.jabba.se: "se"} if self.jabba.se else {}
        return {self.path.parent / name: holds for name, holds in held.items()}

    def applied(self, stock: Stock, *, alone: bool) -> Stock:
        """The stock as described. The name applies only to a stock that is `alone` in its file."""
        if self.path is None:
            return stock
        if isinstance(units := self.units.index, Mapping) and alone:
            names = [index.name for index in stock.indices]
            if units and not set(units) & set(names):
                raise InputError(
                    f"{self.path.name}: units.index names none of the indices, {', '.join(names)}."
                )
        return replace(
            stock,
            name=self.name if self.name and alone else stock.name,
            source=self.source or stock.source,
            catch_unit=stock.catch_unit if self.units.catch is None else self.units.catch,
            effort_unit=stock.effort_unit if self.units.effort is None else self.units.effort,
            indices=tuple(
                replace(index, unit=self.units.of_index(index.name) or index.unit)
                for index in stock.indices
            ),
            notes=(*stock.notes, f"Described by {self.path.name}."),
            remarks={**stock.remarks, **self.remarks},
            settings={**stock.settings, **self.model},
            advice=self.advice,
            earlier_catch=self._earlier(int(stock.years[0])),
        )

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
    with naming(path.name):
        description = Description(path=path, **_Keys.given(document))
        if description.jabba and description.data:
            raise InputError("[jabba] names the files in place of data. Give only one of them.")
    return description


def description_beside(data: Path) -> Description:
    """cod.toml describes cod.csv, unless it names other data."""
    path = data.resolve().with_suffix(".toml") if data.resolve().name else data
    if not path.is_file():
        return Description()
    description = read_description(path)
    named = [path.parent / description.data] if description.data else list(description.files())
    applies = not named or any(file.resolve() == data.resolve() for file in named)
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
        for suffix in (*TABLE_SUFFIXES, ".inp", ".a7inp", "")
        if (file := path.with_suffix(suffix)).exists()
    ]
    if len(found) != 1:
        example = found[0].name if found else f"{path.stem}.csv"
        raise InputError(f'{path.name}: name the file that it describes, as in data = "{example}".')
    return found[0]
