"""However a table was saved, it gives the same numbers."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hake

YEARS = [1990, 1991, 1992, 1993, 1994, 1995]
CATCH = [950.5, 1234.5, 0, 12345, 2100, 870]
INDEX = [np.nan, 1.78, 1.31, np.nan, 0.96, 0.88]
ROWS = ["1990,950.5,", "1991,1234.5,1.78", "1992,0,1.31", "1993,12345,"]
ROWS += ["1994,2100,0.96", "1995,870,0.88", "1996,800,0.9"]
CLEAN = "\n".join(["year,catch,index", *ROWS]) + "\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def assert_clean(stock):
    assert stock.years.tolist() == [*YEARS, 1996]
    assert stock.catch.tolist() == [*CATCH, 800]
    np.testing.assert_array_equal([index.values for index in stock.indices], [[*INDEX, 0.9]])


FORMS = {
    "clean": CLEAN,
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",\n", ",NA\n").replace(",", "   ").replace("catch", "catch (000 t)"),
    "decimal commas": EUROPEAN,
    "declared separator": "sep=;\n" + EUROPEAN,
    "thousands points": EUROPEAN.replace("1234,5", "1.234,5").replace("2100", "2.100"),
    "thousands spaces": EUROPEAN.replace("12345", "12\xa0345").replace("2100", "2 100"),
    "thousands commas": CLEAN.replace("12345", '"12,345"').replace("1234.5", '"1,234.5"'),
    "apostrophes": CLEAN.replace("12345", "12'345"),
    "exponents": CLEAN.replace("12345", "1.2345E+04"),
    "titles": "Catch and CPUE, 1990-1996\nPrepared in,2020\n\n" + CLEAN,
    "comments": "# year,catch\n" + CLEAN.replace("1993", "# checked twice, 2019\n1993"),
    "blank rows": CLEAN.replace("\n", "\n,,\n\n"),
    "footnotes": CLEAN + "\nTotal,18300,\nSource: FAO,2020\nRevised by the group, 2019, 2020\n",
    "trailing columns": CLEAN.replace("\n", ",,,\n"),
    "offset": ",,\n" + "".join(f",{line}\n" for line in CLEAN.split()),
    "units row": CLEAN.replace("index\n", "index\n,t,kg/h\n"),
    "repeated headings": CLEAN.replace("1993", "year,catch,index\n1993"),
    "reversed": "\n".join(["year,catch,index", *ROWS[::-1]]),
    "starred": CLEAN.replace("1996,800", "1996*,800*"),
    "raised digit": CLEAN.replace(",800", ",800¹"),
    "seasons": "\n".join(
        ["Season,catch,index", *(f"{r[:4]}/{int(r[2:4]) + 1}{r[4:]}" for r in ROWS)]
    ),
    "float years": "\n".join(["year,catch,index", *(f"{r[:4]}.0{r[4:]}" for r in ROWS)]),
    "headings": CLEAN.replace("year,catch,index", " YR , Total Landings [t] ,CPUE (kg/h)"),
    "suffixed headings": CLEAN.replace("catch,index", "catch_tonnes,catch_per_hour"),
    "missing words": CLEAN.replace("5,\n", "5,NA\n", 1).replace("5,\n", "5,-\n"),
    "row names": '"",year,catch,index\n' + "".join(f'"{i}",{r}\n' for i, r in enumerate(ROWS, 1)),
    "row counter": "index,year,catch,cpue\n" + "".join(f"{i},{r}\n" for i, r in enumerate(ROWS)),
    "remarks": CLEAN.replace("index", "index,comment").replace("0.96", '0.96,"a, b\nc"'),
    "empty last years": CLEAN + "1997,,\n1998,NA,NA\n",
    "sideways": "\n".join(
        ",".join(c) for c in zip(*(r.split(",") for r in CLEAN.split()), strict=True)
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_layouts(write, form):
    stock = hake.load(write(FORMS[form]))
    assert_clean(stock)
    assert not stock.warnings


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(write, encoding):
    stock = hake.load(write(CLEAN.replace("year,catch", "Año,Captura (m³)"), encoding=encoding))
    assert_clean(stock)
    assert stock.catch_unit == "m³"
    assert ("assumed" in stock.notes[0]) == (encoding == "cp1252")


def test_a_named_code_page(write):
    path = write(CLEAN.replace("year,catch", "Год,Улов (т)"), encoding="cp1251")
    assert hake.load(path, encoding="cp1251").catch_unit == "т"


def test_dataframes(write):
    frame = pd.read_csv(write(CLEAN))
    for form in (frame, frame.set_index("year"), frame.convert_dtypes(), frame.astype(str)[::-1]):
        assert_clean(hake.load(form))
    assert hake.load(frame, name="Cod").name == "Cod"


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


CELLS = [[], ["Cod"], ["Year", "Catch", "CPUE"]]
CELLS += [[float(cell) if cell else None for cell in row.split(",")] for row in ROWS]


def test_a_workbook_is_read_from_the_sheet_with_the_data(tmp_path):
    stock = hake.load(workbook(tmp_path / "cod.xlsx", Readme=[["Catch data"]], Data=CELLS))
    assert_clean(stock)
    assert stock.notes[0] == "Read as the sheet 'Data' of a workbook, with the headings in row 3."


def test_rival_sheets_need_the_option(tmp_path):
    path = workbook(tmp_path / "cod.xlsx", North=CELLS, South=[*CELLS, [1997, True, 1]])
    with pytest.raises(hake.InputError, match=r"'North' and 'South'.*--sheet"):
        hake.load(path)
    assert_clean(hake.load(path, sheet="North"))
    with pytest.raises(hake.InputError, match="sheet 'South', row 11, column 'Catch': 'True'"):
        hake.load(path, sheet=2)


def test_notes_say_how_the_file_was_read(write):
    text = "Cod\n" + EUROPEAN.replace("index", "index;who").replace("1996", "1996*")
    stock = hake.load(write(text.replace("2100", "2.100") + "* provisional\n"))
    assert stock.notes == (
        "Read as UTF-8 text with semicolons between the columns, with the headings in row 2.",
        "The decimal mark is a comma: '950,5' is read as 950.5.",
        "Thousands are separated: '2.100' is read as 2100.",
        "Skipped, as not data: row 1 ('Cod') and row 10 ('* provisional').",
        "Columns ignored: 'who'.",
        "Columns used: year from 'year', catch from 'catch' and an index from 'index'.",
    )
    assert stock.remarks == {1996: "provisional"}


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(0, len(CLEAN)), st.integers(0, 12), st.text('019,;."-*e \n\tNA(é', max_size=6))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, start, length, insert):
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(CLEAN[:start] + insert + CLEAN[start + length :], encoding="utf-8")
    try:
        assert len(hake.load(path).years) >= 5
    except hake.InputError as error:
        assert str(error).startswith("damaged.csv")


def test_thousands_points_beside_decimal_points_are_not_guessed(tmp_path):
    rows = [
        "year;catch;index",
        "2000;677;1.52",
        "2001;1.047;1.31",
        "2002;980;1.2",
        "2003;1.210;0.9",
    ]
    (path := tmp_path / "mixed.csv").write_text("\n".join([*rows, "2004;850;0.85"]))
    with pytest.raises(hake.InputError, match=r"'1\.047' is ambiguous"):
        hake.load(path)
