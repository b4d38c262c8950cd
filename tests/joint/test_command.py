import json
import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

from hake.cli import app


def run(*arguments):
    """In this process, so that the fits are shared with other tests."""
    return CliRunner().invoke(app, ["joint", *map(str, arguments)])


def test_the_json_has_the_promised_keys():
    result = json.loads(run("--case", "IV", "--json").stdout)
    keys = ["K_sp", "B_sp", "depletion", "steepness", "msy"]
    printed = {"paradoxus": [1069, 72, 0.067, 0.98, 140], "capensis": [447, 277, 0.619, 0.445, 65]}
    for name, values in printed.items():
        assert [result[name][key] for key in keys] == pytest.approx(values, rel=0.025)
    assert result["fitted"] and result["converged"] and result["notes"]


def test_case_i_is_labelled_as_printed():
    result = json.loads(run("--case", "I", "--json").stdout)
    assert result["paradoxus"]["K_sp"] == 888 and not result["fitted"]
    assert "not fitted here" in run("--case", "I").stdout


def test_the_text_gives_estimates_and_warnings():
    assert "counted twice" in run().stdout
    assert "counted twice" not in run("--count-once").stdout
    everything = run("--all").stdout
    assert "I (as printed" in everything and "case VI: The model could not take" in everything


def test_a_fit_with_no_estimate_exits_1(ling):
    folder, _ = ling(cpue=np.linspace(1, 2, 40))
    result = run(folder)
    assert result.exit_code == 1
    assert "no usable estimates" in result.stdout and "MSY (t)" not in result.stdout


def test_copy_then_bad_input_exits_2_with_one_line(run_hake, tmp_path):
    assert run("--copy", tmp_path / "mine").exit_code == 0
    (tmp_path / "mine" / "ages.csv").unlink()
    result = run_hake("joint", tmp_path / "mine")
    assert result.returncode == 2
    assert result.stderr.strip().endswith("ages.csv: there is no such file.")
    assert len(result.stderr.splitlines()) == 1


def test_only_a_fit_imports_jax():
    code = "import sys, hake.cli, hake.joint; hake.joint.load(); sys.exit('jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
