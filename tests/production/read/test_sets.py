"""Catches and indices in separate files, sheets or blocks."""

import numpy as np
import pandas as pd
import pytest

import hake


@pytest.fixture
def save(cod, write):
    return lambda name, **columns: write(cod.csv({"Year": cod.years, **columns}), f"{name}.csv")


@pytest.mark.parametrize(
    ("catch", "index"),
    [("catch", "surveys_all"), ("cod_landings", "cod_index"), ("a_catch_2020", "a_survey_2020")],
)
def test_files_by_their_folder_or_either_name(cod, save, catch, index):
    files = save(catch, Catch=cod.catch), save(index, IBTS=cod.index, BTS=cod.index * 2)
    for source in (*files, files[0].parent):
        assert not cod.check(hake.load(source), [cod.index, cod.index * 2]).warnings


def test_files_known_by_their_headings(cod, save):
    save("table1", Landings=cod.catch)
    cod.check(hake.load(save("table2", CPUE=cod.index).parent))


def test_a_file_of_effort(cod, save):
    save("effort", Days=cod.catch / cod.index)
    cod.check(hake.load(save("catch", Tonnes=cod.catch)))


def test_a_file_for_each_survey(cod, save):
    save("survey_q1", Index=cod.index, CV=[0.1] * 8)
    save("survey_q3", Index=cod.index * 2)
    stock = cod.check(hake.load(save("catch", Catch=cod.catch)), [cod.index, cod.index * 2])
    assert [index.name for index in stock.indices] == ["survey_q1 Index", "survey_q3 Index"]
    assert [index.se is None for index in stock.indices] == [False, True]


def test_a_long_file_of_surveys(cod, save, write):
    wide = pd.DataFrame({"Year": cod.years, "IBTS": cod.index, "BTS": cod.index * 2})
    long = wide.melt("Year", var_name="Survey", value_name="Index").assign(SE=0.2)
    write(long.to_csv(index=False), "index.csv")
    stock = cod.check(hake.load(save("catch", Catch=cod.catch)), [cod.index, cod.index * 2])
    assert [index.se[0] for index in stock.indices] == [0.2, 0.2]


def test_files_that_are_not_used_are_named(cod, save):
    for name in ("index", "index_old", "discards", "prices"):
        save(name, A=cod.index)
    stock = cod.check(hake.load(save("catch", Catch=cod.catch)))
    assert stock.warnings[0].startswith("Not used: discards.csv and index_old.csv. To use")
    assert stock.notes[0].startswith("Not used: prices.csv")


def test_a_sum_of_catches_draws_a_warning_until_it_is_named(cod, save):
    save("cpueCod", LL=cod.index)
    path = save("catchCod", Trawl=cod.catch - 5, Line=[5] * 8, TAC=[200] * 8)
    assert "sum of 'Trawl' and 'Line'" in cod.check(hake.load(path)).warnings[0]
    assert not cod.check(hake.load(path, columns={"catch": "Trawl+Line"})).warnings
    assert hake.load(path, columns={"catch": "Line"}).catch[0] == 5


def test_a_doubtful_join_and_a_catch_left_out_draw_warnings(cod, save):
    save("survey", Biomass=cod.index)
    joined, alone = cod.check(
        hake.load(save("cod_catch", Catch=cod.catch, Anglers=cod.index))
    ).warnings
    assert "'cod_catch' and 'survey' are taken to be of one stock" in joined
    assert "'Catch' alone, without 'Anglers'" in alone


def test_a_total_under_any_heading_is_not_added_to_its_parts(cod, save):
    save("cpueCod", LL=cod.index)
    cod.check(hake.load(save("catchCod", Trawl=cod.catch - 5, Line=[5] * 8, Both=cod.catch)))


def test_a_file_of_indices_tells_fleets_from_what_describes_them(cod, save):
    limits = {"JPN_LL_lower": cod.index / 2, "JPN_LL_upper": cod.index * 2, "JPN_LL_n": [9] * 8}
    save("cpueCod", JPN_LL=cod.index, **limits, ESP_N=cod.index, ESP_SE=cod.index)
    stock = hake.load(save("catchCod", Catch=cod.catch))
    assert [index.name for index in stock.indices] == ["JPN_LL", "ESP_N", "ESP_SE"]
    assert stock.indices[0].se[0] == pytest.approx(np.log(2) / 1.96, rel=1e-4)


def test_a_column_for_each_stock(cod, save):
    save("index", Ling=cod.index * 2, Cod=cod.index)
    path = save("catch", Cod=cod.catch, Ling=cod.catch, Tusk=cod.catch)
    stocks = hake.load_all(path)
    assert "Each column is taken as a stock" in cod.check(stocks["Cod"]).warnings[0]
    cod.check(stocks["Ling"], cod.index * 2)
    assert "no column for the stock 'Tusk'" in str(stocks["Tusk"])
    assert hake.load(path, columns={"catch": "Cod+Ling"}).catch[0] == 80


def test_jabbas_fleets_with_both_catch_and_index_stay_one_stock(cod, save):
    save("cpue", LL=cod.index, PS=cod.index)
    path = save("catch", LL=cod.catch / 2, PS=cod.catch / 2)
    cod.check(hake.load(path), [cod.index] * 2)
    assert hake.load(path, stock="LL").catch[0] == 20


def test_a_column_of_stocks_in_both_files(cod, write):
    for name, values in [("catch", cod.catch), ("index", cod.index)]:
        table = pd.DataFrame({"year": cod.years, name: values})
        both = pd.concat([table.assign(stock="A"), table.assign(stock=f"Only {name}")])
        path = write(both.to_csv(index=False), f"{name}.csv")
    stocks = hake.load_all(path)
    cod.check(stocks.pop("A"))
    assert ["no rows for the stock" in str(error) for error in stocks.values()] == [True, True]


@pytest.mark.parametrize("titles", [("Catch", "Survey"), ("Sheet1", "Sheet2")])
def test_sheets(cod, tmp_path, titles):
    with pd.ExcelWriter(path := tmp_path / "cod.xlsx") as book:
        for title, column in zip(titles, [{"Catch": cod.catch}, {"CPUE": cod.index}], strict=True):
            pd.DataFrame({"Year": cod.years, **column}).to_excel(book, sheet_name=title)
        pd.DataFrame({"Year": cod.years, "TAC": 9}).to_excel(book, sheet_name="Limits")
    stock = cod.check(hake.load(path))
    assert stock.name == "cod"
    assert [warning[:34] for warning in stock.warnings] == ["Not used: cod.xlsx, sheet 'Limits'"]


def test_one_table_below_the_other(cod, write):
    tables = [{"Year": cod.years, "Catch": cod.catch}, {"Year": cod.years, "CPUE": cod.index}]
    cod.check(hake.load(write("\n".join(map(cod.csv, tables)))))
