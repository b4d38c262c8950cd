"""Numbers and lists as they read in a sentence. Rounding happens here, for display only."""

import math
from collections.abc import Iterable
from itertools import groupby

MISSING = "–"


def number(value: float | None, digits: int = 3) -> str:
    """`digits` significant figures, never rounding away whole units: 0.0123, 45.7, 12 346."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    rounded = f"{value:.{digits - 1}e}"
    power = int(rounded.partition("e")[2])
    if not -5 <= power < 10:
        return rounded.replace("-", "−")
    text = f"{value:,.{max(0, digits - 1 - power)}f}"
    return text.replace(",", "\u202f" if power > 3 else "").replace("-", "−")


def percent(fraction: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """A fraction as a percentage: 0.123 gives 12%."""
    if fraction is None or not math.isfinite(fraction):
        return MISSING
    return f"{fraction:{'+' if signed else ''}z.{decimals}%}".replace("-", "−")


def amount(value: float | None, unit: str, digits: int = 3) -> str:
    """A number and its unit, if it has one."""
    return f"{number(value, digits)} {unit}".strip()


def span(low: float, high: float, digits: int = 3) -> str:
    """An interval: 12.3 to 45.6."""
    return f"{number(low, digits)} to {number(high, digits)}"


def labelled(name: str, unit: str) -> str:
    """An axis label or column heading: Catch (t)."""
    return f"{name} ({unit})" if unit else name


def listed(items: Iterable[object], word: str = "and") -> str:
    """a, b and c."""
    texts = [str(item) for item in items]
    return f" {word} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def counted(count: int, noun: str, plural: str = "") -> str:
    """1 year, 2 years."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def fixed(value: float | None, decimals: int = 2) -> str:
    """A set number of decimals: −0.07."""
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z.{decimals}f}".replace("-", "−")


def p_value(p: float) -> str:
    """P = 0.046, or P < 0.001."""
    return "P < 0.001" if p < 0.001 else f"P = {fixed(p, 3)}"


def chance(probability: float) -> str:
    """A probability from simulation, which is never quite 0 or 1: an 80% chance."""
    points = round(100 * probability)
    if not 1 <= points <= 99:
        return "less than a 1% chance" if points < 1 else "more than a 99% chance"
    return f"{'an' if points in (8, 11, 18) or 80 <= points < 90 else 'a'} {points}% chance"


def risk(probability: float) -> str:
    """As `chance`, for a table: 80%, or <1%."""
    points = round(100 * probability)
    return "<1%" if points < 1 else ">99%" if points > 99 else f"{points}%"


def exact_format(values: Iterable[float]) -> str:
    """The format code with the fewest decimals that shows every value as it was given."""
    numbers = [value for value in values if math.isfinite(value)]
    for decimals in range(7):
        if all(math.isclose(round(value, decimals), value, rel_tol=1e-12) for value in numbers):
            return f".{decimals}f"
    return ".10g"


def spans(years: list[int], dash: str = "-") -> str:
    """1970, 1975-1978 and 1990."""
    runs = [
        [year for _, year in run] for _, run in groupby(enumerate(years), lambda p: p[1] - p[0])
    ]
    return listed(f"{run[0]}{dash}{run[-1]}" if len(run) > 1 else run[0] for run in runs)
