"""Notebook outputs. Beside its HTML, an output may carry data that the report collects."""

import base64
import re
from html import escape
from inspect import cleandoc
from typing import Any

import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure

from hake.core.errors import NotApplicable
from hake.core.markup import Formats, flatten, literal, summary_html, table_html
from hake.core.serialise import MIME, plain, to_csv
from hake.figures.svg import to_svg
from hake.summary import Summary


def publish(html: str, fallback: str, kind: str = "", **data: Any) -> None:
    bundle = {"text/html": html, "text/plain": fallback}
    publish_display_data(bundle | ({MIME: {"kind": kind, **plain(data)}} if kind else {}))


def text(value: object) -> str:
    """Escape a user's text, so that it shows as typed inside `prose`."""
    flat = " ".join(str(value).split())
    coded = re.sub(r"[!-&*+:-@\[-`{-~]", lambda mark: f"&#{ord(mark[0])};", flat)
    return coded.replace("&#36;", "<span>&#36;</span>")


def prose(*sentences: str) -> None:
    """One paragraph of Markdown, computed for this stock. Empty sentences are skipped."""
    markdown = " ".join(cleandoc(sentence) for sentence in sentences if sentence)
    if markdown:
        publish_display_data({"text/markdown": markdown, "text/plain": markdown})


def note(*sentences: str) -> None:
    """Plain sentences set apart, a paragraph each: warnings, and labels on assumed inputs."""
    if body := "".join(f"<p>{literal(sentence)}</p>" for sentence in sentences if sentence):
        publish(f'<blockquote class="hake-note">{body}</blockquote>', " ".join(sentences))


def figure_html(drawing: Figure, caption: str, alt: str) -> str:
    source = base64.b64encode(to_svg(drawing)).decode()
    return (
        f'<figure class="hake-figure"><img alt="{escape(alt)}" '
        f'src="data:image/svg+xml;base64,{source}">'
        f"<figcaption>{literal(caption)}</figcaption></figure>"
    )


def figure(drawing: Figure, caption: str, alt: str) -> None:
    """A figure. The caption says what is drawn; the alt text says what one would see in it."""
    publish(figure_html(drawing, caption, alt), f"Figure: {caption}")


def table(
    frame: pd.DataFrame,
    caption: str,
    *,
    formats: Formats | None = None,
    digits: int = 3,
    folded: bool = False,
) -> None:
    """A table, which a report also offers as CSV at full precision.

    `formats` gives a column significant digits (4), a format code (".1f", ".0%"), "p" for a P
    value or "chance" for a simulated probability. A long reference table can be `folded` behind
    its caption.
    """
    html = (
        f'<figure class="hake-table"><figcaption>{literal(caption)}</figcaption>'
        f'<div class="scroll">{table_html(frame, formats, digits)}</div></figure>'
    )
    if folded:
        title = literal(re.split(r"\. (?=[A-Z])", caption)[0].rstrip("."))
        html = f'<details class="hake-folded"><summary>{title}</summary>{html}</details>'
    flat = flatten(frame).astype(object)
    csv = to_csv(list(flat.columns), flat.where(flat.notna(), None).to_numpy().tolist())
    publish(html, f"Table: {caption}", "table", caption=caption, csv=csv)


def record(**results: Any) -> None:
    """Put results in the report's JSON, under this chapter's name. Shows nothing."""
    publish("", "", "results", results=results)


def summary(overview: Summary) -> None:
    """Show a summary. A report that has no other moves it to its first screen."""
    publish(summary_html(overview), overview.headline, "summary", summary=overview)


def require(condition: object, needs: str) -> None:
    """Stop unless the chapter applies. `needs` is a plain sentence on what data it needs."""
    if not condition:
        raise NotApplicable(needs)
