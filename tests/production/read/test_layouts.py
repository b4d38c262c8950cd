"""Other tools' tables: long ones, other headings, and numbers around the data."""

import numpy as np
import pandas as pd
import pytest

import hake


@pytest.fixture
def plain(cod):
    return {"year": cod.years, "catch": cod.catch, "survey": cod.index}


@pytest.mark.parametrize(
    ("low", "high", "z"),
    [
        ("survey lower", "survey upper", 1.96),
        ("survey_lci", "survey_uci", 1.96),
        ("Survey LL", "Survey UL", 1.96),
        ("Low_survey", "High_survey", 1.96),
        ("survey 2.5%", "survey 97.5%", 1.96),
        ("survey_q025", "survey_q975", 1.96),
        ("Survey (lower)", "Survey (upper)", 1.96),
        ("lwr", "upr", 1.96),
        ("survey_L95", "survey_U95", 1.96),
        ("survey 5%", "survey 95%", 1.645),
        ("Lower 90% CI", "Upper 90% CI", 1.645),
    ],
)
def test_confidence_limits_give_the_standard_error(cod, write, plain, low, high, z):
    limits = {low: cod.index * np.exp(-0.2 * z), high: cod.index * np.exp(0.2 * z)}
    path = write(cod.csv(plain | limits))
    stock = cod.check(hake.load(path))
    np.testing.assert_allclose(stock.indices[0].se, 0.2, rtol=1e-3)
    assert bool(stock.warnings) == (not any(map(str.isdecimal, high)))
    assert cod.check(hake.load(path, drop_indices=[low, high])).indices[0].se is None


def test_a_column_named_after_an_index_is_not_taken_in_silence(cod, write, plain):
    stock = hake.load(write(cod.csv(plain | {"survey swept": cod.index})))
    assert "'survey swept' is taken as an index of its own" in stock.warnings[0]


def test_a_constant_beside_an_index_is_no_index(cod, write, plain):
    stock = cod.check(hake.load(write(cod.csv(plain | {"survey area": [300] * 8}))))
    assert "'survey area' is not used" in stock.warnings[0]


def test_the_letters_of_tropfishr(cod, write):
    columns = {"year": cod.years, "Y": cod.catch, "f": cod.catch / cod.index}
    cod.check(hake.load(write(cod.csv(columns))))
    with pytest.raises(hake.InputError, match="no index column"):
        hake.load(write(cod.csv({"year": cod.years, "catch": cod.catch, "F": cod.index})))


def test_full_width_brackets_hold_a_unit(cod, write):
    columns = {"time": cod.years, "Catch（t）": cod.catch, "CPUE": cod.index}
    assert cod.check(hake.load(write(cod.csv(columns)))).catch_unit == "t"


@pytest.mark.parametrize(("key", "value"), [("variable", "value"), ("Series", "Obs"), ("a", "b")])
def test_a_long_table(cod, plain, key, value):
    long = pd.DataFrame(plain | {"survey_se": 0.2}).melt("year", var_name=key, value_name=value)
    assert cod.check(hake.load(long.sample(frac=1, random_state=1))).indices[0].se[0] == 0.2
    stocks = hake.load_all(pd.concat([long.assign(stock="A"), long[8:].assign(stock="B")]))
    cod.check(stocks["A"])
    assert "stock 'B': there is no catch among 'survey' and 'survey_se'" in str(stocks["B"])


def test_a_long_table_with_columns_of_errors_and_units(cod, plain):
    long = pd.DataFrame(plain).melt("year").assign(se=0.3, unit=["t"] * 8 + ["kg"] * 8)
    stock = cod.check(hake.load(long))
    assert (stock.catch_unit, stock.indices[0].unit, stock.indices[0].se[0]) == ("t", "kg", 0.3)
    assert not stock.warnings


