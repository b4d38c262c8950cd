import pickle
from dataclasses import replace

import numpy as np
import pytest

import hake
from hake import FitError, InputError, vpa
from hake.checks.chapters import vpa as chapter
from hake.vpa import analysis
from hake.vpa.options import Options
from hake.vpa.setup import prepare


def with_effort(truth, **changes):
    return replace(truth.data, fleets=(vpa.Fleet("effort", truth.effort),), **changes)


def survey(truth, name="Survey", noise=0.0):
    index = 0.01 * truth.numbers * np.exp(-0.6 * truth.total)
    index = index * np.random.default_rng(3).lognormal(0, noise, index.shape)
    index[:, 6:] = np.nan
    return vpa.Fleet(name, np.ones(len(index)), index, (0.6, 0.6))


def assert_obeys_the_cohort_equations(result):
    numbers, fishing = result.numbers, result.fishing_mortality
    total = fishing + result.natural_mortality
    assert numbers * fishing / total * -np.expm1(-total) == pytest.approx(result.data.catch)
    ages = len(result.ages) - result.data.plus_group
    followed = ~result.terminal[:-1, : ages - 1]
    survivors = (numbers * np.exp(-total))[:-1, : ages - 1]
    caught_before = numbers[:-1, : ages - 1] > 0
    later = numbers[1:, 1:ages]
    assert survivors[followed & caught_before] == pytest.approx(later[followed & caught_before])


def test_the_thesis_is_reproduced():
    card = hake.check(chapter="vpa")
    assert card.counts == {"match": 284, "erratum": 51, "unreproducible": 4, "mismatch": 0}


def test_the_checks_fail_if_one_catch_is_changed(monkeypatch):
    data = vpa.load("1.6")
    catch = data.catch.copy()
    catch[10, 2] *= 1.2
    monkeypatch.setattr(chapter.vpa, "load", lambda _: replace(data, catch=catch), raising=False)
    assert not hake.check(chapter="vpa").passed


@pytest.mark.parametrize("guess", [0.05, 3.0])
def test_the_first_guess_does_not_matter(guess):
    data = vpa.load(1.6)
    numbers, *_ = analysis.solve(prepare(data, Options.of(data.settings)), first_guess=guess)
    assert numbers == pytest.approx(vpa.fit(data).numbers, rel=1e-6)


def test_more_natural_mortality_means_more_fish():
    low, high = (vpa.fit(vpa.load("1.6"), natural_mortality=m).biomass for m in (0.2, 0.4))
    assert np.all(high > low)


@pytest.mark.parametrize("oldest_f", ["mean", "selectivity"])
def test_tuning_to_effort_recovers_the_truth(truth, oldest_f):
    result = vpa.fit(with_effort(truth), oldest_f=oldest_f, reference_ages=(3, 7))
    assert result.numbers == pytest.approx(truth.numbers, rel=1e-5)
    assert result.selectivity == pytest.approx(truth.selectivity, rel=1e-5)
    assert result.mean_f == pytest.approx(truth.fishing[:, -1], rel=1e-5)


def test_tuning_to_a_survey_recovers_the_truth(truth):
    result = vpa.fit(replace(truth.data, fleets=(survey(truth),)))
    assert result.numbers == pytest.approx(truth.numbers, rel=1e-5)
    assert np.nanmax(np.abs(result.tuning_residuals["Survey"])) < 1e-5
    for peel in vpa.retrospective(result, peels=3):
        assert peel.numbers == pytest.approx(truth.numbers[: len(peel.years)], rel=1e-4)


def test_a_noisy_survey_counts_for_less(truth):
    data = replace(truth.data, fleets=(survey(truth), survey(truth, "Noisy", noise=0.8)))
    both, alone = (
        np.abs(np.log(vpa.fit(data, fleets=fleets).numbers[-1] / truth.numbers[-1])).mean()
        for fleets in (None, "Noisy")
    )
    assert both < 0.25 * alone


def test_given_f_is_used_only_where_cohorts_end(truth):
    supplied = np.full(truth.fishing.shape, 9.0)
    supplied[-1], supplied[:, -1] = truth.fishing[-1], truth.fishing[:, -1]
    result = vpa.fit(replace(truth.data, fishing_mortality=supplied))
    assert result.numbers == pytest.approx(truth.numbers)
    by_age = vpa.fit(truth.data, terminal_f=truth.fishing[-1])
    assert by_age.numbers == pytest.approx(truth.numbers, rel=1e-5)


def test_a_plus_group_pools_the_old_ages(truth):
    result = vpa.fit(with_effort(truth), plus_group=6)
    assert result.data.age_labels[-1] == "6+"
    assert result.numbers[:, -1] == pytest.approx(truth.numbers[:, 5:].sum(axis=1), rel=1e-5)
    assert result.biomass == pytest.approx(vpa.fit(with_effort(truth)).biomass, rel=1e-5)


