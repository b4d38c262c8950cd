"""Speed and memory of the joint assessment. Each timing starts in a fresh process."""

import json
import subprocess
import sys
import timeit

import numpy as np
import pytest

from hake import joint
from hake.joint import likelihood, model
from hake.joint.design import design, parameters
from hake.joint.search import start_values

ALL_CASES = """
import time
began = time.perf_counter()
import json, resource, sys
import hake.joint
from hake.joint import objective, result as fitting

fishery, found = hake.joint.load(), {}
assert hake.joint.fit(fishery).to_dict()["converged"]
found["cold"] = time.perf_counter() - began
for name in fishery.cases:
    assert hake.joint.fit(fishery, case=name).to_dict()["converged"]
found["all"], found["cpu"] = time.perf_counter() - began, time.process_time()
fitting.fit_case.cache_clear()
began = time.perf_counter()
hake.joint.fit(fishery).to_dict()
found["warm"] = time.perf_counter() - began
found["compilations"] = [function._cache_size() for function in objective._compiled()]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
found["GB"] = peak / (1e9 if sys.platform == "darwin" else 1e6)
print(json.dumps(found))
"""


def test_case_iv_and_then_all_eight_cases():
    pytest.importorskip("resource")
    found = json.loads(subprocess.check_output([sys.executable, "-c", ALL_CASES]))
    print(
        f"\nCase IV with intervals: {found['cold']:.1f} s cold, {found['warm']:.1f} s compiled. "
        f"Eight cases from cold: {found['all']:.0f} s ({found['cpu']:.0f} s of CPU), "
        f"{found['GB']:.2f} GB."
    )
    assert found["compilations"] == [1, 1, 1]
    assert found["cold"] < 60 and found["warm"] < 15 and found["all"] < 180 and found["GB"] < 2


def test_the_exact_gradient_against_numpy_finite_differences():
    from hake.joint.objective import Objective

    case = joint.load().case()
    arrays, estimated = design(case), [one.estimated for one in parameters(case)]
    x, objective = start_values(case, arrays, 0), Objective(arrays)
    x[arrays.stocks.K_sp_at] += 1

    def value(x):
        return likelihood.components(model.history(x, arrays), arrays) @ arrays.weights

    def differences():
        steps = 1e-7 * np.eye(len(x))[estimated]
        return (np.array([value(x + step) for step in steps]) - value(x)) / 1e-7

    np.testing.assert_allclose(objective.jacobian(x)[0, estimated], differences(), atol=0.01)
    exact = min(timeit.repeat(lambda: objective.jacobian(x), number=20, repeat=5)) / 20
    slow = min(timeit.repeat(differences, number=1, repeat=3))
    print(f"\nGradient: {1e3 * exact:.2f} ms, against {1e3 * slow:.0f} ms ({slow / exact:.0f}x).")
    assert slow / exact >= 20
