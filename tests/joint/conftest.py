import math

import numpy as np
import pytest

from hake import joint

ONE_SPECIES = """
name = "Ling"
unit = "t"

[species.ling]
plus_group = 8
maturity_age = 3
growth = { l_inf = 100, k = 0.2, t0 = -0.5, alpha = 0.01, beta = 3 }
K_sp = { start = 20000 }
steepness = { start = 0.5 }
M = 0.25

[fleets.trawl]
selectivity.ling = "trawl"

[selectivity]
trawl = { midpoint = 2.5, width = 0.4 }

[cpue.trawl]
min_sd = 0.01
"""


def simulate_ling(K, h, q, catches):
    """The paper's equations B1-B10 as plain loops, sharing no code with the package."""
    ages, M = range(9), 0.25
    mass = [0.01 * (100 * (1 - math.exp(-0.2 * (a / 2 + 0.5)))) ** 3 for a in range(18)]
    logistic = [1 / (1 + math.exp(-(a - 2.5) / 0.4)) for a in ages]
    S = [value / max(logistic) for value in logistic]
    N = [math.exp(-M * a) for a in ages]
    N[-1] /= 1 - math.exp(-M)
    R0 = K / sum(N[a] * mass[2 * a] for a in ages[3:])
    N = [R0 * n for n in N]
    alpha, beta = 4 * h * R0 / (5 * h - 1), K * (1 - h) / (5 * h - 1)
    cpue, spawners = [], [K]
    for catch in catches:
        middle = [n * math.exp(-M / 2) for n in N]
        F = catch / sum(mass[2 * a + 1] * S[a] * middle[a] for a in ages)
        cpue.append(q * sum(mass[2 * a + 1] * S[a] * middle[a] * (1 - S[a] * F / 2) for a in ages))
        left = [(middle[a] - middle[a] * S[a] * F) * math.exp(-M / 2) for a in ages]
        N = [0, *left[:-2], left[-2] + left[-1]]
        spawners.append(sum(N[a] * mass[2 * a] for a in ages[3:]))
        N[0] = alpha * spawners[-1] / (beta + spawners[-1])
    return np.array(cpue), np.array(spawners[:-1])


@pytest.fixture
def ling(tmp_path):
    """Write a folder with one species, its catch and one index. K is 5000 and h is 0.7."""

    def write(noise=0.0, seed=1, cpue=None):
        catches = np.interp(range(40), [0, 15, 22, 26, 39], [100, 560, 480, 150, 200])
        true, spawners = simulate_ling(5000, 0.7, 0.002, catches)
        errors = np.exp(noise * np.random.default_rng(seed).normal(size=40))
        (tmp_path / "model.toml").write_text(ONE_SPECIES, encoding="utf-8")
        index = true * errors if cpue is None else cpue
        for file, heading, values in (("catches", "catch", catches), ("cpue", "cpue", index)):
            rows = "".join(f"{1980 + y},{value:.12g}\n" for y, value in enumerate(values))
            (tmp_path / f"{file}.csv").write_text(f"year,{heading}\n{rows}", encoding="utf-8")
        return tmp_path, spawners

    return write


@pytest.fixture(scope="session")
def fishery():
    return joint.load()


@pytest.fixture(scope="session")
def reference(fishery):
    return joint.fit(fishery)


@pytest.fixture
def edited(tmp_path):
    """A copy of the built-in folder, and a function that replaces text in one of its files."""
    folder = joint.copy(tmp_path / "copy")

    def edit(file=None, old="", new=""):
        if file:
            text = (folder / file).read_text(encoding="utf-8")
            assert old in text
            text = text.replace(old, new, 1) if old else text + new
            (folder / file).write_text(text, encoding="utf-8")
        return folder

    return edit
