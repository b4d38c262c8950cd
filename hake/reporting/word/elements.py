"""Word's XML elements, runs and paragraphs. Children are always given in the schema's order."""

import re
from collections.abc import Collection, Iterator

from docx.oxml.ns import nsmap, qn
from lxml import etree
from lxml.etree import _Element as Element

# A4 with margins of 2 cm, in twips (twentieths of a point).
PAGE_WIDTH, PAGE_HEIGHT, MARGIN = 11906, 16838, 1134
TEXT_WIDTH = PAGE_WIDTH - 2 * MARGIN

_NAMESPACES = {prefix: nsmap[prefix] for prefix in "wm"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LETTER = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_RIGHT_TO_LEFT = re.compile(rf"({_LETTER}(?:[\W\d]*{_LETTER})*)")
_MARKS = {
    "bold": [("b", "1"), ("bCs", "1")],
    "italic": [("i", "1"), ("iCs", "1")],
    "struck": [("strike", "1")],
    "underlined": [("u", "single")],
    "subscript": [("vertAlign", "subscript")],
    "superscript": [("vertAlign", "superscript")],
    "right to left": [("rtl", "1")],
}


def clean(text: str) -> str:
    """The text without the characters that XML cannot hold."""
    return _NOT_XML.sub("", text)


def element(name: str, *children: Element, **attributes: object) -> Element:
    """An element such as "w:p", whose attributes are in its own namespace."""
    named = {qn(name[:2] + key): str(value) for key, value in attributes.items()}
    made = etree.Element(qn(name), named, _NAMESPACES)
    made.extend(children)
    return made


def characters(name: str, text: str) -> Element:
    made = element(name)
    made.text = clean(text)
    made.set(qn("xml:space"), "preserve")
    return made


def runs(text: str, style: str = "", marks: Collection[str] = ()) -> Iterator[Element]:
    """Word orders right-to-left words correctly only in a run that is marked as such."""
    for i, piece in enumerate(_RIGHT_TO_LEFT.split(text)):
        if not piece:
            continue
        chosen = [*marks, "right to left"] if i % 2 else marks
        looks = {"rStyle": style} if style else {}
        looks |= {name: value for mark in _MARKS if mark in chosen for name, value in _MARKS[mark]}
        run = element("w:r")
        if looks:
            run.append(element("w:rPr", *(element(f"w:{k}", val=v) for k, v in looks.items())))
        for part in filter(None, re.split("([\t\n])", piece)):
            control = {"\t": "w:tab", "\n": "w:br"}.get(part)
            run.append(element(control) if control else characters("w:t", part))
        yield run


def field(instruction: str, shown: str, style: str = "") -> list[Element]:
    """A field, and what it shows until Word next updates it."""
    begin, separate, end = (
        element("w:fldChar", fldCharType=kind) for kind in ("begin", "separate", "end")
    )
    parts = [begin, characters("w:instrText", f" {instruction} "), separate]
    parts += [characters("w:t", shown), end]
    return [
        element("w:r", *([element("w:rPr", element("w:rStyle", val=style))] if style else []), part)
        for part in parts
    ]


def paragraph(style: str, *content: Element) -> Element:
    return element("w:p", element("w:pPr", element("w:pStyle", val=style)), *content)


def keep_with_next(block: Element) -> None:
    for style in block.iter(qn("w:pStyle")):
        if style.getparent().find(qn("w:keepNext")) is None:
            style.addnext(element("w:keepNext"))


def separated(blocks: list[Element]) -> Iterator[Element]:
    """Word joins tables that touch, and refuses a cell that does not end in a paragraph."""
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        yield block
        if block.tag == qn("w:tbl") and (following is None or following.tag == block.tag):
            yield paragraph("TableGap")
