"""HTML tables as Word tables that fit the page, with no number broken over two lines."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby
from unicodedata import east_asian_width

from lxml.html import HtmlElement

from hake.reporting.word.elements import Element, element, keep_with_next, paragraph, separated
from hake.reporting.word.page import classes, words

Grid = list[list[HtmlElement | None]]
# Gives a cell's blocks, from the cell, a paragraph style and the width in twips.
Fill = Callable[[HtmlElement, str, float], list[Element]]

# In twips, as in styles.xml: the sizes of type, by the ending of a style's name; a cell's margins.
_SIZES, _PADDING = {"": 180, "Small": 150}, 180
_LONGEST_WORD = 13  # in ems; a checksum or an address may break
_MOST_COLUMNS, _SHORT = 63, 20  # Word's limit; the rows of a table that is kept on one page
_NUMBER = re.compile(r"[-−+<>(]*\d[-−+–\d\s.,%()eE]*|NaN|[-–—]?")


def tables(node: HtmlElement, fill: Fill, room: float) -> Iterator[Element]:
    """One table, or if it is too wide even in small type, several that repeat its first column."""
    rows = node.xpath("tr[td or th] | thead/tr | tbody/tr | tfoot/tr")
    grid = _grid(rows)
    if not grid or not grid[0]:
        return
    heads = next((i for i, row in enumerate(rows) if not _is_heading(row)), 1)
    columns = list(zip(*grid, strict=True))
    numeric = [_is_numeric(column[heads:]) for column in columns]
    needs = [_needs(column, heads, number) for column, number in zip(columns, numeric, strict=True)]
    fits = sum(need[0] * _SIZES[""] + _PADDING for need in needs) <= room
    size = "" if fits else "Small"
    needs = [[ems * _SIZES[size] + _PADDING for ems in need] for need in needs]
    styles = [("TableNumber" if number else "TableText") + size for number in numeric]
    for chosen in _parts([need[0] for need in needs], room):
        widths = _widths([needs[i] for i in chosen], room)
        part = [[row[i] for i in chosen] for row in grid]
        made = _rows(part, heads, [styles[i] for i in chosen], widths, fill)
        yield table("ReportTable", widths, *made, headed=heads > 0)


def table(style: str, widths: list[int], *rows: Element, headed: bool = False) -> Element:
    properties = element(
        "w:tblPr",
        element("w:tblStyle", val=style),
        element("w:tblW", w=sum(widths), type="dxa"),
        element("w:tblLayout", type="fixed"),
        element("w:tblLook", val="0620" if headed else "0600"),
    )
    grid = element("w:tblGrid", *(element("w:gridCol", w=width) for width in widths))
    return element("w:tbl", properties, grid, *rows)


def row(*cells: Element, heading: bool = False) -> Element:
    repeated = [element("w:tblHeader")] if heading else []
    return element("w:tr", element("w:trPr", element("w:cantSplit"), *repeated), *cells)


def cell(width: int, blocks: list[Element], *merges: Element) -> Element:
    properties = element("w:tcPr", element("w:tcW", w=width, type="dxa"), *merges)
    return element("w:tc", properties, *separated(blocks))


def _rows(
    grid: Grid, heads: int, styles: list[str], widths: list[int], fill: Fill
) -> Iterator[Element]:
    for r, sources in enumerate(grid):
        made = row(heading=r < heads)
        for source, group in groupby(range(len(sources)), sources.__getitem__):
            places = list(group)
            first, width = places[0], sum(widths[i] for i in places)
            merges = [element("w:gridSpan", val=len(places))] if len(places) > 1 else []
            continued = source is not None and r > 0 and grid[r - 1][first] is source
            if source is not None and _span(source, "rowspan") > 1:
                merges.append(element("w:vMerge", val="continue" if continued else "restart"))
            empty = source is None or continued
            blocks = [] if empty else fill(source, styles[first], width - _PADDING)
            made.append(cell(width, blocks or [paragraph(styles[first])], *merges))
        left = len(grid) - 1 - r
        if left and (len(grid) <= _SHORT or r < heads + 2 or left < 3):
            keep_with_next(made)
        yield made


def _span(source: HtmlElement, name: str) -> int:
    given = source.get(name, "")
    return min(max(int(given), 1), 1000) if given.isdecimal() else 1


def _grid(rows: list[HtmlElement]) -> Grid:
    """The cell at each place. One that spans several places is at each of them."""
    places: list[dict[int, HtmlElement]] = [{} for _ in rows]
    for r, tr in enumerate(rows):
        column = 0
        for source in tr.iterchildren("td", "th"):
            while column in places[r]:
                column += 1
            across = range(column, column + _span(source, "colspan"))
            for covered in places[r : r + _span(source, "rowspan")]:
                covered.update(dict.fromkeys(across, source))
    count = max((max(found) + 1 for found in places if found), default=0)
    return [[found.get(i) for i in range(count)] for found in places]


def _is_heading(tr: HtmlElement) -> bool:
    return tr.getparent().tag == "thead" or tr.find("td") is None


def _is_numeric(column: tuple[HtmlElement | None, ...]) -> bool:
    """As the page says, or else as the cells read."""
    cells = [source for source in column if source is not None]
    if any({"text", "value"} & set(classes(source)) for source in cells):
        return False
    return bool(cells) and all(
        "number" in classes(source)
        or re.search("text-align: ?right", source.get("style", ""))
        or _NUMBER.fullmatch(words(source))
        for source in cells
    )


def _needs(column: tuple[HtmlElement | None, ...], heads: int, whole: bool) -> list[float]:
    """The widths in ems that break no word or number, wrap only the heading, and wrap nothing."""
    least = body = most = 1.0
    for r, source in enumerate(column):
        if source is None:
            continue
        text = words(source)
        scale = 1.35 if "value" in classes(source) else 1.05 if source.tag == "th" else 1
        scale /= _span(source, "colspan")
        pieces = [text] if whole and r >= heads else text.split(" ")
        least = max(least, min(scale * max(map(_ems, pieces)), _LONGEST_WORD))
        line = scale * _ems(text) + _LONGEST_WORD * len(source.findall(".//img"))
        body, most = max(body, least, line if r >= heads else 0), max(most, line)
    return [least, body, most]


def _ems(text: str) -> float:
    return sum(map(_letter_ems, text))


@cache
def _letter_ems(letter: str) -> float:
    """A little more than its width in Calibri."""
    if letter in "mwMW%—" or east_asian_width(letter) in "WF":
        return 1 if letter > "—" else 0.9
    return 0.32 if letter in " .,:;()ijlfrtI\u202f" else 0.66 if letter.isupper() else 0.54


def _parts(least: list[float], room: float) -> Iterator[list[int]]:
    chosen = [0]
    for i in range(1, len(least)):
        full = len(chosen) == _MOST_COLUMNS or sum(least[j] for j in chosen) + least[i] > room
        if full and len(chosen) > 1:
            yield chosen
            chosen = [0]
        chosen.append(i)
    yield chosen


def _widths(needs: list[list[float]], room: float) -> list[int]:
    """Meet each kind of need in turn. Where room runs out, the longest columns wrap."""
    if sum(need[-1] for need in needs) < 0.4 * room:
        room *= 0.6
    widths = [0.0] * len(needs)
    for wanted in zip(*needs, strict=True):
        lacking = sorted((want - widths[i], i) for i, want in enumerate(wanted))
        for done, (lack, i) in enumerate(lacking):
            widths[i] += min(lack, (room - sum(widths)) / (len(needs) - done))
    return [int(width + (room - sum(widths)) / len(needs)) for width in widths]
