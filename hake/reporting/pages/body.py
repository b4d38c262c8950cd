"""Executed notebooks as the numbered chapters of one document."""

import base64
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from html import escape
from typing import Any

from markupsafe import Markup
from nbconvert.filters.ansi import strip_ansi
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from hake.core.serialise import MIME
from hake.reporting.kernels.executed import Executed
from hake.reporting.names import safe_name
from hake.reporting.pages.markdown import to_html
from hake.reporting.pages.pictures import with_pictures
from hake.reporting.pages.templating import download
from hake.reporting.results import csv_bytes

# A cell with this tag is part of the lesson, so it is never folded.
MODEL_TAG = "model"

_HEADING = re.compile(r"<h([1-5])>(.*?)</h\1>", re.S)
_PICTURES = ("image/svg+xml", "image/png", "image/jpeg")


@dataclass
class Heading:
    number: str
    title: Markup
    anchor: str
    sections: "list[Heading]" = field(default_factory=list)
    html: Markup = field(default_factory=Markup)


class Body:
    """Numbers the chapters, sections, figures and tables, and collects the tables as CSV."""

    def __init__(self, name: str, *, keep_summaries: bool) -> None:
        self.chapters: list[Heading] = []
        self.tables: dict[str, bytes] = {}
        self._name, self._keep_summaries = name, keep_summaries
        self._counts: Counter[str] = Counter()

    def add(self, executed: Executed) -> None:
        chapter = executed.chapter
        title = to_html(chapter.title).strip().removeprefix("<p>").removesuffix("</p>")
        number = str(len(self.chapters) + 1)
        heading = Heading(number, Markup(title), f"chapter-{number}")
        self.chapters.append(heading)
        html: list[str] = []
        # Code that shows nothing is folded in with the next cell that shows something.
        code: list[str] = []
        titled = False
        for cell in executed.notebook.cells:
            if cell.cell_type == "markdown":
                source = cell.source
                if not titled and re.match(r"\s*# .+", source):
                    source, titled = source.lstrip().partition("\n")[2], True
                html.append(self._prose(source, cell.get("attachments")))
            elif cell.cell_type == "code" and MODEL_TAG in cell.metadata.get("tags", ()):
                html += [self._folded(code), f'<div class="code model">{_code(cell)}</div>']
                html += map(self._output, cell.outputs)
                code = []
            elif cell.cell_type == "code":
                code.append(_code(cell))
                if shown := "".join(map(self._output, cell.outputs)):
                    html += [self._folded(code), shown]
                    code = []
        html.append(self._folded(code))
        heading.html = Markup(with_pictures("\n".join(html), executed.pictures))

    def _prose(self, source: str, attachments: dict[str, Any] | None = None) -> str:
        return _HEADING.sub(self._section, to_html(source, attachments))

    def _section(self, match: re.Match[str]) -> str:
        level, title, chapter = max(2, int(match[1])), match[2], self.chapters[-1]
        if level > 2:
            return f"<h{level + 1}>{title}</h{level + 1}>"
        number = f"{chapter.number}.{len(chapter.sections) + 1}"
        chapter.sections.append(Heading(number, Markup(title), f"section-{number}"))
        return f'<h3 id="section-{number}"><span class="count">{number}</span> {title}</h3>'

    def _output(self, output: NotebookNode) -> str:
        if output.output_type == "stream":
            return _text(output.text) if output.name == "stdout" else ""
        if output.output_type == "error":
            return _text(f"{output.ename}: {output.evalue}")
        data = output.data
        sent = data.get(MIME, {})
        if sent.get("kind") == "summary" and not self._keep_summaries:
            self._keep_summaries = True  # only the first has moved to the opening screen
            return ""
        if sent.get("kind") == "table":
            return self._table(data["text/html"], sent)
        if "text/html" in data:
            html = data["text/html"]
            if html.startswith('<figure class="hake-figure">'):
                return self._figure(html)
            return f'<div class="scroll">{html}</div>' if "<table" in html else html
        if "text/markdown" in data or "text/latex" in data:
            return self._prose(data.get("text/markdown") or data["text/latex"])
        if kind := next((kind for kind in _PICTURES if kind in data), None):
            content = (
                data[kind] if "svg" not in kind else base64.b64encode(data[kind].encode()).decode()
            )
            return self._figure(
                f'<figure class="hake-figure"><img alt="{escape(data.get("text/plain", ""))}" '
                f'src="data:{kind};base64,{escape(content)}"><figcaption></figcaption></figure>'
            )
        return _text(data.get("text/plain", ""))

    def _folded(self, code: list[str]) -> str:
        inside = "".join(code)
        return f'<details class="code"><summary>Code</summary>{inside}</details>' if code else ""

    def _number(self, kind: str) -> str:
        chapter = self.chapters[-1].number
        self._counts[kind + chapter] += 1
        return f"{chapter}.{self._counts[kind + chapter]}"

    def _figure(self, html: str) -> str:
        number = self._number("figure")
        html = html.replace("<figure ", f'<figure id="figure-{number}" ', 1)
        return html.replace("<figcaption>", f"<figcaption><b>Figure {number}.</b> ", 1)

    def _table(self, html: str, sent: Mapping[str, Any]) -> str:
        number = self._number("table")
        content = csv_bytes(sent["csv"])
        self.tables[f"tables/table-{number}.csv"] = content
        link = download(content, f"{safe_name(self._name)}-table-{number}.csv", f"Table {number}")
        label = f"<b>Table {number}.</b> "
        html = html.replace("<figure ", f'<figure id="table-{number}" ', 1)
        html = html.replace("<summary>", f"<summary>{label}", 1)
        html = html.replace("<figcaption>", f"<figcaption>{label}", 1)
        return html.replace("</figcaption>", f" {link}</figcaption>", 1)


def _text(text: str) -> str:
    return f'<pre class="output">{escape(strip_ansi(text))}</pre>' if text.strip() else ""


def _code(cell: NotebookNode) -> str:
    """A cell's source, and any warnings that it printed."""
    warned = "".join(output.text for output in cell.outputs if output.get("name") == "stderr")
    return f"<pre>{_highlighted(cell.source)}</pre>{_text(warned)}"


@lru_cache(maxsize=512)  # every stock's report has the same cells
def _highlighted(source: str) -> str:
    return highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))
