import json

import numpy as np
import pandas as pd
import pytest

from hake import InputError, vpa
from hake.resources import data_path
from hake.vpa.read import loader as catch_at_age

CATCH = [[10, 40.5, 20, 5], [0, 30, 25, 8], [12, 35, 18, 9]]
WIDE = "year,1,2,3,4+\n2001,10,40.5,20,5\n2002,0,30,25,8\n2003,12,35,18,9\n"
LONG = "year,age,catch\n" + "".join(
    f"{2001 + y},{a + 1},{c}\n" for y, row in enumerate(CATCH) for a, c in enumerate(row)
)
TUNING = "Surveys\n103\nSpring\n2000 2003\n1 1 0.2 0.3\n1 2\n1 5 4 9\n1 6 3\n2 NA 2\n1 -1 7\n"


def write(folder, name, text, encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def lowestoft(code, layout, *rows, years="2001 2003", title="Title"):
    return "\r\n".join([title, f"1\t{code}\t\t", years, "1 4", str(layout), *rows])


@pytest.fixture
def folder(tmp_path):
    rows = [" ".join(map(str, row)) for row in CATCH]
    write(tmp_path, "a.dat", lowestoft(1, 5, "70", "60", "70"))
    write(tmp_path, "b.dat", lowestoft(2, 1, *rows, title="Catch (thousands)"))
    write(tmp_path, "c.dat", lowestoft(3, 2, "0.5 1 1.5 2", title="Mass (kg)"))
    write(tmp_path, "d.dat", lowestoft(4, 5, "1", "2", "3", "4", years="2001 2004", title="(kg)"))
    write(tmp_path, "e.dat", lowestoft(5, 3, "0.25"))
    write(tmp_path, "tuning.dat", TUNING)
    names = "a.dat\nB.DAT\nc.dat\nd.dat\ne.dat\n****\n****\n****\ntuning.dat"
    write(tmp_path, "index.txt", f"Sprat: index\n1\n{names}")
    return tmp_path


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        LONG,
        "Sprat, numbers\n\n" + WIDE.replace(",", ";").replace("40.5", "40,5"),
        "Year,Age 4,Age 3,Age 2,Age 1\n2003,9,18,35,12\n2001,5,20,40.5,10\n2002,8,25,30,0\n",
        ",X1,X2,X3,X4\n2001,10,40.5,20,5\n2002,0,30,25,8\n2003,12,35,18,9\n",
        "age,2001,2002,2003\n1,10,0,12\n2,40.5,30,35\n3,20,25,18\n4+,5,8,9\n",
        WIDE.replace(",", " "),
        WIDE.replace("year,1,2", "year,1.0E0,2.00"),
    ],
)
def test_every_shape_of_table(tmp_path, text):
    path = write(tmp_path, "sprat.csv", text, "utf-16")
    data = vpa.load(path)
    assert (data.name, data.years[0], data.ages[0]) == ("sprat", 2001, 1)
    assert data.catch.tolist() == CATCH
    assert data.plus_group == ("+" in text)
    assert catch_at_age.recognises(path)


def test_columns_beside_the_catch():
    rows = [(y, a, 10 * a, a / 2, 0.1 * a, y - 2000) for y in (2001, 2002) for a in (1, 2, 3)]
    headings = ["Year", "Age", "Catch (millions)", "Weight (kg)", "M", "Effort"]
    data = vpa.load(pd.DataFrame(rows, columns=headings))
    assert data.catch_mass[1].tolist() == [0.5, 1, 1.5]
    assert data.natural_mortality[0] == pytest.approx([0.1, 0.2, 0.3])
    assert data.fleets[0].effort.tolist() == [1, 2]
    assert vpa.fit(data, terminal_f=0.5).biomass_unit == "kt"


def test_a_column_that_may_be_an_age_is_not_dropped_in_silence(tmp_path):
    data = vpa.load(write(tmp_path, "a.csv", WIDE.replace("4+", "older")))
    assert "under 'older' are not used" in data.warnings[0]


