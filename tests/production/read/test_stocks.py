"""What a table can hold, descriptions, and the built-in stocks."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

import hake
from hake.cli.flags import flags as with_flags
from hake.core.serialise import to_json
from hake.production.read.builtin import BUILT_IN, description_path
from hake.production.read.options import NAMES, Reading
from hake.resources import data_path

RATE = np.array([5.0, 4.5, 4.0, 3.0, 2.5, 2.0])
BASE = pd.DataFrame({"year": range(2000, 2006), "catch": [10.0, 18, 20, 30, 25, 20]})
CSV = BASE.assign(index=RATE).to_csv(index=False)


def test_effort_gives_cpue():
    frame = BASE.assign(**{"Effort (days)": BASE["catch"] / RATE, "fleet effort": 2.0})
    stock = hake.load(frame.rename(columns={"catch": "Catch (t)"}))
    np.testing.assert_allclose(stock.cpue, RATE)
    assert (stock.catch_unit, stock.effort_unit) == ("t", "days")
    assert stock.indices[0].unit == "t per days"
    assert stock.fleet_effort.tolist() == [2] * 6


def test_errors_find_their_indices():
    frame = BASE.assign(survey=RATE, cpue=RATE * 2, se_cpue=0.2, survey_cv=0.5, cpue_upper=9)
    survey, cpue = hake.load(frame).indices
    np.testing.assert_allclose(survey.se, np.sqrt(np.log(1.25)))
    assert cpue.se.tolist() == [0.2] * 6
    assert [i.name for i in hake.load(frame, drop_indices="Survey").indices] == ["cpue"]
    assert [i.name for i in hake.load(frame, indices=["cpue", "survey"]).indices] == [
        "cpue",
        "survey",
    ]


def test_errors_in_the_units_of_the_index_need_the_option():
    frame = BASE.assign(index=RATE * 100, se=RATE * 10)
    with pytest.raises(hake.InputError, match=r"row 1, column 'se'.*--se-scale index"):
        hake.load(frame)
    np.testing.assert_allclose(hake.load(frame, se_scale="index").indices[0].se, 0.09975, rtol=1e-4)


def test_a_gap_in_the_errors_stays_a_gap():
    errors = [0.1, 0.3, 0.1, 0.3, np.nan, 0.2]
    np.testing.assert_array_equal(
        hake.load(BASE.assign(index=RATE, se=errors)).indices[0].se, errors
    )


def test_columns_of_unknown_meaning_are_never_settled_in_silence():
    guessed = hake.load(BASE.assign(JPN=RATE, TAC=30))
    assert [index.name for index in guessed.indices] == ["JPN"]
    assert "'JPN' is taken to measure abundance" in guessed.warnings[0]
    assert "'JPN' is not used" in hake.load(BASE.assign(JPN=RATE, cpue=RATE)).warnings[0]
    assert not hake.load(BASE.assign(JPN=RATE), indices="JPN").warnings


def test_one_bad_stock_does_not_stop_the_others(write):
    names = ["Cod 4/7d? <b>US$5</b>", "1.10", "NA", "bad"]
    rows = [f"{name},{row}" for row in CSV.split()[1:] for name in names]
    path = write("\n".join(["Stock,yr,ct,bt", *rows]).replace("bad,2002,20.0", "bad,2002,x"))
    stocks = hake.load_all(path)
    assert list(stocks) == names
    assert all(stocks[name].cpue.tolist() == RATE.tolist() for name in names[:3])
    assert "stock 'bad', row 13, column 'ct'" in str(stocks["bad"])
    assert hake.load(path, stock="1.10").name == "1.10"
    with pytest.raises(hake.InputError, match=r"4 stocks.*--stock"):
        hake.load(path)
    with pytest.raises(hake.InputError, match="Did you mean 'bad'"):
        hake.load(path, stock="bat")


DESCRIPTION = """
name = "Morue"
missing = [3]
columns = { catch = "tonnes" }
units = { catch = "t", index = "kg/h" }
remarks = { 2005 = "Provisional." }
[model]
initial-depletion = "free"
priors = { r = { median = 0.3, cv = 0.5 } }
"""


def test_a_description_is_given_or_found_beside_the_data(write):
    data = write(CSV.replace("catch", "tonnes").replace("30.0", "31"))
    stock = hake.load(write(DESCRIPTION, "cod.toml", "utf-8-sig"))
    assert stock == hake.load(data)
    assert (stock.name, stock.catch_unit, stock.indices[0].unit) == ("Morue", "t", "kg/h")
    assert stock.settings["initial_depletion"] == "free"
    assert np.isnan(stock.cpue[3])
    assert hake.load(data, missing=[]).cpue[3] == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "needs a newer hake"),
        ('nmae = "Cod"', "Did you mean 'name'"),
        ("name = ", "not valid TOML"),
        ('units = "t"', "must be a table"),
        ('[model]\nlikelihood = "lognorm"', "Did you mean 'lognormal'"),
        ('data = "gone.csv"', "is not there"),
        ("name = 3", "name must be text in quotes, not '3'"),
        ('[units]\ncach = "t"', "units: Unknown key 'cach'. Did you mean 'catch'"),
        ('[jabba]\ncatch = "a.csv"', "jabba: The file cpue is missing"),
        ('data = "cod.csv"\n[jabba]\ncatch = "a"\ncpue = "b"', "in place of data"),
        ('[remarks]\nlast = "Provisional."', "remarks.*not 'last'"),
        ("[earlier_catch]\n1999 = -1", "a number of 0 or more, not '-1'"),
        ("[earlier_catch]\n1990 = 1", "every year from its first, 1990, to 1999"),
    ],
)
def test_bad_descriptions(write, text, message):
    write(CSV)
    with pytest.raises(hake.InputError, match=f"^cod.toml.*{message}"):
        hake.load(write(text, "cod.toml"))


@pytest.mark.parametrize(
    ("key", "first", "effort"),
    [
        ("1.3+1.4", 1965, 312.107),
        ("1.5", 1965, 120.198),
        (1.6, 1955, 12.534),
        ("2.1+2.2", 1967, 78.455),
    ],
)
def test_built_in_stocks_give_the_printed_effort_of_1984(key, first, effort):
    stock = hake.load(key)
    assert (stock.key, stock.years[0], stock.years[-1]) == (str(key), first, 1984)
    assert stock.effort[-1] == pytest.approx(effort, abs=5e-4)
    assert stock.settings["likelihood"] == "sqrt"
    assert "Provisional" in stock.remarks[1984]


def test_the_catch_history_agrees_with_division_1_6():
    history = pd.read_csv(data_path("stocks", "catch-history.csv"), index_col="year")["catch"]
    stock = hake.load("1.6")
    assert history.loc[:1966].tolist() == [*stock.earlier_catch, *stock.catch[:12]]


def test_only_an_unchanged_built_in_stock_keeps_its_key(write, tmp_path):
    stock = hake.load(BUILT_IN[1])
    changed = replace(stock, catch=stock.catch * 2)
    assert hake.load(write(to_json(stock.to_dict()), "same.json")) == stock
    assert hake.load(write(to_json(changed.to_dict()), "changed.json")).key == ""
    assert hake.load(changed).key == ""
    shutil.copy(description_path(stock.key).with_suffix(".csv"), tmp_path)
    assert hake.load(shutil.copy(description_path(stock.key), tmp_path)) == replace(stock, key="")


def test_every_option_has_a_flag():
    app, seen = typer.Typer(), []

    @app.command()
    @with_flags("reading", Reading)
    def command(stock: str, reading: dict) -> None:
        seen.append((stock, reading))

    flags = [part for name in NAMES for part in ("--" + name.replace("_", "-"), "a=b")]
    assert CliRunner().invoke(app, ["cod.csv", *flags]).exit_code == 0
    ((stock, reading),) = seen
    assert (stock, set(reading), reading["columns"]) == ("cod.csv", set(NAMES), {"a": "b"})
