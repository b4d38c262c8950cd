"""1000 closed-loop simulations of 20 years, together and one at a time.

The operating model is built beforehand. Both timings include the performance statistics.
"""

import time

import pytest

from hake import procedures

MODELS = {"hake-2006": procedures.reference_set, "lobster-2010": procedures.lobster_model}


@pytest.mark.parametrize("rule", MODELS)
def test_a_thousand_simulations(rule):
    model = MODELS[rule]()

    def timed(simulations, seeds):
        start = time.perf_counter()
        for seed in seeds:
            result = procedures.simulate(rule, model, simulations=simulations, years=20, seed=seed)
            assert result.statistics["average_catch"].median > 0
        return time.perf_counter() - start, result

    together, batch = min((timed(1000, [0]) for _ in range(3)), key=lambda pair: pair[0])
    apart, single = timed(1, reversed(range(1000)))
    print(
        f"\n{rule}: {together:.3f} s together, {apart:.1f} s one at a time, "
        f"{apart / together:.0f} times faster"
    )
    assert single.catch[0] == pytest.approx(batch.catch[0])
    assert together < 2
    assert apart / together >= 30
