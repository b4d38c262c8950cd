"""Many stocks, reruns and the output folder, in results-only mode."""

import errno
import json
import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import hake
from hake import InputError
from hake.reporting import fingerprint


def states(run):
    return [report.state for report in run.reports]


def all_results(out):
    return pd.read_csv(out / "results.csv", keep_default_na=False).set_index("stock")


def test_one_bad_stock_is_listed_and_the_rest_are_assessed(tmp_path, write_stocks, run_hake):
    write_stocks(tmp_path / "many.csv", "Cod", "=Ling", bad="Tusk", undetermined="Eel")
    options = ["--results-only", "--model", "fox", "--replicates", 20, "--likelihood", "sqrt"]
    done = run_hake("report", "many.csv", *options, cwd=tmp_path)
    assert done.returncode == 1
    assert "Failed: Tusk" in done.stderr
    assert done.stdout.startswith("Eel, fox: ")  # withheld advice comes first
    found = all_results(tmp_path / "reports")
    assert found["state"].to_dict() == {
        "'=Ling": "current",
        "Cod": "current",
        "Eel": "current",
        "Tusk": "failed",
    }
    assert "negative" in found.loc["Tusk", "problem"]
    assert found.loc["Eel", "quota_f01"] == ""
    assert float(found.loc["Cod", "msy"]) == pytest.approx(
        hake.fit(hake.load(tmp_path / "many.csv", stock="Cod"), "fox", likelihood="sqrt").msy
    )
    assert float(found.loc["'=Ling", "msy"]) == pytest.approx(
        2 * float(found.loc["Cod", "msy"]), rel=1e-5
    )
    assert [path.name for path in (tmp_path / "reports").rglob("*.html")] == ["index.html"]


def test_a_lone_bad_file_is_bad_input(tmp_path, table, quickly):
    table.assign(catch=-1).to_csv(tmp_path / "cod.csv", index=False)
    with pytest.raises(InputError, match=r"cod\.csv"):
        quickly(tmp_path / "cod.csv", out=tmp_path / "out")


def test_the_numbers_do_not_depend_on_the_number_of_jobs(tmp_path, write_stocks, quickly):
    source = write_stocks(tmp_path / "many.csv", "A", "B", "C")
    one, two = (quickly(source, out=tmp_path / str(n), jobs=n) for n in (1, 2))
    for first, second in zip(one.reports, two.reports, strict=True):
        assert first.results.read_bytes() == second.results.read_bytes()
    expected = hake.assess(hake.load(source, stock="C"), "fox", replicates=20).to_dict()
    assert json.loads(one.reports[2].results.read_bytes())["cv"] == pytest.approx(expected["cv"])


def test_only_what_changed_is_done_again(tmp_path, write_stocks, quickly, monkeypatch):
    source, out = write_stocks(tmp_path / "many.csv", "A", "B"), tmp_path / "out"
    monkeypatch.setattr(fingerprint, "environment", lambda: "first version")
    first = quickly(source, out=out)
    assert states(first) == ["built", "built"]
    assert states(quickly(source, out=out)) == ["unchanged", "unchanged"]

    source.write_text(source.read_text("utf-8").replace("230.8", "231.8"), "utf-8")
    assert states(quickly(source, out=out)) == ["unchanged", "built"]
    first.reports[0].results.write_text("{}", "utf-8")
    assert states(quickly(source, out=out)) == ["built", "unchanged"]
    assert states(quickly(source, out=out, seed=2)) == ["built", "built"]

    monkeypatch.setattr(fingerprint, "environment", lambda: "second version")
    assert states(quickly(source, out=out, seed=2, reading={"stock": "A"})) == ["built"]
    left = all_results(out).loc["B"]
    assert (left["state"], left["msy"]) == ("out of date", "")
    assert "another version" in left["problem"]


def test_the_code_checksum_follows_the_package_and_its_data(tmp_path, monkeypatch):
    for name in ("hake", "data"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path / "hake")
    monkeypatch.setattr(hake.resources, "data_path", lambda: tmp_path / "data")
    seen = {fingerprint.environment()}
    for name, text in (("hake/a.py", "1"), ("hake/a.py", "2"), ("data/a.csv", "1")):
        (tmp_path / name).write_text(text, "utf-8")
        seen.add(fingerprint.environment())
    assert len(seen) == 4


