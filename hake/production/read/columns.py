"""Which of a stock's series are used, and as what."""

from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from hake import words
from hake.core.errors import InputError, choose, naming
from hake.production.read import names
from hake.production.read.catches import find_catch, headed_catches, other_removals
from hake.production.read.companions import companions
from hake.production.read.options import Reading
from hake.production.read.series import Series, counts_rows, lacking, without
from hake.tables import headings

_CONFIRM = "Confirm or change this with --indices."
_NOT_OBSERVED = "An assessment's estimates are not observations: a fit to them looks too precise. "


@dataclass(frozen=True)
class IndexSeries:
    """An index and the series that describe it. With `is_effort`, it is the catch over `values`."""

    name: str
    values: Series
    is_effort: bool = False
    se: Series | None = None
    limits: tuple[Series, Series] | None = None
    timing: Series | None = None


@dataclass(frozen=True)
class Roles:
    """The series in use. Those in `catch` are summed."""

    catch: list[Series]
    indices: list[IndexSeries]
    fleet_effort: Series | None
    warnings: list[str]


def find_roles(every: list[Series], reading: Reading) -> Roles:
    warnings: list[str] = []
    dropped = [series for name in reading.drop_indices for series in _named(every, name)]
    given = {
        role: _named(every, heading, role)
        for role, heading in reading.columns.items()
        if role not in ("year", "stock", "warnings")
    }
    asked = [s for name in reading.indices for s in _named(every, name)] or given.get("index", [])
    spare = without(every, dropped, asked, *given.values())
    catch, restated = (
        (given["catch"], []) if "catch" in given else find_catch(spare, every, warnings)
    )
    spare = without(spare, catch, restated)
    fleet = given.get("fleet_effort") or [
        s for s in spare if names.role(s.heading) == "fleet_effort"
    ]
    spare = without(spare, fleet)
    effort = given.get("effort") or _effort(spare, catch)
    if "catch" not in given:
        warnings += other_removals(catch, spare)
    spare = [s for s in without(spare, effort) if s.numeric or _is_expected(s)]
    described, spare = companions(spare, [*asked, *dropped])
    chosen = without(dict.fromkeys(asked), dropped) if asked else _indices(spare, effort, warnings)
    if chosen:
        indices = [
            IndexSeries(name, series, **described.get(series, {}))
            for name, series in zip(_names(chosen), chosen, strict=True)
        ]
        indices = _with_errors(indices, every, given.get("se", []))
    elif len(effort) == 1:
        indices = [IndexSeries("CPUE", effort[0], is_effort=True)]
    elif effort:
        cause = f"the effort column could be {words.listed(effort, 'or')}."
        raise effort[0].table.error(f"{cause} Pick one with --columns effort=HEADING.")
    elif dropped:
        raise dropped[0].table.error("--drop-indices leaves no index.")
    else:
        raise lacking("index", every)
    return Roles(catch, indices, next(iter(fleet), None), warnings)


def kinds(every: list[Series]) -> set[str]:
    """Which of catch, index and effort the headings name."""
    catch = headed_catches(every)
    indices = [series for series in every if names.is_index(series.heading)]
    found = {"catch": catch, "index": indices, "effort": _effort(every, catch)}
    return {kind for kind, series in found.items() if series}


def select(every: list[str], reading: Reading, file: str) -> list[str]:
    """Apply the options `indices` and `drop_indices` to indices that are known by name."""

    def find(wanted: str) -> str:
        position = headings.position(every, wanted)
        return choose("index", wanted, every) if position is None else every[position]

    with naming(file):
        picked, dropped = map(find, reading.indices), list(map(find, reading.drop_indices))
        kept = [name for name in dict.fromkeys(list(picked) or every) if name not in dropped]
    if not kept:
        raise InputError(f"{file}: --drop-indices leaves no index.")
    return kept


def _named(every: list[Series], wanted: str, role: str = "index") -> list[Series]:
    """What a user's name means: a series, a long table's column, or catches joined by +."""
    tables = ("cpue", "index") if role == "index" else (role,)
    among = [series for series in every if series.holds in tables] or every
    for titles in ([s.heading for s in among], [_with_file(s) for s in among]):
        if (position := headings.position(titles, wanted)) is not None:
            return [among[position]]
    if role == "catch" and len(parts := wanted.split("+")) > 1:
        return list(dict.fromkeys(s for part in parts for s in _named(every, part.strip(), role)))
    if found := [s for s in every if wanted == s.table.headings[s.column] != s.heading]:
        return found
    with naming(among[0].table.name):
        choose(
            "index" if among[0].holds in ("cpue", "index") else "column",
            wanted,
            [s.heading for s in among],
        )
    raise among[0].table.error(f"more than one column is headed '{wanted}'. Rename one of them.")


def _is_expected(series: Series) -> bool:
    """Whether a column counts though it has no numbers, so that it is refused or noted as empty."""
    if series.holds in ("cpue", "index") and not series.filled.any():
        return True
    return names.is_index(series.heading) and not _is_label(series)


def _is_label(series: Series) -> bool:
    """Whether a column such as 'Survey vessel' holds only words."""
    only_words = series.filled.any() and not np.isfinite(series.table.glance(series.column)).any()
    return bool(only_words) and (len(names.words(series.heading)) > 1 or bool(series.holds))


def _effort(spare: list[Series], catch: list[Series]) -> list[Series]:
    """A small f is effort, as in TropFishR. A capital F is fishing mortality, except beside Y."""
    spare = [
        s for s in spare if not (names.has(s.heading, names.ERROR) or names.is_index(s.heading))
    ]
    letters = ("f", "F") if [names.plain(series.heading) for series in catch] == ["y"] else ("f",)
    worded = [series for series in spare if names.has(series.heading, {"effort"})]
    return (
        [s for s in spare if names.role(s.heading) == "effort"]
        or [s for s in spare if s.holds == "effort" and s.numeric]
        or worded * (len(worded) == 1)
        or [s for s in spare if headings.bare(s.heading) in letters and not _assessed(spare)]
    )


