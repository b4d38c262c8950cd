"""No file is lost, and a report is replaced whole or not at all."""

import errno
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

import hake
from hake import InputError
from hake.reporting.planning.jobs import make_jobs
from hake.reporting.planning.plan import Plan
from hake.reporting.storage.folder import Folder

FILES = {"results.json": b"", "notebooks/a.ipynb": b"", "tables/table-1.1.csv": b""}


@pytest.fixture
def store(tmp_path, table):
    """Store a report with a page and made-up files, or with `problem` a failure. Nothing runs."""
    table.to_csv(tmp_path / "cod.csv", index=False)

    def save(version, files=FILES, problem=""):
        (job,) = make_jobs(Plan((tmp_path / "cod.csv",), ("fox",)), tmp_path / "out")
        contents = dict.fromkeys(
            files, f'{{"report": {{"id": "{job.identity}"}}, "v": {version}}}'.encode()
        )
        folder = Folder(tmp_path / "out", "code")
        with folder.open(print):
            folder.review([job], force=True)
            if problem:
                folder.fail(job, problem, contents)
            else:
                pages = {"html": f"page {version}".encode(), "docx": f"Word {version}".encode()}
                folder.publish(job, pages, contents, {})
        return tmp_path / "out"

    return save


def visible(out):
    files = (path for path in out.rglob("*") if path.is_file() and ".hake" not in path.parts)
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in files}


def hold(monkeypatch, held):
    """As Windows treats a file that Excel has open."""
    for name, real in (("replace", os.replace), ("unlink", os.unlink)):

        def guarded(*paths, real=real, **options):
            if held in map(Path, paths):
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(*paths, **options)

        monkeypatch.setattr(os, name, guarded)


@pytest.mark.parametrize("records_lost", [False, True])
@pytest.mark.parametrize(
    "name",
    [
        "cod-fox.html",
        "cod-fox.docx",
        "cod-fox/notebooks/a.ipynb",
        "cod-fox/tables/table-1.1.csv",
        "cod-fox/new.csv",
    ],
)
def test_an_edited_file_is_kept_aside_and_no_other(store, capsys, name, records_lost):
    out = store(1)
    for version in (2, 3):
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_text(f"mine {version}", "utf-8")
        if records_lost:
            shutil.rmtree(out / ".hake")
        store(
            version,
            [
                "results.json",
                "notebooks/a.ipynb",
                "new.csv",
                *["tables/table-1.1.csv"] * (version == 2),
            ],
        )
    assert sorted(visible(out / "kept").values()) == [b"mine 2", b"mine 3"]
    assert str(out / "kept" / name) in capsys.readouterr().err
    assert not (out / "cod-fox" / "tables").exists()


def test_an_edited_notebook_of_a_failure_is_kept(store):
    out = store(1, problem="It failed.")
    (out / "failed" / "cod-fox" / "a.ipynb").write_text("mended", "utf-8")
    store(2)
    assert visible(out / "kept") == {"failed/cod-fox/a.ipynb": b"mended"}
    assert not (out / "failed").exists()


def test_a_reports_own_notebooks_are_refused_as_the_users(store, write_notebook):
    out = store(1)
    notebook = write_notebook(out / "cod-fox" / "notebooks" / "a.ipynb", "# Mine")
    with pytest.raises(InputError, match="belongs to a report"):
        hake.report(out.parent / "cod.csv", out=out, notebooks=notebook.parent, chapters="data")


@pytest.mark.parametrize(
    "name", ["cod-fox.html", "cod-fox.docx", *(f"cod-fox/{name}" for name in FILES)]
)
def test_one_held_file_leaves_the_whole_report_as_it_was(store, monkeypatch, name):
    out = store(1)
    (out / "cod-fox" / "notebooks" / "a.ipynb").write_text("edited", "utf-8")
    before = visible(out)
    hold(monkeypatch, out / name)
    with pytest.raises(OSError, match=f"{name} cannot be written"):
        store(2, ["results.json", "new.csv", "notebooks/a.ipynb"])
    assert visible(out) == before


@pytest.mark.parametrize(
    ("held", "other"), [("results.csv", "index.html"), ("index.html", "results.csv")]
)
def test_with_the_table_or_the_index_held_the_other_marks_what_is_stale(
    tmp_path, quickly, monkeypatch, held, other
):
    quickly("1.6", out=tmp_path)
    with monkeypatch.context() as patch, pytest.raises(OSError, match=f"{held} cannot be written"):
        hold(patch, tmp_path / held)
        quickly("1.6", out=tmp_path, seed=2)
    assert "out of date" in (tmp_path / other).read_text("utf-8")
    assert quickly("1.6", out=tmp_path, seed=2).passed


def test_the_index_and_its_table_are_guarded_in_a_folder_of_reports(tmp_path, table, quickly):
    quickly("1.6", out=tmp_path)
    shutil.rmtree(tmp_path / ".hake")
    quickly("1.6", out=tmp_path, seed=2)
    assert not (tmp_path / "kept").exists()
    edited = {
        name: (tmp_path / name).read_bytes() + b"note" for name in ("index.html", "results.csv")
    }
    for name, content in edited.items():
        (tmp_path / name).write_bytes(content)
    quickly("1.6", out=tmp_path)
    assert visible(tmp_path / "kept") == edited
    table.to_csv(tmp_path / "results.csv", index=False)
    with pytest.raises(InputError, match=r"results\.csv was not written by hake"):
        quickly(tmp_path / "results.csv", out=tmp_path)
    assert pd.read_csv(tmp_path / "results.csv").equals(table)


@pytest.mark.parametrize("listed", [True, False])
def test_no_old_page_stays_beside_new_results_when_the_records_are_lost(store, quickly, listed):
    out = store(1)
    shutil.rmtree(out / ".hake")
    if not listed:  # as an earlier version wrote it
        (out / "cod-fox" / "checksums.txt").unlink()
    quickly(out.parent / "cod.csv", out=out)
    assert set(visible(out / "cod-fox")) == {"results.json", "results.csv", "checksums.txt"}
    assert not (out / "cod-fox.html").exists()
    assert (out / "kept" / "cod-fox.html").exists() != listed


def test_an_edited_comparison_is_kept(tmp_path, quickly):
    quickly("1.6", out=tmp_path / "run")
    for note in (b"", b"note", b""):
        page = hake.compare(tmp_path / "run", tmp_path / "run", out=tmp_path).page
        page.write_bytes(page.read_bytes() + note)
    assert [content[-4:] for content in visible(tmp_path / "kept").values()] == [b"note"]


def test_lock_files_are_no_stocks_and_a_failed_row_goes_with_its_file(tmp_path, table, quickly):
    table.to_csv(tmp_path / "cod.csv", index=False)
    for name in ("~$cod.csv", "._cod.csv", "bad.csv"):
        (tmp_path / name).write_text("?", "utf-8")
    (tmp_path / "plan.toml").write_text('stocks = ["*.csv"]', "utf-8")

    def rows(*sources):
        quickly(*(tmp_path / source for source in sources), out=tmp_path / "out")
        return list(pd.read_csv(tmp_path / "out" / "results.csv")["stock"])

    assert rows("plan.toml") == rows("cod.csv", "~$cod.csv") == ["bad.csv", "cod"]
    (tmp_path / "bad.csv").unlink()
    assert rows("plan.toml") == ["cod"]


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_drive_without_locks_takes_reports(store, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    store(1)
    assert (store(2) / "cod-fox.html").read_bytes() == b"page 2"
