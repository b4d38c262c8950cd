"""Which Lowestoft files make up one stock's set. Every file beside them is used or named."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hake import words
from hake.core.errors import InputError
from hake.vpa.data import LABELS
from hake.vpa.options import MAX_F
from hake.vpa.read.lowestoft_files import File

# Each quantity's codes and its usual file names, with total catch before landings. The first
# eight are in the order of an index file.
_QUANTITIES = {
    "landings": ((24, 1), ("caton", "la", "laton")),
    "catch": ((25, 2), ("canum", "cn", "lanum", "ln")),
    "catch_mass": ((26, 3), ("weca", "cw", "weland", "lw")),
    "stock_mass": ((4,), ("west", "sw")),
    "natural_mortality": ((5,), ("natmor", "nm")),
    "maturity": ((6,), ("matprop", "mo")),
    "f_before_spawning": ((7,), ("fprop", "pf")),
    "m_before_spawning": ((8,), ("mprop", "pm")),
    "fishing_mortality": ((27, 11, 12), ("f",)),
}
_LANDED = ("laton", "lanum", "ln", "weland", "lw")
_DISCARD_CODE, _DISCARD_NAMES = 22, ("disnum", "dn")
# The landed fraction, discards and stock numbers, whose codes often repeat those of the catch.
_NEEDLESS = ("lf", "dw", "wedis", "diston", "n", *_DISCARD_NAMES)
_TUNING_NAMES = ("survey", "surveys", "fleet", "fleets", "tun", "tune", "tuning")
_NAMES = {name for _, names in _QUANTITIES.values() for name in names} | {*_NEEDLESS}
_CATCH_NAME = re.compile(rf"(.*)(?:{'|'.join(_QUANTITIES['catch'][1])})([^a-z].*)?")
_STALE = re.compile(r"(?<![a-z])(old|copy|bak|backup|orig(inal)?|prev(ious)?)(?![a-z])", re.I)
_SUFFIXES = ("", ".txt", ".dat", ".idx", ".ind", ".low", ".tun", ".prn")
_LARGEST, _MOST_FILES, _MOST_NAMED = 2_000_000, 300, 8


@dataclass
class FileSet:
    """The files of one stock, by quantity. `affix` is what surrounds the usual names."""

    index: File | None = None
    affix: tuple[str, str] = ("", "")
    data: dict[str, File] = field(default_factory=dict)
    tuning: list[File] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def paths(self) -> list[Path]:
        return [file.path for file in (self.index, *self.data.values(), *self.tuning) if file]

    def short_name(self, path: Path) -> str:
        return path.stem.lower().removeprefix(self.affix[0]).removesuffix(self.affix[1])


def opened(path: Path, encoding: str | None = None) -> File | None:
    """The file, if it is a Lowestoft file of any kind."""
    with suppress(InputError, OSError):
        if path.is_file() and path.stat().st_size < _LARGEST:
            return file if (file := File(path, encoding)).kind else None
    return None


def in_folder(folder: Path, encoding: str | None = None) -> list[File]:
    paths = [path for path in _listing(folder) if path.suffix.lower() in _SUFFIXES]
    return [file for path in paths[:_MOST_FILES] if (file := opened(path, encoding))]


def find(path: Path, encoding: str | None = None, described: tuple[Path, ...] = ()) -> FileSet:
    """The set that a folder, an index file or any one file of the set belongs to.

    `described` are the files that a description uses. Its tuning file replaces the set's.
    """
    named, folder = opened(path, encoding), path if path.is_dir() else path.parent
    beside = in_folder(folder, encoding)
    beside += [named] if named and all(file.path != path for file in beside) else []
    indexes = every_index = [file for file in beside if file.kind == "index"]
    if named and named.kind == "index":
        indexes = [named]
    elif named:
        indexes = [i for i in indexes if path in _listed_paths(i)]
    if len(indexes) > 1:
        names = words.listed((file.name for file in indexes), "or")
        raise InputError(f"{path.name}: there are several index files. Name one: {names}.")
    found = FileSet(indexes[0] if indexes else None)
    if found.index:
        listed = _from_index(found, found.index, encoding)
        spare = [] if every_index[1:] else [f for f in beside if f.path not in described]
    else:
        listed = spare = _from_loose_files(found, named, beside)
    if "catch" not in found.data:
        raise InputError(
            f"{path.name}: no Lowestoft file of catch numbers was found (quantity code 2, or a "
            f"name such as canum.txt or cn.dat). {' '.join(found.warnings)}".strip()
        )
    if any(file.kind == "tuning" for p in described if (file := opened(p, encoding))):
        found.tuning = []
    elif not found.tuning:
        _add_tuning(found, [file for file in spare if file.kind == "tuning"], named)
        if found.index and "fishing_mortality" not in found.data:
            _add_f(found, spare)
    used = {p.resolve() for p in (*found.paths, *described)}
    others = {p.resolve(): p for p in (*_listing(folder)[:_MOST_FILES], *(f.path for f in listed))}
    _name_unused(found, [p for full, p in others.items() if full not in used], encoding)
    return found


def _listing(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.name[0] != "." and path.is_file())


def _listed_paths(index: File) -> list[Path | None]:
    return [_locate(index, line.text) for line in index.lines[1:]]


def _locate(index: File, name: str) -> Path | None:
    """Index files come from Windows, where case does not matter and folders end in a backslash."""
    path = index.path.parent / name.replace("\\", "/")
    with suppress(OSError):
        if path.is_file():
            return path
    nearby = index.path.parent.iterdir()
    return next((p for p in nearby if p.name.casefold() == path.name.casefold()), None)


def _from_index(found: FileSet, index: File, encoding: str | None) -> list[File]:
    listed: dict[int, File] = {}
    for position, line in enumerate(index.lines[1:]):
        if not line.text.strip("*"):
            continue
        if (path := _locate(index, line.text)) is None:
            found.warnings.append(f"{index.name} lists {line.text}, which is not there.")
        elif (file := File(path, encoding)).kind == "tuning":
            found.tuning.append(file)
        elif file.kind == "data":
            listed[position] = file
        elif position < 8:
            file.block()  # which says what is wrong with it
        else:
            found.warnings.append(f"{line.text} is neither a data nor a tuning file: not used.")
    files = list(listed.values())
    found.affix = next(iter(_affixes(files)), found.affix)
    if len({file.code for file in files}) == len(files):
        found.data = _by_code(files)
    else:
        order = dict(enumerate(list(_QUANTITIES)[:8]))
        found.data = {
            q: listed[i] for i, q in order.items() if i in listed and _holds(listed[i], q)
        }
        found.notes.append("Quantity codes repeat, so the files are taken in the standard order.")
    return files


def _affixes(files: list[File]) -> dict[tuple[str, str], list[File]]:
    """What surrounds the name of each catch file, as in cod_cn, with the files named likewise."""
    found = {}
    for file in files:
        if match := _CATCH_NAME.fullmatch(file.path.stem.lower()):
            before, after = match.groups("")
            names = {f"{before}{name}{after}" for name in _NAMES}
            alike = [other for other in files if other.path.stem.lower() in names]
            if alike[1:] or not before + after or file.code in _QUANTITIES["catch"][0]:
                found[before, after] = alike
    return found


def _from_loose_files(found: FileSet, named: File | None, beside: list[File]) -> list[File]:
    """A usual name says what a file holds; failing that, its code does. Returns this stock's."""
    groups = _affixes([file for file in beside if file.kind == "data"])
    stocks = {affix: files for affix, files in groups.items() if files[1:]}
    own = [a for a, files in groups.items() if named and named.path in (f.path for f in files)]
    choices = own or list(stocks or groups)
    if choices[1:] and ("", "") not in choices:
        names = words.listed((f"{before}*{after}" for before, after in choices), "or")
        raise InputError(
            f"{beside[0].path.resolve().parent.name}: there are several sets of Lowestoft files, "
            f"{names}. Name the file of catch numbers of one of them."
        )
    found.affix = ("", "") if choices[1:] or not choices else choices[0]

    def is_ours(file: File) -> bool:
        """Whether no other stock's affix fits the name better than this one's."""
        stem = file.path.stem.lower()
        fits = [a for a in (found.affix, *stocks) if stem.startswith(a[0]) and stem.endswith(a[1])]
        best = max(fits, key=lambda affix: len("".join(affix)), default=found.affix)
        return best == found.affix or (best == ("", "") and found.affix not in stocks)

    ours = list(filter(is_ours, beside))
    files = [file for file in ours if file.kind == "data"]
    files.sort(key=lambda file: found.short_name(file.path) == file.path.stem.lower())
    by_name = {}
    for quantity, (_, usual) in _QUANTITIES.items():
        fitting = (f for name in usual for f in files if found.short_name(f.path) == name)
        if file := next((file for file in fitting if _holds(file, quantity)), None):
            by_name[quantity] = file
    rest = [file for file in files if found.short_name(file.path) not in _NAMES]
    if named and named.path in (f.path for f in rest) and named.code in _QUANTITIES["catch"][0]:
        by_name["catch"] = named
    taken = {code for quantity in by_name for code in _QUANTITIES[quantity][0]}
    found.data = _by_code([file for file in rest if file.code not in taken]) | by_name
    return ours


