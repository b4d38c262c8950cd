"""Running notebooks: isolation, failures, time-outs and interruptions.

The procedures' reports serve as carriers for tiny notebooks, since they need no assessment.
"""

import contextlib
import json
import os
import re
import signal
import sys
import tempfile

import pytest

import hake
from hake.reporting.kernels.executed import execute
from hake.reporting.kernels.kernel import Kernel
from hake.reporting.kernels.workers import Calculator, Pool
from hake.reporting.planning.chapters import find_chapters

PROCEDURE = ('procedure = ""', "parameters")
BOTH = ("hake-2006", "lobster-2010")


@pytest.fixture(scope="module")
def pool():
    workers = Pool()
    yield workers
    workers.close()


@pytest.fixture
def run(pool, write_notebook, tmp_path):
    def run_cells(*cells, timeout=60, **parameters):
        write_notebook(tmp_path / "mine.ipynb", *cells)
        with pool.borrow(Kernel) as kernel:
            return execute(find_chapters(tmp_path)[-1], parameters, kernel, tmp_path, timeout)

    return run_cells


def printed(executed):
    assert not executed.problem
    outputs = [output for cell in executed.notebook.cells for output in cell.get("outputs", ())]
    return "".join(output.text for output in outputs).strip()


def test_the_kernel_is_this_interpreter_and_gets_only_declared_parameters(run):
    shown = "sys.prefix[::-1], repr(stock), 'seed' in dir(), os.getenv('HAKE_REPORT')"
    code = f"import os, sys; print({shown})"
    executed = run(('stock = ""  # a == b', "parameters"), code, stock="1.10", seed=3)
    assert printed(executed) == f"{sys.prefix[::-1]} '1.10' False 1"
    assert executed.notebook.metadata.papermill.parameters == {"stock": "1.10"}


def test_a_warm_kernel_forgets_the_last_notebook(run):
    start = "import os, matplotlib as mpl\n"
    change = "x = 1; mpl.rcParams['font.size'] = 30; os.environ['LEAK'] = '1'; os.chdir('..')\n"
    first = printed(run(start + change + "print(os.getpid())"))
    state = (
        "'x' in dir(), mpl.rcParams['font.size'], os.getenv('LEAK'), os.path.exists('mine.ipynb')"
    )
    second = run(f"{start}print(os.getpid(), {state})")
    assert printed(second) == f"{first} False 10.0 None True"
    assert second.notebook.cells[0].execution_count == 1


def test_a_failure_names_the_chapter_and_the_cell_in_the_users_file(run):
    executed = run("# Title", ("1 / 0", "solution"), ("a = 1", "parameters"), "a / 0", "b = 2", a=2)
    assert executed.problem == (
        "Chapter 'mine' (mine.ipynb), cell 4 [a / 0] failed. ZeroDivisionError: division by zero"
    )


def test_a_figure_that_fails_as_it_is_drawn_is_a_failure(run):
    executed = run("import matplotlib.pyplot as plt; plt.title(r'$B_\\msy$');", "x = 1")
    assert re.search(r"cell 1 .* failed\. ValueError", executed.problem)


def test_an_early_exit_is_a_failure(run):
    assert "exited before its last cell" in run("import sys; sys.exit(0)", "x = 1").problem


def test_outputs_hold_no_machine_paths(run, tmp_path):
    executed = run("import warnings; warnings.warn('careful')", "import json; json.loads('{')")
    saved = json.dumps(executed.notebook)
    assert "careful" in saved
    for path in (tempfile.gettempdir(), sys.base_prefix + os.sep + "lib"):
        assert json.dumps(path)[1:-1] not in saved


def test_a_hung_notebook_times_out_and_a_dead_kernel_is_replaced(run):
    assert "cell 2 [while True: pass] timed out" in run("1", "while True: pass", timeout=3).problem
    assert (
        "cell 1 [import os; os._exit(1)] lost its kernel" in run("import os; os._exit(1)").problem
    )
    assert printed(run("print('alive')")) == "alive"


