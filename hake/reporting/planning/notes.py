"""The scientist's own text for an advice sheet: a Markdown file, read as inert HTML."""

import base64
import re
from dataclasses import dataclass
from html import escape, unescape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import mistune

from hake.core.errors import InputError, naming
from hake.reporting.fingerprint import checksum
from hake.tables.text import decode, read_bytes

_MOST_TEXT = 1_000_000
_SCHEME = re.compile(r"[a-z][a-z0-9+.-]+:|//|\\\\", re.I)
_LINK = re.compile(r"(https?://|mailto:)", re.I)
_COMMENT = re.compile(r"<!--.*?-->", re.S)
# The settings that Quarto, R Markdown and others put at the top of a file.
_FRONT = re.compile(r"\A---[ \t]*\n[\w-]+:.*?\n(---|\.\.\.)[ \t]*$", re.S | re.M)
_PICTURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg", b"GIF8": "gif"}
# Bytes that Windows-1252 would garble: another script's code page, or damaged UTF-8.
_NOT_WESTERN = re.compile(rb"[\xc0-\xff]{3}|[\xa1-\xff]{4}|\xc3[\x80-\xbf]")
# Stands in the HTML for a heading, so that the text can be cut there. Decoded text has none.
_CUT = "\0"


class Passage(NamedTuple):
    """A heading and the text up to the next, as HTML.

    Text before any heading has level 0, and the footnotes have −1.
    """

    level: int
    title: str
    html: str


@dataclass(frozen=True)
class Notes:
    name: str
    checksum: str
    passages: tuple[Passage, ...]


def notes_beside(source: Path, stock: str) -> Path | None:
    """The file that is named for the stock, or else for its data, in any mix of cases."""
    folders = [source, source.parent] if source.is_dir() else [source.parent]
    for stem in (stock, source.name if source.is_dir() else source.stem):
        for folder in folders:
            for path in sorted(folder.glob("*.[mM][dD]")):
                if path.stem.casefold() == stem.casefold():
                    return path
    return None


def read_notes(path: Path) -> Notes:
    raw = read_bytes(path, _MOST_TEXT)
    text, encoding = decode(raw, path.name)
    if "assumed" in encoding and (odd := _NOT_WESTERN.search(raw)):
        line = raw.count(b"\n", 0, odd.start()) + 1
        raise InputError(f"{path.name}, line {line}: the encoding is unknown. Save it as UTF-8.")
    with naming(path.name):
        markdown = mistune.create_markdown(
            renderer=_Inert(path.parent), plugins=["table", "strikethrough", "footnotes"]
        )
        html = re.sub(
            r"(?s)<table>.*?</table>",
            r'<div class="scroll">\g<0></div>',
            str(markdown(_FRONT.sub("", text))),
        )
    html = re.sub(r'<a href="#fnref[^>]*>[^<]*</a>', "", html)
    feet = '<section class="footnotes">'
    first, *rest = html.replace(feet, f"{_CUT}-1{_CUT}Footnotes{_CUT}{feet}").split(_CUT)
    passages = [Passage(0, "", first)]
    passages += [Passage(int(rest[i]), *rest[i + 1 : i + 3]) for i in range(0, len(rest), 3)]
    return Notes(path.name, checksum(raw), tuple(passages))


class _Inert(mistune.HTMLRenderer):
    """HTML in the text shows as typed, and the page never fetches anything."""

    def __init__(self, folder: Path) -> None:
        super().__init__(escape=True)
        self._folder, self._depth = folder, 0

    def render_token(self, token: dict, state: mistune.BlockState) -> str:
        self._depth += 1
        try:
            return super().render_token(token, state)
        finally:
            self._depth -= 1

    def heading(self, text: str, level: int, **attrs: object) -> str:
        if self._depth > 1:  # in a list or a quotation
            return f"<p><strong>{text}</strong></p>\n"
        return f"{_CUT}{level}{_CUT}{text}{_CUT}"

    def block_html(self, html: str) -> str:
        shown = _COMMENT.sub("", html).strip()
        return f"<p>{escape(shown)}</p>\n" if shown else ""

    def inline_html(self, html: str) -> str:
        return escape(_COMMENT.sub("", html))

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return super().link(text, url) if _LINK.match(url) else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        if _SCHEME.match(unquote(url)):
            place = "" if url.lower().startswith("data:") else f": {escape(unescape(url))}"
            return f"[Picture not included{place}] {text}"
        content = read_bytes(self._folder / unquote(unescape(url)))
        kind = next((kind for mark, kind in _PICTURES.items() if content.startswith(mark)), None)
        if not kind:
            raise InputError(f"the picture {unquote(url)} is not a PNG, JPEG or GIF file.")
        source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
        return f'<img alt="{escape(unescape(re.sub("<.*?>", "", text)))}" src="{source}">'