def _holds(file: File, quantity: str) -> bool:
    """Whether the values could be this quantity. Exports write blank files for what they lack."""
    values = file.glance()
    if quantity == "fishing_mortality":  # whose code 12 others give to stock numbers
        numbers = file.code == 12 and "numbers" in file.title.lower()
        return bool((values > 0).any() and np.nanmedian(values) <= MAX_F and not numbers)
    if quantity == "landings" and file.layout != 5 and not (values > 1).any():
        return False  # the share of the catch that is landed
    may_be_zero = quantity in ("natural_mortality", "f_before_spawning", "m_before_spawning")
    return not values.size or bool((values >= 0 if may_be_zero else values > 0).any())


def _by_code(files: list[File]) -> dict[str, File]:
    found = {}
    for quantity, (codes, _) in _QUANTITIES.items():
        for code in reversed(codes):
            rivals = [file for file in files if file.code == code and _holds(file, quantity)]
            rivals = [file for file in rivals if not _STALE.search(file.name)] or rivals
            if len(rivals) > 1:
                raise InputError(
                    f"{words.listed(file.name for file in rivals)} have the same quantity code, "
                    f"{code}. Correct the codes, or list the files in an index file."
                )
            if rivals:
                found[quantity] = rivals[0]
    return found


def _add_tuning(found: FileSet, files: list[File], named: File | None) -> None:
    """Tuning files that no index lists. Of two with a fleet in common, the likelier is used."""

    def doubt(file: File) -> tuple[bool, bool, bool, int, int]:
        last = max((int(survey.catch.years[-1]) for survey in file.surveys), default=0)
        unusual = found.short_name(file.path) not in _TUNING_NAMES
        unnamed = not named or named.path != file.path
        return unnamed, bool(_STALE.search(file.name)), unusual, -last, len(file.name)

    for file in sorted(files, key=doubt):
        fleets = (survey for kept in found.tuning for survey in kept.surveys)
        repeats = any(fleet.is_like(survey) for fleet in fleets for survey in file.surveys)
        if not (repeats or (found.tuning and _STALE.search(file.name))):
            found.tuning.append(file)
    names = words.listed(file.name for file in found.tuning)
    if found.tuning and found.index:
        found.warnings.append(
            f"{found.index.name} lists no tuning file, so the fleets are taken from {names}, "
            "beside it. If that is wrong, list the right file, or set --terminal-f."
        )
    elif found.tuning[1:]:
        found.warnings.append(f"The fleets of {names} are all used. Pick some with --fleet.")


