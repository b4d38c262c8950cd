"""Which of a stock's series are its catch."""

import re

import numpy as np

from hake import words
from hake.production.read import names
from hake.production.read.companions import owner_of
from hake.production.read.series import Series, counts_rows, lacking, without

_PICK = "Pick one with --columns catch=HEADING, or their total with --columns catch=A+B."
# Of these, each includes those after it.
_NESTED = {"totalcatch": 0, "catchtotal": 0, "removals": 0, "catch": 1, "catches": 1}
_NESTED |= {"totallandings": 2, "landingstotal": 2, "landings": 3}
_NOT_CATCH = names.ADVICE | {"effort", "cv", "price", "value", "percent", "limit", "stdevfac"}


def find_catch(
    spare: list[Series], every: list[Series], warnings: list[str]
) -> tuple[list[Series], list[Series]]:
    """The series whose sum is the catch, and those that only restate it."""
    found = headed_catches(spare)
    if is_quarterly(quarters := found[:4]):
        totals = found[4:5]
        warnings += _unequal(totals, quarters)
        longer = totals and totals[0].filled.sum() > max(s.filled.sum() for s in quarters)
        return (totals, quarters) if longer else (quarters, totals)
    ranks = [_NESTED.get(names.plain(series.heading)) for series in found]
    if len(found) > 1 and None not in ranks and len(set(ranks)) == len(ranks):
        # The widest measure, unless it lacks years that another has.
        return [min(found, key=lambda s: (-s.filled.sum(), _NESTED[names.plain(s.heading)]))], []
    headed = any(names.role(series.heading) == "catch" for series in found)
    apart = [series for series in spare if series.holds == "catch" and series.numeric]
    if apart and (not headed or any(series.holds == "cpue" for series in every)):
        return _fleets(apart, warnings), []
    if len(found) == 1:
        return found, []
    if not found:
        raise lacking("catch", every)
    if len({series.heading for series in found}) < len(found):
        raise found[0].table.error(f"more than one column is headed {found[-1]}. Rename one.")
    raise found[0].table.error(f"the catch column could be {words.listed(found, 'or')}. {_PICK}")


def headed_catches(spare: list[Series]) -> list[Series]:
    """The series that are headed as the catch, by the clearest kind of heading that any has."""
    spare = [series for series in spare if series.holds in ("", "catch")]
    other = names.ERROR | names.ADVICE | {"unit", "units"}
    quarters = [
        s
        for s in spare
        if re.fullmatch(r"(catch|landings)?(q|quarter)[1-4]", names.plain(s.heading))
    ]
    return (
        [s for s in spare if names.role(s.heading) == "catch"]
        or (
            len(quarters) == 4
            and quarters + [s for s in spare if names.plain(s.heading) in names.TOTALS]
        )
        or [
            s
            for s in spare
            if names.has(s.heading, names.CATCH)
            and not (names.has(s.heading, other) or names.is_index(s.heading))
        ]
        or [s for s in spare if names.plain(s.heading) == "y"]
    )


def is_quarterly(parts: list[Series]) -> bool:
    return len(parts) == 4 and all(
        re.search(r"(q|quarter)[1-4]$", names.plain(s.heading)) for s in parts
    )


def other_removals(catch: list[Series], spare: list[Series]) -> list[str]:
    """Discards or another fleet's catch beside the catch may be removals that the model misses."""
    apart = spare if names.role(catch[0].heading) == "catch" else []
    apart = [s for s in apart if s.holds == "catch" and _may_be_catch(s, [*catch, *spare])]
    others = [s for s in spare if (s in apart or _is_removal(s)) and s.numeric]
    whole = names.has(catch[0].heading, {"total", "tot", "sum", "all"})
    if not others or whole or len(catch) > 1:
        return []
    rank = _NESTED.get(names.plain(catch[0].heading), 9)
    if rank < 2 and any(_NESTED.get(names.plain(series.heading), 0) > 1 for series in others):
        return [
            f"The catch is {catch[0]}, which is taken to include {words.listed(others)}. {_PICK}"
        ]
    return [f"The catch is {catch[0]} alone, without {words.listed(others, 'or')}. {_PICK}"]


def _is_removal(series: Series) -> bool:
    heading = series.heading
    if series.holds or names.is_index(heading) or names.has(heading, names.ERROR | names.ADVICE):
        return False
    return names.has(heading, names.REMOVALS) or names.role(heading) == "catch"


def _fleets(columns: list[Series], warnings: list[str]) -> list[Series]:
    """Of a table of catches, the column of their total, or else those to be summed."""
    parts = [series for series in columns if _may_be_catch(series, columns)] or columns[:1]
    if totals := [series for series in parts if names.plain(series.heading) in names.TOTALS][:1]:
        warnings += _unequal(totals, without(parts, totals))
        return totals
    for series in parts[::-1]:
        if len(others := without(parts, [series])) > 1 and not _unequal([series], others):
            warnings.append(
                f"The catch is {series}, which equals the sum of {words.listed(others)}. {_PICK}"
            )
            return [series]
    if len(parts) > 1:
        warnings.append(
            f"The catch is the sum of {words.listed(parts)}, which is right only if they are "
            "separate parts of it. If they are alternatives, pick one with --columns "
            "catch=HEADING. To confirm a sum, name its parts, as in --columns catch=A+B."
        )
    return parts


def _may_be_catch(series: Series, columns: list[Series]) -> bool:
    heading = series.heading
    if names.has(heading, names.ERROR) and owner_of(series, names.ERROR, columns, columns):
        return False
    other = names.has(heading, _NOT_CATCH) or names.role(heading) == "effort" or "%" in heading
    return not (other or names.is_index(heading) or counts_rows(series))


def _unequal(totals: list[Series], parts: list[Series]) -> list[str]:
    """A warning if there is a total, and it is not the sum of several parts."""
    if not totals or len(parts) < 2:
        return []
    total, *others = (series.table.glance(series.column) for series in (*totals, *parts))
    if all(len(values) == len(total) for values in others):
        given = np.isfinite(others).any(axis=0)
        if np.allclose(np.nansum(others, axis=0)[given], total[given], rtol=0.01):
            return []
    return [f"{totals[0]} is not the sum of {words.listed(parts)}. {_PICK}"]
