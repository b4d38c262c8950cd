"""A real Dask scheduler and two workers, all started here, on loopback."""

import json
import os
import socket

import pytest

import hake
from hake.reporting import executors

pytest.importorskip("distributed")

# The first kernel to get here says which worker it belongs to, and waits to be killed with it.
CHAPTER = """
import os, pathlib, time
import hake
from hake import show

if os.environ.get("MARK") and hake.load(stock).name == "B":
    mark = pathlib.Path(os.environ["MARK"])
    if not mark.exists():
        mark.write_text(f"{os.environ['WORKER']} {os.getpid()}")
        time.sleep(600)
show.record(cv=hake.fit(hake.load(stock), "fox").bootstrap(20, seed).cv["msy"])
"""


def test_a_cluster_that_loses_a_worker_gives_the_local_numbers(
    tmp_path, write_stocks, write_notebook, start, wait_for, has_ended
):
    place, mark = tmp_path / "scheduler.json", tmp_path / "mark"
    quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start("distributed.cli.dask_scheduler", *quiet, "--port", 0, "--scheduler-file", place)
    wait_for(lambda: place.exists() and place.read_bytes().endswith(b"}"))
    address = json.loads(place.read_bytes())["address"]
    workers = [
        start(
            *("distributed.cli.dask_worker", address, *quiet, "--no-nanny", "--nthreads", 1),
            *("--local-directory", tmp_path / f"worker-{number}"),
            env=os.environ | {"MARK": str(mark), "WORKER": str(number)},
        )
        for number in range(2)
    ]
    wait_for(lambda: all("Registered to" in worker.output() for worker in workers))

    source = write_stocks(tmp_path / "many.csv", "A", "B")
    notebook = write_notebook(
        tmp_path / "nb" / "mine.ipynb", ("stock, seed = '', 0", "parameters"), CHAPTER
    )
    options = {"models": "fox", "replicates": 20, "chapters": "mine", "notebooks": notebook.parent}
    local = hake.report(source, out=tmp_path / "local", **options)
    run = start(
        *("hake", "report", source, "--model", "fox", "--replicates", 20, "--chapter", "mine"),
        *("--notebooks", "nb", "--out", "remote", "--scheduler", address),
    )
    number, kernel = map(int, wait_for(lambda: mark.exists() and mark.read_text("utf-8")).split())
    for path in (source, notebook):  # the workers must not need the client's files
        path.unlink()
    workers[number].kill()

    assert run.wait(180) == 0, run.output()
    for report in local.reports:
        remote = tmp_path / "remote" / report.results.relative_to(tmp_path / "local")
        assert json.loads(remote.read_bytes())["chapters"]["mine"]["cv"] > 0
        assert remote.read_bytes() == report.results.read_bytes()
    wait_for(lambda: has_ended(kernel), 10)
    assert not [
        child for child in workers[1 - number].children() if "ipykernel" in str(child.cmdline())
    ]


def test_a_scheduler_that_does_not_answer_is_refused(tmp_path, quickly, monkeypatch):
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        with pytest.raises(hake.InputError, match="No Dask scheduler answers"):
            quickly("1.6", out=tmp_path, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_a_worker_with_other_code_does_no_work():
    assert "other versions" in executors._work_remotely(None, "run", "other code", 1).problem
