"""CPU time beside a release, whose checkout the variable HAKE_RELEASE names."""

import contextlib
import ctypes
import multiprocessing
import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not os.environ.get("HAKE_RELEASE"),
    reason="It needs Linux, and a checkout of the release in HAKE_RELEASE.",
)

PR_SET_CHILD_SUBREAPER = 36


@pytest.fixture(scope="module")
def versions(tmp_path_factory):
    """Copies of the release and of this checkout, both with bytecode, as pip would leave them."""
    copies = []
    for source in (Path(os.environ["HAKE_RELEASE"]), Path(__file__).parents[2]):
        copy = tmp_path_factory.mktemp("version")
        for part in ("hake", "data", "notebooks"):
            shutil.copytree(source / part, copy / part)
        cpu_seconds(copy, copy, "-m", "compileall", "-q", "hake")
        cpu_seconds(copy, copy.parent, "-c", f"import hake; assert {str(copy)!r} in hake.__file__")
        copies.append(copy)
    return copies


def cpu_seconds(version, folder, *arguments):
    """User and system time of Python and all its descendants. We adopt and count any orphans."""
    assert ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0
    environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    before = os.times()
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env=environment | {"PYTHONPATH": str(version)},
        capture_output=True,
        text=True,
    )
    with contextlib.suppress(ChildProcessError):
        while True:
            os.wait()
    after = os.times()
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def test_the_time_of_an_orphan_is_counted(tmp_path):
    busy = "import os, time\nif not os.fork():\n    while time.process_time() < 0.5: pass"
    assert cpu_seconds(tmp_path, tmp_path, "-c", busy) >= 0.45


def test_advice_takes_half_the_time_of_the_releases_report(versions, tmp_path):
    """`--jobs 1` spares the release a second kernel, and so is its cheapest way."""
    release, ours = versions
    stock = shutil.copy(ours / "data" / "stocks" / "hake-1.6.csv", tmp_path / "stock.csv")
    report = ["-m", "hake", "report", stock, "--model", "schaefer", "--jobs", 1]
    pairs = [
        (
            cpu_seconds(release, tmp_path, *report, "--out", f"report-{turn}"),
            cpu_seconds(ours, tmp_path, "-m", "hake", "advise", stock, "--out", f"advice-{turn}"),
        )
        for turn in range(3)
    ]
    theirs, mine = map(statistics.median, zip(*pairs, strict=True))
    print(f"\nhake advise: {mine:.1f} s of CPU, {mine / theirs:.2f} of the report's {theirs:.1f} s")
    assert mine <= theirs / 2


def test_all_built_in_reports_are_no_slower_than_the_releases(versions, tmp_path):
    """Both run at once, so that a change in the machine's speed falls on them alike."""
    command = ["-m", "hake", "report", "--jobs", 2, "--out"]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        runs = [(version, tmp_path, *command, version.name) for version in versions]
        theirs, mine = pool.starmap(cpu_seconds, runs, chunksize=1)
    print(f"\nAll built-in reports: {mine:.0f} s of CPU, {mine / theirs:.2f} of {theirs:.0f} s")
    assert mine <= theirs