def _add_f(found: FileSet, files: list[File]) -> None:
    codes = _QUANTITIES["fishing_mortality"][0]
    spare = [f for f in files if f.kind == "data" and f.code in codes]
    spare = [file for file in spare if _holds(file, "fishing_mortality")]
    if len(spare) == 1 and not found.tuning:
        found.data["fishing_mortality"] = spare[0]
        found.warnings.append(
            f"{spare[0].name} is not in the index file, but lies beside it and is taken as "
            "fishing mortality. If that is wrong, set --terminal-f."
        )


def _name_unused(found: FileSet, paths: list[Path], encoding: str | None) -> None:
    """A warning for each file that could change the result, and a note of the rest."""
    way = f"list it in {found.index.name}" if found.index else "name it in a description"
    rest = []
    for path in paths:
        if doubt := _doubt(found, path, opened(path, encoding)):
            found.warnings.append(f"{path.name} is not used: {doubt.replace('{way}', way)}")
        else:
            rest.append(path.name)
    if rest[_MOST_NAMED + 1 :]:
        rest[_MOST_NAMED:] = [f"{len(rest) - _MOST_NAMED} more"]
    if rest:
        found.notes.append(
            f"Not used, as blank or nothing that this VPA needs: {words.listed(rest)}. To use a "
            "file, name it in a description."
        )


def _doubt(found: FileSet, path: Path, file: File | None) -> str:
    """Why leaving this file out may matter, if it may."""
    name, catch = found.short_name(path), found.data["catch"]
    if file is None:
        expected = (
            name in {*_NAMES, *_TUNING_NAMES} - {*_NEEDLESS} and path.suffix.lower() in _SUFFIXES
        )
        return "its heading lines are not those of a Lowestoft file." * expected
    if file.kind == "tuning":
        used = words.listed(kept.name for kept in found.tuning)
        return f"it is a tuning file{f' besides {used}' * bool(used)}. To tune to it, {{way}}."
    if file.kind != "data":
        return ""
    landed = catch.code == 2 and found.short_name(catch.path) not in ("cn", "canum")
    if file.code == _DISCARD_CODE or name in _DISCARD_NAMES:
        apart = (landed or catch.code < _DISCARD_CODE == file.code) and _holds(file, "catch")
        return f"discards are not added to {catch.name}. Add them there, if it lacks them." * apart
    for quantity, (codes, usual) in _QUANTITIES.items():
        if not (name in usual if name in _NAMES else file.code in codes):
            continue
        kept, label = found.data.get(quantity), LABELS[quantity]
        if not _holds(file, quantity):
            blank = quantity == "catch" and (landed or catch.code == 2)
            return f"it is blank, so {catch.name} stands for the whole catch." * blank
        if kept and (name in _LANDED or file.code < _DISCARD_CODE < kept.code):
            return ""
        if kept:
            return f"the {label} comes from {kept.name}. To use this one, {{way}}."
        return f"it looks like the {label}. To use it, {{way}}."
    return ""
