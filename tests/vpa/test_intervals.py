import os
from dataclasses import replace

import numpy as np
import pytest

from hake import FitError, InputError, vpa
from hake.vpa import analysis, intervals


def surveyed(simulate, seed, noise=0.3, exact_catch=True):
    random = np.random.default_rng(seed)
    level = np.geomspace(*random.uniform(0.3, 0.8, 2), 20)
    return simulate([0.2, 0.6, 1, 1, 1, 1, 1], level, random, noise=noise, exact_catch=exact_catch)


def test_coverage(simulate):
    """docs/vpa.md gives the figures for more stocks, which HAKE_COVERAGE_STOCKS sets."""
    covered, widths = [], []
    for seed in range(int(os.environ.get("HAKE_COVERAGE_STOCKS", "5"))):
        data, spawners, fishing = surveyed(simulate, seed, exact_catch=seed % 2 == 0)
        try:
            result = vpa.fit(data, replicates=39, seed=seed)
        except FitError:
            continue
        if not result.intervals.lower:
            continue
        first, last = result.options.reference_ages
        truth = {"spawning_biomass": spawners, "mean_f": fishing[:, first - 1 : last].mean(axis=1)}
        lower, upper = result.intervals.lower, result.intervals.upper
        covered.append([(lower[name] <= v) & (v <= upper[name]) for name, v in truth.items()])
        widths.append(upper["spawning_biomass"][-1] / lower["spawning_biomass"][-1])
    shares = np.mean(covered, axis=0)
    print(len(covered), "stocks; last year, 5 before and first:", shares[:, [-1, -6, 0]])
    assert len(covered) >= 4
    assert shares[:, -1].min() >= 0.75
    assert np.median(widths) < 2.5


def test_an_exact_survey_leaves_only_the_doubt_about_m(simulate):
    data, spawners, _ = surveyed(simulate, 1, noise=0)
    exact, varied = (vpa.fit(data, replicates=20, mortality_cv=cv).intervals for cv in (0, 0.2))
    assert exact.upper["spawning_biomass"] == pytest.approx(spawners, rel=1e-3)
    assert varied.upper["spawning_biomass"][0] > 1.1 * varied.lower["spawning_biomass"][0]
    assert "natural mortality and any trend" in exact.basis


def test_effort_is_resampled_too_and_the_seed_decides():
    one, same, other = (vpa.fit(vpa.load("1.6"), replicates=20, seed=seed) for seed in (1, 1, 2))
    found = one.to_dict()["intervals"]
    assert found == same.to_dict()["intervals"] != other.to_dict()["intervals"]
    assert found["lower"]["biomass"][-1] < one.biomass[-1] < found["upper"]["biomass"][-1]
    assert "95% interval" in one.summary().facts[0].detail
    assert found["basis"] in one.to_text()


def test_no_interval_is_stated_without_a_basis(truth, monkeypatch):
    untuned = vpa.fit(truth.data, terminal_f=0.7, replicates=20)
    assert (untuned.intervals, "no residuals" in untuned.warnings[-1]) == (None, True)
    with pytest.raises(InputError, match="needs replicates"):
        vpa.fit(truth.data, mortality_cv=0.2)
    monkeypatch.setattr(analysis, "MAX_SWEEPS", 200)
    monkeypatch.setattr(intervals, "_TOLERANCE", 0)
    lost = vpa.fit(replace(truth.data, fleets=(vpa.Fleet("effort", truth.effort),)), replicates=3)
    assert (lost.intervals.lower, "3 of 3 replicates" in lost.warnings[-1]) == ({}, True)
