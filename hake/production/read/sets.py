"""Which tables make up a stock: one alone, or catches and indices in separate files or sheets."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from hake import words
from hake.core.errors import InputError, choose
from hake.production.read import names
from hake.production.read.columns import kinds
from hake.production.read.description import TABLE_SUFFIXES
from hake.production.read.options import Reading
from hake.production.read.series import Part, series_of, with_roles
from hake.production.read.tabular import Stocks, annotated, read_stocks
from hake.tables import headings
from hake.tables.grid import Source
from hake.tables.table import NO_ROWS, Table, best_table, locate, no_column, read_tables
from hake.tables.text import legible

# The word in the name of a file or sheet, and what that holds. JABBA's indices are "cpue".
_WORDS = {"catch": "catch", "catches": "catch", "landings": "catch", "cpue": "cpue"}
_WORDS |= dict.fromkeys(("index", "indices", "survey", "surveys", "abundance", "lpue"), "index")
_WORDS |= {"effort": "effort", "se": "se", "cv": "cv"}
_WORDS |= {
    f"{index}_{error}": error for index in ("cpue", "index", "survey") for error in ("se", "cv")
}
_HOLDS = {"catch": "the catch", "cpue": "indices", "index": "indices", "effort": "effort"}
_HOLDS |= {"se": "standard errors", "cv": "c.v.s"}
_BY_AGE = {"age", "ages", "length", "lengths"}

# What each table holds, by its title.
Set = dict[str, str]


def read_path(path: Path, reading: Reading) -> Stocks:
    """The stocks of a folder, of the set that a file belongs to, or of that file alone."""
    folder = path if path.is_dir() else path.parent
    files = _files(folder, path) if path.is_dir() or any(_meanings(path.stem)) else {}
    sets = every = _sets(files, loosely=path.is_dir())
    if path.is_dir():
        sets = every = sets or _by_content(
            {title: _kinds(file, reading) for title, file in files.items()}
        )
        if not sets:
            raise InputError(
                f"{path}: this folder does not hold files of catches and of indices, such as "
                "catch.csv and index.csv. Name a file in it."
            )
    else:
        sets = {name: found for name, found in sets.items() if path in map(files.get, found)}
        if not sets or _is_whole(_kinds(path, reading)):
            beside = [
                files[title].name
                for found in sets.values()
                for title in found
                if files[title] != path
            ]
            notes = [f"Not read, as this file has both catch and index: {words.listed(beside)}."]
            return annotated(read_source(path, reading), notes * bool(beside), [])
    unused = {
        title: file.name
        for title, file in files.items()
        if not any(title in s for s in every.values())
    }
    way = "To use a file, name it under [jabba] in a description."
    stocks: Stocks = {}
    for name, found in sets.items():
        name = legible(name or folder.resolve().name)
        try:
            some = read_files(
                name, {files[title]: holds for title, holds in found.items()}, reading
            )
        except InputError as error:
            some = {name: error}
        notes, warnings = _unused(
            unused, way, lambda title: _word(title) or names.has(title, names.REMOVALS)
        )
        stocks |= annotated(some, notes, [*_unlike(found), *warnings])
    return stocks


def read_files(name: str, files: Mapping[Path, str], reading: Reading) -> Stocks:
    """The stocks in some files, given with what each holds."""
    parts, warnings = [], []
    for file, holds in files.items():
        tables = _tables(file, reading)
        parts.append(Part(table := _checked(best_table(tables)), holds))
        warnings += _unused_tables([other for other in tables if other is not table])[1]
    source = words.listed(legible(file.name) for file in files)
    return annotated(_read(name, parts, reading), [], warnings, source=source)


def read_source(source: Source, reading: Reading) -> Stocks:
    """The stocks in one file or DataFrame, whose sheets may hold the catches and indices apart."""
    tables = _tables(source, reading)
    if isinstance(source, pd.DataFrame):
        file, name = "a DataFrame", "Unnamed stock"
    else:
        file, name = legible(Path(source).name), legible(Path(source).stem)
    dated = {_title(table, tables): table for table in tables if "year" in table and len(table)}
    held = {
        title: kinds(series_of(Part(table))) for title, table in dated.items() if len(dated) > 1
    }
    whole = [dated[title] for title in held if _is_whole(held[title])]
    sets = {} if whole else _sets(dated, loosely=True) or _by_content(held)
    groups = {
        key or name: [Part(dated[t], holds) for t, holds in found.items()]
        for key, found in sets.items()
    }
    if not groups:
        table = _checked(best_table(whole or tables))
        groups = {
            f"{name}, {table.grid.sheet}" if reading.sheet and table.grid.sheet else name: [
                Part(table)
            ]
        }
    used = [part.table for parts in groups.values() for part in parts]
    notes, warnings = _unused_tables([t for t in tables if not any(t is u for u in used)])
    warnings += [warning for found in sets.values() for warning in _unlike(found)]
    stocks = {
        key: s for name, parts in groups.items() for key, s in _read(name, parts, reading).items()
    }
    return annotated(stocks, notes, warnings, source=file)


def _read(name: str, parts: list[Part], reading: Reading) -> Stocks:
    parts = sorted(parts, key=lambda part: list(_HOLDS).index(part.holds or "catch"))
    for role, heading in reading.columns.items():
        choose("column role", role, names.ALIASES)
        found = (headings.position(part.table.headings, heading) for part in parts)
        if role in ("year", "stock", "warnings") and all(position is None for position in found):
            locate(parts[0].table, heading)
    held = words.listed(f"{_HOLDS[holds]} from {table.name}" for table, holds in parts if holds)
    notes = [f"Read from separate tables: {held}."] if held else []
    return annotated(read_stocks(name, parts, reading), notes, [])


def _tables(source: Source, reading: Reading) -> list[Table]:
    tables = [with_roles(table, reading) for table in read_tables(source, names.ALIASES, reading)]
    if "year" in reading.columns and not any("year" in table for table in tables):
        locate(best_table(tables), reading.columns["year"])
    return tables


def _checked(table: Table) -> Table:
    if "year" not in table:
        raise no_column(table, "year")
    if not len(table):
        raise table.error(NO_ROWS)
    return table


def _title(table: Table, tables: Sequence[Table]) -> str:
    """A table's sheet, and its row if the sheet holds several."""
    stacked = sum(other.grid is table.grid for other in tables) > 1
    return f"row {table.layout.header + 1} of {table.grid.sheet}" if stacked else table.grid.sheet


