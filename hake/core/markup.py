"""Tables and summaries as HTML and as text. All text is escaped here."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from numbers import Integral, Real
from typing import Any, NamedTuple

import pandas as pd

from hake import words
from hake.summary import Summary

Formats = Mapping[str, int | str]


def literal(text: object) -> str:
    """Text as HTML. A dollar sign gets its own element, so that Jupyter sees no maths in it."""
    return escape(str(text)).replace("$", "<span>&#36;</span>")


def flatten(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with its index as leading columns, unless that index only counts the rows."""
    if frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index):
        return frame
    names = [name or "" for name in frame.index.names]
    return frame.reset_index(names=names, allow_duplicates=True)


class Column(NamedTuple):
    name: str
    texts: list[str]
    numeric: bool


def formatted(frame: pd.DataFrame, formats: Formats | None = None, digits: int = 3) -> list[Column]:
    """Columns as text. `formats` gives one significant digits (3) or a code (".1f", ".0%")."""
    columns = []
    for name, values in flatten(frame).items():
        texts = [_cell(value, (formats or {}).get(name, digits)) for value in values.tolist()]
        columns.append(Column(str(name), texts, _numeric(texts)))
    return columns


def table_html(frame: pd.DataFrame, formats: Formats | None = None, digits: int = 3) -> str:
    head, cells = "", []
    for column in formatted(frame, formats, digits):
        align = ' class="number"' if column.numeric else ' class="text"'
        head += f'<th scope="col"{align}>{literal(column.name)}</th>'
        cells.append([_td(text, align) for text in column.texts])
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def table_text(frame: pd.DataFrame, formats: Formats | None = None, digits: int = 3) -> str:
    """A table for the terminal, in which long text wraps within its column."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    columns = formatted(frame, formats, digits)
    table = Table(box=None, pad_edge=False)
    for name, _, numeric in columns:
        table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for row in zip(*(column.texts for column in columns), strict=True):
        table.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 160, force_jupyter=False)
    lines = console.render_lines(table, pad=False)
    return "\n".join("".join(piece.text for piece in line).rstrip() for line in lines)


@dataclass(frozen=True, eq=False, repr=False)
class Listing:
    """A titled table under its warnings, which reads well when printed and in a notebook."""

    title: str
    frame: pd.DataFrame
    warnings: tuple[str, ...] = ()
    digits: int = 3
    formats: Formats | None = None

    def __repr__(self) -> str:
        lines = [*(f"Warning: {warning}" for warning in self.warnings), self.title]
        table = table_text(self.frame, self.formats, self.digits) if len(self.frame) else ""
        return "\n\n".join(filter(None, ["\n".join(filter(None, lines)), table]))

    def _repr_html_(self) -> str:
        table = table_html(self.frame, self.formats, self.digits) if len(self.frame) else ""
        title = f"<p><strong>{literal(self.title)}</strong></p>" if self.title else ""
        return f"{list_html(self.warnings)}{title}{table}"


def summary_html(summary: Summary) -> str:
    """A summary for a notebook. Reports lay out their own from the same fields."""
    rows = [(fact.label, fact.value, fact.detail) for fact in summary.facts]
    withheld = f"<p><strong>{literal(summary.withheld)}</strong></p>" if summary.withheld else ""
    facts = table_html(pd.DataFrame(rows, columns=["Quantity", "Value", ""])) if rows else ""
    facts += f"<p>{literal(summary.context)}</p>" if summary.context else ""
    return f"{withheld}<p>{literal(summary.headline)}</p>{facts}{list_html(summary.warnings)}"


def list_html(sentences: tuple[str, ...]) -> str:
    items = "".join(f"<li>{literal(sentence)}</li>" for sentence in sentences)
    return f"<ul>{items}</ul>" if items else ""


_VERDICTS = {"pass", "warn", "fail", "match", "erratum", "unreproducible", "mismatch"}


def _td(text: str, align: str) -> str:
    if text in _VERDICTS:
        return f'<td{align}><span class="verdict {text}">{text}</span></td>'
    return f"<td{align}>{literal(text)}</td>"


def _cell(value: Any, style: int | str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return words.MISSING
    if not isinstance(value, Real) or (isinstance(value, Integral) and isinstance(style, int)):
        return str(value)
    if style == "p":
        return "<0.001" if float(value) < 0.001 else f"{value:.3f}"
    if style == "chance":
        return words.risk(float(value))
    if isinstance(style, int):
        return words.number(float(value), style)
    text = format(value, style)
    return "0%" if text == "+0%" else text.replace("-", "−").replace(",", "\u202f")


def _numeric(texts: list[str]) -> bool:
    """Whether a column reads as numbers, and so lines up on the right."""
    filled = [text for text in texts if text not in ("", words.MISSING)]
    numbers = sum(text.lstrip("−-+<>(")[:1].isdigit() and len(text) < 28 for text in filled)
    return numbers >= 0.7 * len(filled)
