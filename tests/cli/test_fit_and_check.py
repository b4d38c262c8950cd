import json
import os
import subprocess
import sys

import pytest


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_fit_prints_the_promised_keys(run_hake):
    document = strict(
        run_hake("fit", "1.6", "--model", "fox", "--replicates", 200, "--json").stdout
    )
    keys = {"r", "K", "q", "msy", "depletion", "quota_f01", "sigma"}
    assert keys <= document["estimates"].keys() & document["cv"].keys()
    assert document["estimates"]["quota_f01"] == pytest.approx(89.5, abs=0.05)
    assert document["warnings"] == []


def test_flags_reach_the_fit(run_hake):
    flags = "--prior r=0.3,0.5 --lag 0.5 --early-catches --initial-depletion 0.9 --replicates 0"
    document = strict(run_hake("fit", "1.6", *flags.split(), "--json").stdout)
    options = document["options"]
    assert options["priors"] == {"r": {"median": 0.3, "cv": 0.5}}
    assert (options["lag"], options["early_catches"], options["initial_depletion"]) == (
        0.5,
        True,
        0.9,
    )
    assert "cv" not in document


def test_a_fit_with_no_estimate_says_so_first_and_exits_1(run_hake, tmp_path):
    rows = "".join(f"{2000 + i},{10 + i},{1 + i / 20}\n" for i in range(15))
    (tmp_path / "rising.csv").write_text(f"year,catch,index\n{rows}", encoding="utf-8")
    result = run_hake("fit", tmp_path / "rising.csv")
    assert result.returncode == 1
    assert result.stdout.startswith("Warning: The data cannot determine this model")
    assert "MSY" not in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit", "1.7"], "Did you mean"),
        (["fit", "1.6", "--prior", "r"], "NAME=MEDIAN,CV"),
        (["check", "--source", "andrew"], "Did you mean 'andrew-1986'"),
    ],
)
def test_bad_usage_is_one_message_and_exit_2(run_hake, arguments, message):
    result = run_hake(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_check_lists_every_cell(run_hake):
    result = run_hake("check", "--source", "lleonart-1985", "--json")
    cells = strict(result.stdout)["cells"]
    assert result.returncode == 0
    assert {"source", "table", "quantity", "printed", "computed", "status", "note"} <= cells[
        0
    ].keys()
    assert {cell["source"] for cell in cells} == {"lleonart-1985"}


def test_an_ascii_console_still_gets_the_table(run_hake):
    result = run_hake("fit", "1.6", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert "139.3" in result.stdout
    assert "?" not in result.stdout


@pytest.mark.parametrize(
    ("arguments", "unwanted"), [(["--help"], "numpy"), (["fit", "1.6"], "jax matplotlib scipy")]
)
def test_commands_import_only_what_they_use(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "hake", *arguments]
    log = subprocess.run(command, capture_output=True, check=True).stderr.decode()
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & set(unwanted.split())
