"""The page's HTML, reduced to what belongs on paper."""

import re

from lxml import html
from lxml.html import HtmlElement

from hake.reporting.word.elements import clean

_SCREEN_TAGS = {"script", "style", "title", "nav", "button", "select", "template", "iframe"}
_SCREEN_CLASSES = {"download", "screen"}
# A chapter may show a whole HTML document. A browser reads on past its end, and lxml would not.
_ENDINGS = re.compile(r"</(body|html)\s*>", re.I)


def read(page: str) -> HtmlElement:
    parser = html.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True
    )
    root = html.document_fromstring(_ENDINGS.sub("", clean(page)).encode(), parser)
    for node in [node for node in root.body.iterdescendants() if _is_for_the_screen(node)]:
        node.drop_tree()
    for node in root.xpath("//dl[@class='facts' or @class='provenance']"):
        _tabulate(node)
    for node in root.xpath("//table/caption"):
        table, figure = node.getparent(), html.Element("figure")
        table.addprevious(figure)
        figure.tail, table.tail = table.tail, None
        figure.extend([node, table])
    for node in root.iter("pre"):  # a browser shows no line after the last
        for text in node.xpath("(.//text())[last()]"):
            setattr(text.getparent(), "tail" if text.is_tail else "text", text.rstrip("\n"))
    return root


def classes(node: HtmlElement) -> list[str]:
    return node.get("class", "").split()


def words(node: HtmlElement) -> str:
    return " ".join(clean("".join(node.itertext())).split())


def _is_for_the_screen(node: HtmlElement) -> bool:
    if node.tag == "details":
        return "code" in classes(node)
    if node.tag == "summary":  # a folded table's caption says the same
        return node.getparent().find("figure/figcaption") is not None
    hidden = "hidden" in node.attrib or not _SCREEN_CLASSES.isdisjoint(classes(node))
    return hidden or node.tag in _SCREEN_TAGS


def _tabulate(terms: HtmlElement) -> None:
    """Turn a list of terms into a table, with a row for each."""
    entries = terms.xpath("dt | dd | div/dt | div/dd")
    terms.tag, terms[:] = "table", []
    for entry in entries:
        if entry.tag == "dt" or not len(terms):
            terms.append(html.Element("tr"))
        entry.tag = "th" if entry.tag == "dt" else "td"
        entry.classes.discard("aside")
        terms[-1].append(entry)
