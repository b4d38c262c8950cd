"""A wrong or ambiguous file is refused with its place, its cause and the option that settles it."""

import re

import numpy as np
import pytest

import hake
from hake.tables.text import MAX_BYTES

CLEAN = "year,catch,index\n" + "".join(f"{1990 + i},{100 + i},{2 + i}.5\n" for i in range(7))
AMBIGUOUS = "year;catch;index\n" + "".join(f"{1990 + i};1,23{i};{9 - i}\n" for i in range(7))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("1992", "1991"), "row 4: the year 1991 is repeated from row 3"),
        (CLEAN.replace("1992,102,4.5\n", ""), "row 4: the year 1992 is missing.*--missing-catch"),
        (CLEAN.replace("102", "-102"), "row 4, column 'catch': -102 is negative"),
        (CLEAN.replace("102", "-"), "row 4: the catch of 1992 is missing.*--missing-catch zero"),
        (CLEAN.replace("4.5", "0"), "row 4, column 'index': the index is zero.*--missing 0"),
        (CLEAN.replace("4.5", "-999"), "row 4, column 'index': -999 is negative.*--missing"),
        (CLEAN.replace("102", "1O2"), "row 4, column 'catch': '1O2' is not a number"),
        (CLEAN.replace("106", "about 100"), "row 8, column 'catch': 'about 100' is not a number"),
        (CLEAN.replace("102", "inf"), "'inf' is not a number"),
        (CLEAN.replace("102", "1e999"), "'1e999' is not a number"),
        (CLEAN.replace("1996", "l996"), "row 8, column 'year': 'l996' is not a year"),
        (CLEAN.replace("1996", "1996.5"), "'1996.5' is not a year"),
        (CLEAN.replace("1996", "1996-1999"), "'1996-1999' is not a year"),
        (CLEAN.replace("1996", ""), "row 8, column 'year': the year is missing"),
        (CLEAN.replace("102", "1,020"), "row 4: there are more cells than headings"),
        (CLEAN.replace("4.5", '"4,5"'), "row 4, column 'index': '4,5' is written for a decimal c"),
        (CLEAN.replace("4.5", '"4,500"'), "row 4, column 'index': '4,500' is ambiguous"),
        (CLEAN.replace("4.5", '"4.5'), "row 4: a quotation mark"),
        (CLEAN.replace(",102", ",").replace(",", " "), "row 4: there are fewer cells"),
        (AMBIGUOUS, "row 2, column 'catch': '1,230' is ambiguous.*--decimal"),
        (AMBIGUOUS.replace(",", "."), "'1.230' is ambiguous"),
        (CLEAN[: CLEAN.index("1993")], "too few years: an index is given for 3 years"),
        (re.sub(",10.", ",0", CLEAN), "every catch is zero"),
        (CLEAN.replace("catch", "tonnes"), "no catch column.*--columns catch=HEADING"),
        (CLEAN.replace("index", "yield"), "could be 'catch' or 'yield'.*--columns catch="),
        (re.sub(",[^,]*\n", "\n", CLEAN), "no index column"),
        (CLEAN.partition("\n")[2], "no row of headings"),
        ("year,catch,index\n", "no rows of numbers"),
        ("", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 cut short", "not a workbook"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(hake.InputError, match=f"^cod.csv.*{message}"):
        hake.load(write(text))


def test_the_decimal_option(write):
    path = write(AMBIGUOUS)
    assert hake.load(path, decimal="comma").catch[0] == 1.23
    assert hake.load(path, decimal="point").catch[0] == 1230


def test_missing_codes_spare_a_zero_catch(write):
    text = CLEAN.replace("102,4.5", "0,0.0").replace("5.5", "-999")
    stock = hake.load(write(text), missing=[0, -999])
    assert stock.catch[2] == 0
    assert np.flatnonzero(np.isnan(stock.cpue)).tolist() == [2, 3]


def test_missing_catches_as_zero_are_flagged(write):
    stock = hake.load(write(CLEAN.replace("1992,102,4.5\n", "")), missing_catch="zero")
    assert stock.catch.tolist() == [100, 101, 0, 103, 104, 105, 106]
    assert "1992" in stock.warnings[0]
    assert list(stock.remarks) == [1992]


def test_trimming_years_without_a_catch(write):
    stock = hake.load(write(CLEAN.replace("106", "")), missing_catch="trim")
    assert stock.years[-1] == 1995
    assert "1996" in stock.warnings[0]


def test_naming_columns(write):
    path = write(CLEAN.replace("year,catch", "when,Tonnes (t)"))
    assert hake.load(path, columns={"year": "when", "catch": "tonnes"}).catch[0] == 100
    with pytest.raises(hake.InputError, match=r"Did you mean 'when'"):
        hake.load(path, columns={"year": "wen"})


def test_size_limits(write):
    path = write("")
    with path.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(hake.InputError, match="over the limit of 20 MB"):
        hake.load(path)
    with pytest.raises(hake.InputError, match="over the limit of 250,000 rows"):
        hake.load(write(CLEAN + "\n" * 250_000))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("1.3", {}, r"Did you mean '1\.3\+1\.4'"),
        ("absent.csv", {}, "no such file"),
        ("", {}, "Unknown stock"),
        ([1, 2], {}, "not a list"),
        ("1.6", {"decimals": "comma"}, "Did you mean 'decimal'"),
    ],
)
def test_unknown_names(source, options, message):
    with pytest.raises(hake.InputError, match=message):
        hake.load(source, **options)
