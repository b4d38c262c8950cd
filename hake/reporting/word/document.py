"""The Word file: its styles, paper, footer and properties, around the page's content."""

import io
from datetime import UTC, datetime
from pathlib import Path

import docx
from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Twips

from hake.reporting.word.body import Body, Setting
from hake.reporting.word.elements import (
    MARGIN,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    field,
    paragraph,
    runs,
    separated,
)
from hake.reporting.word.page import read, words

_LEFTOVERS = ("thumbnail", "extended-properties", "stylesWithEffects", "customXml")


def word_document(page: str) -> bytes:
    """A .docx of a report's self-contained HTML page. Nothing that the page points to is read."""
    root, document = read(page), _blank()
    title, name = (next(map(words, root.iter(tag)), "") for tag in ("title", "h1"))
    numbered = root.find(".//h2/span[@class='count']") is not None
    if not numbered:
        for numbering in document.styles.element.xpath("*[w:pPr/w:outlineLvl]/w:pPr/w:numPr"):
            numbering.getparent().remove(numbering)
    blocks = Body(document, numbered=numbered).blocks(root.body, Setting())
    document.element.body[:0] = list(separated(blocks))
    _lay_out(document, name)
    about = document.core_properties
    about.title, about.language = title[:255], root.get("lang", "en-GB")
    about.author = about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def _blank() -> Document:
    """python-docx's empty document, with our styles and lists in place of its own."""
    document = docx.Document()
    parts = {"styles": document.styles, "numbering": document.part.numbering_part}
    for name, part in parts.items():
        part.element[:] = parse_xml(Path(__file__).with_name(f"{name}.xml").read_bytes())[:]
    for links in (document.part.rels, document.part.package.rels):
        for key in [key for key, link in links.items() if link.reltype.endswith(_LEFTOVERS)]:
            del links[key]
    # Word 2013 and later, so that the file does not open in Compatibility Mode.
    [mode] = document.settings.element.xpath("w:compat/*[@w:name='compatibilityMode']")
    mode.set(qn("w:val"), "15")
    return document


def _lay_out(document: Document, name: str) -> None:
    paper = document.sections[0]
    paper.page_width, paper.page_height = Twips(PAGE_WIDTH), Twips(PAGE_HEIGHT)
    paper.left_margin = paper.right_margin = paper.top_margin = paper.bottom_margin = Twips(MARGIN)
    paper.footer_distance = Twips(MARGIN // 2)
    name = name if len(name) <= 90 else f"{name[:89]}…"
    paper.footer.is_linked_to_previous = False
    footer = paragraph("Footer", *runs(f"{name}\tPage "), *field("PAGE", "1"))
    paper.footer.part.element[:] = [footer]
