import json

import numpy as np
import pytest


def test_the_command_prints_json(run_hake):
    found = json.loads(run_hake("vpa", "1.6", "--natural-mortality", "0.3", "--json").stdout)
    assert (found["years"][0], found["ages"][-1]) == (1964, 9)
    assert found["biomass"][-1] == pytest.approx(154, rel=0.01)
    assert np.shape(found["numbers"]) == np.shape(found["fishing_mortality"]) == (21, 9)


def test_the_command_on_one_cohort(run_hake, write):
    rows = "".join(f"{a},{c}\n" for a, c in enumerate([599, 860, 1071, 269, 69, 25, 8]))
    path = write("cohort.csv", f"age,catch\n{rows}")
    refused = run_hake("vpa", path)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "--terminal-f" in refused.stderr
    done = run_hake("vpa", path, "--terminal-f", "0.5")
    assert "4390" in done.stdout
    assert "0.2 a year is assumed" in done.stdout
