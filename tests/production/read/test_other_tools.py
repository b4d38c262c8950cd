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
    assert [index.timing for index in stock.indices] == [None, None, 0]
    for doubt in ("the sum of 'Fleet 0' and 'Fleet 1'", "absolute biomass", "fixes MSY"):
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
        ("BOT", "RUN", "line 1: this is not an ASPIC input file"),
    ],
)
def test_aspic_refusals(write, old, new, message):
    with pytest.raises(hake.InputError, match=message):
        hake.load(write(aspic(("CC", "2.5 10")).replace(old, new), "cod.inp"))


def test_aspic_catches_alone_have_no_say_in_the_timing(write):
    text = aspic(("CC", "-1 10"), ("I0", "3"), ("I2", "7"), weights="5 1 1")
    stock = hake.load(write(text, "cod.inp"))
    assert stock.settings["index_timing"] == "start"
    assert [(i.timing, i.later) for i in stock.indices] == [(0, ()), (0, ((2007, 7, None),))]
    assert "weights" not in " ".join(stock.warnings)


ASPIC_7 = """ASPIC-V7
# A comment
"Cod"
FIT 102
GENFIT YLD MLE
7 2
0 30000
1e-8 3e-8 1e-4
8 6 24
1234
B1K 0.7 0 0.1 2 penalty 0
MSY 20 1 1 100
Fmsy 0.2 0 0.01 2
q 0.1 1 1 0.001 1
q 0.1 1 1 0.001 1
pos 40 1 10 90 8
DATA
"""


def test_aspic_7(write):
    series = {'"Trawl"\nCE': "4 10 -1", '"Survey"\nI1': "3 0.5"}
    rows = [line for top, row in series.items() for line in (top, *(f"{y} {row}" for y in YEARS))]
    text = ASPIC_7 + "\n".join(rows)
    stock = hake.load(write(text, "cod.a7inp"))
    trawl, survey = stock.indices
    assert (stock.catch[0], trawl.values[0], trawl.se, survey.values[0]) == (10, 2.5, None, 3)
    assert survey.se[0] == pytest.approx(np.sqrt(np.log(1.25)))
    assert (stock.settings["model"], stock.settings["initial_depletion"]) == (
        "pella-tomlinson",
        0.7,
    )
    assert "fixes Fmsy" in stock.warnings[0]
    with pytest.raises(hake.InputError, match="line 16: expected 2 lines for Q before DATA"):
        hake.load(write(text.replace("q 0.1 1 1 0.001 1\n", "", 1), "cod.a7inp"))


def test_the_outside_layouts(outside_data):
    folder = outside_data / "layouts"
    europe = hake.load_all(folder / "cmsy-europe.csv")
    assert len(europe) == 394
    assert sum(isinstance(stock, hake.Stock) for stock in europe.values()) == 256
    assert [index.timing for index in hake.load(folder / "spict-data.txt").indices] == [0, 0]
    assert "'Nominal', 'GAM' and 'EUROPA'" in hake.load(folder / "jabba-blue-shark").warnings[0]
    assert hake.load(folder / "sofia", stock="Panulirus argus").catch[0] == 1300
    sole = hake.load(folder / "ices-standard-graphs.csv", stock="sol.27.20-24")
    assert (sole.catch[0], sole.cpue[0], sole.indices[0].later[0][0]) == (337, 859, 2019)
    albacore = hake.load(outside_data / "series" / "pol_albacore.csv")
    assert hake.load(folder / "albacore.a7inp").checksum == albacore.checksum


def test_every_outside_file_loads(outside_data):
    files = [f for part in ("series", "jabba", "aspic") for f in (outside_data / part).iterdir()]
    stocks = {file.name: hake.load(file) for file in files}
    assert len(stocks["iccat_bet.csv"].indices) == 2
    assert len(stocks["seSWO_SA.csv"].indices) == 8
    bigeye = stocks["bet_run5.inp"]
    assert bigeye.years[~np.isnan(bigeye.cpue)].tolist() == list(range(1961, 2009))
