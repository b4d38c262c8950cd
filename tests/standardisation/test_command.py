import json
import pickle

import numpy as np

import hake
from hake.resources import data_path


def test_the_command_feeds_fit_and_tac(run_hake, tmp_path):
    out = tmp_path / "index.csv"
    done = run_hake("standardise", "--json", "--out", out, "--set", "quantile=0.995")
    result = json.loads(done.stdout)
    assert (result["simulated"], result["options"]["quantile"]) == (True, 0.995)
    stock = hake.load(out)
    assert (stock.name, stock.cpue.tolist()) == (result["name"], result["standardised"]["combined"])
    assert np.isfinite(hake.fit(stock).msy)
    assert "are assumed and not measured" in " ".join(hake.fit(stock).warnings)
    one = hake.load(out, indices="glm_capensis", columns={"catch": "catch_capensis"})
    assert one.catch.tolist() == result["catch"]["capensis"]
    surveys = data_path("procedures", "hake-2008.csv")
    done = run_hake(
        "tac", "hake-2006", surveys, "--cpue", out, "--year", 2007, "--previous-tac", 150
    )
    assert (done.returncode, "All CPUE is from index.csv" in done.stdout) == (0, True)
    assert "are assumed and not measured" in done.stdout + done.stderr


def test_the_command_never_overwrites_its_input(run_hake, template):
    done = run_hake("standardise", template, "--out", template.with_suffix(".csv"))
    assert (done.returncode, "is an input" in done.stderr) == (2, True)


def test_a_result_prints_its_warnings_and_can_be_pickled(small_result):
    copy = pickle.loads(pickle.dumps(small_result))
    assert copy.to_dict() == small_result.to_dict()
    assert f"Warning: {copy.warnings[0]}" in copy.to_text()
