"""From whatever a user names to catch at age. docs/vpa.md describes the forms."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

import pandas as pd

from hake import resources
from hake.core.errors import InputError, naming
from hake.core.settings import Parsed, some_of
from hake.production.read import loader as reading
from hake.production.read.builtin import BUILT_IN
from hake.tables.text import read_text
from hake.tables.toml import read_toml
from hake.vpa.data import AT_AGE, CatchAtAge, Fleet
from hake.vpa.options import Options
from hake.vpa.read import age_tables, lowestoft, sets
from hake.vpa.read.age_headings import open_table
from hake.vpa.read.blocks import MAY_HAVE_GAPS, Reading, at_age
from hake.vpa.read.lowestoft_files import File

BUILT_IN_KEY = "1.6"
_KEY = "catch[_-]at[_-]age"


def _numbers_or_file(value: Any) -> Any:
    parts = value if isinstance(value, list) else [value]
    if not (isinstance(value, str) or all(type(part) in (int, float) for part in parts)):
        raise ValueError
    return value


_AtAge = Annotated[Any, Parsed(_numbers_or_file, "a number, a list by age, or a file")]


@dataclass(frozen=True)
class _Description(Reading):
    NOUN = "key"

    catch_at_age: str = ""
    name: str | None = None
    source: str | None = None
    tuning: str | None = None
    natural_mortality: _AtAge = None
    catch_mass: _AtAge = None
    stock_mass: _AtAge = None
    maturity: _AtAge = None
    f_before_spawning: _AtAge = None
    m_before_spawning: _AtAge = None
    fishing_mortality: _AtAge = None
    vpa: Annotated[Mapping[str, Any], some_of(Options)] = field(default_factory=dict)


def load(
    source: str | float | PathLike[str] | pd.DataFrame | CatchAtAge, **reading_options: Any
) -> CatchAtAge:
    """Read catch at age from "1.6", a table, Lowestoft files, a description or a DataFrame.

    The reading options are encoding, delimiter, decimal, sheet, columns, missing and
    missing_catch.
    """
    options = Reading.of(reading_options)
    if isinstance(source, CatchAtAge):
        return source
    if isinstance(source, pd.DataFrame):
        return age_tables.read_catch(open_table(source, options), options.missing_catch)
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
        return _described(description, reading_options)
    return _read(path, options)


def recognises(path: str | PathLike[str]) -> bool:
    """Whether this is catch at age, rather than any other input."""
    file = Path(path)
    with suppress(InputError, OSError):
        if file.suffix.lower() == ".toml":
            return _is_description(file)
        if file.is_dir():
            return any(map(_is_description, file.glob("*.toml"))) or bool(sets.in_folder(file))
        if sets.opened(file):
            return True
        if file.stat().st_size < 5_000_000:
            return age_tables.holds_catch_at_age(open_table(file, Reading()))
    return False


def _read(path: Path, options: Reading, described: tuple[Path, ...] = ()) -> CatchAtAge:
    if path.is_dir() or sets.opened(path, options.encoding):
        return lowestoft.read(sets.find(path, options.encoding, described), options.missing_catch)
    table = open_table(path, options)
    return replace(age_tables.read_catch(table, options.missing_catch), files=(path,))


def _is_description(path: Path) -> bool:
    """One that does not parse is known by the line of its key, so that its fault is reported."""
    with suppress(InputError):
        return any(re.fullmatch(_KEY, key) for key in read_toml(path))
    with suppress(InputError):
        return bool(re.search(rf"^\s*{_KEY}\s*=", read_text(path), re.MULTILINE))
    return False


def _description(path: Path) -> Path | None:
    if not path.is_dir():
        return path if path.suffix.lower() == ".toml" else None
    found = list(filter(_is_description, path.glob("*.toml")))
    if len(found) > 1:
        raise InputError(f"{path.name}: there are several descriptions here. Name one of them.")
    return found[0] if found else None


def _described(path: Path, given: Mapping[str, Any]) -> CatchAtAge:
    document = read_toml(path)
    with naming(path.name):
        if not any(re.fullmatch(_KEY, key) for key in document):
            raise InputError('it needs catch_at_age = "FILE", naming a table or Lowestoft files.')
        described = _Description.of(document, given)
    encoding = described.encoding
    files = {
        key: path.parent / name.replace("\\", "/")
        for key in ("catch_at_age", *AT_AGE, "tuning")
        if isinstance(name := getattr(described, key), str)
    }
    data = _read(files.pop("catch_at_age"), described, (path, *files.values()))
    notes, warnings = [*data.notes, f"Described by {path.name}."], list(data.warnings)
    entries = {key: getattr(described, key) for key in (*AT_AGE, "name", "source")}
    changes = {key: value for key, value in entries.items() if value is not None}
    for key in (key for key in AT_AGE if key in files):
        if file := sets.opened(files[key], encoding):
            block = file.block(gaps=key in MAY_HAVE_GAPS)
        else:
            table = open_table(files[key], replace(described, sheet=None, columns={}))
            block = age_tables.read_block(table, key, data.years)
        changes[key] = at_age(key, block, data.years, data.ages)
        warnings += block.warnings
    if "tuning" in files:
        tuning = File(files["tuning"], encoding)
        if tuning.kind != "tuning":
            raise InputError(f"{tuning.name}: this is not a Lowestoft tuning file.")
        changes["fleets"], skipped, cut = lowestoft.fleets([tuning], data.years, data.ages)
        notes, warnings = notes + cut, warnings + skipped
    return replace(
        data,
        **changes,
        notes=tuple(notes),
        warnings=tuple(warnings),
        settings=described.vpa,
        files=(path, *data.files, *files.values()),
    )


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
