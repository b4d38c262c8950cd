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


def test_the_hake_procedure_detects_the_wrong_sign_of_its_target(monkeypatch):
    mutate(monkeypatch, HakeRule, "by_species", lambda rule: rule.set(target=-rule.target))
    assert [cell.quantity for cell in mismatches("hake-omp-2006")] == ["TAC for 2008 (t)"]


def test_the_lobster_paper_detects_the_wrong_sign_of_delta(monkeypatch):
    mutate(monkeypatch, LobsterRule, "working", lambda rule: rule.set(delta=-rule.delta))
    found = {cell.quantity for cell in mismatches("lobster-omp-2010")}
    assert {"δ", "Model 3: C ave 20, median"} <= found


def test_the_lobster_paper_detects_an_unbounded_h(monkeypatch):
    monkeypatch.setattr(LobsterRule, "h", lambda rule, ratio: np.asarray(ratio))
    assert mismatches("lobster-omp-2010")
