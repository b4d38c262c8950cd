"""With exact catches and an exact survey, the defaults recover any flat-topped fishery."""

from dataclasses import asdict

import numpy as np
import pytest

from hake import vpa


def random_fishery(simulate, seed):
    """A ramp or a logistic curve that is within 5% of its top by the oldest true age."""
    random = np.random.default_rng(seed)
    count, plus_group = random.integers(5, 13), bool(seed % 3)
    ages, years = np.arange(1, count + 1), random.integers(10, 31)
    if seed % 2:
        full = random.uniform(2.5, count - plus_group)
        half = full - random.uniform(1, min(3, full - 1))
        selectivity = 1 / (1 + 19 ** ((half - ages) / (full - half)))
    else:
        selectivity = np.minimum(ages / random.integers(1, count - plus_group), 1) ** 2
    level = np.geomspace(*random.uniform(0.1, 0.8, 2), years) * random.lognormal(0, 0.1, years)
    surveyed = slice(random.integers(2), random.integers(count // 2 + 1, count + 1))
    return simulate(selectivity, level, random, plus_group=plus_group, surveyed=surveyed)


@pytest.mark.parametrize("seed", range(12))
def test_the_defaults_recover_the_truth(simulate, seed):
    data, spawners, fishing = random_fishery(simulate, seed)
    result = vpa.fit(data)
    assert result.spawning_biomass == pytest.approx(spawners, rel=0.01)
    assert result.fishing_mortality == pytest.approx(fishing, rel=0.04)


@pytest.mark.parametrize("level", [np.linspace(0.7, 0.2, 10), np.full(10, 0.3)])
def test_the_age_that_yields_most_need_not_be_fully_selected(simulate, level):
    data, spawners, _ = simulate([0.15, 0.6, 1, 1, 1], level, np.random.default_rng(1))
    result = vpa.fit(data)
    assert result.spawning_biomass == pytest.approx(spawners, rel=1e-4)
    assert vpa.fit(data, **asdict(result.options)).numbers == pytest.approx(result.numbers)
    assert vpa.fit(data, oldest_f="mean").spawning_biomass[-1] > 1.3 * spawners[-1]
    # With a steady F, no survey can tell whether selectivity is level at the oldest age.
    assert ("still rises by 67%" in " ".join(result.warnings)) == (np.ptp(level) == 0)


def test_the_mean_of_younger_ages_is_kept_where_it_is_sound(truth):
    result = vpa.fit(truth.data, terminal_f=truth.fishing[-1])
    assert (result.options.oldest_f, result.options.oldest_ratio) == ("mean", None)


def test_noisy_data_are_less_biased_too(simulate):
    errors = []
    for seed in range(6):
        random, level = np.random.default_rng(seed), np.linspace(0.6, 0.3, 20)
        data, spawners, _ = simulate([0.15, 0.6, 1, 1, 1], level, random, noise=0.2)
        fits = vpa.fit(data), vpa.fit(data, oldest_f="mean")
        errors.append([np.log(fit.spawning_biomass / spawners).mean() for fit in fits])
    default, by_mean = np.mean(errors, axis=0)
    assert abs(default) < by_mean / 3
