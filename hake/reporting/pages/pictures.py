"""The pictures that a user's chapter shows by their paths, put inside the page."""

import base64
import html
import mimetypes
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from hake.reporting.pages.markdown import to_html

_SOURCE = re.compile(r"""(<img\b[^>]*?\ssrc\s*=\s*)("[^"]*"|'[^']*'|[^\s>]+)""", re.I)


def find_pictures(notebook: NotebookNode, folder: Path) -> dict[str, Path]:
    """The picture files, by the source that the text gives, with its quotes."""
    found = {}
    for source in {match[2] for text in _texts(notebook) for match in _SOURCE.finditer(text)}:
        path = folder / unquote(re.split("[?#]", html.unescape(source.strip("\"'")))[0])
        with suppress(OSError):  # a data URL is too long for a name
            if _media_type(path).startswith("image/") and path.is_file():
                found[source] = path
    return found


def data_url(path: Path) -> str:
    return f"data:{_media_type(path)};base64,{base64.b64encode(path.read_bytes()).decode()}"


def with_pictures(page: str, pictures: Mapping[str, str]) -> str:
    return _SOURCE.sub(lambda m: f'{m[1]}"{pictures[m[2]]}"' if m[2] in pictures else m[0], page)


def _media_type(path: Path) -> str:
    return mimetypes.guess_type(path.name)[0] or ""


def _texts(notebook: NotebookNode) -> Iterator[str]:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield to_html(cell.source, cell.get("attachments"))
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            yield data.get("text/html") or to_html(data.get("text/markdown", ""))
