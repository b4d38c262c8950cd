from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hake.joint import population
from hake.procedures import ConstantCatch, joint_model, simulate, tac
from hake.procedures.rules.hake import SPECIES, SURVEYS


@pytest.fixture(scope="module")
def model():
    return joint_model("IV")


@pytest.fixture(scope="module")
def quiet(model):
    return joint_model(model.fit, recruitment_factor=0, noise_factor=0)


def test_the_past_is_the_assessment_and_then_the_real_record(model):
    result = simulate("hake-2006", model, simulations=3)
    fitted = model.fit.spawning_biomass().value
    assert result.biomass["paradoxus"][2, : len(fitted)] == approx(fitted[:, 0])
    assert result.at(result.catch, 2005) == approx(115.253 + 28.360)
    assert result.at(result.series["west_paradoxus"], 2006) == approx(313.1)
    assert result.at(result.series["west_old_gear"], 2006) == approx(1)
    assert np.isnan(result.at(result.series["south_capensis"], 2002)).all()
    assert result.at(result.series["cpue_paradoxus"], 2003) == approx(4.906)
    assert np.ptp(result.at(result.series["cpue_paradoxus"], 2004)) > 0
    assert "probably too hopeful" in result.warnings[0]


def test_without_noise_or_catch_it_is_the_assessments_own_projection(quiet):
    no_bridge = replace(quiet, later=replace(quiet.later, years=range(2005, 2005)))
    result = simulate(ConstantCatch(), no_bridge, simulations=1, years=12)
    expected = quiet.fit.project(dict.fromkeys(SPECIES, 0), years=12).spawning_biomass.value
    assert np.transpose([result.biomass[name][0, -12:] for name in SPECIES]) == approx(expected)


def test_indices_continue_on_the_scale_of_the_fit(quiet):
    last = quiet.fit.numbers[-1], quiet.fit.fishing.fished[-1]
    expected = quiet._expected(*last, quiet._best)
    for name, index in quiet.indices.items():
        if index.data.years[-1] == 2004:
            assert expected[name] == approx(index.predicted[-1])
    assert sum(index.data.years[-1] == 2004 for index in quiet.indices.values()) == 4


def test_cpue_does_not_jump_with_the_survey_gear(quiet):
    in_2003 = quiet._expected(quiet.fit.numbers[-2], quiet.fit.fishing.fished[-2], quiet._best)
    for name in SPECIES:
        assert in_2003[f"cpue_{name}"] == approx(quiet.indices[f"cpue_{name}"].predicted[-1])


def test_the_newest_cohorts_can_be_taken_as_average(quiet):
    fit, averaged = quiet.fit, joint_model(quiet.fit, average_cohorts=2)
    curve = population.recruits(fit.biology, fit.spawning_biomass().value[-1])
    assert averaged.last_numbers[:, 0] == approx(curve * np.exp(-(0.25**2) / 2))
    assert averaged.last_numbers[:, 2:] == approx(fit.numbers[-1, :, 2:])
    assert "2003 and 2004" in averaged.fishery.assumptions[-1]


def test_the_tac_is_taken_until_the_stock_runs_short(model):
    modest, huge = (simulate(ConstantCatch(catch=c), model, simulations=20) for c in (100, 900))
    assert modest.catch[:, -20:] == approx(100)
    by_species = sum(huge.series[f"catch_{name}"] for name in SPECIES)
    assert by_species == approx(huge.catch) and huge.catch[:, -1].max() < 300
    assert huge.risks["shortfall"].probability == 1


def test_the_loop_sets_the_tac_that_hake_tac_would(model):
    result = simulate("hake-2006", model, simulations=2)
    table = pd.DataFrame({"year": result.years} | {k: v[1] for k, v in result.series.items()})
    for survey in SURVEYS:
        table[f"{survey}_gear"] = np.where(table.pop(f"{survey}_old_gear") == 1, "old", "new")
    for year in (2007, 2008, 2015, 2024):
        advice = tac("hake-2006", table, year=year, previous_tac=result.at(result.tac, year - 1)[1])
        assert advice.tac == approx(result.at(result.tac, year)[1])


def test_f01_settles_just_below_the_best_yield(quiet):
    settled = simulate("f0.1", quiet, simulations=1, years=200).catch[0, -20:].mean()
    msy = sum(quiet.fit.estimates[name]["msy"] for name in SPECIES)
    assert 0.7 * msy < settled < msy