def _kinds(file: Path, reading: Reading) -> set[str]:
    with suppress(InputError):
        return kinds(series_of(Part(_checked(best_table(_tables(file, reading))))))
    return set()


def _is_whole(held: set[str]) -> bool:
    return "catch" in held and len(held) > 1


def _files(folder: Path, named: Path) -> dict[str, Path]:
    """By title. Of a table saved in two forms, the one like the named file wins, or the CSV."""
    try:
        found = [
            f
            for f in folder.iterdir()
            if f.suffix.casefold() in TABLE_SUFFIXES and f.name[0] not in ".~"
        ]
    except OSError:
        return {}
    found.sort(key=lambda file: (file.suffix == named.suffix, file.suffix == ".csv", file))
    return dict(sorted({file.stem: file for file in found}.items()))


def _meanings(title: str) -> Iterator[tuple[str, str]]:
    """Each word of `_WORDS` that a title may hold, with the stock's name that it leaves."""
    for word in () if names.has(title, _BY_AGE) else _WORDS:
        core = word.replace("_", "[ _.-]?")
        for match in re.finditer(rf"^{core}|{core}$|(?<=[\W_]){core}[\W_]", title, re.IGNORECASE):
            yield word, (title[: match.start()] + title[match.end() :]).strip(" _-.")


def _word(title: str) -> str:
    """What a title's whole words say that it holds."""
    held = {_WORDS[word] for word in names.words(title) if word in _WORDS}
    found = next(
        (holds for holds in ("se", "cv", "cpue", "index", "effort", "catch") if holds in held), ""
    )
    return "" if names.has(title, _BY_AGE) else found


def _sets(titles: Iterable[str], *, loosely: bool) -> dict[str, Set]:
    """By stock, the titles that share a name: catchNAME with cpueNAME, or NAME_index.

    The only table of catches takes the indices whatever their names, if it has no name itself or
    the match is made `loosely`.
    """
    found: dict[str, Set] = {}
    spellings: dict[str, str] = {}
    meanings = [(word, name, title) for title in titles for word, name in _meanings(title)]
    for word, name, title in sorted(meanings, key=lambda meaning: list(_WORDS).index(meaning[0])):
        some = found.setdefault(spellings.setdefault(name.casefold(), name), {})
        if _WORDS[word] in ("cpue", "index") or _WORDS[word] not in some.values():
            some.setdefault(title, _WORDS[word])
    if sets := {name: some for name, some in sorted(found.items()) if _is_set(some)}:
        return sets
    held = {title: holds for title in titles if (holds := _word(title))}
    catches = [title for title in held if held[title] == "catch"]
    bare = [title for title in catches if names.plain(title) in _WORDS]
    if len(catches := bare[:1] or catches) != 1:
        return {}
    some = {catches[0]: "catch"} | {
        title: holds
        for title, holds in held.items()
        if holds != "catch" and (loosely or bare or names.plain(title) in _WORDS)
    }
    return {"": some} if _is_set(some) else {}


def _is_set(some: Set) -> bool:
    held = list(some.values())
    return held.count("catch") == 1 and not {"cpue", "index", "effort"}.isdisjoint(held)


def _by_content(held: Mapping[str, set[str]]) -> dict[str, Set]:
    """Tables whose titles say nothing make a set if their headings do."""
    some = {title: min(found, key="index".__ne__) for title, found in held.items() if found}
    return {"": some} if _is_set(some) and not any(map(_is_whole, held.values())) else {}


def _unlike(some: Set) -> list[str]:
    """A warning if tables were joined whose titles name different things."""
    stems = {names.stem(title, {*_WORDS, "all", "data", "total"}) for title in some if _word(title)}
    if len(stems) < 2 or set.intersection(*({n.casefold() for _, n in _meanings(t)} for t in some)):
        return []
    titles = words.listed(f"'{title}'" for title in some)
    return [f"{titles} are taken to be of one stock. To leave out an index, set --drop-indices."]


def _unused_tables(tables: list[Table]) -> tuple[list[str], list[str]]:
    unused = {
        f"{table.name} (from row {table.layout.header + 1})": table
        for table in tables
        if len(table)
    }
    way = (
        "To use a table, pick its sheet with --sheet, or add its columns to the table that is read."
    )
    return _unused({title: title for title in unused}, way, lambda title: "year" in unused[title])


def _unused(
    unused: Mapping[str, str], way: str, matters: Callable[[str], object]
) -> tuple[list[str], list[str]]:
    """A note that names what is not used, and a warning for what could well be data."""
    found: tuple[list[str], list[str]] = [], []
    for title, name in unused.items():
        found[bool(matters(title))].append(legible(name))
    notes, warnings = (
        [f"Not used: {words.listed(some[:12])}{', and more' * (len(some) > 12)}. {way}"]
        if some
        else []
        for some in found
    )
    return notes, warnings