def test_absent_rows_are_zero_with_a_warning(tmp_path):
    data = vpa.load(write(tmp_path, "a.csv", LONG.replace("2002,1,0\n", "")))
    assert data.catch.tolist() == CATCH
    assert "no row for 1 pair" in data.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace("40.5", "-4"), r"a.csv, row 2, column '2': -4 is negative"),
        (WIDE.replace("40.5", ""), "row 2, column '2': the value is missing"),
        (WIDE.replace("2003", "2005"), "nothing for year 2003"),
        (WIDE.replace("2003", "2002"), "the year 2002 appears more than once"),
        (WIDE.replace("4+", "5"), "nothing for age 4"),
        (WIDE.replace(",2,3,4+", ",2+,3,4"), "only the last age"),
        (LONG + "2003,4,1\n", "row 14, column 'age': the age 4 is repeated"),
        (LONG.replace("2003,4", "2003,4.5"), "not a whole age"),
        ("year,catch,index\n2001,1,2\n2002,2,1\n", "this is not catch at age"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        vpa.load(write(tmp_path, "a.csv", text))


@pytest.mark.parametrize("entry", ["", "index.txt", "b.dat"])
def test_lowestoft_files(folder, entry):
    data = vpa.load(folder / entry)
    assert (data.name, data.plus_group, data.warnings) == ("Sprat", True, ())
    assert (data.number_unit, data.mass_unit) == ("thousands", "kg")
    assert data.catch.tolist() == CATCH
    assert data.landings.tolist() == [70, 60, 70]
    assert data.catch_mass[2].tolist() == [0.5, 1, 1.5, 2]
    assert data.stock_mass[:, 3].tolist() == [1, 2, 3]
    assert np.all(data.natural_mortality == 0.25)
    (fleet,) = data.fleets
    assert (fleet.name, fleet.season, fleet.effort.tolist()) == ("Spring", (0.2, 0.3), [1, 2, 1])
    np.testing.assert_equal(fleet.catch[:, :2], [[6, 3], [np.nan, 2], [np.nan, 7]])
    assert len(data.files) == 7
    assert catch_at_age.recognises(folder / entry)


def test_lowestoft_files_with_no_index_or_no_useful_codes(folder):
    expected = vpa.load(folder).checksum
    index = (folder / "index.txt").rename(folder / "index.old")
    assert vpa.load(folder).checksum == expected
    for code, name in enumerate("abcde", start=1):
        path = folder / f"{name}.dat"
        path.write_bytes(path.read_bytes().replace(b"1\t%d" % code, b"1 2"))
    with pytest.raises(InputError, match="the same quantity code"):
        vpa.load(folder)
    assert vpa.load(index).checksum == expected
    for old, new in zip("abcde", ("caton", "cn", "cw", "sw", "nm"), strict=True):
        (folder / f"{old}.dat").rename(folder / f"{new}.dat")
    assert vpa.load(folder).checksum == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"40.5", b"4O.5", "b.dat, line 6: '4O.5' is not a number"),
        (b"40.5", b"40,500", "could be 40500 or 40.5"),
        (b" 25 8", b" 25", "line 7: there should be 4 values, not 3"),
        (b"2001 2003", b"2001 2004", "calls for 4 rows of values, but 3 follow"),
        (b"2001 2003", b"2000 2002", "e.dat: it has no values for year 2000"),
        (b"\n1\r", b"\n4\r", "layout code"),
    ],
)
def test_a_bad_lowestoft_file_is_refused(folder, old, new, message):
    path = folder / "b.dat"
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=message):
        vpa.load(folder)


def test_what_is_left_unread_draws_a_warning(folder):
    path = folder / "b.dat"
    path.write_bytes(path.read_bytes().replace(b"2001 2003", b"2001 2002"))
    (folder / "e.dat").unlink()
    missing, surplus = vpa.load(folder).warnings
    assert "lists e.dat, which is not there" in missing
    assert "from line 8 are not used" in surplus


def test_a_description(tmp_path):
    write(tmp_path, "catch.csv", WIDE)
    write(tmp_path, "mass.csv", "age,kg\n1,1\n2,2\n3,3\n4,4\n")
    write(tmp_path, "fleets.txt", TUNING)
    text = """name = "Sprat"\ncatch_at_age = "catch.csv"\ncatch_mass = "mass.csv"
        tuning = "fleets.txt"\nmaturity = [0, 1, 1, 1]\nnatural_mortality = 0.4
        [vpa]\nterminal_f = 0.6\nnumber_unit = "millions"\nmass_unit = "g"\n"""
    path = write(tmp_path, "vpa.toml", text)
    result = vpa.fit(vpa.load(tmp_path))
    assert result.catch_biomass[0] == 10 + 81 + 60 + 20
    assert result.fishing_mortality[-1].tolist() == [0.6] * 4
    assert (result.biomass_unit, result.natural_mortality[0, 0]) == ("t", 0.4)
    assert vpa.fit(vpa.load(path), terminal_f=0.3).fishing_mortality[-1, 0] == 0.3
    assert result.data.name == "Sprat"
    assert len(result.data.files) == 4


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("format = 2", "needs a newer hake"),
        ("maturty = 1", "vpa.toml: Unknown key 'maturty'. Did you mean 'maturity'"),
        ("maturity = 50", "maturity at age 1 in 2001 is 50"),
        ("maturity = [0, 1]", "one for each of the 4 ages"),
        ('tuning = "catch.csv"', "not a Lowestoft tuning file"),
        ("[vpa]\nplusgroup = 3", "Did you mean 'plus_group'"),
    ],
)
def test_a_bad_description_is_refused(tmp_path, line, message):
    write(tmp_path, "catch.csv", WIDE)
    path = write(tmp_path, "vpa.toml", f'catch_at_age = "catch.csv"\n{line}')
    assert catch_at_age.recognises(path)
    with pytest.raises(InputError, match=message):
        vpa.load(path)


