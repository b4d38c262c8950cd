"""The series that describe an index: its standard error, its confidence limits and its timing."""

import numpy as np

from hake.production.read import names
from hake.production.read.series import Series, without

_LIMIT = names.LOW | names.HIGH | names.INTERVAL | {"80", "90", "95", "99"}


def companions(spare: list[Series], named: list[Series]) -> tuple[dict[Series, dict], list[Series]]:
    """By index, its standard error, confidence limits and timing. Then the series that are left."""
    pool = [series for series in spare if series.holds not in ("se", "cv")]
    errors = [s for s in pool if names.has(s.heading, names.ERROR)]
    timings = [s for s in without(pool, errors) if _is_timing(s)]
    pairs = _limit_pairs(without(pool, errors, timings))
    limits = [series for pair in pairs for series in pair]
    owners = sorted([*without(pool, errors, timings, limits), *named], key=lambda s: s.column)
    likely = [s for s in owners if names.is_index(s.heading) or s in named] or owners
    found: dict[Series, dict] = {}
    used = []
    for error in errors:
        if owner := owner_of(error, names.ERROR | {"log"}, owners, likely):
            used.append(error)
            # A c.v. says what scale it is on, and a standard error does not.
            if "se" not in found.setdefault(owner, {}) or names.has(error.heading, {"cv"}):
                found[owner]["se"] = error
        elif error.holds != "cpue" or not names.stem(
            error.heading, names.ERROR
        ):  # JPN_SE is a fleet
            used.append(error)
    for timing in timings:
        owner = owner_of(timing, names.TIMING, owners, likely)
        if owner:
            found.setdefault(owner, {}).setdefault("timing", timing)
        if owner or not names.stem(timing.heading, names.TIMING | names.INDEX | {"i"}):
            used.append(timing)
    for low, high in pairs:
        owner = owner_of(high, _LIMIT, owners, likely)
        if owner and _brackets(low, owner, high):
            found.setdefault(owner, {})["limits"] = (low, high)
            used += [low, high]
    return found, without(spare, used)


def _is_timing(series: Series) -> bool:
    """'CPUE wet season' and 'Survey quarter 3' are indices, but 'Survey quarter' is not."""
    if not names.has(series.heading, {"season", "quarter", "qtr"}):
        return names.has(series.heading, names.TIMING)
    return bool(np.isin(series.table.glance(series.column)[series.filled], range(1, 5)).all())


def _limit_pairs(pool: list[Series]) -> list[tuple[Series, Series]]:
    """Each lower limit, with the nearest upper one that is named like it. LL needs a UL."""
    pairs = []
    for high in [series for series in pool if names.has(series.heading, names.HIGH)]:
        marks = names.LOW - (set() if names.has(high.heading, {"ul"}) else {"ll"})
        lows = [
            s
            for s in pool
            if s.table.grid is high.table.grid
            and names.has(s.heading, marks)
            and names.stem(s.heading, _LIMIT) == names.stem(high.heading, _LIMIT)
        ]
        if lows:
            pairs.append((min(lows, key=lambda s: abs(high.column - s.column - 1.4)), high))
    return pairs


def _brackets(low: Series, middle: Series, high: Series) -> bool:
    if len(low.table) != len(middle.table):
        return False
    below, value, above = (series.table.glance(series.column) for series in (low, middle, high))
    return bool(np.mean((below > value) | (above < value)) < 0.1)


def owner_of(
    series: Series, kind: set[str], owners: list[Series], likely: list[Series]
) -> Series | None:
    """survey_se describes survey. A bare se describes the index before it, or the only one."""
    stem = names.stem(series.heading, kind)
    owners = [s for s in owners if s.table.grid is series.table.grid and s is not series]
    likely = [s for s in likely if s in owners]
    before = [s for s in owners if s.table is series.table and s.column < series.column][-1:]
    text = "".join(stem)
    if not stem:
        found = before or likely
    elif text.isdecimal():
        found = [s for s in owners if names.words(s.heading)[-1:] == stem]
    else:
        general = names.INDEX | {"mean", "estimate", "est", "median"}
        found = (
            [s for s in owners if "".join(names.stem(s.heading, set())) == text]
            or [s for s in owners if "".join(names.stem(s.heading, kind)) == text]
            or [s for s in before if "".join(names.words(s.heading)).removeprefix(text) in general]
            or [
                s
                for s in owners
                if set(names.stem(s.heading, general)) == set(stem) - general != set()
            ]
            or likely * (text in names.INDEX | {"i"})
        )
    return found[0] if len(found) == 1 else None
