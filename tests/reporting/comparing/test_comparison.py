import json

import pytest

import hake
from hake import InputError


@pytest.fixture(scope="module")
def runs(tmp_path_factory, table, quickly):
    """Last year's run, and this year's: a year more, one catch revised, another likelihood."""
    folder = tmp_path_factory.mktemp("runs")
    table.iloc[:-1].to_csv(folder / "cod-1984.csv", index=False)
    revised = table.assign(catch=table["catch"].where(table["year"] != 1982, 95.5))
    revised.to_csv(folder / "cod-1985.csv", index=False)
    quickly(folder / "cod-1984.csv", out=folder / "old")
    quickly(folder / "cod-1985.csv", out=folder / "new", likelihood="sqrt")
    return folder


def test_the_page_lists_changes_in_data_settings_estimates_and_advice(runs, tmp_path):
    comparison = hake.compare(runs / "old", runs / "new", out=tmp_path / "page.html")
    found = {(c.section, c.item): (c.old, c.new) for c in comparison.changes}
    assert {item: values for (section, item), values in found.items() if section == "data"} == {
        "Name": ("cod-1984", "cod-1985"),
        "Years": ("1955–1983", "1955–1984"),
        "Catch in 1982": (85.0, 95.5),
        "Catch in 1984": (None, 83.6),
        "Index in 1984": (None, 6.67),
    }
    assert found["settings", "likelihood"] == ("lognormal", "sqrt")
    assert ("settings", "seed") not in found
    assert found["advice", "Year of the advice"] == (1984, 1985)
    old = hake.fit(hake.load(runs / "cod-1984.csv"), "fox")
    new = hake.fit(hake.load(runs / "cod-1985.csv"), "fox", likelihood="sqrt")
    assert found["estimates", "MSY"] == pytest.approx((old.msy, new.msy))
    assert found["advice", "Advised catch"] == pytest.approx((old.quota(), new.quota()))
    page = comparison.page.read_text("utf-8")
    assert all(text in page for text in ("Catch in 1982", "+12.4%", "<img"))
    assert str(runs) not in page


def test_a_run_does_not_differ_from_itself(runs, tmp_path, run_hake):
    done = run_hake("compare", runs / "new", runs / "new" / "index.html", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (
        0,
        "1 report compared: none changed. Open comparison.html\n",
    )


def edited(runs, tmp_path, **changes):
    document = json.loads(next((runs / "new").glob("*/results.json")).read_bytes())
    (tmp_path / "edited.json").write_text(json.dumps(document | changes), "utf-8")
    return tmp_path / "edited.json"


def test_catches_in_other_units_get_no_percentage(runs, tmp_path):
    new = edited(runs, tmp_path, catch_unit="t")
    found = {c.item: c.relative for c in hake.compare(runs / "old", new, out=tmp_path).changes}
    assert found["MSY"] is None
    assert found["Growth rate r (per year)"] is not None


def test_reports_in_one_run_only_are_listed(tmp_path, write_stocks, quickly):
    quickly(write_stocks(tmp_path / "a.csv", "<i>Cod</i>", "Ling"), out=tmp_path / "old")
    quickly(write_stocks(tmp_path / "b.csv", "<i>Cod</i>", "Tusk"), out=tmp_path / "new")
    comparison = hake.compare(tmp_path / "old", tmp_path / "new", out=tmp_path)
    assert comparison.compared == ("<i>Cod</i>, Fox model",)
    assert (comparison.only_old, comparison.only_new) == (
        ("Ling, Fox model",),
        ("Tusk, Fox model",),
    )
    assert "<i>Cod" not in comparison.page.read_text("utf-8")


def test_bad_input_is_refused(runs, tmp_path):
    out = tmp_path / "page.html"
    with pytest.raises(InputError, match="no results"):
        hake.compare(tmp_path, runs / "new", out=out)
    with pytest.raises(InputError, match="not the results"):
        hake.compare(runs / "cod-1984.csv", runs / "new", out=out)
    with pytest.raises(InputError, match="reads format 1, not 2"):
        hake.compare(runs / "old", edited(runs, tmp_path, format=2), out=out)
    with pytest.raises(InputError, match="damaged"):
        hake.compare(runs / "old", edited(runs, tmp_path, summary={}), out=out)
    with pytest.raises(InputError, match="is not a comparison"):
        hake.compare(runs / "old", runs / "new", out=runs / "new" / "index.html")


def test_other_kinds_of_report_are_compared_by_line_and_recorded_value(tmp_path, write_notebook):
    code = "import hake; from hake import show; show.record(total=hake.vpa.load(stock).catch.sum())"
    write_notebook(
        tmp_path / "nb" / "sum.ipynb", ("stock = ''", "parameters"), code, reports=["vpa"]
    )
    for run, last in (("old", 30), ("new", 55)):
        rows = ["year,age,catch", *(f"{y},{a},10" for y in (2001, 2002, 2003) for a in (1, 2, 3))]
        rows[-1] = f"2003,3,{last}"
        (tmp_path / f"{run}.csv").write_text("\n".join(rows), "utf-8")
        options = {"notebooks": tmp_path / "nb", "chapters": "sum", "out": tmp_path / run}
        assert hake.report(tmp_path / f"{run}.csv", **options).passed
    comparison = hake.compare(tmp_path / "old", tmp_path / "new", out=tmp_path)
    found = {change.item: (change.old, change.new) for change in comparison.changes}
    assert found["new.csv, line 10"] == ("2003,3,30", "2003,3,55")
    assert found["sum.total"] == (110, 135)


def test_a_failed_rebuild_is_not_reported_as_no_change(tmp_path, write_stocks, quickly):
    source = write_stocks(tmp_path / "many.csv", "A", "B")
    for run in ("old", "new"):
        quickly(source, out=tmp_path / run)
    quickly(write_stocks(source, "A", bad="B"), out=tmp_path / "new")
    (change,) = hake.compare(tmp_path / "old", tmp_path / "new", out=tmp_path).changes
    assert (change.report, change.old) == ("B, Fox model", "current")
    assert change.new.startswith("out of date")
