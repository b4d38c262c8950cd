"""Users' logbooks and strata in, and the index out to the other commands."""

import json

import numpy as np
import pandas as pd
import pytest

import hake
from hake.resources import data_path
from hake.standardisation import load_logbooks, standardise, write_template
from hake.standardisation.read import logbooks
from hake.standardisation.read.strata import read_strata


@pytest.fixture(scope="module")
def template(small_fleet, tmp_path_factory):
    return write_template(small_fleet, tmp_path_factory.mktemp("fleet"))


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


def test_the_command_feeds_fit_and_tac(run_hake, tmp_path):
    out = tmp_path / "index.csv"
    done = run_hake("standardise", "--json", "--out", out, "--set", "quantile=0.995")
    result = json.loads(done.stdout)
    assert (result["simulated"], result["options"]["quantile"]) == (True, 0.995)
    stock = hake.load(out)
    assert (stock.name, stock.cpue.tolist()) == (result["name"], result["standardised"]["combined"])
    assert np.isfinite(hake.fit(stock).msy)
    assert "are assumed and not measured" in " ".join(hake.fit(stock).warnings)
    one = hake.load(out, indices="glm_capensis", columns={"catch": "catch_capensis"})
    assert one.catch.tolist() == result["catch"]["capensis"]
    surveys = data_path("procedures", "hake-2008.csv")
    done = run_hake(
        "tac", "hake-2006", surveys, "--cpue", out, "--year", 2007, "--previous-tac", 150
    )
    assert (done.returncode, "All CPUE is from index.csv" in done.stdout) == (0, True)
    assert "are assumed and not measured" in done.stdout + done.stderr


def test_the_command_never_overwrites_its_input(run_hake, template):
    done = run_hake("standardise", template, "--out", template.with_suffix(".csv"))
    assert (done.returncode, "is an input" in done.stderr) == (2, True)
