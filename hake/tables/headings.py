"""Column headings: their names apart from case, accents and punctuation, and their units."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

Aliases = Mapping[str, Iterable[str]]

YEAR = (
    *("year", "years", "yr", "yrs", "yy", "yyyy", "season", "fishing year", "fishing season"),
    *("year c", "ts year", "año", "ano", "année", "an", "anno", "jahr", "jaar", "år", "rok", "год"),
)
_BRACKETS = re.compile(r"\s*[(\[（［【]([^()\[\]（）［］【】]*)[)\]）］】]")


@lru_cache(maxsize=4096)
def fold(heading: str) -> str:
    """Total_Catch, total catch and TOTAL-CATCH* are all totalcatch."""
    letters = unicodedata.normalize("NFKD", heading.casefold())
    return "".join(filter(str.isalnum, letters))


@lru_cache(maxsize=4096)
def bare(heading: str) -> str:
    """The heading without what is in brackets."""
    return _BRACKETS.sub("", heading).strip() or heading


def unit(heading: str) -> str:
    """What is in the heading's last brackets."""
    return found[-1].strip() if (found := _BRACKETS.findall(heading)) else ""


def words(heading: str) -> list[str]:
    """The folded words of a heading without its unit: SurveyCPUE_se gives survey, cpue, se."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", bare(heading))
    return [
        fold(word) for word in re.split(r"[\W_]+", unicodedata.normalize("NFC", spaced)) if word
    ]


def matches(headings: Sequence[str], aliases: Aliases) -> dict[str, list[int]]:
    """For each role that has any, the positions of the headings that are one of its names."""
    forms = [{fold(heading), fold(bare(heading))} - {""} for heading in headings]
    found = {}
    for role, names in aliases.items():
        folded = {fold(name) for name in (role, *names)}
        if positions := [i for i, form in enumerate(forms) if form & folded]:
            found[role] = positions
    return found


def position(headings: Sequence[str], wanted: str) -> int | None:
    """The column that a user means: as typed, or else apart from case, punctuation and unit."""
    for form in (str.strip, fold, lambda heading: fold(bare(heading))):
        found = [
            i for i, heading in enumerate(headings) if heading and form(heading) == form(wanted)
        ]
        if len(found) == 1:
            return found[0]
    return None
