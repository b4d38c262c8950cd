import json
import subprocess
import sys

import pytest
from pytest import approx
from typer.testing import CliRunner

from hake import InputError, procedures
from hake.cli import app
from hake.resources import data_path

HAKE, LOBSTER = (data_path("procedures", name) for name in ("hake-2008.csv", "lobster-cpue.csv"))


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout) if "--json" in arguments else result.stdout


def test_tac_prints_its_working_and_its_json():
    arguments = ("tac", "hake-2006", HAKE, "--year", 2007, "--previous-tac", 150)
    text, document = run(*arguments), run(*arguments, "--json")
    assert "The TAC for 2007 is 135.00" in text and "reconstructed" in text and "Review:" in text
    assert document["tac"] == approx(135) and document["unconstrained_tac"] < 135
    assert document["working"]["paradoxus"]["indices"]["west"]["values"][0] is None
    assert run(*arguments, "--set", "max-change=0.2", "--json")["tac"] == approx(120)


def test_simulate_gives_the_numbers_of_the_python_api():
    arguments = ("simulate", "lobster-2010", "--simulations", 50, "--seed", 3, "--case", "4")
    model = procedures.lobster_model("4", tilt_sd=0.1)
    expected = procedures.simulate("lobster-2010", model, simulations=50, seed=3)
    document = run(*arguments, "--assume", "tilt_sd=0.1", "--json")
    assert document["statistics"] == expected.to_dict()["statistics"]
    assert "B2025/B2006" in run(*arguments)


def test_simulate_tunes():
    document = run("simulate", "lobster-2010", "--tune", "delta", "--target", 1.1, "--json")
    assert document["statistics"]["biomass_ratio"]["median"] == approx(1.1, abs=1e-3)
    assert document["parameters"]["delta"] == document["tuning"]["value"]


def test_a_users_rule_runs_on_a_users_stock(tmp_path, schaefer):
    stock = schaefer.stock
    rows = zip(stock.years, stock.catch, stock.cpue, strict=True)
    text = "year,catch,index\n" + "".join(f"{y},{c},{i}\n" for y, c, i in rows)
    (file := tmp_path / "my stock.csv").write_text(text, encoding="utf-8")
    code = "def steady(data):\n    return 42\n\ndef broken(data):\n    return 1 / 0\n"
    (rules := tmp_path / "rules.py").write_text(code, encoding="utf-8")
    document = run("simulate", f"{rules}:steady", "--stock", file, "--replicates", 20, "--json")
    assert document["rule"] == "steady" and document["statistics"]["average_catch"]["p5"] == 42
    with pytest.raises(InputError, match=r"failed for 2010\. ZeroDivisionError"):
        run("simulate", f"{rules}:broken", "--on", "lobster-2010")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("lobster", "Did you mean 'lobster-2010'"),
        ("f0.1", "no operating model of its own"),
        ("hake-2006 --on lobster-2010", "cannot read the data"),
        ("hake-2006 --simulations 0", "number of simulations"),
        ("hake-2006 --set targt=0", "Did you mean 'target'"),
        ("lobster-2010 --case 5", "Unknown lobster case"),
        ("lobster-2010 --tune delta", "go together"),
        ("lobster-2010 --tune period --target 1", "can be tuned"),
        ("lobster-2010 --model fox", "need --stock"),
        ("lobster-2010 --assume shift_sd=-1", "from 0 to 10"),
        ("absent.py:rule --stock 1.6", "must exist"),
    ],
)
def test_bad_usage_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        run("simulate", *arguments.split())


def test_only_the_joint_model_imports_jax():
    commands = [
        ["simulate", "lobster-2010", "--simulations", "5"],
        ["simulate", "hake-2006", "--stock", "1.6", "--replicates", "0", "--simulations", "5"],
        ["tac", "lobster-2010", str(LOBSTER), "--year", "2007", "--previous-tac", "382"],
    ]
    code = (
        "import sys; from hake.cli import app\n"
        f"for command in {commands!r}: app([*command, '--json'], standalone_mode=False)\n"
        "assert not {'jax', 'matplotlib'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
