"""A small workbook that describes a huge grid is refused before the grid is built."""

import struct
import zipfile

import openpyxl
import pytest
import python_calamine

from hake import InputError
from hake.tables.grid import read_grids
from hake.tables.text import MAX_BYTES


def read(path, sheet=None):
    return read_grids(path, None, None, sheet, MAX_BYTES)


def xlsx(path, *strays):
    """A sheet of data, and a sheet for each stray cell."""
    book = openpyxl.Workbook()
    book.active.append(["year", "catch"])
    book.active["XFD1048576"].number_format = "0.0"  # formatting alone is no content
    for number, stray in enumerate(strays):
        page = book.create_sheet(f"Notes {number}")
        page["A1"] = page[stray] = 1
    book.save(path)
    return path


@pytest.fixture
def unbuilt(monkeypatch):
    monkeypatch.setattr(python_calamine, "CalamineWorkbook", None)


@pytest.mark.parametrize("stray", ["BZ1048576", "XFD1048576", "XFD2", "ZZ200000"])
def test_a_stray_cell_is_named(tmp_path, unbuilt, stray):
    with pytest.raises(InputError, match=rf"cod\.xlsx, sheet 'Notes 0': .*limit.* {stray}"):
        read(xlsx(tmp_path / "cod.xlsx", stray))


def test_sheets_count_together(tmp_path, unbuilt):
    with pytest.raises(InputError, match="sheets together"):
        read(xlsx(tmp_path / "cod.xlsx", *["T200000"] * 3))


def test_a_stray_cell_on_a_sheet_that_is_not_read_does_no_harm(tmp_path):
    (grid,) = read(xlsx(tmp_path / "cod.xlsx", "XFD1048576"), "1").values()
    assert grid.row(0) == ["year", "catch"]


def test_a_stray_cell_of_an_xlsb_file_is_named(tmp_path, unbuilt):
    def cell(row, column):
        return struct.pack("<BBI", 0, 4, row) + struct.pack("<BBIId", 5, 16, column, 0, 1.0)

    with zipfile.ZipFile(tmp_path / "cod.xlsb", "w") as archive:
        archive.writestr("xl/workbook.bin", b"")
        archive.writestr(
            "xl/worksheets/sheet1.bin", b"\x91\x01\x00" + cell(0, 0) + cell(1048575, 77)
        )
    with pytest.raises(InputError, match="BZ1048576"):
        read(tmp_path / "cod.xlsb")


def test_repeated_rows_of_an_ods_file_count(tmp_path, unbuilt):
    value = '<table:table-cell office:value-type="float" office:value="1"/>'
    with zipfile.ZipFile(tmp_path / "cod.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            f'<table:table table:name="Cod"><table:table-row>{value}</table:table-row>'
            '<table:table-row table:number-rows-repeated="1048574"/><table:table-row>'
            f'<table:table-cell table:number-columns-repeated="77"/>{value}'
            "</table:table-row></table:table>",
        )
    with pytest.raises(InputError, match=r"sheet 'Cod'.* BZ1048576"):
        read(tmp_path / "cod.ods")
