"""Fits: recovery of known parameters, the printed cases, and honest reports of trouble."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import hake
from hake import joint
from hake.joint import review, tables
from hake.joint.result import fit_case


def test_one_species_with_catch_and_one_index_recovers_the_truth(ling):
    folder, spawners = ling()
    fit = joint.fit(folder)
    assert fit.converged
    assert fit.parameters == pytest.approx({"ling K_sp": 5000, "ling steepness": 0.7}, rel=1e-6)
    assert fit.indices[0].q == pytest.approx([0.002], rel=1e-6)
    np.testing.assert_allclose(fit.spawning_biomass().value[:, 0], spawners, rtol=1e-5)


def test_90_percent_intervals_cover_the_truth_about_that_often(ling):
    hits = []
    for seed in range(60):
        folder, spawners = ling(noise=0.1, seed=seed)
        intervals = joint.fit(folder, changes={"starts": 1}).intervals["ling"]
        truth = {"K_sp": 5000, "depletion": spawners[-1] / 5000}
        hits.append([intervals[key][0] < value < intervals[key][1] for key, value in truth.items()])
    assert ((np.mean(hits, axis=0) > 0.78) & (np.mean(hits, axis=0) < 0.99)).all()


def test_the_whole_model_recovers_the_parameters_that_made_its_data(fishery):
    truth, rng = joint.fit(fishery, case="V"), np.random.default_rng(1)

    def noisy(values):
        return values * np.exp(0.01 * rng.normal(size=values.shape))

    indices = [
        replace(
            one.data, values=tuple(noisy(one.predicted)), min_sd=0.0, cv=(0.01,) * len(one.data.cv)
        )
        for one in truth.indices
    ]
    samples = [noisy(one.predicted) for one in truth.ages]
    ages = [
        replace(one.data, proportions=tuple(map(tuple, sample / sample.sum(1, keepdims=True))))
        for one, sample in zip(truth.ages, samples, strict=True)
    ]
    fit = fit_case(replace(fishery.case("IV"), indices=tuple(indices), ages=tuple(ages), starts=1))
    assert fit.converged
    for name in fit.species:
        assert dict(fit.estimates[name]) == pytest.approx(dict(truth.estimates[name]), rel=0.05)
    np.testing.assert_allclose(fit.recruitment_residuals, truth.recruitment_residuals, atol=0.05)


def test_an_index_that_only_rises_gives_no_estimate(ling):
    folder, _ = ling(cpue=np.linspace(1, 2, 40))
    fit = joint.fit(folder, changes={"species": {"ling": {"steepness": 0.7}}})
    assert "no upper limit on the size of ling" in fit.summary().withheld
    assert not fit.summary().facts
    assert tables.side_by_side({"base": fit}, "ling").iloc[0, 1:].isna().all()


def test_a_parameter_that_the_data_cannot_see_is_named(ling):
    folder, _ = ling(noise=0.1)
    past_the_plus_group = {"slope": {"start": 0.1}, "slope_age": 8}
    fit = joint.fit(folder, changes={"selectivity": {"trawl": past_the_plus_group}})
    assert not fit.converged
    assert "do not determine selectivity trawl slope" in fit.summary().withheld
    assert set(fit.to_dict()["ling"].values()) == {None}


def test_with_every_parameter_fixed_the_model_is_just_run(ling):
    folder, spawners = ling(noise=0.1)
    fit = joint.fit(folder, changes={"species": {"ling": {"K_sp": 5000, "steepness": 0.7}}})
    assert fit.estimates["ling"]["B_sp"] == pytest.approx(spawners[-1])
    assert fit.parameters == {}


def test_the_printed_tables_have_no_mismatch():
    card = hake.check("rademeyer-2005")
    assert [cell for cell in card.cells if cell.status == "mismatch"] == []
    assert {cell.model for cell in card.cells} == {"I", *joint.load().cases}
    assert {cell.status for cell in card.cells if cell.model == "I"} == {"unreproducible"}
    fitted = [cell.status for cell in card.cells if cell.model != "I"]
    assert fitted.count("unreproducible") < 0.05 * len(fitted)


def test_the_checks_fail_if_an_assumption_is_wrong(fishery, monkeypatch):
    once = joint.fit(fishery, count_once=True)
    monkeypatch.setattr(joint, "fit", lambda *_, **__: once)
    assert not hake.check("rademeyer-2005", model="IV").passed


def weighed_at_the_start_of_the_year(case):
    return replace(case, species=tuple(replace(one, mid_mass=one.mass) for one in case.species))


def with_one_catch_a_tenth_too_high(case):
    catches = np.array(case.catches)
    catches[1972 - case.years[0]] *= 1.1
    return replace(case, catches=tuple(tuple(map(tuple, year)) for year in catches.tolist()))


@pytest.mark.parametrize(
    "mutation", [weighed_at_the_start_of_the_year, with_one_catch_a_tenth_too_high]
)
def test_the_checks_detect_a_mutation(fishery, monkeypatch, mutation):
    wrong = fit_case(replace(mutation(fishery.case()), starts=1))
    monkeypatch.setattr(joint, "fit", lambda *_, **__: wrong)
    assert wrong.converged
    assert hake.check("rademeyer-2005", model="IV").counts["mismatch"] > 1


def test_a_tenfold_1986_standard_error_explains_the_spring_survey(edited):
    """The evidence for the note on those cells: the paper prints q 1.004, -1.6 and 0.402."""
    fit = joint.fit(edited("surveys.csv", "27.845", "278.45"), changes={"starts": 1})
    spring = next(one for one in fit.indices if one.data.name == "capensis south coast spring")
    assert (spring.q[1], spring.nll) == pytest.approx((1.004, -1.6), abs=0.015)
    assert spring.additional_sd == pytest.approx(0.402, abs=0.0005)


def test_the_start_values_are_far_from_the_solution(reference):
    starts = [(one.K_sp.start, one.steepness.start) for one in reference.case.species]
    found = np.stack([reference.biology.K_sp, reference.biology.steepness], axis=1)
    assert (np.abs(np.log(starts / found)) > 0.2).all()


def test_the_reference_case_says_what_is_on_a_limit(reference):
    assert reference.converged and not reference.other_minima
    assert reference.on_bound["paradoxus steepness"] == "upper"
    assert np.isnan(reference.intervals["paradoxus"]["steepness"]).all()
    assert any("1960 catch takes 95%" in text for text in reference.warnings)


def test_the_harvest_penalty_does_not_narrow_an_interval(fishery, reference):
    """Raising K to the top of its 90% interval should cost about 1.645² / 2 = 1.35."""
    top = reference.intervals["capensis"]["K_sp"][1]
    held = joint.fit(fishery, changes={"species": {"capensis": {"K_sp": top}}, "starts": 1})
    assert 0.7 < held.nll - reference.nll < 2


def test_second_minima_are_reported(fishery):
    fit = joint.fit(fishery, case="III")
    assert [other.nll - fit.nll for other in fit.other_minima] == pytest.approx([-0.9], abs=0.05)
    assert "second minimum, lower" in review.surprises(fit)[0].detail
    higher = joint.fit(fishery, case="VI")
    assert all(other.nll > higher.nll for other in higher.other_minima)


def test_case_vi_reports_the_catch_it_could_not_take(fishery, reference):
    fit = joint.fit(fishery, case="VI")
    assert any("942 kt of M. capensis recorded in 11 years" in text for text in fit.warnings)
    assert sum(fit.to_dict()["capensis"]["untaken_catch"]) == pytest.approx(168, abs=2)
    assert review.untaken(reference).sum() < 0.01


def test_the_double_count_is_a_switch(fishery, reference):
    once, key = joint.fit(fishery, count_once=True), ("ages", "paradoxus west coast summer")
    assert once.nll == pytest.approx(sum(once.likelihood.values()))
    assert reference.nll == pytest.approx(
        sum(reference.likelihood.values()) + reference.likelihood[key]
    )
    assert once.likelihood[key] > reference.likelihood[key] + 1
    assert not any("twice" in text for text in once.warnings)


def test_projections_settle_at_K_without_catch_and_record_a_shortfall(reference):
    rest = reference.project({"paradoxus": 0, "capensis": 0}, years=300)
    assert rest.depletion.value[-1] == pytest.approx([1, 1], abs=1e-4)
    greedy = reference.project({"paradoxus": 400})
    assert greedy.catch == pytest.approx([400, 40])
    assert greedy.taken[-1, 0] < 140 and greedy.taken[:, 1] == pytest.approx(40)
    with pytest.raises(hake.InputError, match="Did you mean 'capensis'"):
        reference.project({"capenis": 1})
    with pytest.raises(hake.InputError, match="zero or more"):
        reference.project({"capensis": -1})


def test_fits_are_remembered_by_content_and_cannot_be_changed(edited, reference):
    assert joint.fit(edited()) is reference
    with pytest.raises(ValueError, match="read-only"):
        reference.numbers[0] = 0
    with pytest.raises(TypeError):
        reference.estimates["capensis"]["msy"] = 0


def test_a_fit_can_be_pickled_after_use(reference):
    before = reference.to_dict()
    assert pickle.loads(pickle.dumps(reference)).to_dict() == before


def test_implausible_estimates_are_warned_of(reference):
    assert any("paradoxus has a steepness of 0.98" in text for text in reference.warnings)
