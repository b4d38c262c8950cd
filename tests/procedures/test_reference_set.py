import numpy as np
import pytest
from pytest import approx

from hake import joint
from hake.procedures import ConstantCatch, reference_set, simulate, tac
from hake.procedures.models import reference
from hake.resources import data_path


@pytest.fixture(scope="module")
def result():
    return simulate("hake-2006", simulations=600)


def test_the_default_is_the_reference_set_with_results_by_member(result):
    members = result.by_member()
    assert list(members) == list(reference.cases()) == list(result.to_dict()["members"])
    risks = {name: one.risks["depleted"].probability for name, one in members.items()}
    assert np.mean(list(risks.values())) == approx(result.risks["depleted"].probability)
    assert risks["h estimated, base"] > 0.5 > 0.3 > risks["h = 0.8, base"]
    assert "By member" in result.to_text()
    assert len(simulate("hake-2006", simulations=2).by_member()) == 2


def test_each_member_runs_on_its_own_draws(result):
    for name, runs in result.by_member().items():
        drawn = [one.biology.K_sp[0] for one in reference.shipped()[name][1:]]
        assert runs.unfished["paradoxus"][: len(drawn)] == approx(drawn)
        assert len(set(drawn)) == reference.DRAWS


def test_a_run_is_its_draws_own_projection():
    quiet = reference_set(recruitment_factor=0, noise_factor=0)
    runs = simulate(ConstantCatch(), quiet, simulations=9, years=8)
    expected = quiet.draws[8].project({"paradoxus": 0, "capensis": 0}, years=8).spawning_biomass
    assert runs.biomass["capensis"][8, -8:] == approx(expected.value[:, 1])


def test_the_first_tac_is_set_from_the_real_record(result, hake_2008):
    real = hake_2008.set_index("year")["cpue_paradoxus"]
    for year in range(2000, 2006):
        assert result.at(result.series["cpue_paradoxus"], year) == approx(real[year])
    first = tac("hake-2006", data_path("procedures", "hake-2008.csv"), year=2007, previous_tac=150)
    assert result.at(result.tac, 2007) == approx(first.tac)


@pytest.mark.xfail(
    strict=True,
    raises=AssertionError,
    reason="The pooled forecast misses this goal: see docs/procedures.md.",
)
def test_the_forecast_of_the_second_tac_is_within_3_percent(result):
    assert np.median(result.at(result.tac, 2008)) == approx(130.5, rel=0.03)


def test_the_warning_about_capensis_is_true(result, hake_2008):
    real, ours = hake_2008.set_index("year")["cpue_capensis"], result.series["cpue_capensis"]
    assert "capensis CPUE halved" in result.warnings[0]
    assert real[2007] < real[2005] / 2 < result.at(ours, 2007).min()


def test_no_member_counts_a_series_twice_or_sees_the_future():
    for case in reference.cases().values():
        assert {one.weight for one in (*case.indices, *case.ages)} == {1}
        assert max(one.years[-1] for one in case.indices if one.kind == "CPUE") == 2005
        assert case.years[-1] == max(one.years[-1] for one in case.ages) == 2006


def test_the_later_tables_replace_the_earlier_where_they_overlap(hake_2008):
    old, new = joint.load().case("IV"), reference.cases()["h estimated, base"]
    catches, since = np.array(new.catches), old.years.index(1978)
    assert catches[:since] == approx(np.array(old.catches[:since]))
    assert catches[since + 1, 1].sum() == approx(38.149 + 4.161 + 6.093)
    record = hake_2008.set_index("year").loc[2005:2006, ["catch_paradoxus", "catch_capensis"]]
    assert catches[-2:].sum(axis=-1) == approx(record.to_numpy())

    indices, ages = ({one.name: one for one in part} for part in (new.indices, new.ages))
    assert indices["GLM paradoxus"].years == tuple(range(1978, 2006))
    assert indices["GLM paradoxus"].values[0] == approx(4.79 + 1.14)
    survey = indices["capensis west coast summer"]
    assert (survey.values[-2:], survey.new_gear[-2:]) == ((71.1, 88.3), (True, False))
    assert survey.cv[-1] == approx(np.median(survey.cv[:-2]))
    summer = ages["paradoxus west coast summer"]
    youngest = {year: row[0] for year, row in zip(summer.years, summer.proportions, strict=True)}
    assert [youngest[year] for year in (1990, 2003, 2006)] == [0.0285, 0.063, 0.073]


def test_a_refit_gives_the_shipped_member():
    name = "h = 0.8, M ≤ 0.5"
    shipped = np.array([one._minimum.x for one in reference.shipped()[name]])
    assert reference.refit(name) == approx(shipped, abs=0.01)
