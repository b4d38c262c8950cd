"""A small simulated fishery whose numbers and fishing mortality are known."""

from types import SimpleNamespace

import numpy as np
import pytest

from hake import vpa


@pytest.fixture(scope="session")
def truth():
    random = np.random.default_rng(7)
    years, ages = np.arange(1991, 2011), np.arange(1, 9)
    effort = np.linspace(20, 60, len(years)) * random.uniform(0.8, 1.2, len(years))
    selectivity = np.array([0.1, 0.5, 1, 1, 1, 1, 1, 1])
    fishing = 0.012 * np.outer(effort, selectivity)
    natural = np.array([0.5, 0.3, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2])
    total = fishing + natural
    numbers = np.zeros(fishing.shape)
    numbers[0], numbers[:, 0] = 1000 * np.exp(-0.5 * ages), random.lognormal(7, 0.5, len(years))
    for year in range(1, len(years)):
        numbers[year, 1:] = (numbers * np.exp(-total))[year - 1, :-1]
    catch = numbers * fishing / total * (1 - np.exp(-total))
    data = vpa.CatchAtAge("Simulated", years, ages, catch, natural, catch_mass=0.1 * ages**1.5)
    return SimpleNamespace(
        data=data,
        numbers=numbers,
        fishing=fishing,
        total=total,
        effort=effort,
        selectivity=selectivity,
    )


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def _simulate(
    selectivity,
    level,
    random,
    *,
    plus_group=True,
    surveyed=slice(None),
    noise=0.0,
    exact_catch=False,
):
    """Catch at age with a survey, and the true spawning biomass and F."""
    ages, years = np.arange(1, len(selectivity) + 1), 2000 + np.arange(len(level))
    fishing = np.outer(level, selectivity)
    total = fishing + 0.2
    numbers = np.zeros(fishing.shape)
    numbers[0], numbers[:, 0] = 1000 * np.exp(-0.4 * ages), random.lognormal(7, 0.5, len(years))
    for year in range(1, len(years)):
        survivors = numbers[year - 1] * np.exp(-total[year - 1])
        numbers[year, 1:] = survivors[:-1]
        numbers[year, -1] += plus_group * survivors[-1]
    catch = numbers * fishing / total * -np.expm1(-total)
    index = np.full(catch.shape, np.nan)
    index[:, surveyed] = (0.01 * numbers * random.lognormal(0, noise, catch.shape))[:, surveyed]
    mass, mature = (1 - np.exp(-0.3 * ages)) ** 3, ages > len(ages) / 3
    data = vpa.CatchAtAge(
        "Simulated",
        years,
        ages,
        catch * random.lognormal(0, 0 if exact_catch else noise / 2, catch.shape),
        natural_mortality=0.2,
        catch_mass=mass,
        maturity=mature,
        fleets=(vpa.Fleet("Survey", np.ones(len(years)), index, (0, 0)),),
        plus_group=plus_group,
    )
    return data, (numbers * mass * mature).sum(axis=1), fishing


@pytest.fixture(scope="session")
def simulate():
    return _simulate
