"""The page templates, with their style sheet, script and fonts inside each page."""

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from hake import words
from hake.checks import Scorecard
from hake.core.version import __version__

_FOLDER = Path(__file__).with_name("templates")


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def download(content: bytes, name: str, what: str) -> Markup:
    """A link that holds the file itself, so that it works in a report that was e-mailed."""
    return Markup(
        '<a class="download" download="{}" aria-label="Download {} as CSV" '
        'href="data:text/csv;charset=utf-8;base64,{}">CSV</a>'
    ).format(name, what, base64.b64encode(content).decode())


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = (_FOLDER / "page.js").read_text("utf-8")
    environment.globals.update(
        words=words,
        version=__version__,
        Scorecard=Scorecard,
        font=_font,
        style=Markup((_FOLDER / "page.css").read_text("utf-8")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return environment


@cache
def _font(name: str) -> str:
    content = (_FOLDER / "fonts" / f"{name}.woff2").read_bytes()
    return f"data:font/woff2;base64,{base64.b64encode(content).decode()}"