def test_other_inputs_are_not_taken_for_catch_at_age(tmp_path):
    spaced = write(
        tmp_path, "a.txt", "year catch cpue\n1990 2000 1\n1991 2100 2\n1992 2200 3\n1993 9.5 4"
    )
    others = [spaced, tmp_path, tmp_path / "absent", *data_path("stocks").iterdir()]
    assert not any(map(catch_at_age.recognises, others))


def test_a_description_is_known_by_its_keys_and_not_by_its_words(tmp_path):
    text = 'source = "The catch-at-age report"  # not catch_at_age = "x"\ndata = "stock.csv"\n'
    stock = write(tmp_path, "stock.toml", text)
    assert not any(map(catch_at_age.recognises, (stock, tmp_path)))
    write(tmp_path, "vpa.toml", 'catch-at-age = "catch.csv"\nname = Sprat\n')
    assert catch_at_age.recognises(tmp_path)
    with pytest.raises(InputError, match=r"vpa\.toml: this is not valid TOML"):
        vpa.load(tmp_path)


def test_the_command_prints_json(run_hake):
    found = json.loads(run_hake("vpa", "1.6", "--natural-mortality", "0.3", "--json").stdout)
    assert (found["years"][0], found["ages"][-1]) == (1964, 9)
    assert found["biomass"][-1] == pytest.approx(154, rel=0.01)
    assert np.shape(found["numbers"]) == np.shape(found["fishing_mortality"]) == (21, 9)


def test_the_command_on_one_cohort(run_hake, tmp_path):
    rows = "".join(f"{a},{c}\n" for a, c in enumerate([599, 860, 1071, 269, 69, 25, 8]))
    path = write(tmp_path, "cohort.csv", f"age,catch\n{rows}")
    refused = run_hake("vpa", path)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "--terminal-f" in refused.stderr
    done = run_hake("vpa", path, "--terminal-f", "0.5")
    assert "4390" in done.stdout
    assert "0.2 a year is assumed" in done.stdout


@pytest.mark.parametrize("label", ["+gp", "Plus group", "Age 4 and older", ">3", ">=4"])
@pytest.mark.parametrize(
    "layout",
    [
        "year,1,2,3,{}\n2001,10,20,30,40\n2002,11,21,31,41\n2003,12,22,32,42\n",
        "Year,Age,,,\n,1,2,3,{}\n2001,10,20,30,40\n2002,11,21,31,41\n2003,12,22,32,42\n",
        "age,2001,2002,2003\n1,10,11,12\n2,20,21,22\n3,30,31,32\n{},40,41,42\n",
        "Age,Year,,\n,2001,2002,2003\n1,10,11,12\n2,20,21,22\n3,30,31,32\n{},40,41,42\n",
    ],
)
def test_a_plus_group_is_kept_however_it_is_labelled(tmp_path, layout, label):
    (tmp_path / "catch.csv").write_text(layout.format(label), "utf-8")
    data = vpa.load(tmp_path / "catch.csv")
    assert (data.ages.tolist(), data.plus_group, data.warnings) == ([1, 2, 3, 4], True, ())
    assert data.catch[:, -1].tolist() == [40, 41, 42]


def test_discards_beside_the_catch_draw_a_warning(tmp_path):
    rows = "".join(f"{year},{age},9,2\n" for year in (2001, 2002) for age in (1, 2, 3))
    (tmp_path / "catch.csv").write_text(f"year,age,catch,discards\n{rows}", "utf-8")
    assert "'discards' is not added to 'catch'" in vpa.load(tmp_path / "catch.csv").warnings[0]
