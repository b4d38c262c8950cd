"""A user's chapter gives what papermill gives in its folder."""

import base64
import json
import os

import pytest

import hake
from hake.reporting.kernels.kernel import Kernel
from hake.reporting.kernels.workers import Calculator, Pool, Stopped
from hake.reporting.planning import surroundings

RECORD = "from hake import show; show.record(found=found)"


@pytest.fixture
def report(tmp_path, write_notebook):
    """Chapters a, b and so on, which each record `found`. The reports go inside their folder."""

    def build(*chapters):
        names = list("abc"[: len(chapters)])
        for name, cells in zip(names, chapters, strict=True):
            write_notebook(tmp_path / "nb" / f"{name}.ipynb", *cells, RECORD, reports=["omp"])
        options = {"notebooks": tmp_path / "nb", "chapters": names, "out": tmp_path / "nb" / "out"}
        (built,) = hake.report("lobster-2010", **options).reports
        assert not built.problem
        results = json.loads(built.results.read_bytes())["chapters"]
        return built, [results[name]["found"] for name in names]

    (tmp_path / "nb" / "data").mkdir(parents=True)
    return build


def test_it_has_the_files_that_its_code_never_names(tmp_path, table, report):
    folder = tmp_path / "nb"
    table.to_csv(folder / "data" / "ling.csv", index=False)
    (folder / "data" / "a map.png").write_bytes(b"a picture")
    (folder / "private.txt").touch()
    cells = (
        "# Maps\n\n![](data/a%20map.png) <img src='drawn.png'> ![](attachment:gone.png)",
        "import glob, hake, pathlib\npathlib.Path('drawn.png').write_bytes(b'drawn')",
        "found = [hake.load(path).name for path in glob.glob('data/*.csv')]",
    )
    built, found = report(cells)
    assert found == [["ling"]]
    for picture in (b"a picture", b"drawn"):
        assert b"data:image/png;base64," + base64.b64encode(picture) in built.page.read_bytes()
    copies = {path.name for path in (built.results.parent / "notebooks").rglob("*.*")}
    assert copies == {"a.ipynb", "ling.csv", "a map.png"}
    assert not (folder / "drawn.png").exists()
    (folder / "~$open.xlsx").touch()
    assert report(cells)[0].state == "unchanged"
    (folder / "data" / "ling.toml").write_text('name = "Blue ling"', "utf-8")
    assert report(cells)[1] == [["Blue ling"]]


def test_chapters_share_their_folder_and_nothing_else(tmp_path, report):
    (tmp_path / "nb" / "helper.py").write_text("M = 0.2", "utf-8")
    start = "import builtins, helper, pandas as pd"
    change = "helper.M = 0.4; builtins.x = 1; pd.options.display.precision = 1; open('n', 'w')"
    state = "found = [helper.M, hasattr(builtins, 'x'), pd.options.display.precision]"
    _, found = report((start, change, state), (start, "open('n')", state))
    assert found == [[0.4, True, 1], [0.2, False, 6]]


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
@pytest.mark.parametrize("path", ["'../m.txt'", "'big.txt'", "Path('../m.txt').resolve()"])
def test_a_file_that_is_not_copied_is_read_anew_each_time(tmp_path, report, monkeypatch, path):
    monkeypatch.setattr(surroundings, "MOST_BYTES", 2)
    for value in ("0.2", "0.3"):
        for file in (tmp_path / "m.txt", tmp_path / "nb" / "big.txt"):
            file.write_text(value, "utf-8")
        assert report(("from pathlib import Path", f"found = open({path}).read()"))[1] == [value]


def test_a_users_stock_json_is_not_hidden_by_the_reports(tmp_path, table, write_notebook):
    code = "import hake\nfound = [open('stock.json').read(), len(hake.load(stock).years)]"
    write_notebook(tmp_path / "nb" / "a.ipynb", ("stock = ''", "parameters"), code, RECORD)
    (tmp_path / "nb" / "stock.json").write_text("mine", "utf-8")
    options = {"models": "fox", "replicates": 0, "chapters": "a", "notebooks": tmp_path / "nb"}
    (built,) = hake.report(table, out=tmp_path / "out", **options).reports
    assert json.loads(built.results.read_bytes())["chapters"]["a"]["found"] == ["mine", 30]


@pytest.mark.parametrize("kind", [Kernel, Calculator])
def test_a_process_that_cannot_start_gives_its_cause(tmp_path, monkeypatch, kind):
    for name in ("ipykernel_launcher", "difflib"):
        (tmp_path / f"{name}.py").write_text("raise ImportError('a library is missing')", "utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(Stopped, match="a library is missing"), Pool().borrow(kind) as worker:
        worker.assess(tmp_path)
