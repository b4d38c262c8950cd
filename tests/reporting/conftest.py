import contextlib
import shutil
import signal
import subprocess
import sys
import time
from types import SimpleNamespace
from unittest import mock

import nbformat
import numpy as np
import pandas as pd
import psutil
import pytest

import hake
from hake.reporting import executors
from hake.reporting.kernels.workers import Pool


@pytest.fixture(scope="session")
def write_notebook():
    """Write a tiny chapter. A cell is code, Markdown (it starts with '# '), or (source, tag)."""

    def write(path, *cells, **metadata):
        made = []
        for cell in cells:
            source, *tags = [cell] if isinstance(cell, str) else cell
            markdown = source.startswith(("# ", "## "))
            new = nbformat.v4.new_markdown_cell if markdown else nbformat.v4.new_code_cell
            made.append(new(source, metadata={"tags": tags}))
        kernelspec = {"name": "no-such-kernel", "display_name": "Elsewhere", "language": "python"}
        stored = {"kernelspec": kernelspec} | ({"hake": metadata} if metadata else {})
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=made, metadata=stored), path)
        return path

    return write


@pytest.fixture(scope="session")
def table():
    """The catch and CPUE of Division 1.6, as a user's table."""
    stock = hake.load("1.6")
    return pd.DataFrame({"year": stock.years, "catch": stock.catch, "index": stock.cpue})


@pytest.fixture(scope="session")
def write_stocks(table):
    """Write a long table of stocks, each Division 1.6 with its catches times its number."""

    def write(path, *names, bad=None, undetermined=None):
        frames = [
            table.assign(stock=name, catch=table["catch"] * (i + 1)) for i, name in enumerate(names)
        ]
        if bad:
            frames.append(table.assign(stock=bad, catch=-table["catch"]))
        if undetermined:
            rising = np.linspace(1, 3, len(table))
            frames.append(table.assign(stock=undetermined, catch=100 * rising, index=rising))
        path.parent.mkdir(parents=True, exist_ok=True)
        pd.concat(frames).to_csv(path, index=False, encoding="utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def quickly():
    """Report in results-only mode, with one model and few replicates.

    Starting a worker costs more than its work here, so one stays warm from run to run.
    """
    pool = Pool()
    lasting = SimpleNamespace(borrow=pool.borrow, close=lambda: None)

    def report(*sources, **options):
        defaults = {"results_only": True, "models": "fox", "replicates": 20, "jobs": 1}
        with mock.patch.object(executors, "Pool", return_value=lasting):
            return hake.report(*sources, **defaults | options)

    yield report
    pool.close()


@pytest.fixture(scope="session")
def wait_for():
    def wait(condition, seconds=90):
        deadline = time.monotonic() + seconds
        while not (found := condition()):
            assert time.monotonic() < deadline, "the wait timed out"
            time.sleep(0.05)
        return found

    return wait


@pytest.fixture(scope="session")
def has_ended():
    def ended(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return ended


@pytest.fixture
def start(tmp_path):
    """Start `python -m ...` in the background. It and its children end with the test."""
    started = []
    # Tests that run in the background, or under nohup, would otherwise pass on their own deafness.
    heard = [getattr(signal, name) for name in ("SIGINT", "SIGHUP") if hasattr(signal, name)]
    previous = {number: signal.signal(number, signal.default_int_handler) for number in heard}

    def launch(*arguments, **options):
        log = tmp_path / f"process-{len(started)}.log"
        with log.open("wb") as file:
            command = [sys.executable, "-m", *map(str, arguments)]
            process = psutil.Popen(
                command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, cwd=tmp_path, **options
            )
        process.output = lambda: log.read_text("utf-8", "replace")
        started.append(process)
        return process

    yield launch
    for number, handler in previous.items():
        signal.signal(number, handler)
    for process in started:
        if process.poll() is None:
            for member in [*process.children(recursive=True), process]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    member.kill()
            process.wait()


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("there is no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()