def test_the_data_file_of_spict(cod, write):
    lines = ["## About", '"time_start","time_end","fleet","obs","stdevfac"', "## 1999,2000,1,5,1"]
    for year, catch, index in zip(cod.years, cod.catch, cod.index, strict=True):
        spans = [(year, year + 1)] if year < 2004 else [(year, year + 0.5), (year + 0.5, year + 1)]
        lines += [f"{start},{end},1,{catch / len(spans)},1" for start, end in spans]
        lines += [f"{year + 0.5},{year + 1},2,{index},{index / 20}", f"{year},{year},3,-1,1"]
    path = write("\n".join(lines), "data.txt")
    stock = cod.check(hake.load(path))
    assert (stock.indices[0].timing, stock.indices[0].se) == (0.75, None)
    assert "--columns se=stdevfac" in stock.warnings[0]
    assert hake.load(path, columns={"se": "stdevfac"}).indices[0].se[0] == 0.45


def test_an_export_of_standard_graphs(cod):
    size = np.append(cod.index, 3)
    columns = {"AssessmentYear": 2008, "FishStock": "A", "Year": range(2000, 2009)}
    columns |= {"Recruitment": 50, "Low_StockSize": size / 2, "StockSize": size}
    columns |= {"High_StockSize": size * 2, "CatchesLadingsUnits": "t"}
    table, catch = pd.DataFrame(columns), np.append(cod.catch, np.nan)
    landed = table.assign(FishStock="B", Landings=catch)
    stocks = hake.load_all(pd.concat([table.assign(Landings=catch / 2, Catches=catch), landed]))
    for stock in stocks.values():
        assert (cod.check(stock).catch_unit, stock.indices[0].later[0][:2]) == ("t", (2008, 3))
        assert "not observations" in " ".join(stock.warnings)
    assert "'Catches', which is taken to include 'Landings'" in stocks["A"].warnings[0]


@pytest.mark.parametrize(
    "block",
    [
        ",,\nGROWTH,,\n14,oldest age,\n0.31,M,",
        "\nM,0.2\nLinf,71",
        "\n0.3,1.5,12",
        "Priors\nr,0.2,1",
    ],
)
def test_a_block_below_the_table_is_skipped_and_noted(cod, write, plain, block):
    stock = cod.check(hake.load(write(cod.csv(plain) + block)))
    assert "Skipped, as not data" in stock.notes[1]


def test_a_mistyped_year_after_a_blank_row_is_no_block(cod, write, plain):
    with pytest.raises(hake.InputError, match="'2OO8' is not a year"):
        hake.load(write(cod.csv(plain) + "\n2OO8,50,3"))


def test_a_second_table_of_years_is_not_joined_to_the_first(cod, write, plain):
    stock = cod.check(hake.load(write(cod.csv(plain) + "\nYear,TAC,Advice\n2008,50,45\n")))
    assert "Not used: cod.csv (from row 11)" in stock.warnings[0]


def test_years_across_below_many_other_rows(cod, write, plain):
    above = "".join(f"Parameter {i},0.{i}\n" for i in range(40))
    cod.check(hake.load(write(above + pd.DataFrame(plain).T.to_csv(header=False))))


def test_notes_beside_one_stock_and_faults_in_others(cod, write, plain):
    rows = [f"{name},{row},," for name in "ABCD" for row in cod.csv(plain).split()[1:]]
    rows[9] = rows[9].replace(",,", ",340,")
    rows[18] = rows[18].replace("120", "1,120")
    rows[27] = rows[27].removeprefix("D")
    stocks = hake.load_all(write("\n".join(["Stock,yr,ct,bt,,", *rows, ",,,,,7"])))
    assert not cod.check(stocks["A"]).warnings
    assert "under no heading, are not used (cod.csv, row 11)" in cod.check(stocks["B"]).warnings[0]
    assert "row 20: there are more cells than headings" in str(stocks["C"])
    assert "row 29, column 'Stock': the stock's name is missing" in str(stocks["D"])
