"""The page's elements as Word's paragraphs, each in a named style."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import count, groupby
from typing import NamedTuple
from urllib.parse import quote

from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Twips
from lxml.html import HtmlElement

from hake.reporting.word import tables
from hake.reporting.word.elements import (
    TEXT_WIDTH,
    Element,
    clean,
    element,
    field,
    keep_with_next,
    paragraph,
    runs,
)
from hake.reporting.word.equations import equation
from hake.reporting.word.page import classes, words
from hake.reporting.word.pictures import picture


def _by_name(**names: str) -> dict[str, str]:
    return {name: value for value, listed in names.items() for name in listed.split()}


# By tag, or by class after a dot. The styles are in styles.xml.
_PARAGRAPH_STYLES = {f"h{level + 1}": f"Heading{level}" for level in range(1, 7)} | _by_name(
    Title="h1",
    Subtitle=".details",
    Kicker=".kicker",
    Headline=".headline",
    Withheld=".withheld",
    Warning=".warnings",
    Checklist=".checklist",
    Note=".hake-note",
    Quote="blockquote",
    Aside=".aside .context .against-print",
    Code="pre",
    Figure=".hake-figure",
    Caption="figcaption caption",
    Label="summary dt",
)
_RUN_STYLES = _by_name(
    CodeText="code kbd samp tt",
    KeyFigure=".value",
    Passed=".pass .match",
    Doubtful=".warn .erratum",
    Failed=".fail .mismatch .bad-maths",
)
_MARKS = _by_name(
    bold="b strong th",
    italic="i em cite var",
    struck="s del strike",
    underlined="u ins",
    subscript="sub",
    superscript="sup",
)
_BLOCKS = {"p", "div", "section", "header", "aside", "article", "figure", "details", "center"}
_BLOCKS |= {"li", "dl", "dd", "hr", "footer", "address"}
_BULLETS, _NUMBERS, _APPENDICES = 1, 2, 4  # the lists of numbering.xml
# Word refuses a whole document for one malformed address.
_ADDRESS = re.compile(
    r"https?://[\w-]+(\.[\w-]+)*(:\d{1,4})?([/?#]([^%]|%[\dA-Fa-f]{2}){0,600})?"
    r"|mailto:[\w.+-]+@[\w.-]+",
    re.ASCII,
)
_BREAKS = (qn("w:br"), qn("w:tab"))
_LABEL = re.compile(r"(Figure|Table) (?:(\d+)\.)?(\d+)\.")


class Setting(NamedTuple):
    """What an element inherits from those around it."""

    style: str = "BodyText"
    run_style: str = ""
    marks: tuple[str, ...] = ()
    depth: int = 0
    room: float = TEXT_WIDTH


class Body:
    def __init__(self, document: Document, *, numbered: bool) -> None:
        self._part, self._numbered = document.part, numbered
        self._pictures = count(1)

    def blocks(self, node: HtmlElement, setting: Setting) -> list[Element]:
        """What is inside a node, as paragraphs and tables."""
        return list(_paragraphs(self._inside(node, setting), setting))

    def _inside(self, node: HtmlElement, setting: Setting) -> Iterator[Element]:
        yield from _text(node.text, setting)
        for child in node:
            yield from self._convert(child, _within(child, setting))
            yield from _text(child.tail, setting)

    def _convert(self, node: HtmlElement, setting: Setting) -> Iterable[Element]:
        match node.tag:
            case "br":
                return runs("\n")
            case "math":
                return [equation(node)]
            case "span" if "equation" in classes(node):
                return self._displayed(node, setting)
            case "span" if setting.style == "Checklist" and "verdict" in classes(node):
                return runs(f"{words(node)}\t", setting.run_style)
            case "img" | "svg" | "video" | "audio" | "object" | "canvas":
                return self._picture(node, setting)
            case "a" if _ADDRESS.fullmatch(node.get("href", "")):
                return self._link(node, setting)
            case "b" if setting.style == "Caption" and (label := _LABEL.fullmatch(words(node))):
                return _label(*label.groups())
            case "ul" | "ol" if setting.style not in ("Warning", "Checklist"):
                return self._list(node, setting)
            case "table":
                return tables.tables(node, self._cell, setting.room)
            case "h2" | "h3" if self._numbered:
                return self._heading(node, setting)
            case "figure":
                share = 0.92 if setting.style == "Figure" else 1  # its type then matches the text's
                return _kept_together(
                    self.blocks(node, setting._replace(room=share * setting.room))
                )
        if node.tag in _BLOCKS or any(name in _PARAGRAPH_STYLES for name in _names(node)):
            return self.blocks(node, setting)
        return self._inside(node, setting)

    def _cell(self, node: HtmlElement, style: str, room: float) -> list[Element]:
        return self.blocks(
            node, _within(node, _within(node.getparent(), Setting(style, room=room)))
        )

    def _heading(self, node: HtmlElement, setting: Setting) -> list[Element]:
        """Word counts the numbered headings itself, so that they can be moved and added to."""
        counter = node.find("span[@class='count']")
        number = "" if counter is None else words(counter)
        if counter is not None:
            counter.drop_tree()
        blocks = self.blocks(node, setting)
        if blocks and _style(blocks[0]) == setting.style and not number[:1].isdigit():
            _number(blocks[0], _APPENDICES if number else 0)
        return blocks

    def _list(self, node: HtmlElement, setting: Setting) -> Iterator[Element]:
        level, start = min(setting.depth, 3), node.get("start", "")
        style, identity = "ListBullet", _BULLETS
        if node.tag == "ol":
            fresh = self._part.numbering_part.element.add_num(_NUMBERS)
            fresh.add_lvlOverride(level).add_startOverride(int(start) if start.isdecimal() else 1)
            style, identity = "ListNumber", fresh.numId
        inner = setting._replace(
            style=f"ListContinue{level + 1 if level else ''}",
            depth=level + 1,
            room=setting.room - 360,
        )
        for item in node:
            if item.tag != "li":
                yield from _paragraphs(self._convert(item, _within(item, inner)), inner)
                continue
            blocks = self.blocks(item, inner)
            if not blocks or _style(blocks[0]) != inner.style:
                blocks.insert(0, paragraph(inner.style))
            first = paragraph(style, *blocks[0][1:])
            _number(first, identity, level)
            yield from [first, *blocks[1:]]

    def _displayed(self, node: HtmlElement, setting: Setting) -> Iterator[Element]:
        """A numbered equation sits in a table: beside text, Word would set it small."""
        formulae = node.findall(".//math")
        lines = [formulae] if len(words(node)) < 60 else [[formula] for formula in formulae]
        blocks = [
            paragraph("Equation", element("m:oMathPara", equation(*line))) for line in lines if line
        ]
        for unread in node.iter("code"):
            blocks.append(paragraph("Equation", *runs(words(unread), "Failed")))
        tag = node.find("span[@class='tag']")
        if tag is None or not blocks:
            yield from blocks
            return
        widths = [int(share * setting.room) for share in (0.84, 0.16)]
        number = paragraph("EquationNumber", *runs(words(tag)))
        cells = map(tables.cell, widths, [blocks, [number]])
        yield tables.table("EquationTable", widths, tables.row(*cells))

    def _picture(self, node: HtmlElement, setting: Setting) -> Iterable[Element]:
        alt = clean(node.get("alt") or node.get("aria-label", ""))
        found = picture(node.get("src", ""), node.get("width", ""), setting.room)
        if not found:
            return runs(f"[Picture not included{': ' if alt else ''}{alt}]", marks=["italic"])
        content, *size = found
        inline = self._part.new_pic_inline(io.BytesIO(content), *(Twips(side) for side in size))
        number = next(self._pictures)
        inline.docPr.attrib.update({"id": str(number), "name": f"Picture {number}", "descr": alt})
        return [element("w:r", element("w:drawing", inline))]

    def _link(self, node: HtmlElement, setting: Setting) -> Iterator[Element]:
        address = quote(clean(node.get("href")), safe="/:?#@!$&'()*+,;=%")
        identity = self._part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        pieces = self._inside(node, setting._replace(run_style="Hyperlink"))
        for is_block, group in groupby(pieces, _is_block):
            link = element("w:hyperlink")
            link.set(qn("r:id"), identity)
            link.extend(group)
            yield from list(link) if is_block else [link]


def _names(node: HtmlElement) -> list[str]:
    return [*(f".{name}" for name in classes(node)), node.tag]


def _within(node: HtmlElement, setting: Setting) -> Setting:
    for name in reversed(_names(node)):
        if name in _PARAGRAPH_STYLES:
            setting = setting._replace(style=_PARAGRAPH_STYLES[name])
        if name in _RUN_STYLES and node.tag != "li" and setting.style != "Code":
            setting = setting._replace(run_style=_RUN_STYLES[name])
        if name in _MARKS:
            setting = setting._replace(marks=(*setting.marks, _MARKS[name]))
    return setting


def _text(text: str | None, setting: Setting) -> Iterable[Element]:
    if not text:
        return ()
    shown = text if setting.style == "Code" else re.sub(r"[ \t\r\n]+", " ", text)
    return runs(shown, setting.run_style, setting.marks)


def _paragraphs(pieces: Iterable[Element], setting: Setting) -> Iterator[Element]:
    """The blocks as they are, and the runs between them gathered into paragraphs."""
    for is_block, group in groupby(pieces, _is_block):
        found = list(group)
        if is_block:
            yield from found
        elif content := found if setting.style == "Code" else _trimmed(found):
            yield paragraph(setting.style, *content)


def _style(block: Element) -> str:
    """The style of a paragraph or a table, which is the first of its properties."""
    return block[0][0].get(qn("w:val"))


def _is_block(piece: Element) -> bool:
    return piece.tag in (qn("w:p"), qn("w:tbl"))


def _trimmed(pieces: Iterable[Element]) -> list[Element]:
    """Without the spaces that a browser hides: at either end, and after a space or a break."""
    kept, hidden = [], True
    for piece in pieces:
        parts = [part for part in piece if part.tag != qn("w:rPr")]
        if hidden and parts and parts[0].tag == qn("w:t"):
            parts[0].text = parts[0].text.lstrip(" ")
            if len(parts) == 1 and not parts[0].text:
                continue
        hidden = not parts or parts[-1].tag in _BREAKS or (parts[-1].text or "").endswith(" ")
        kept.append(piece)
    if kept and len(kept[-1]) and (last := kept[-1][-1]).tag == qn("w:t"):
        last.text = last.text.rstrip(" ")
    return kept


def _number(block: Element, identity: int, level: int = 0) -> None:
    numbering = element("w:ilvl", val=level), element("w:numId", val=identity)
    block[0].append(element("w:numPr", *numbering))


def _label(kind: str, chapter: str | None, number: str) -> Iterator[Element]:
    style, sequence = "CaptionLabel", rf"SEQ {kind} \* ARABIC"
    yield from runs(f"{kind} ", style)
    if chapter:
        yield from [*field(r"STYLEREF 1 \s", chapter, style), *runs(".", style)]
        # LibreOffice does not restart at a heading, so each chapter's first says so itself.
        sequence += r" \r 1" if number == "1" and chapter != "1" else r" \s 1"
    yield from [*field(sequence, number, style), *runs(".", style)]


def _kept_together(blocks: list[Element]) -> list[Element]:
    for block in blocks[:-1]:
        if block.tag == qn("w:p"):
            keep_with_next(block)
    return blocks
