"""Text files, spreadsheets and DataFrames as grids of cells, before any row has a meaning."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from hake.core.errors import InputError, choose, naming
from hake.tables.cells import EMPTY, NUMBER, Cells, parse
from hake.tables.extents import cell_name, extents
from hake.tables.memo import remembered
from hake.tables.text import decode, read_bytes

Source: TypeAlias = str | PathLike[str] | pd.DataFrame
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
MAX_COLUMNS = 2000
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Grid:
    """Columns of equal length. `origin` says how they were split, to follow "Read as".

    `widths` counts the delimiters in each row, where a text file pads its rows with empty cells.
    """

    name: str
    columns: tuple[Cells, ...]
    origin: str
    delimiter: str = ""
    first_row: int = 1
    sheet: str = ""
    turned: bool = False
    widths: tuple[int, ...] = ()

    @property
    def row_word(self) -> str:
        """What the user's file calls a row of this grid."""
        return "column" if self.turned else "row"

    def row(self, row: int) -> list[str]:
        return [column.text(row) for column in self.columns]

    def __len__(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0


def read_grids(
    source: Source, encoding: str | None, delimiter: str | None, sheet: str | None, max_bytes: int
) -> dict[str, Grid]:
    """A workbook's sheets by name, or the one grid of any other source."""
    if isinstance(source, pd.DataFrame):
        return {"": _from_frame(source)}
    return dict(remembered(_from_file, Path(source), encoding, delimiter, sheet, max_bytes))


def _from_file(
    path: Path, encoding: str | None, delimiter: str | None, sheet: str | None, max_bytes: int
) -> dict[str, Grid]:
    raw, name = read_bytes(path, max_bytes), path.name
    if is_workbook(raw):
        return _from_workbook(raw, name, sheet, max_bytes)
    content, decoded_as = decode(raw, name, encoding)
    del raw
    return {"": _from_text(content, name, decoded_as, delimiter, max_bytes)}


def is_workbook(start: bytes) -> bool:
    """Whether a file begins as xlsx, ods or xls do, whatever its name says."""
    return start.startswith(_WORKBOOK_SIGNATURES)


def _from_frame(frame: pd.DataFrame) -> Grid:
    """The headings are row 0, so that the first row of data is row 1."""
    counts_rows = frame.index.names == [None] and not _holds_years(frame.index)
    if not counts_rows:
        frame = frame.reset_index(
            names=[name or "" for name in frame.index.names], allow_duplicates=True
        )
    columns = tuple(
        Cells.of(np.concatenate([np.array([str(heading)], object), values.to_numpy(object)]))
        for heading, values in frame.items()
    )
    return Grid("DataFrame", columns, "a DataFrame", first_row=0)


def _holds_years(index: pd.Index) -> bool:
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return True
    return pd.api.types.is_integer_dtype(index) and len(index) > 0 and index.min() > 1000


def _from_workbook(raw: bytes, name: str, sheet: str | None, max_bytes: int) -> dict[str, Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    def wanted(titles: list[str]) -> list[str]:
        return titles if sheet is None else [_sheet(name, sheet, titles)]

    try:
        if raw.startswith(b"PK"):
            _check_archive(zipfile.ZipFile(io.BytesIO(raw)), name, wanted, max_bytes)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        titles = wanted(book.sheet_names)
        grids = {}
        for title in titles:
            page = book.get_sheet_by_name(title)
            place = f"{name}, sheet '{title}'" if len(book.sheet_names) > 1 else name
            last_row, last_column = page.end or (0, 0)
            _check_shape(place, last_row + 1, last_column + 1, max_bytes)
            rows = page.to_python(skip_empty_area=False)
            columns = tuple(Cells.of(_typed(cells)) for cells in zip(*rows, strict=True))
            origin = f"the sheet '{title}' of a workbook"
            grids[title] = Grid(place, columns, origin, sheet=title if place != name else "")
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise InputError(
            f"{name}: this is not a workbook that can be read ({error}). "
            "Save it again as .xlsx or .csv, without a password."
        ) from None
    return grids


def _check_archive(
    archive: zipfile.ZipFile, name: str, wanted: Callable[[list[str]], list[str]], max_bytes: int
) -> None:
    if sum(part.file_size for part in archive.infolist()) > 3 * max_bytes:
        limit = f"{3 * max_bytes / 1e6:g} MB"
        raise InputError(f"{name}: the workbook unpacks to over the limit of {limit}.")
    found = extents(archive, wanted)
    for title, (rows, columns) in found.items():
        try:
            _check_shape(f"{name}, sheet '{title}'", rows, columns, max_bytes)
        except InputError as error:
            raise InputError(
                f"{error} It reaches as far as {cell_name(rows, columns)}: delete any stray cell."
            ) from None
    if sum(rows * columns for rows, columns in found.values()) > max_bytes // 4:
        raise InputError(
            f"{name}: the sheets together are over the limit of {max_bytes // 4:,} cells. "
            "Delete any stray cells, or save the one sheet alone."
        )


def _typed(cells: tuple[object, ...]) -> np.ndarray:
    """TRUE equals 1 in Python, and must not be taken for it."""
    return np.array([str(cell) if isinstance(cell, bool) else cell for cell in cells], object)


def _sheet(name: str, sheet: str, titles: list[str]) -> str:
    if str(sheet) not in titles and str(sheet).isdecimal() and 1 <= int(sheet) <= len(titles):
        return titles[int(sheet) - 1]
    with naming(name):
        return choose("sheet", sheet, titles)


def _from_text(content: str, name: str, encoding: str, given: str | None, max_bytes: int) -> Grid:
    declared = re.match(r'"?sep=(.)"?.*', content)
    if declared and declared[1] in DELIMITERS.values():
        content, given = content[declared.end() :], given or declared[1]
    by_sign = {sign: word for word, sign in DELIMITERS.items()} | {"\\t": "tab"}
    word = choose("delimiter", by_sign.get(given, given), DELIMITERS) if given else _sniff(content)
    sign = DELIMITERS[word]
    if word == "space":
        content = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", content))
        # A unit in brackets belongs to the heading before it.
        content = re.sub(r" ?[(\[][^()\[\]\n]*[)\]]", lambda m: m[0].replace(" ", "\xa0"), content)
    rows = content.count("\n") + 1
    _check_shape(name, rows, 1, max_bytes)
    width = 1 + max(line.count(sign) for line in content.split("\n"))
    _check_shape(name, rows, width, max_bytes)
    try:
        frame = pd.read_csv(
            io.BytesIO(f"{sign * width}\n{content}".encode(errors="replace")),
            sep=sign,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=word != "space",
        )
    except pd.errors.ParserError as error:
        opened = re.search(r"starting at row (\d+)", str(error))
        place = f"{name}, row {opened[1]}" if opened else name
        raise InputError(f'{place}: a quotation mark (") opens and is never closed.') from None
    columns = tuple(Cells.of(frame.pop(label).to_numpy()) for label in list(frame))
    origin = f"{encoding} text with {word}s between the columns"
    padded = f"{sign}\n" in content[:10_000]
    lines = re.sub(r'"[^"]*"', "", content).split("\n") if padded else []
    return Grid(name, columns, origin, word, widths=tuple(line.count(sign) for line in lines))


def _check_shape(name: str, rows: int, columns: int, max_bytes: int) -> None:
    """A small file can still describe a huge grid."""
    if columns > MAX_COLUMNS:
        raise InputError(f"{name}: the table is over the limit of {MAX_COLUMNS} columns.")
    for count, limit, what in [
        (rows, max_bytes // 80, "rows"),
        (rows * columns, max_bytes // 4, "cells"),
    ]:
        if count > limit:
            raise InputError(f"{name}: the table is over the limit of {limit:,} {what}.")


def _sniff(content: str) -> str:
    """The delimiter that leaves the largest share of cells as clean numbers."""
    lines = [line for line in content[:50_000].split("\n")[:300] if re.search(r"\d", line)]

    def score(word: str) -> float:
        if word == "space":
            rows = [line.split() for line in lines]
        else:
            rows = [next(csv.reader([line], delimiter=DELIMITERS[word])) for line in lines]
        kinds = [[parse(cell)[1] for cell in row[:30]] for row in rows if len(row) > 1]
        share = sum(row.count(NUMBER) / max(1, len(row) - row.count(EMPTY)) for row in kinds)
        # Spaces also occur inside names and numbers, so they must win clearly.
        return share * (0.6 if word == "space" else 1)

    scores = {word: score(word) for word in DELIMITERS}
    if not any(scores.values()):
        return max(list(DELIMITERS)[:-1], key=lambda word: content.count(DELIMITERS[word], 0, 9999))
    # In rows that are mostly names, a decimal comma can outscore the real delimiter.
    for word in ("semicolon", "tab"):
        if scores[word] and sum(DELIMITERS[word] in line for line in lines) >= 0.9 * len(lines):
            scores["comma"] = min(scores["comma"], 0.99 * scores[word])
    return max(scores, key=lambda word: scores[word])
