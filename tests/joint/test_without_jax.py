"""Where JAX has no wheel, the rest works, and what is skipped is said to be so."""

import json
import os
import subprocess
import sys

import pytest


@pytest.fixture
def run(tmp_path):
    """The command, with a package called jax that fails to import ahead of the real one."""
    (tmp_path / "jax.py").write_text("raise ImportError('No module named jax')", encoding="utf-8")
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))

    def command(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "hake", *arguments],
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": path, "PYTHONUTF8": "1"},
        )

    return command


def test_a_fit_says_what_it_lacks(run):
    done = run("joint")
    assert done.returncode == 1 and "needs JAX" in done.stderr and "Traceback" not in done.stderr


def test_skipped_cells_are_never_counted_as_checked(run):
    done = run("check", "--source", "rademeyer-2005", "--json")
    card = json.loads(done.stdout)
    assert done.returncode == 1
    (skipped,) = card["skipped"]
    assert skipped["cells"] > 2000 and "needs JAX" in skipped["reason"]
    assert card["counts"]["match"] == card["counts"]["mismatch"] == 0


def test_a_report_says_that_it_was_not_run(run, tmp_path):
    assert run("report", "joint").returncode == 0
    index = (tmp_path / "reports" / "index.html").read_text(encoding="utf-8")
    assert "Not run" in index and "needs JAX" in index