def test_a_report_on_older_data_is_marked_though_not_asked_for(tmp_path, write_stocks, quickly):
    source, out = write_stocks(tmp_path / "many.csv", "A", "B", bad="C"), tmp_path / "out"
    quickly(source, out=out)
    write_stocks(source, "A", "C", bad="B")
    quickly(source, out=out)
    found = all_results(out)["state"]
    assert sorted(found.items()) == [
        ("A", "current"),
        ("B", "failed"),
        ("B", "out of date"),
        ("C", "current"),
    ]


def test_stocks_never_overwrite_each_other_or_a_users_files(tmp_path, table, write_stocks, quickly):
    out = tmp_path / "out"
    out.mkdir()
    (out / "COD-FOX.html").write_text("mine", "utf-8")
    north = quickly(write_stocks(tmp_path / "north" / "s.csv", "Cod", "COD", "cod?"), out=out)
    south = quickly(write_stocks(tmp_path / "south" / "s.csv", "Ling", "Cod"), out=out)
    reports = [*north.reports, *south.reports]
    assert len({str(report.results).casefold() for report in reports}) == 5
    assert len({json.loads(r.results.read_bytes())["report"]["id"] for r in reports}) == 5
    assert len(all_results(out)) == 5
    assert "cod-fox" not in {report.results.parent.name for report in reports}

    shutil.rmtree(out / ".hake")  # as when a folder is copied without its hidden files
    again = quickly(tmp_path / "south" / "s.csv", out=out)
    assert [report.results for report in again.reports] == [r.results for r in south.reports]


def test_a_users_own_results_file_is_not_overwritten(tmp_path, quickly):
    (tmp_path / "results.csv").write_text("mine", "utf-8")
    with pytest.raises(InputError, match="not written by hake"):
        quickly("1.6", out=tmp_path)
    assert (tmp_path / "results.csv").read_text("utf-8") == "mine"


def test_a_full_disk_leaves_the_old_results_whole(tmp_path, quickly, monkeypatch):
    (report,) = quickly("1.6", out=tmp_path).reports
    before = {path: path.read_bytes() for path in report.results.parent.iterdir()}
    room = iter(range(4))  # the record, the index, its table, and the first new file

    def fsync(descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space left"):
        patch.setattr(os, "fsync", fsync)
        quickly("1.6", out=tmp_path, seed=2)
    assert {path: path.read_bytes() for path in report.results.parent.iterdir()} == before
    assert list(all_results(tmp_path)["state"]) == ["out of date"]
    assert not (tmp_path / ".hake" / "staging").exists()
    assert states(quickly("1.6", out=tmp_path, seed=2)) == ["built"]


def test_two_runs_into_one_folder_both_arrive(tmp_path, write_stocks, start):
    options = ["--results-only", "--model", "fox", "--replicates", 20, "--jobs", 1]
    runs = [
        start("hake", "report", write_stocks(tmp_path / name, "Cod", "Ling"), *options)
        for name in ("a.csv", "b.csv")
    ]
    assert [run.wait(120) for run in runs] == [0, 0]
    found = all_results(tmp_path / "reports")
    assert list(found["state"]) == ["current"] * 4
    assert all(json.loads((tmp_path / "reports" / name).read_bytes()) for name in found["report"])
    assert found["report"].is_unique


def test_results_only_mode_imports_no_notebook_or_plotting_code(tmp_path):
    script = (
        "import sys, hake; from hake.reporting.kernels import inside; "
        "assert hake.report('1.6', results_only=True, models='fox', replicates=5).passed; "
        "inside._assess('1.6', 'fox', {}, 5, 1, False); "
        "print({'matplotlib', 'papermill', 'nbformat', 'IPython', 'jax'} & set(sys.modules))"
    )
    (tmp_path / "script.py").write_text(script, "utf-8")  # with no __main__ guard
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip() == b"set()", done.stderr
