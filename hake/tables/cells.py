"""What a cell holds: nothing, a missing value, a number in either notation, a year or text."""

import datetime
import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from hake.core.arrays import Array

EMPTY, MISSING, NUMBER, TEXT = range(4)
MISSING_WORDS = frozenset(
    ["na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d."]
) | {"-", "--", "---", "–", "—", ".", "..", "..."}

_MARK = r"(?:\s*(?:[*†‡]+|\(\+\)))"
_FOOTNOTED = re.compile(rf"(.*\d){_MARK}")
_SIMPLE = re.compile(r"-?\d{1,30}(?:\.(?:\d\d?|\d{4,}))?")
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_GROUPED = r"[1-9]\d{{0,2}}(?:(?:{0}\d\d\d)+|(?:{0}\d\d)+{0}\d\d\d|(?:[ '’]\d\d\d)+)"
_POINT = re.compile(rf"[+-]?(?:(?:\d+|{_GROUPED.format(',')})(?:\.\d*)?|\.\d+){_EXPONENT}")
_COMMA = re.compile(rf"[+-]?(?:(?:\d+|{_GROUPED.format('[.]')})(?:,\d+)?|,\d+){_EXPONENT}")
_AS_POINT = str.maketrans("", "", ", '’")
_AS_COMMA = str.maketrans(",", ".", ". '’")
_YEAR = re.compile(
    r"(?P<first>\d[,. ]?\d\d\d|\d{1,3})(?:[.,]0+)?"
    r"(?:\s*[/–-]\s*(?P<second>\d{1,4})|(?P<date>-\d\d-\d\d)(?:[ T][\d:]+)?)?"
    rf"(?P<mark>{_MARK}|\s*\([^()]*\)|\s*\[[^\[\]]*\])?"
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


@dataclass(frozen=True)
class Cells:
    """One column. Row i holds distinct value `codes[i]`, so each value is parsed only once.

    `point` and `comma` are a value's readings with that decimal mark, and NaN where it has none.
    """

    codes: Array
    texts: Array
    kinds: Array
    point: Array
    comma: Array

    @classmethod
    def of(cls, values: Any) -> "Cells":
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        texts, kinds, point, comma = zip(*map(parse, [*distinct.tolist(), ""]), strict=True)
        arrays = np.array(texts, object), np.array(kinds, np.int8), np.array(point), np.array(comma)
        return cls(codes.astype(np.int32), *arrays)

    def text(self, row: int) -> str:
        return str(self.texts[self.codes[row]])

    def marks(self, rows: Array) -> set[str]:
        """The decimal marks that these rows prove: 1.5 proves the point, and 1.500 nothing."""
        used = np.zeros(len(self.texts), bool)
        used[self.codes[rows]] = True
        point, comma = np.isfinite(self.point[used]), np.isfinite(self.comma[used])
        proofs = {"point": point & ~comma, "comma": comma & ~point}
        return {mark for mark, proof in proofs.items() if proof.any()}


def parse(value: Any) -> tuple[str, int, float, float]:
    """A cell's text, its kind, and its readings with a decimal point and a decimal comma."""
    if isinstance(value, str) and _SIMPLE.fullmatch(value):  # most cells of a large file
        number = float(value)
        return value, NUMBER, number, math.nan if "." in value else number
    if not isinstance(value, str):
        if pd.api.types.is_scalar(value) and pd.isna(value):
            return "", EMPTY, math.nan, math.nan
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            number = float(value)
            return repr(number).removesuffix(".0"), NUMBER, number, number
        if isinstance(value, datetime.datetime) and value.time() == datetime.time():
            value = value.date()
    text = str(value).translate(_INVISIBLE).strip()
    plain = _plain(text)
    if not plain or plain.casefold() in MISSING_WORDS:
        return text, MISSING if plain else EMPTY, math.nan, math.nan
    if footnoted := _FOOTNOTED.fullmatch(plain):
        plain = footnoted[1]
    point = float(plain.translate(_AS_POINT)) if _POINT.fullmatch(plain) else math.nan
    comma = float(plain.translate(_AS_COMMA)) if _COMMA.fullmatch(plain) else math.nan
    numeric = math.isfinite(point) or math.isfinite(comma) or year(plain) is not None
    return text, NUMBER if numeric else TEXT, point, comma


@lru_cache(maxsize=4096)
def year(text: str) -> int | None:
    """The year in 1984, 1984*, 1984 (prov.) or 1984-01-01. A season, 2008/09, is its first year."""
    if not (match := _YEAR.fullmatch(_plain(text))):
        return None
    first = int(re.sub(r"\D", "", match["first"]))
    if (second := match["second"]) and not str(first + 1).endswith(second):
        return None
    return first


@lru_cache(maxsize=4096)
def time(text: str) -> float:
    """A year with its fraction, from 1993.75, 1993 Q4 or what `year` reads. NaN if it is none."""
    if (whole := year(text)) is not None:
        return whole if whole < 3000 else math.nan
    if match := re.fullmatch(r"(\d{4})[.,](\d+)", text):
        return float(f"{match[1]}.{match[2]}") if 1000 < int(match[1]) < 3000 else math.nan
    match = re.fullmatch(r"(\d{4})[ _.-]?Q([1-4])", text, re.IGNORECASE)
    return int(match[1]) + (int(match[2]) - 0.5) / 4 if match else math.nan


def footnote_mark(text: str) -> str:
    """The * of 1984* or 83.6*, or the words in 1984 (provisional). Empty if there is none."""
    if text[-1:].isdigit():
        return ""
    if match := _FOOTNOTED.fullmatch(text):
        return text[match.end(1) :].strip()
    return (match["mark"] or "").strip() if (match := _YEAR.fullmatch(text)) else ""


def _plain(text: str) -> str:
    """Without the typography of word processors, or the guards that spreadsheets put on text."""
    if not text.isascii():
        text = text.translate(_RAISED)
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
        text = re.sub(r"^–(?=\d)", "-", text)
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")


# A raised digit points to a footnote, and must not become one more digit of the number.
_RAISED = dict.fromkeys(map(ord, "⁰¹²³⁴⁵⁶⁷⁸⁹"), "*")