def test_biomass_at_each_time_of_year(truth):
    mass, mature = truth.data.catch_mass, truth.data.ages > 2
    data = with_effort(truth, maturity=mature, f_before_spawning=0.25, m_before_spawning=0.25)
    result = vpa.fit(data, number_unit="thousands", mass_unit="kg")
    spawners = truth.numbers * np.exp(-truth.total / 4) * mass * mature
    assert result.spawning_biomass == pytest.approx(spawners.sum(axis=1), rel=1e-5)
    middle = truth.numbers * np.exp(-truth.total / 2) * mass
    assert result.biomass == pytest.approx(middle.sum(axis=1), rel=1e-5)
    start = vpa.fit(data, biomass_timing="start").biomass
    assert start == pytest.approx((truth.numbers * mass).sum(axis=1), rel=1e-5)
    assert result.biomass_unit == "t"


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("plus_group", [False, True])
def test_zero_catches_anywhere(truth, seed, plus_group):
    catch = truth.data.catch * (np.random.default_rng(seed).random(truth.numbers.shape) > 0.15)
    catch[8] = 0
    result = vpa.fit(with_effort(truth, catch=catch), plus_group=plus_group)
    assert np.isfinite(result.biomass).all()
    assert np.all(result.fishing_mortality[catch == 0] == 0)
    assert_obeys_the_cohort_equations(result)


def test_what_is_assumed_is_said(truth):
    result = vpa.fit(replace(truth.data, natural_mortality=None))
    assert "0.2 a year is assumed" in result.warnings[0]
    assert "catch curves" in result.warnings[1]
    assert result.summary().status == "Terminal F assumed"
    assert result.mean_f[-1] == pytest.approx(truth.fishing[-6:, -1].mean(), rel=0.2)
    assert "understated" in vpa.fit(truth.data, terminal_f=0.7).warnings[0]


def test_a_retrospective_bias_is_a_warning(truth):
    creeping = vpa.Fleet("effort", truth.effort / 1.15 ** np.arange(len(truth.effort)))
    result = vpa.fit(replace(truth.data, fleets=(creeping,)))
    assert "has overstated the last year's stock" in result.warnings[-1]
    assert result.warnings[-1] in result.to_text()


def test_a_history_that_rests_wholly_on_terminal_f_is_a_warning(truth):
    short, long = (
        " ".join(vpa.fit(truth.data, terminal_f=truth.fishing[-1], first_year=year).warnings)
        for year in (2007, 1991)
    )
    assert "even in 2007" in short
    assert not long


def test_a_result_can_be_pickled(truth):
    result = vpa.fit(with_effort(truth))
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_landings_that_disagree_are_reported_whatever_their_unit(truth):
    landings = (truth.data.catch * truth.data.catch_mass).sum(axis=1) / 1000
    assert not vpa.fit(with_effort(truth, landings=landings)).warnings
    landings[4] *= 2
    assert "1995 (−50%)" in vpa.fit(with_effort(truth, landings=landings)).warnings[0]


def test_an_iteration_that_runs_away_says_so(truth):
    effort = truth.effort * 0.3 ** np.arange(len(truth.effort))
    with pytest.raises(FitError, match=r"did not converge: F at age .* fell towards zero"):
        vpa.fit(replace(truth.data, fleets=(vpa.Fleet("effort", effort),)))


def test_an_iteration_that_does_not_settle_says_so(truth, monkeypatch):
    monkeypatch.setattr(analysis, "MAX_SWEEPS", 3)
    with pytest.raises(FitError, match="still moving after 3 sweeps"):
        vpa.fit(with_effort(truth))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terminal_ff": 1}, "Did you mean 'terminal_f'"),
        ({"terminal_f": 0}, "above 0"),
        ({"terminal_f": "tuned"}, "needs effort"),
        ({"terminal_f": "given"}, "no fishing mortality above zero is given"),
        ({"natural_mortality": [0.2, 0.3]}, "2 values, but there are 8 ages"),
        ({"natural_mortality": "nan"}, "must be a number"),
        ({"plus_group": 20}, "from 3 to 8"),
        ({"reference_ages": "2-9"}, "from 1 to 8"),
        ({"last_year": 1991}, "two or more years"),
        ({"fleets": "Survey"}, "no tuning fleets"),
    ],
)
def test_bad_options_are_refused(truth, options, message):
    with pytest.raises(InputError, match=message):
        vpa.fit(truth.data, **options)


def test_herring_matches_flassess(outside_data):
    folder = outside_data / "lowestoft" / "her-irlw"
    expected = np.loadtxt(folder / "n.txt", skiprows=5)
    for path in (folder, folder / "index.txt"):
        result = vpa.fit(vpa.load(path))
        converged = result.years <= 2001
        assert result.numbers[converged] == pytest.approx(expected[converged], rel=1e-6)


def test_haddock_runs_as_it_is(outside_data):
    data = vpa.load(outside_data / "lowestoft" / "had-nsea")
    result = vpa.fit(data)
    assert (result.numbers.shape, len(data.fleets)) == ((49, 16), 5)
    assert result.options.fleets == ("EngGFS Q3 GOV", "ScoGFS Q3 GOV", "IBTS Q1")
    assert_obeys_the_cohort_equations(result)
    pooled = vpa.fit(data, plus_group=8)
    assert result.spawning_biomass == pytest.approx(pooled.spawning_biomass, rel=0.2)
