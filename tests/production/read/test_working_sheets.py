"""Sheets laid out for people, where a plain reading would take the wrong numbers."""

import openpyxl
import pytest

import hake
from hake import InputError

YEARS = range(2000, 2008)


@pytest.fixture
def load(tmp_path):
    def load_sheet(headings, row, *after, **options):
        book = openpyxl.Workbook()
        for line in [*headings, *([year, *row(year)] for year in YEARS), *after]:
            book.active.append(line)
        book.save(tmp_path / "cod.xlsx")
        return hake.load(tmp_path / "cod.xlsx", **options)

    return load_sheet


def test_a_merged_heading_names_its_parts(load):
    top = ["Year", "Catch (t)", None, None, "Spring", None, "CPUE", None]
    parts = [None, "Trawl", "Line", "Total", "index", "SE", "Spain", "Portugal"]
    stock = load([top, parts], lambda _: [70, 30, 100, 5, 0.2, 6, 7])
    assert (stock.catch[0], stock.catch_unit, stock.warnings) == (100, "t", ())
    assert [index.name for index in stock.indices] == [
        "Spring index",
        "CPUE Spain",
        "CPUE Portugal",
    ]
    assert stock.indices[0].se[0] == 0.2


def test_a_catch_in_parts_with_no_total_is_refused(load):
    headings = [["Year", "Catch", None, "CPUE"], [None, "Spain", "Portugal", None]]
    with pytest.raises(InputError, match=r"'Catch Spain' or 'Catch Portugal'.*their total"):
        load(headings, lambda _: [70, 30, 5])


def test_discards_that_are_left_out_draw_a_warning_until_the_catch_is_named(load):
    sheet = [["Year", "Landings", "Discards", "CPUE"]], lambda _: [70, 30, 5]
    assert "'Landings' alone, without 'Discards'" in load(*sheet).warnings[0]
    assert not load(*sheet, columns={"catch": "Landings"}).warnings


def test_a_sample_size_or_a_fitted_value_is_not_an_index(load):
    stock = load([["Year", "Catch", "CPUE", "CPUE n", "CPUE fitted"]], lambda _: [70, 5, 30, 5])
    assert [index.name for index in stock.indices] == ["CPUE"]
    assert "'CPUE n' and 'CPUE fitted' are not used" in stock.warnings[0]


def test_tables_side_by_side_keep_their_own_years(load):
    for heading in ("Survey year", "Year"):
        stock = load([["Year", "Catch", None, heading, "Survey"]], lambda y: [70, None, y + 3, y])
        assert (stock.years[3], stock.cpue[3], len(stock.indices[0].later)) == (2003, 2000, 3)
    with pytest.raises(InputError, match="row 2, column 'Year class': 1999 is not the year"):
        load([["Year", "Catch", "Year class", "Survey"]], lambda year: [70, year - 1, 5])


def test_a_last_year_in_words_is_not_dropped_as_a_footnote(load):
    with pytest.raises(InputError, match=r"row 10.*is not a year"):
        load([["Year", "Catch", "CPUE"]], lambda _: [70, 5], ["Provisional for 2008", 60, 4])


def test_formulas_without_saved_values_are_named(load):
    with pytest.raises(InputError, match=r"column 'CPUE': it is empty.*formulas"):
        load([["Year", "Catch", "CPUE"]], lambda _: [70, "=1+1"])


@pytest.mark.parametrize("gap", [" ", "\t"])
def test_the_row_names_of_r_are_skipped(tmp_path, gap):
    lines = ['"year" "catch" "cpue"', *(f'"{n}" {y} 70 0.5' for n, y in enumerate(YEARS, 1))]
    (tmp_path / "cod.txt").write_text("\n".join(lines).replace(" ", gap), "utf-8")
    stock = hake.load(tmp_path / "cod.txt")
    assert (stock.years[0], stock.catch[0], stock.indices[0].values[0]) == (2000, 70, 0.5)
