"""A set of Lowestoft VPA files: which files belong, what each holds, and the catch at age."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.tables import headings
from hake.vpa.data import AT_AGE, LABELS, CatchAtAge, Fleet
from hake.vpa.read.lowestoft_files import Block, File

# Each quantity's codes, the preferred first, and its usual file names. The first eight are in
# the order of an index file.
_QUANTITIES = {
    "landings": ((24, 1), ("caton", "la")),
    "catch": ((25, 2), ("canum", "cn")),
    "catch_mass": ((26, 3), ("weca", "cw")),
    "stock_mass": ((4,), ("west", "sw")),
    "natural_mortality": ((5,), ("natmor", "nm")),
    "maturity": ((6,), ("matprop", "mo")),
    "f_before_spawning": ((7,), ("fprop", "pf")),
    "m_before_spawning": ((8,), ("mprop", "pm")),
    "fishing_mortality": ((27, 11), ("f",)),
}
_DISCARD_NUMBERS = 22
_SUFFIXES = ("", ".txt", ".dat", ".idx", ".ind", ".low", ".tun", ".prn")
_LARGEST, _MOST_FILES = 2_000_000, 300


@dataclass
class FileSet:
    """The files of one stock, by quantity."""

    index: File | None = None
    data: dict[str, File] = field(default_factory=dict)
    tuning: list[File] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def paths(self) -> list[Path]:
        return [file.path for file in (self.index, *self.data.values(), *self.tuning) if file]


def opened(path: Path, encoding: str | None = None) -> File | None:
    """The file, if it is a Lowestoft file of any kind."""
    with suppress(InputError, OSError):
        if path.is_file() and path.stat().st_size < _LARGEST:
            return file if (file := File(path, encoding)).kind else None
    return None


def in_folder(folder: Path, encoding: str | None = None) -> list[File]:
    paths = [p for p in folder.iterdir() if p.suffix.lower() in _SUFFIXES and p.name[0] != "."]
    return [file for path in sorted(paths)[:_MOST_FILES] if (file := opened(path, encoding))]


def find(path: Path, encoding: str | None = None) -> FileSet:
    """The set that a folder, an index file or any one file of the set belongs to."""
    named = opened(path, encoding)
    beside = in_folder(path if path.is_dir() else path.parent, encoding)
    indexes = [file for file in beside if file.kind == "index"]
    if named and named.kind == "index":
        indexes = [named]
    elif named:
        indexes = [i for i in indexes if path in (_locate(i, line.text) for line in i.lines[1:])]
    if len(indexes) > 1:
        names = words.listed((file.name for file in indexes), "or")
        raise InputError(f"{path.name}: there are several index files. Name one: {names}.")
    found = FileSet(indexes[0] if indexes else None)
    if found.index:
        _from_index(found, found.index, beside, encoding)
    else:
        _from_loose_files(found, named, beside)
    if "catch" not in found.data:
        raise InputError(
            f"{path.name}: no Lowestoft file of catch numbers was found (quantity code 2, or a "
            f"name such as canum.txt or cn.dat). {' '.join(found.warnings)}".strip()
        )
    return found


def _locate(index: File, name: str) -> Path | None:
    """Index files come from Windows, where case does not matter and folders end in a backslash."""
    path = index.path.parent / name.replace("\\", "/")
    with suppress(OSError):
        if path.is_file():
            return path
    nearby = index.path.parent.iterdir()
    return next((p for p in nearby if p.name.casefold() == path.name.casefold()), None)


def _from_index(found: FileSet, index: File, beside: list[File], encoding: str | None) -> None:
    listed: dict[int, File] = {}
    for position, line in enumerate(index.lines[1:]):
        if not line.text.strip("*"):
            continue
        if (path := _locate(index, line.text)) is None:
            found.warnings.append(f"{index.name} lists {line.text}, which is not there.")
        elif (file := File(path, encoding)).kind == "tuning":
            found.tuning.append(file)
        elif file.kind == "data" or position < 8:
            listed[position] = file
        else:
            found.warnings.append(f"{line.text} is neither a data nor a tuning file: not used.")
    for file in listed.values():
        if file.kind != "data":
            file.block()  # which says what is wrong with it
    codes = [file.code for file in listed.values()]
    if len(set(codes)) == len(codes):
        found.data = _by_code(list(listed.values()))
    else:
        order = list(_QUANTITIES)[:8]
        found.data = {order[i]: file for i, file in listed.items() if i < len(order)}
        found.notes.append("Quantity codes repeat, so the files are taken in the standard order.")
    if _DISCARD_NUMBERS in codes and 25 not in codes:
        found.warnings.append("Discards are listed apart from the landings, and are left out.")
    spare = [
        f for f in beside if f.kind == "data" and f.code in _QUANTITIES["fishing_mortality"][0]
    ]
    if "fishing_mortality" not in found.data and len(spare) == 1 and not found.tuning:
        found.data["fishing_mortality"] = spare[0]
        found.notes.append(f"{spare[0].name}, beside the index file, supplies fishing mortality.")


def _from_loose_files(found: FileSet, named: File | None, beside: list[File]) -> None:
    """With no index, a usual name says what a file holds; failing that, its code does."""
    files = [file for file in beside if file.kind == "data"]
    by_name = {
        quantity: file
        for quantity, (_, stems) in _QUANTITIES.items()
        for file in files
        if file.path.stem.lower() in stems
    }
    if named and named.kind == "data" and named.code in _QUANTITIES["catch"][0]:
        by_name = by_name if named.path.stem.lower() in _stems() else by_name | {"catch": named}
    taken = {code for quantity in by_name for code in _QUANTITIES[quantity][0]}
    used = {file.path for file in by_name.values()}
    rest = [file for file in files if file.path not in used and file.code not in taken]
    found.data = _by_code(rest) | by_name
    found.tuning = [file for file in beside if file.kind == "tuning"]


def _stems() -> set[str]:
    return {stem for _, stems in _QUANTITIES.values() for stem in stems}


def _by_code(files: list[File]) -> dict[str, File]:
    found = {}
    for quantity, (codes, _) in _QUANTITIES.items():
        for code in reversed(codes):
            rivals = [file for file in files if file.code == code]
            if len(rivals) > 1:
                raise InputError(
                    f"{words.listed(file.name for file in rivals)} have the same quantity code, "
                    f"{code}. Correct the codes, or list the files in an index file."
                )
            if rivals:
                found[quantity] = rivals[0]
    return found


def read(found: FileSet) -> CatchAtAge:
    blocks = {
        quantity: file.block(
            by_year=quantity == "landings", gaps=quantity in ("landings", "fishing_mortality")
        )
        for quantity, file in found.data.items()
    }
    catch = blocks["catch"]
    years, ages = catch.years, catch.ages
    tables: dict[str, Any] = {q: at_age(q, blocks[q], years, ages) for q in AT_AGE if q in blocks}
    if landings := blocks.get("landings"):
        tables["landings"] = landings.on(years, landings.ages[:1])[:, 0]
    masses = blocks.get("stock_mass") or blocks.get("catch_mass")
    contents = [f"{block.name} ({LABELS[quantity]})" for quantity, block in blocks.items()]
    contents += [f"{file.name} (tuning)" for file in found.tuning]
    notes = [
        f"Read as Lowestoft files: {words.listed(contents)}.",
        *found.notes,
        "The format does not say whether the last age is a plus group; by custom it is.",
    ]
    folder = found.data["catch"].path.resolve().parent.name
    title = (
        re.sub(r"[\s:,-]*index( file)?$", "", found.index.title, flags=re.I) if found.index else ""
    )
    return CatchAtAge(
        title or folder,
        years,
        ages,
        catch.values,
        **tables,
        fleets=fleets(found.tuning, years, ages),
        plus_group=len(ages) > 2,
        number_unit=_unit(catch, ("thousands", "millions", "billions")),
        mass_unit=_unit(masses, ("g", "grams", "kg", "kilograms")) if masses else "",
        source=found.index.name if found.index else catch.name,
        files=tuple(found.paths),
        notes=tuple(notes),
        warnings=(*found.warnings, *(w for block in blocks.values() for w in block.warnings)),
    )


def at_age(quantity: str, block: Block, years: Array, ages: Array) -> Array:
    """A quantity at the catch's years and ages. Only fishing mortality may have gaps."""
    return (block.on if quantity == "fishing_mortality" else block.covering)(years, ages)


def fleets(files: list[File], years: Array, ages: Array) -> tuple[Fleet, ...]:
    found: dict[str, Fleet] = {}
    for survey in (survey for file in files for survey in file.surveys()):
        name = survey.name if survey.name not in found else f"{survey.name} ({len(found) + 1})"
        effort = survey.effort.on(years, np.array([0]))[:, 0]
        found[name] = Fleet(name, effort, survey.catch.on(years, ages), survey.season)
    return tuple(found.values())


def _unit(block: Block, known: tuple[str, ...]) -> str:
    unit = headings.unit(block.title).lower()
    return unit if unit in known else ""
