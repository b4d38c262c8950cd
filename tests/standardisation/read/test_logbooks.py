"""Users' logbooks and strata in."""

import pandas as pd
import pytest

import hake
from hake.resources import data_path
from hake.standardisation import load_logbooks, standardise, write_template
from hake.standardisation.read import logbooks
from hake.standardisation.read.strata import read_strata


def test_the_template_reads_back_to_the_same_index(template, small_result, small_fleet):
    for path in (template, template.with_suffix(".csv")):
        result = standardise(path)
        pd.testing.assert_frame_equal(result.index, small_result.index)
        assert result.name == "Simulated hake fleet"
    with pytest.raises(hake.InputError, match="already there"):
        write_template(small_fleet, template.parent)


def test_a_european_export_gives_the_same_index(template, small_result, tmp_path):
    frame = pd.read_csv(template.with_suffix(".csv"), parse_dates=["date"])
    frame = frame.assign(effort=frame["effort"] / 60, latitude=-frame["latitude"])
    frame = frame.rename(columns={"effort": "Duration (h)", "vessel": "Vessel code"})
    path = tmp_path / "hauls.txt"
    frame.sample(frac=1, random_state=1).to_csv(
        path, sep=";", decimal=",", date_format="%d/%m/%Y", index=False, encoding="utf-16"
    )
    assert logbooks.recognises(path)
    pd.testing.assert_frame_equal(standardise(path).index, small_result.index)


def test_what_reports_need(template, tmp_path):
    assert logbooks.recognises(template)
    books = load_logbooks(template.with_suffix(".csv"))
    assert (books.name, set(books.files)) == ("Simulated hake fleet", {*template.parent.iterdir()})
    stock = data_path("stocks", "hake-1.6.csv")
    for other in (stock, stock.with_suffix(".toml"), tmp_path, tmp_path / "absent.csv"):
        assert not logbooks.recognises(other)


def test_own_strata(small_fleet):
    strata = pd.DataFrame({"coast": ["west", "South coast"], "depth_min": 100, "area": [3, 1]})
    result = standardise(small_fleet, strata=strata)
    assert set(result.cells["weight"]) == {0.75, 0.25}
    assert result.steps["removed"].iloc[-1] > 0
    assert not any("areas of" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"depth_to": [200, 300]}, "row 2: this stratum overlaps the one in row 1"),
        ({"coast": ["west", "east"]}, "row 2, column 'coast'"),
        ({"area": [1, None]}, "row 2: there is no area"),
        ({"area": [1, 0]}, "row 2, column 'area': a stratum in the index needs an area"),
        ({"depth_from": 300, "depth_to": 200}, "depth_from must be less"),
    ],
)
def test_bad_strata(columns, message):
    with pytest.raises(hake.InputError, match=message):
        read_strata(pd.DataFrame({"coast": ["west", "west"], "area": 1} | columns))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"date": "01/02/2003"}, "could be day first or month first.*--date-order"),
        ({"date": "2003-02-30"}, "is not a date"),
        ({"small": -1}, "is negative"),
        ({"latitude": 3230}, "not a latitude"),
        ({"division": "north"}, "not west, south or a Division"),
        ({"dummy": "perhaps"}, "must be yes or no"),
        ({"vessel": None}, "the vessel is missing"),
    ],
)
def test_bad_hauls(logbook, change, message):
    with pytest.raises(hake.InputError, match=f"row 2, column '{next(iter(change))}'.*{message}"):
        load_logbooks(logbook({}, change))


@pytest.mark.parametrize(
    "date", ["2003-02-01 06:30", "20030201", "1 Feb 2003", "Feb 1, 2003", "2/1/2003"]
)
def test_dates(logbook, date):
    hauls = load_logbooks(logbook({"date": date}), date_order="mdy").hauls
    assert hauls["date"][0] == pd.Timestamp("2003-02-01")


def test_kinds_of_fillet_and_bycatch_are_summed(records):
    hauls = records({"small fillets": 1, "medium fillets": 2, "monk": 4, "kingklip (t)": 0.5})
    assert hauls.loc[0, ["fillets", "other_bycatch", "small"]].tolist() == [3, 504, 100]
