"""A realistic error in a paper's main equation must give a mismatch.

The joint assessment's mutations are in tests/joint/test_fit.py, which has compiled the model.
"""

import sys
from dataclasses import replace

import numpy as np
import pytest

import hake
from hake.procedures import HakeRule, LobsterRule
from hake.production import curves, inertia


@pytest.fixture
def fresh_fits():
    """Fits are remembered, so forget them before a mutation and after it."""

    def forget():
        for name, module in list(sys.modules.items()):
            for member in vars(module).values() if name.startswith("hake.production") else ():
                if hasattr(member, "cache_clear"):
                    member.cache_clear()

    forget()
    yield
    forget()


def mismatches(source, **narrowed):
    return [cell for cell in hake.check(source, **narrowed).cells if cell.status == "mismatch"]


def test_the_thesis_detects_a_wrong_production_curve(monkeypatch, fresh_fits):
    wrong = replace(curves.CURVES["schaefer"], growth=lambda x, r, *_: r * x * (1 - x**1.1))
    monkeypatch.setitem(curves.CURVES, "schaefer", wrong)
    assert mismatches("andrew-1986", chapter="dynamic", stock="1.5", model="schaefer")


def test_the_inertia_paper_detects_a_dropped_factor(monkeypatch, fresh_fits):
    monkeypatch.setattr(inertia.Years, "response", lambda years, g: years.cpue - g * years.previous)
    assert mismatches("lleonart-1985", stock="1.5", model="schaefer")


def mutate(monkeypatch, rule, method, change):
    """Make one method of a rule act as that of a rule with other parameters."""
    original = getattr(rule, method)
    monkeypatch.setattr(rule, method, lambda self, data: original(change(self), data))


RECOVERY, SECOND_TAC = "Median paradoxus B/K after 20 years", "TAC for 2008 (t)"


@pytest.mark.parametrize(
    ("error", "tripped"),
    [
        ({"target": -0.024}, {RECOVERY, SECOND_TAC}),
        ({"target": 0}, {RECOVERY}),
        ({"target": 0.048}, {RECOVERY}),
        ({"target": 0, "capensis_target": 0.024}, {RECOVERY}),
        ({"lambda_rising": 2, "lambda_falling": 0.5}, {RECOVERY, SECOND_TAC}),
        ({"weights": (0.25, 0.5, 0.25)}, {RECOVERY}),
        ({"weights": (0.5, 0.5, 0)}, {SECOND_TAC}),
        ({"weights": (1, 0, 0)}, {"TAC for 2007 (t)"}),
    ],
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value),
)
def test_the_hake_procedure_detects_an_error(monkeypatch, error, tripped):
    mutate(monkeypatch, HakeRule, "by_species", lambda rule: rule.set(**error))
    assert tripped <= {cell.quantity for cell in mismatches("hake-omp-2006")}


@pytest.mark.parametrize(
    "error",
    [
        {"target": 0.012},
        {"target_years": 99},
        {"weights": (1, 1, 1)},
        {"weights": (0.5, 0, 0.5)},
        {"calibration": (1, 1)},
        {"calibration": (1 / 0.95, 1 / 0.8)},
        {"calibration": (0.8, 0.95)},
    ],
    ids=str,
)
def test_the_errors_that_the_manual_calls_undetectable_are_so(monkeypatch, error):
    right = hake.check("hake-omp-2006")
    mutate(monkeypatch, HakeRule, "by_species", lambda rule: rule.set(**error))
    wrong = hake.check("hake-omp-2006")
    assert wrong.passed and wrong.cells != right.cells


def test_the_lobster_paper_detects_the_wrong_sign_of_delta(monkeypatch):
    mutate(monkeypatch, LobsterRule, "working", lambda rule: rule.set(delta=-rule.delta))
    found = {cell.quantity for cell in mismatches("lobster-omp-2010")}
    assert {"δ", "Model 3: C ave 20, median"} <= found


@pytest.mark.parametrize("error", [{"alpha": 2}, {"h_floor": 1}], ids=str)
def test_the_lobster_paper_detects_another_alpha_and_a_dropped_h(monkeypatch, error):
    mutate(monkeypatch, LobsterRule, "working", lambda rule: rule.set(**error))
    assert mismatches("lobster-omp-2010")


def test_the_lobster_paper_detects_an_unbounded_h(monkeypatch):
    monkeypatch.setattr(LobsterRule, "h", lambda rule, ratio: np.asarray(ratio))
    assert mismatches("lobster-omp-2010")
