"""What a heading says that its series holds."""

import re
from functools import lru_cache

from hake.tables import headings
from hake.tables.headings import YEAR

TIME = ("time", "time c", "time start", "start time", "date")
ALIASES = {
    "year": (*YEAR, *TIME),
    "catch": (
        *("catches", "total catch", "nominal catch", "annual catch", "ct", "c", "obs c", "yield"),
        *("landings", "total landings", "catch total", "landings total", "removals", "harvest"),
        *("captura", "capturas", "capture", "captures", "fang", "fangst", "vangst", "улов"),
    ),
    "effort": (
        *("total effort", "fishing effort", "standard effort", "eff", "e", "obs e"),
        *("esfuerzo", "esforço", "aufwand"),
    ),
    "fleet_effort": (),
    "warnings": (),
    "stock": ("stock id", "stock name", "stock code", "fish stock", "stock key label"),
    "index": (),
    "se": (),
}
_ROLES = {headings.fold(name): role for role, names in ALIASES.items() for name in (role, *names)}

# Words within a heading.
CATCH = {"catch", "catches", "landings", "yield"}
REMOVALS = CATCH | {"discard", "discards"}
INDEX = {"index", "indices", "indice", "idx", "cpue", "lpue", "pue", "survey", "abundance"}
ERROR = {"se", "cv", "sd", "stderr", "stdev", "logse", "selog", "logsd", "sdlog"}
YEARS = {"year", "years", "yr", "time", "season", "date"}
TIMING = YEARS | {"timing", "month", "quarter", "qtr", "fraction", "toy", "doy"}
LOW = {"lower", "lo", "low", "lcl", "lwr", "lci", "lcb", "lb", "ll", "l", "inf"}
HIGH = {"upper", "hi", "high", "ucl", "upr", "uci", "ucb", "ub", "ul", "u", "up", "sup"}
INTERVAL = {"ci", "cl", "conf", "confidence", "limit", "bound", "interval", "q", "p", "pct"}
ADVICE = {
    "tac",
    "tacs",
    "tacc",
    "quota",
    "quotas",
    "advice",
    "advised",
    "agreed",
    "abc",
    "ofl",
    "acl",
}
NOT_INDEX = {"lower", "upper", "lo", "hi", "low", "high", "lcl", "ucl", "ci", "log", "ln"}
NOT_INDEX |= REMOVALS | ADVICE | {"effort", "year", "month", "unit", "units"}
# 'CPUE n' is more likely a sample size than the north. Such a column is named in a warning.
DOUBTFUL = {"n", "nobs", "samples", "hauls", "tows", "stations", "sets", "trips", "min", "max"}
DOUBTFUL |= {"var", "variance", "fit", "fitted", "pred", "predicted", "residual", "smoothed"}
DOUBTFUL |= {"lwr", "upr", "lci", "uci", "timing", "error", "stdevfac", "weighting", "id"}
DOUBTFUL |= {"temperature", "temp", "depth", "coverage", "duration"}

# Whole headings.
TOTALS = {"total", "tot", "totalcatch", "catchtotal", "sum", "all"}
_INDEX_NAMES = {"bt", "i", "u", "it", "obsi", "relativebiomass", "catchrate"}
_SPELT_OUT = re.compile(
    r"(standard|std)\.?[ _.]?(error|err|deviation|dev)\b|\bc\.v\.?", re.IGNORECASE
)
_PERCENTILE = re.compile(
    r"(?i)(?<![\d.])(?:(?<![a-z])[qp]_?(?=\d)|(?=[\d.]+ ?%|0?2[._]5|97[._]5))([\d._]+) ?%?\)?$"
)
_GLUED = re.compile(
    r"(?i)\b(?:(cpue|lpue|index|survey)(year|time|timing|lower|upper|low|high|se|cv)"
    r"|(year|time)(cpue|lpue|index|survey))(?![a-z])"
)
_PERCENTILES = {"25": -95, "5": -90, "10": -80, "90": 80, "95": 90, "975": 95}


@lru_cache(maxsize=4096)
def role(heading: str) -> str:
    """The role whose usual heading this is, or nothing."""
    return _ROLES.get(headings.fold(heading)) or _ROLES.get(plain(heading), "")


def plain(heading: str) -> str:
    """The heading without its unit, case or punctuation."""
    return headings.fold(headings.bare(heading))


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """A heading's words. Brackets count where they hold no unit, as in CPUE (lower 95%)."""
    heading = _SPELT_OUT.sub(lambda match: " se " if match[1] else " cv ", heading)
    if side := _percentile(heading):
        heading = _PERCENTILE.sub(" upr" if side > 0 else " lwr", heading).replace("( ", "(")
        heading += ")" * (heading.count("(") > heading.count(")"))
    heading = re.sub(r"(?i)^(time|obs|stdevfac)(?=[cie][\W_]?\d*$)", r"\1 ", heading)
    heading = _GLUED.sub(lambda match: " ".join(filter(None, match.groups())), heading)
    inside = [word for word in headings.words(headings.unit(heading)) if not word.isdecimal()]
    telling = (ERROR | LOW | HIGH | {"timing"}) - {"lb", "l", "ll", "u"}
    counts = set(inside) & telling and set(inside) <= telling | INTERVAL | {"log"}
    return (*headings.words(heading), *(inside if counts else ()))


def _percentile(heading: str) -> int:
    """The confidence level that 97.5% or q05 is a limit of, negative for the lower. Else 0."""
    match = _PERCENTILE.search(heading)
    if not match or ((LOW | HIGH | {"ci"}) - {"ll"}) & set(
        headings.words(heading.replace("(", " "))
    ):
        return 0
    digits = re.sub(r"\D", "", match[1])
    return 0 if match[1] == "25" else _PERCENTILES.get(digits.lstrip("0"), 0)


def confidence(heading: str) -> int | None:
    """The confidence level that the heading of an upper limit states."""
    stated = re.search(r"(?<![\d.])(80|90|95|99)(?![\d.])", heading)
    return _percentile(heading) or (int(stated[1]) if stated else None)


def has(heading: str, wanted: set[str]) -> bool:
    return not wanted.isdisjoint(words(heading))


def stem(heading: str, without: set[str]) -> tuple[str, ...]:
    """What a heading says besides some words: survey for 'Year of survey', without year."""
    return tuple(
        word for word in words(heading) if word not in without and word not in ("of", "obs")
    )


@lru_cache(maxsize=4096)
def is_index(heading: str) -> bool:
    name = "".join(words(heading))
    if has(heading, ERROR):
        return False
    if name.rstrip("0123456789") in _INDEX_NAMES or name.startswith(("catchper", "catchrate")):
        return True
    return has(heading, INDEX) and not has(heading, NOT_INDEX | DOUBTFUL)
