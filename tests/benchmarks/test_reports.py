"""The speed of `hake report` on two cores, timed as a user would: the whole command."""

import contextlib
import json
import os
import statistics
import sys
import time

import nbformat
import numpy as np
import pandas as pd
import psutil
import pytest

from hake import resources
from hake.reporting.kernels.kernel import Kernel, blank_notebook
from hake.reporting.kernels.workers import Pool
from hake.reporting.planning.jobs import make_jobs
from hake.reporting.planning.plan import Plan


def timed(folder, *arguments, **environment):
    """Wall-clock seconds, and the peak memory in MB of the process and its children together."""
    log, peak, began = folder / "log.txt", 0, time.perf_counter()
    with log.open("wb") as file:
        command = [sys.executable, "-m", *map(str, arguments)]
        process = psutil.Popen(
            command, cwd=folder, stdout=file, stderr=file, env=os.environ | environment
        )
        while True:
            try:
                process.wait(0.25)
                break
            except psutil.TimeoutExpired:
                with contextlib.suppress(psutil.NoSuchProcess):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
    seconds, output = time.perf_counter() - began, log.read_text("utf-8", "replace")
    assert process.returncode == 0 or "NotApplicable" in output, output[-2000:]
    return seconds, peak / 1e6


def one_by_one(folder):
    """The same cells and parameters through the papermill and nbconvert commands."""
    seconds, count = 0, 0
    for job in make_jobs(Plan(), folder):
        for chapter in job.chapters:
            nbformat.write(blank_notebook(chapter), folder / "in.ipynb")
            given = {k: v for k, v in job.parameters.items() if k in chapter.parameters}
            run = ["papermill", "in.ipynb", "out.ipynb", "-y", json.dumps(given)]
            seconds += timed(folder, *run, HAKE_REPORT="1", OPENBLAS_NUM_THREADS="1")[0]
            seconds += timed(folder, "nbconvert", "--to", "html", "out.ipynb")[0]
            count += 1
    return seconds, count


def test_all_built_in_reports_against_papermill_and_nbconvert(tmp_path):
    ours, memory = timed(tmp_path, "hake", "report", "--jobs", 2)
    rerun, _ = timed(tmp_path, "hake", "report", "--jobs", 2)
    print(f"\nAll built-in reports: {ours:.0f} s and {memory:.0f} MB; unchanged, {rerun:.1f} s")
    theirs, count = one_by_one(tmp_path)
    print(
        f"The same {count} notebooks one by one: {theirs:.0f} s, {theirs / ours:.1f} times as long"
    )
    assert ours <= 360
    assert rerun <= 3
    assert theirs >= 2 * ours


def test_one_stock_and_its_rerun(tmp_path):
    first, again = (timed(tmp_path, "hake", "report", "1.6", "--model", "fox")[0] for _ in range(2))
    print(f"\nOne stock and model: {first:.1f} s; unchanged, {again:.2f} s")
    assert first <= 30
    assert again <= 3


def test_help(tmp_path):
    seconds = statistics.median(timed(tmp_path, "hake", "--help")[0] for _ in range(5))
    print(f"\nhake --help: {seconds:.2f} s")
    assert seconds <= 0.5


def simulated_stocks(count, years=35):
    """Schaefer stocks that are fished down and then partly recover, with noisy indices."""
    random = np.random.default_rng(1)
    frames = []
    for number in range(count):
        r, capacity = random.uniform(0.2, 0.7), 10 ** random.uniform(2, 5)
        pressure = np.interp(range(years), [0, years * 0.6, years], [0.1, 1.6, 0.6])
        harvest = r / 2 * pressure * random.lognormal(0, 0.15, years)
        biomass = [capacity]
        for rate in harvest:
            biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / capacity) - rate))
        mid = (np.array(biomass[:-1]) + biomass[1:]) / 2
        columns = {
            "Stock": f"Stock {number + 1}",
            "yr": 1990 + np.arange(years),
            "ct": harvest * biomass[:-1],
            "bt": mid / capacity * random.lognormal(0, random.uniform(0.08, 0.25), years),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames)


def test_300_stocks_in_results_only_mode(tmp_path):
    found = {}
    for count in (30, 300):
        simulated_stocks(count).to_csv(tmp_path / f"{count}.csv", index=False)
        options = ["--results-only", "--replicates", 1000, "--jobs", 2, "--out", f"out-{count}"]
        found[count] = timed(tmp_path, "hake", "report", f"{count}.csv", *options)
        results = pd.read_csv(tmp_path / f"out-{count}" / "results.csv")
        assert len(results) == 2 * count
        assert results["msy_low"].notna().mean() > 0.9
        print(
            f"\n{count} stocks, two models each: {found[count][0]:.1f} s, {found[count][1]:.0f} MB"
        )
    assert found[300][0] <= 120
    assert found[300][0] <= 1.2 * 10 * found[30][0]
    assert found[300][1] <= 1.25 * found[30][1]


REDRAW = """
import time
import ipywidgets
from ipywidgets.widgets.widget import _instances

_times = []
for _widget in list(_instances.values()):
    if isinstance(_widget, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        for _value in (_widget.min, _widget.max, _widget.value):
            _began = time.perf_counter()
            _widget.value = _value
            _times.append(time.perf_counter() - _began)
print(max(_times))
"""


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(resources.notebooks_path().glob("*.ipynb")) if "sheet" not in p.stem],
    ids=lambda p: p.stem,
)
def test_sliders_redraw_quickly(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("%env HAKE_REPORT="))
    notebook.cells.append(nbformat.v4.new_code_cell(REDRAW))
    with contextlib.closing(Pool()) as pool, pool.borrow(Kernel) as kernel:
        kernel.run(notebook, {}, tmp_path)
    seconds = float(notebook.cells[-1].outputs[-1].text)
    print(f"\nSlowest redraw in {path.stem}: {seconds:.2f} s")
    assert seconds <= 0.6
