import numpy as np
import pandas as pd
import pytest

from hake import InputError, vpa
from hake.vpa.read import loader as catch_at_age

CATCH = [[10, 40.5, 20, 5], [0, 30, 25, 8], [12, 35, 18, 9]]
WIDE = "year,1,2,3,4+\n2001,10,40.5,20,5\n2002,0,30,25,8\n2003,12,35,18,9\n"
LONG = "year,age,catch\n" + "".join(
    f"{2001 + y},{a + 1},{c}\n" for y, row in enumerate(CATCH) for a, c in enumerate(row)
)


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
def test_every_shape_of_table(write, text):
    path = write("sprat.csv", text, "utf-16")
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


def test_a_column_that_may_be_an_age_is_not_dropped_in_silence(write):
    data = vpa.load(write("a.csv", WIDE.replace("4+", "older")))
    assert "under 'older' are not used" in data.warnings[0]


def test_absent_rows_are_zero_with_a_warning(write):
    data = vpa.load(write("a.csv", LONG.replace("2002,1,0\n", "")))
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
def test_a_bad_table_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        vpa.load(write("a.csv", text))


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


DOWN = ",2001,2002,2003\n1,10,0,12\n2,40.5,30,35\n3,20,25,18\n4,5,8,9\n"


@pytest.mark.parametrize(
    "text",
    [
        DOWN,
        '""' + DOWN.replace("200", "X200"),
        "Year" + DOWN,
        DOWN.replace("\n", "\n\n"),
        "Numbers caught" + DOWN + "Total,75.5,63,74\n",
        "Sprat,,,\nTable 3,,,\n,,,\n" + DOWN.replace("\n4,", "\n+gp,"),
        DOWN.replace("\n", "\nAge ").removesuffix("Age "),
        DOWN[1:].replace(",", " "),
        DOWN[1:].replace(",", "\t"),
        "Sprat\n\n" + WIDE.removeprefix("year"),
        WIDE.replace("year", "Age\\Year"),
        WIDE.removeprefix("year,").replace(",", " "),
    ],
)
def test_years_and_ages_along_the_edges(write, text):
    path = write("sprat.csv", text)
    data = vpa.load(path)
    assert (data.years[0], data.ages[0], data.catch.tolist()) == (2001, 1, CATCH)
    assert catch_at_age.recognises(path)


def test_a_frame_or_a_workbook_with_ages_down_the_side(tmp_path):
    frame = pd.DataFrame(CATCH, [2001, 2002, 2003], [1, 2, 3, 4]).T
    frame.to_excel(tmp_path / "sprat.xlsx", startrow=2)
    for source in (frame, tmp_path / "sprat.xlsx"):
        assert vpa.load(source).catch.tolist() == CATCH


def flr(values, **labels):
    """What R's as.data.frame gives for an FLQuant."""
    rows = [(a + 1, 2001 + y, v) for y, row in enumerate(values) for a, v in enumerate(row)]
    frame = pd.DataFrame(rows, columns=["age", "year", "data"])
    return frame.assign(**{"unit": "unique", "season": "all", "area": "unique", "iter": 1} | labels)


def test_an_flr_quantity(write):
    data = vpa.load(write("a.csv", flr(CATCH).to_csv()))
    assert (data.catch.tolist(), data.warnings) == (CATCH, ())


def test_seasons_are_summed_but_iterations_are_not():
    data = vpa.load(pd.concat([flr(CATCH, season=1), flr(CATCH, season=2)], ignore_index=True))
    assert (data.catch / 2).tolist() == CATCH
    assert data.warnings == ("The catch is summed over 'season' (1, 2).",)
    for other in ({"iter": 2}, {"season": 1}):
        with pytest.raises(InputError, match=f"repeated.*whatever its '{next(iter(other))}'"):
            vpa.load(pd.concat([flr(CATCH), flr(CATCH, **other)], ignore_index=True))


@pytest.mark.parametrize("slot", ["catch.n", "landings.n"])
def test_a_whole_flr_stock(write, slot):
    slots = {"catch.n": np.nan, "landings.n": 1.0, "m": 0.3, "stock.wt": 2.0, "stock.n": 900.0}
    frames = [flr(np.zeros((3, 4)) + v, slot=name) for name, v in (slots | {slot: CATCH}).items()]
    frames.append(flr([[50], [60], [70]], slot="catch", age="all"))
    path = write("a.csv", pd.concat(frames).to_csv(index=False, na_rep="NA"))
    data = vpa.load(path)
    assert (data.catch.tolist(), data.natural_mortality[0, 0], data.stock_mass[2, 3]) == (
        CATCH,
        0.3,
        2,
    )
    assert "stock.n and catch" in " ".join(data.notes)
    assert bool(data.warnings) == (slot == "landings.n")
    assert catch_at_age.recognises(path)


@pytest.mark.parametrize("code", ["NA", "-1", ""])
@pytest.mark.parametrize("text", [WIDE, LONG, DOWN])
def test_a_missing_catch_is_placed_and_can_be_filled(write, text, code):
    path = write("a.csv", text.replace(",25", f",{code}"))
    with pytest.raises(InputError, match=r"a.csv, row .*in 2002, at age 3\..*--missing-catch"):
        vpa.load(path)
    for remedy, value in (("interpolate", 19), ("zero", 0)):
        data = vpa.load(path, missing_catch=remedy)
        assert data.catch[1].tolist() == [0, 30, value, 8]
        assert "missing in 2002, at age 3" in data.warnings[0]


def test_a_blank_last_year_is_trimmed_with_its_other_columns():
    frame = flr([*CATCH, [np.nan] * 4], M=[0.2] * 12 + [np.nan] * 4)
    with pytest.raises(InputError, match="trim keeps only 2001-2003") as refusal:
        vpa.load(frame)
    assert "zero" not in str(refusal.value)
    assert vpa.load(frame, missing_catch="trim").catch.tolist() == CATCH


@pytest.mark.parametrize("blank", [0, np.nan, -1])
def test_a_replaced_mass_is_named(blank):
    result = vpa.fit(vpa.load(flr(CATCH, mass=[1, blank, 3, 4] + [1, 2, 3, 4] * 2)), terminal_f=0.3)
    assert result.data.catch_mass[0, 1] == 2
    assert "catch mass is zero or missing in 1 cell (age 2, in 2001)" in result.warnings[0]
