"""How far a workbook's sheets reach, found without building them.

The workbook reader fills the whole rectangle around a sheet's cells, so one stray cell in a small
file can take gigabytes.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from xml.parsers import expat
from zipfile import ZipFile

# The rows and the columns up to the last that hold a value.
Extent = tuple[int, int]
Attributes = dict[str, str]
# Two numbers, with seven bits to a byte.
_RECORD = re.compile(rb"([\x80-\xff]?[\x00-\x7f])([\x80-\xff]{0,3}[\x00-\x7f])")


def extents(archive: ZipFile, wanted: Callable[[list[str]], list[str]]) -> dict[str, Extent]:
    """By title. Of an xlsx file, only the sheets that are `wanted`, since no other is built."""
    parts = {name.lower(): name for name in archive.namelist()}
    if "content.xml" in parts:
        return _ods(archive, parts["content.xml"])
    if "xl/workbook.bin" in parts:
        sheets = (re.fullmatch(r"xl/worksheets/(\w+)\.bin", name) for name in parts)
        return {sheet[1]: _xlsb(archive.read(parts[sheet[0]])) for sheet in sheets if sheet}
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts.keys():
        return {}
    links = _elements(archive, parts["xl/_rels/workbook.xml.rels"], "Relationship")
    targets = {link.get("Id"): link.get("Target", "").lower().lstrip("/") for link in links}
    files = {
        sheet.get("name", ""): "xl/" + targets.get(sheet.get("id"), "").removeprefix("xl/")
        for sheet in _elements(archive, parts["xl/workbook.xml"], "sheet")
    }
    titles = [title for title in wanted(list(files)) if files[title] in parts]
    return {title: _xlsx(archive, parts[files[title]]) for title in titles}


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def _scan(archive: ZipFile, part: str, start: Callable[[str, Attributes], None]) -> None:
    """A damaged part is left for the reader to refuse."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(part) as file, suppress(expat.ExpatError, ValueError):
        parser.ParseFile(file)


def _bare(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def _elements(archive: ZipFile, part: str, name: str) -> list[Attributes]:
    found: list[tuple[str, Attributes]] = []
    _scan(archive, part, lambda tag, attributes: found.append((tag, attributes)))
    return [_bare(attributes) for tag, attributes in found if tag.rpartition(":")[2] == name]


def _xlsx(archive: ZipFile, part: str) -> Extent:
    row = column = rows = columns = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, rows, columns
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c":
            column += 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                row, column = int(place[len(letters) :]), 0
                for letter in letters:
                    column = 26 * column + ord(letter) % 32
        elif tag in ("v", "is"):
            rows, columns = max(rows, row), max(columns, column)

    _scan(archive, part, start)
    return rows, columns


def _xlsb(content: bytes) -> Extent:
    """A record has a type and a size. Type 0 starts a row, and types 2 to 11 hold a value."""
    place = row = rows = columns = 0
    while head := _RECORD.match(content, place):
        kind, size = (sum((b & 127) << 7 * i for i, b in enumerate(n)) for n in head.groups())
        number = 1 + int.from_bytes(content[head.end() : head.end() + 4], "little")
        if kind == 0:
            row = number
        elif 2 <= kind <= 11:
            rows, columns = max(rows, row), max(columns, number)
        place = head.end() + size
    return rows, columns


def _ods(archive: ZipFile, part: str) -> dict[str, Extent]:
    found: dict[str, Extent] = {}
    title, row, column = "", 0, 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal title, row, column
        if tag == "table:table":
            title, row = attributes.get("table:name", ""), 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if not attributes.keys().isdisjoint(
                ("office:value-type", "office:value", "table:formula")
            ):
                found[title] = row, max(column, found.get(title, (0, 0))[1])

    _scan(archive, part, start)
    return found
