"""From whatever a user names to catch at age. docs/vpa.md describes the forms."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from hake import resources
from hake.core.errors import InputError, choose
from hake.production.read import loader as reading
from hake.production.read.builtin import BUILT_IN
from hake.production.read.options import Reading
from hake.tables.options import TABLE_OPTIONS
from hake.tables.text import read_text
from hake.tables.toml import read_toml
from hake.vpa.data import AT_AGE, CatchAtAge, Fleet
from hake.vpa.options import Options
from hake.vpa.read import age_tables, lowestoft
from hake.vpa.read.lowestoft_files import File

FORMAT = 1
BUILT_IN_KEY = "1.6"
_TEXTS = ("name", "source", "catch_at_age", "tuning")


@dataclass(frozen=True)
class _Description:
    path: Path
    entries: Mapping[str, Any]

    def file(self, key: str) -> Path:
        return self.path.parent / self.entries[key].replace("\\", "/")

    @property
    def tables(self) -> list[str]:
        """The quantities that it gives as files of their own."""
        return [key for key in AT_AGE if isinstance(self.entries.get(key), str)]


def load(
    source: str | float | PathLike[str] | pd.DataFrame | CatchAtAge, **reading_options: Any
) -> CatchAtAge:
    """Read catch at age from "1.6", a table, Lowestoft files, a description or a DataFrame.

    The reading options are encoding, delimiter, decimal, sheet, columns and missing.
    """
    options = _table_options(reading_options)
    if isinstance(source, CatchAtAge):
        return source
    if isinstance(source, pd.DataFrame):
        return age_tables.read_catch(age_tables.open_table(source, options))
    if str(source) == BUILT_IN_KEY:
        return _built_in()
    if str(source) in BUILT_IN:
        raise InputError(
            f"No catch at age was published for {source}: Andrew (1986) gives it for "
            f"{BUILT_IN_KEY} only."
        )
    path = Path(str(source))
    if not path.exists():
        raise InputError(f"{path}: there is no such file. The built-in stock is {BUILT_IN_KEY}.")
    if description := _description(path):
        return _described(description, options)
    return _read(path, options)


def recognises(path: str | PathLike[str]) -> bool:
    """Whether this is catch at age, rather than any other input."""
    file = Path(path)
    with suppress(InputError, OSError):
        if file.suffix.lower() == ".toml":
            return _is_description(file)
        if file.is_dir():
            return any(map(_is_description, file.glob("*.toml"))) or bool(lowestoft.in_folder(file))
        if lowestoft.opened(file):
            return True
        if file.stat().st_size < 5_000_000:
            return age_tables.holds_catch_at_age(age_tables.open_table(file, {}))
    return False


def input_files(path: str | PathLike[str]) -> list[Path]:
    """Every file that the catch at age is read from."""
    file = Path(path)
    if description := _description(file):
        keys = [*description.tables, *{"tuning"} & set(description.entries)]
        inner = _files(description.file("catch_at_age"))
        return [description.path, *inner, *map(description.file, keys)]
    return _files(file)


def validate(path: str | PathLike[str]) -> str:
    """Read the input, and return the name to show for it."""
    return load(path).name


def _table_options(given: Mapping[str, Any]) -> dict[str, Any]:
    for name in given:
        choose("reading option", name, TABLE_OPTIONS)
    return {name: value for name, value in Reading.of(given).for_table().items() if value}


def _is_lowestoft(path: Path, encoding: str | None = None) -> bool:
    return path.is_dir() or bool(lowestoft.opened(path, encoding))


def _files(path: Path) -> list[Path]:
    return lowestoft.find(path).paths if _is_lowestoft(path) else [path]


def _read(path: Path, options: Mapping[str, Any]) -> CatchAtAge:
    if _is_lowestoft(path, options.get("encoding")):
        return lowestoft.read(lowestoft.find(path, options.get("encoding")))
    return age_tables.read_catch(age_tables.open_table(path, options))


def _is_description(path: Path) -> bool:
    """By its text, so that a description with a fault is still sent here to be refused."""
    with suppress(InputError):
        return "catch_at_age" in read_text(path).replace("-", "_")
    return False


def _description(path: Path) -> _Description | None:
    if path.is_dir():
        found = sorted(filter(_is_description, path.glob("*.toml")))
        if len(found) > 1:
            raise InputError(f"{path.name}: there are several descriptions here. Name one of them.")
        return _description(found[0]) if found else None
    if path.suffix.lower() != ".toml":
        return None
    document = read_toml(path, FORMAT)
    try:
        if not document.keys() & {"catch_at_age", "catch-at-age"}:
            raise InputError('it needs catch_at_age = "FILE", naming a table or Lowestoft files.')
        keys = [*_TEXTS, *AT_AGE, *TABLE_OPTIONS, "vpa"]
        entries = {choose("key", k.replace("-", "_"), keys): v for k, v in document.items()}
        for key, value in entries.items():
            _check_entry(key, value)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    return _Description(path, entries)


def _check_entry(key: str, value: Any) -> None:
    if key in _TEXTS and not isinstance(value, str):
        raise InputError(f"{key} must be text in quotes, not {value}.")
    if key in AT_AGE and not isinstance(value, str):
        numbers = value if isinstance(value, list) else [value]
        if not all(type(number) in (int, float) for number in numbers):
            raise InputError(f"{key} must be a number, a list with one for each age, or a file.")
    if key in TABLE_OPTIONS:
        _table_options({key: value})
    if key == "vpa":
        if not isinstance(value, dict):
            raise InputError("vpa must be a table, under the line [vpa].")
        Options.of(value)


def _described(description: _Description, given: Mapping[str, Any]) -> CatchAtAge:
    entries = description.entries
    options = _table_options({k: v for k, v in entries.items() if k in TABLE_OPTIONS}) | dict(given)
    data = _read(description.file("catch_at_age"), options)
    changes = {key: entries[key] for key in (*AT_AGE, "name", "source") if key in entries}
    shared = {key: options[key] for key in options.keys() - {"sheet", "columns"}}
    for key in description.tables:
        path = description.file(key)
        if file := lowestoft.opened(path, options.get("encoding")):
            block = file.block(gaps=key == "fishing_mortality")
        else:
            block = age_tables.read_block(age_tables.open_table(path, shared), key, data.years)
        changes[key] = lowestoft.at_age(key, block, data.years, data.ages)
    if "tuning" in entries:
        tuning = File(description.file("tuning"), options.get("encoding"))
        if tuning.kind != "tuning":
            raise InputError(f"{tuning.name}: this is not a Lowestoft tuning file.")
        changes["fleets"] = lowestoft.fleets([tuning], data.years, data.ages)
    notes = (*data.notes, f"Described by {description.path.name}.")
    return replace(data, **changes, notes=notes, settings=entries.get("vpa", {}))


@cache
def _built_in() -> CatchAtAge:
    """Table 9.1 gives percentages by number, which are scaled to the mass of each year's catch."""
    shares, stock = load(resources.data_path("vpa", "hake-1.6.toml")), reading.load(BUILT_IN_KEY)
    assert shares.catch_mass is not None
    years = shares.years - stock.years[0]
    scale = stock.catch[years] / (shares.catch * shares.catch_mass).sum(axis=1)
    notes = (
        "Numbers are Table 9.1's percentages, scaled to the mass of the catch in Table 3.3, "
        "which also gives the effort. The thesis assumes a natural mortality of 0.3.",
        "Reconstructed input: a fish of age 1 counts as 23.7 g in the biomass. Table 9.1 prints "
        "71 g, but Table 9.3 follows only from about a third of that.",
        "Reconstructed rule: selectivity is summed F relative to age 8, over all years. Eq 9.10 "
        "as printed does not give Table 9.2, and eq 9.12 must start at age 5, not 4.",
    )
    return replace(
        shares,
        catch=shares.catch * scale[:, None],
        fleets=(Fleet("effort", stock.effort[years]),),
        number_unit="millions",
        mass_unit="kg",
        key=BUILT_IN_KEY,
        notes=notes,
    )