def test_a_failure_spares_the_other_reports_and_the_previous_one(tmp_path, write_notebook):
    def report(code):
        write_notebook(tmp_path / "nb" / "mine.ipynb", PROCEDURE, code, reports=["omp"])
        return hake.report(*BOTH, notebooks=tmp_path / "nb", chapters="mine", out=out)

    out = tmp_path / "out"
    page = report("print('first')").reports[0].page
    before = page.read_bytes()
    run = report("assert procedure != 'hake-2006', 'no good'")
    assert [report.state for report in run.reports] == ["failed", "built"]
    assert not run.passed
    assert page.read_bytes() == before
    index = run.index.read_text("utf-8")
    assert "Out of date" in index
    assert "AssertionError: no good" in index
    assert (out / "failed" / "hake-2006" / "mine.ipynb").exists()

    assert [r.state for r in report("print('first')").reports] == ["unchanged", "built"]
    assert "Out of date" not in run.index.read_text("utf-8")
    assert not (out / "failed").exists()


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP", "SIGKILL"])
def test_an_interrupted_run_leaves_no_kernel_or_data_and_resumes(
    name, tmp_path, write_notebook, start, wait_for, has_ended
):
    hang = """import os, pathlib, time
mark = pathlib.Path(os.environ["MARK"])
if procedure == "lobster-2010" and not mark.exists():
    mark.write_text(str(os.getpid()))
    time.sleep(600)"""
    write_notebook(tmp_path / "nb" / "mine.ipynb", PROCEDURE, hang, reports=["omp"])
    mark, out = tmp_path / "mark", tmp_path / "reports"
    environment = os.environ | {"MARK": str(mark), "TMPDIR": str(tmp_path / "tmp")}
    (tmp_path / "tmp").mkdir()
    command = ["hake", "report", *BOTH, "--notebooks", "nb", "--chapter", "mine", "--jobs", 1]
    process = start(*command, env=environment)
    kernel = int(wait_for(lambda: mark.exists() and mark.read_text("utf-8")))
    wait_for(lambda: "[1/2]" in process.output())
    process.send_signal(getattr(signal, name))
    code = process.wait(30)
    wait_for(lambda: has_ended(kernel), 10)
    wait_for(lambda: not any((tmp_path / "tmp").iterdir()), 10)
    assert sorted(path.name for path in out.glob("*.html")) == ["hake-2006.html", "index.html"]
    if name != "SIGKILL":
        assert code == 130
        assert "Traceback" not in process.output()
    again = start(*command, env=environment)
    assert again.wait(120) == 0
    assert "1 built and 1 unchanged" in again.output()


def test_kernels_that_share_a_reports_chapters_give_the_same_report(
    tmp_path, write_notebook, monkeypatch
):
    code = """import os, pathlib, time
meeting = pathlib.Path(os.environ["MEETING"])  # its name says how many kernels to wait for
(meeting / str(os.getpid())).touch()
while len(list(meeting.iterdir())) < int(meeting.name):
    time.sleep(0.05)
print(f"<{os.getpid()}>")"""
    for name in "abc":
        write_notebook(tmp_path / "nb" / f"{name}.ipynb", f"# Part {name}", code, reports=["omp"])
    monkeypatch.setattr(hake.resources, "notebooks_path", lambda: tmp_path / "nb")

    def kernels_and_pages(*sources, jobs):
        (tmp_path / str(jobs)).mkdir()
        monkeypatch.setenv("MEETING", str(tmp_path / str(jobs)))
        run = hake.report(*sources, out=tmp_path / f"out-{jobs}", jobs=jobs, timeout=60)
        pages = [report.page.read_text("utf-8") for report in run.reports]
        pattern = r"&lt;\d+&gt;"
        return set(re.findall(pattern, "".join(pages))), re.sub(pattern, "", pages[0])

    one, expected = kernels_and_pages(*BOTH, jobs=1)
    two, page = kernels_and_pages(BOTH[0], jobs=2)
    assert (len(one), len(two)) == (1, 2)
    assert page == expected


def test_a_worker_is_lent_again_for_the_topic_that_it_remembers():
    with contextlib.closing(Pool()) as pool:
        with pool.borrow(Calculator, topic="joint") as joint, pool.borrow(Calculator) as other:
            assert joint is not other
        with pool.borrow(Calculator) as lent:  # the other was not the last to finish
            assert lent is other
        with pool.borrow(Calculator, topic="joint") as lent:
            assert lent is joint
