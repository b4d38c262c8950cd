"""The tables of curves and methods, and what every fit promises."""

import pickle

import numpy as np
import pytest

import hake
from hake.production.curves import CURVES, Curve
from hake.production.labels import assumptions
from hake.production.methods import METHODS


def test_a_new_curve_is_one_record(monkeypatch):
    # Pella and Tomlinson's curve with p = 2, under another name.
    cubic = Curve(
        "cubic",
        "r B (1 − (B/K)²) / 2",
        growth=lambda x, r, shape, M: r / 2 * x * (1 - x**2),
        peak=lambda *_: 3**-0.5,
        fixed_peak=True,
    )
    monkeypatch.setitem(CURVES, "cubic", cubic)
    stock = hake.load("1.6")

    assessment = hake.assess(stock, "cubic", replicates=20)

    same = hake.fit(stock, "pella-tomlinson", shape=2)
    assert assessment.fit.msy == pytest.approx(same.msy, rel=1e-3)
    assert "cubic model" in assessment.fit.title
    rows = dict(assumptions(assessment.fit.options))
    assert rows["Production curve"] == "Cubic: G = r B (1 − (B/K)²) / 2"
    assert "Shape" not in rows
    details = [finding.detail for finding in assessment.summary().checklist]
    assert "Bmsy/K is 0.58, fixed by the model." in details
    assert assessment.catch_options["No catch"].above_bmsy[-1] == 1


@pytest.mark.parametrize("method", METHODS)
def test_fits_and_draws_can_be_pickled(method):
    draws = hake.fit(hake.load("1.6"), "fox", method=method).bootstrap(20, seed=3)
    expected = draws.to_dict()

    copy = pickle.loads(pickle.dumps(draws))

    assert copy.to_dict() == expected
    assert np.array_equal(copy.fit.bootstrap(20, seed=3)["msy"], draws["msy"])


def test_an_assessment_can_be_pickled():
    assessment = hake.assess(hake.load("1.6"), replicates=20)
    expected = assessment.to_dict()
    assert pickle.loads(pickle.dumps(assessment)).to_dict() == expected


def test_a_method_with_no_biomass_is_refused_an_assessment():
    with pytest.raises(hake.InputError, match=r"'inertia' does not follow the biomass.*'dynamic'"):
        hake.assess(hake.load("1.6"), method="inertia")
