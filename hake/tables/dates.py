"""Dates in a table, where 01/02/2004 is read only once the file or the user settles its order."""

import datetime
import re

import numpy as np
import pandas as pd

from hake.core.arrays import Array
from hake.core.errors import choose
from hake.tables.records import Column, Table

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"[ T]+\d{1,2}:\d\d.*")


def read_dates(table: Table, column: Column, order: str | None = None) -> Array:
    """Days as datetime64. `order` is dmy or mdy, for dates that do not begin with the year."""
    codes, texts = pd.factorize(table.texts(column))
    orders = [choose("date order", order, ("dmy", "mdy"))] if order else ["dmy", "mdy"]
    readings = [np.array([_date(text, o) for text in texts], "datetime64[D]") for o in orders]
    best, *others = sorted(readings, key=lambda dates: np.isnat(dates).sum())
    cause = "'{}' is not a date with a four-digit year, such as 2004-02-01."
    table.refuse(np.isnat(best)[codes], column, cause)
    for other in others:
        if not np.isnat(other).any():
            cause = "'{}' could be day first or month first. Set --date-order dmy or mdy."
            table.refuse((best != other)[codes], column, cause)
    return best[codes]


def _date(text: str, order: str) -> datetime.date | None:
    text = _TIME.sub("", text).casefold()
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d{1,4}|[a-z]+", text)
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdecimal():
        order = "ymd"
    elif not (parts[0].isdecimal() and parts[1].isdecimal()):
        order = "dmy" if parts[0].isdecimal() else "mdy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    try:
        number = int(month) if month.isdecimal() else _MONTHS.index(month[:3]) + 1
        return datetime.date(int(year), number, int(day)) if 1800 < int(year) < 2200 else None
    except ValueError:
        return None
