"""JABBA's and ASPIC's files."""

import numpy as np
import pytest

import hake

YEARS = range(2000, 2007)


@pytest.fixture
def jabba(write):
    write(
        "Yr,Trawl,Line\n" + "".join(f"{y},10,{'' if y < 2002 else 5}\n" for y in YEARS),
        "CatchCod.csv",
    )
    write("Yr,A,B\n" + "".join(f"{y},{2010 - y},{y - 1990}\n" for y in YEARS[1:]), "cpueCod.csv")
    return write("Yr,B,A\n" + "".join(f"{y},0.3,0.1\n" for y in YEARS), "seCod.csv").parent


def test_jabba_by_folder_or_any_file(jabba):
    stock = hake.load(jabba)
    assert all(hake.load(file) == stock for file in jabba.iterdir())
    assert stock.name == "Cod"
    assert stock.catch.tolist() == [10, 10, 15, 15, 15, 15, 15]
    np.testing.assert_array_equal(stock.cpue, [np.nan, 9, 8, 7, 6, 5, 4])
    assert [index.se[-1] for index in stock.indices] == [0.1, 0.3]
    assert [index.name for index in hake.load(jabba, drop_indices=["a"]).indices] == ["B"]
    with pytest.raises(hake.InputError, match="Unknown index 'C'"):
        hake.load(jabba, indices=["C"])


def test_jabba_files_named_in_a_description(jabba, write):
    (jabba / "cpueCod.csv").rename(jabba / "rates.csv")
    text = 'indices = ["B"]\n[jabba]\ncatch = "CatchCod.csv"\ncpue = "rates.csv"'
    (index,) = hake.load(write(text, "cod.toml")).indices
    assert (index.name, index.se) == ("B", None)


def test_a_whole_table_is_not_taken_for_one_of_jabbas_files(jabba, write):
    path = write("year,catch,cpue\n" + "".join(f"{y},10,3\n" for y in YEARS), "CatchCod.csv")
    assert hake.load(path).cpue.tolist() == [3] * 7


def aspic(*series, flags="0 1 1", weights=None):
    count = len(series)
    lines = ["BOT", '"Cod #1"', "FOX YLD SSE", "2", "500", "0 5000", "1d-8", "3d-8 6", "1d-4 0"]
    lines += ["8", "0", f"{count}  ## series", weights or "1 " * count, "0.8", "20", "200"]
    lines += ["0.1\n" * count, flags + " 1" * count, "1 100", "10 1000", "42", "7"]
    for number, (kind, row) in enumerate(series):
        lines += [f'"Fleet {number}"', kind, *(f"{year} {row}" for year in YEARS)]
    return "\r\n".join(lines)


def test_aspic_series_types_and_missing_values(write):
    text = aspic(("CC", "2.5 10"), ("CE", "4 6"), ("B0", "70"), flags="1 0 1")
    stock = hake.load(write(text.replace("2000 2.5", "2000 -1"), "cod.inp"))
    assert stock.catch.tolist() == [16] * 7
    np.testing.assert_array_equal(
        [i.values[:2] for i in stock.indices], [[np.nan, 2.5], [1.5, 1.5], [70, 70]]
    )
    assert stock.settings == {"model": "fox", "index_timing": "mid", "initial_depletion": "free"}
    for doubt in ("fitted at mid-year", "absolute biomass", "fixes MSY"):
        assert doubt in " ".join(stock.warnings)
    assert any(
        note.startswith("ASPIC settings not used: the run type (BOT)") for note in stock.notes
    )


def test_aspic_zero_weight_drops_the_index_but_not_the_catch(write):
    stock = hake.load(write(aspic(("CC", "2.5 10"), ("I2", "7"), weights="0 1"), "cod.inp"))
    np.testing.assert_array_equal(stock.cpue, [np.nan, *[7] * 6])
    assert stock.catch[0] == 10
    assert (stock.settings["index_timing"], stock.settings["initial_depletion"]) == ("start", 0.8)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2003 2.5 10", "2003 2.5", "line 29: expected 3 numbers"),
        ("2003 2.5 10", "2003 2.5 -1", "line 29: the catch of 2003 is missing"),
        ("2003 2.5 10", "2002 2.5 10", "line 29: the year 2002 is repeated"),
        ("2003 2.5 10", "2003 0 10", "line 29: the index is zero"),
        ("2006 2.5 10", "", "the file ends here"),
        ("2006 2.5 10", "2006 2.5 10\n2007 2.5 10", "more rows than the 7 years"),
        ("CC", "CX", "line 25: the series type must be"),
        ("BOT", "ASPIC-V7", "ASPIC 7"),
    ],
)
def test_aspic_refusals(write, old, new, message):
    with pytest.raises(hake.InputError, match=message):
        hake.load(write(aspic(("CC", "2.5 10")).replace(old, new), "cod.inp"))


def test_every_outside_file_loads(outside_data):
    files = [f for part in ("series", "jabba", "aspic") for f in (outside_data / part).iterdir()]
    stocks = {file.name: hake.load(file) for file in files}
    assert len(stocks["iccat_bet.csv"].indices) == 2
    assert len(stocks["seSWO_SA.csv"].indices) == 8
    bigeye = stocks["bet_run5.inp"]
    assert bigeye.years[~np.isnan(bigeye.cpue)].tolist() == list(range(1961, 2009))
