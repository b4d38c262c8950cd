"""A table of haul-level logbook records (the 2006 hake OMP, Table B1)."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.standardisation.read.strata import flags
from hake.tables import cells, headings
from hake.tables.dates import read_dates
from hake.tables.grid import Source
from hake.tables.table import Table, read_table

MAX_BYTES = 400_000_000
SIZES = ("small", "medium", "large")
HAKE = (*SIZES, "pq", "broken", "ungraded", "fillets")
BYCATCH = ("snoek", "horse_mackerel", "other_bycatch")

# Columns that are added to another.
_PARTS = {
    "fillets": ("small_fillets", "medium_fillets", "ungraded_fillets"),
    "other_bycatch": (
        *("monk", "kingklip", "east_coast_sole", "west_coast_sole"),
        *("mackerel", "white_squid", "red_squid"),
    ),
}
ALIASES = {
    "vessel": ("vessel code", "vessel id", "vessel name", "boat", "ship"),
    "company": ("company code",),
    "landing": ("landing id", "landing date", "trip", "trip id"),
    "dummy": ("dummy drag", "dummy record"),
    "date": ("drag date", "haul date", "trawl date", "tow date"),
    "effort": ("duration", "minutes", "hours", "effort min", "effort minutes", "effort hours"),
    "division": ("icseaf division", "div"),
    "coast": (),
    "depth": ("depth m",),
    "latitude": ("lat",),
    "longitude": ("lon", "long"),
    "mesh": ("mesh size",),
    "target": ("target species", "species targeted"),
    **{name: (f"{name} hake", f"hake {name}", f"{name} kg") for name in HAKE},
    "snoek": ("snoek kg",),
    "horse_mackerel": ("hmack", "horse mackerel kg"),
    "other_bycatch": ("bycatch", "other", "other species"),
    **dict.fromkeys((*_PARTS["fillets"], *_PARTS["other_bycatch"]), ()),
}
_REQUIRED = ("vessel", "date", "effort", "depth", "latitude", "longitude", *SIZES)
_MINUTES = {"": 1, "min": 1, "mins": 1, "minutes": 1, "h": 60, "hr": 60, "hrs": 60, "hours": 60}
_KILOGRAMS = {"": 1, "kg": 1, "t": 1000, "tonnes": 1000, "tons": 1000}
_COAST_NAMES = {"w": "west", "wc": "west", "west": "west", "s": "south", "sc": "south"}
_COAST_NAMES |= {"south": "south"}
_ABSENT = {
    "landing": "each vessel-day counts as one landing",
    "company": "no company is left out",
    "target": "every haul counts as aimed at hake",
}


def read_hauls(
    source: Source, *, date_order: str | None = None, **reading: Any
) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The records, with effort in minutes and masses in kg; notes on the reading; and warnings."""
    table = read_table(source, ALIASES, required=_REQUIRED, max_bytes=MAX_BYTES, **reading)
    dummy = flags(table, "dummy", False)
    if dummy.all():
        raise table.error("every record is a dummy, so there are no hauls.")
    if dummy.any() and "landing" not in table:
        raise table.error("dummy records need a landing column. Name it with --columns landing=.")
    hauls: dict[str, Any] = {"dummy": dummy, "date": np.full(len(table), "NaT", "datetime64[s]")}
    hauls["date"][~dummy] = read_dates(table.take(~dummy), "date", date_order)
    for role in ("vessel", "landing", "company"):
        if role in table:
            blank = table.kinds(role) == cells.EMPTY
            table.refuse(blank & ~(dummy & (role == "company")), role, f"the {role} is missing.")
            hauls[role] = _labels(table, role, lambda text: text.removesuffix(".0"))
    hauls["division"] = _divisions(table, dummy)
    if "target" in table:
        hauls["target"] = _labels(table, "target", _target)
    hauls["effort"] = _measure(table, "effort", _MINUTES)
    hauls["depth"] = table.numbers("depth", gaps=True, minimum=0)
    for role, limit in (("latitude", 90), ("longitude", 180)):
        hauls[role] = np.abs(table.numbers(role, gaps=True))
        table.refuse(hauls[role] > limit, role, f"{{}} is not a {role} in decimal degrees.")
    hauls["mesh"] = table.numbers("mesh", gaps=True) if "mesh" in table else np.nan
    for role in (*HAKE, *BYCATCH):
        parts = [part for part in (role, *_PARTS.get(role, ())) if part in table]
        hauls[role] = sum((np.nan_to_num(_measure(table, p, _KILOGRAMS)) for p in parts), 0.0)
    frame = pd.DataFrame(hauls, copy=False)
    return frame, _notes(table), _warnings(table, frame)


def _labels(table: Table, role: str, tidy: Callable[[str], str | None]) -> pd.Categorical:
    codes, texts = pd.factorize(table.texts(role))
    return pd.Categorical([tidy(text) for text in texts]).take(codes)


def _target(text: str) -> str | None:
    if cells.parse(text)[1] <= cells.MISSING:
        return None
    said = text.casefold()
    return "hake" if said in ("h", "hk", "hke") or re.search("hake|merluc", said) else "other"


def _divisions(table: Table, dummy: Array) -> pd.Categorical:
    """ICSEAF Divisions such as 1.6, or else the coasts by name."""
    if "division" not in table and "coast" not in table:
        raise table.error("there is no division or coast column. Name it with --columns division=.")
    role = "division" if "division" in table else "coast"

    def tidy(text: str) -> str | None:
        number = f"{cells.parse(text.replace(',', '.'))[2]:g}"
        if re.fullmatch(r"\d\.\d", number):
            return number
        return _COAST_NAMES.get(headings.fold(text).removesuffix("coast"))

    divisions = _labels(table, role, tidy)
    unknown = divisions.isna() & ~dummy & (table.kinds(role) > cells.MISSING)
    table.refuse(unknown, role, "'{}' is not west, south or a Division such as 1.6, 2.1 or 2.2.")
    return divisions


def _measure(table: Table, role: str, factors: dict[str, int]) -> Array:
    in_hours = "hours" in headings.words(table.heading(role))
    unit = "hours" if in_hours else headings.fold(table.unit(role))
    if unit not in factors:
        known = words.listed(filter(None, factors), "or")
        raise table.error(f"the unit must be {known}.", column=role)
    return table.numbers(role, gaps=True, minimum=0) * factors[unit]


def _notes(table: Table) -> list[str]:
    notes = [*table.notes(), "Effort is in minutes and catch in kg. A blank catch is zero."]
    notes += [f"With no {role} column, {so}." for role, so in _ABSENT.items() if role not in table]
    zero = [
        role for role in (*HAKE, *BYCATCH) if not {role, *_PARTS.get(role, ())} & {*table.roles}
    ]
    if zero:
        notes.append(f"With no column, taken as zero: {words.listed(zero).replace('_', ' ')}.")
    return notes


def _warnings(table: Table, hauls: pd.DataFrame) -> list[str]:
    if not (usual := hauls["effort"].median()) < 15:
        return []
    return [
        f"The median haul lasts {words.number(usual)} minutes. If '{table.heading('effort')}' is "
        "in hours, head it 'effort (h)'."
    ]