def _assessed(spare: list[Series]) -> list[Series]:
    """The stock size in the summary of an assessment, such as ICES's standard graphs."""
    by_name = {names.plain(series.heading): series for series in spare}
    summary = any(name.startswith(("rec", "fishingpressure", "fbar")) for name in by_name)
    return [by_name[name] for name in ("stocksize", *["ssb"] * summary) if name in by_name][:1]


def _indices(spare: list[Series], effort: list[Series], warnings: list[str]) -> list[Series]:
    """The series that are plainly indices. With none, and no effort, those that are left over."""
    spare = [s for s in spare if s.holds in ("", "cpue", "index") and not counts_rows(s)]
    named = [series for series in spare if _is_index(series, spare)]
    # Beside an index that varies, one number under 'Survey area' is a fact about the survey.
    levels = {s: len(set(s.table.glance(s.column)[s.filled])) for s in named if len(named) > 1}
    if max(levels.values(), default=0) > 1:
        named = [s for s in named if levels[s] != 1 or s.filled.sum() < 3]
    weights = [series for series in spare if names.has(series.heading, {"stdevfac"})]
    unknown = [
        series
        for series in without(spare, named, weights)
        if series.holds or not names.has(series.heading, names.NOT_INDEX)
    ]
    assessed, guessed = _assessed(spare), []
    if not (named or effort):
        guessed = assessed or [s for s in unknown if not s.holds and names.plain(s.heading) != "f"]
    if guessed:
        warnings.append(
            f"No column is headed index or CPUE, so {_are(guessed)} taken to measure abundance. "
            + _NOT_OBSERVED * bool(assessed)
            + _CONFIRM
        )
    elif not named and effort and names.plain(effort[0].heading) == "f":
        warnings.append(f"{effort[0]} is taken as effort. Confirm this with --columns effort=f.")
    if uneven := [s for s in weights if len(set(s.table.glance(s.column)[s.filled])) > 1]:
        warnings.append(
            f"{_are(uneven)} not used, being only relative. If they are standard errors of the "
            f"log, set --columns se={uneven[-1].table.headings[uneven[-1].column]}."
        )
    if unused := without(unknown, guessed):
        warnings.append(f"{_are(unused)} not used. To choose the abundance indices, set --indices.")
    for series, parent in permutations([series for series in named if not series.holds], 2):
        *stem, last = names.words(series.heading)
        if tuple(stem) == names.words(parent.heading) and not last.isdecimal():
            warnings.append(
                f"{series} is taken as an index of its own, beside {parent}. {_CONFIRM}"
            )
    return named or guessed


def _is_index(series: Series, spare: list[Series]) -> bool:
    """By its heading, or by its place in a table of indices."""
    if names.is_index(series.heading) or not series.holds:
        return names.is_index(series.heading)
    others = [s.heading for s in spare if s.table.grid is series.table.grid and s is not series]
    doubts = names.NOT_INDEX | names.DOUBTFUL
    if names.has(series.heading, doubts):
        # JPN_N is a fleet, unless there is a JPN whose sample size it could be.
        stem = names.stem(series.heading, doubts)
        if not stem or stem in map(names.words, others) or names.has(series.heading, names.INDEX):
            return False
    return series.holds == "cpue" or not any(map(names.is_index, others))


def _are(some: list[Series]) -> str:
    shown = some if len(some) < 9 else [*some[:7], f"{len(some) - 7} more"]
    return f"{words.listed(shown)} {'is' if len(some) == 1 else 'are'}"


def _with_errors(
    indices: list[IndexSeries], every: list[Series], named: list[Series]
) -> list[IndexSeries]:
    """Standard errors that the user names, or from a table of them: by heading, else by order."""
    if len(named) == 1 and len(indices) > 1 and named[0].heading in named[0].table.headings:
        raise named[0].table.error("--columns se= fits one index only. Head each column NAME_se.")
    if named:
        return [
            replace(
                index,
                se=next(
                    (s for s in named if s.table is index.values.table),
                    named[0] if len(indices) == len(named) == 1 else index.se,
                ),
            )
            for index in indices
        ]
    errors = [
        series for series in every if series.holds in ("se", "cv") and not counts_rows(series)
    ]
    columns = [
        series for series in every if series.holds in ("cpue", "index") and not counts_rows(series)
    ]
    titles = [series.heading for series in errors]
    shared = any(headings.position(titles, series.heading) is not None for series in columns)
    found = []
    for index in indices:
        position = headings.position(titles, index.values.heading)
        if position is None and errors:
            if shared or len(errors) != len(columns) or index.values not in columns:
                raise errors[0].table.error(
                    f"there is no column for the index {index.values} of {index.values.table.name}."
                )
            position = columns.index(index.values)
        found.append(index if position is None else replace(index, se=errors[position]))
    return found


def _names(chosen: list[Series]) -> list[str]:
    """Headings without their units, unless those or their files are what tells them apart."""
    short = [s.heading if s.holds == "cpue" else headings.bare(s.heading) for s in chosen]
    for found in (short, [s.heading for s in chosen], [_with_file(s) for s in chosen]):
        if len(set(found)) == len(found):
            return found
    repeated = next(name for name in short if short.count(name) > 1)
    raise chosen[0].table.error(f"more than one column is headed '{repeated}'. Rename one of them.")


def _with_file(series: Series) -> str:
    grid = series.table.grid
    return f"{grid.sheet or grid.name.rpartition('.')[0]} {series.heading}"
