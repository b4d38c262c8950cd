import json

import numpy as np

import hake
from hake.core.serialise import to_json


def test_the_summary_leads_with_status_advice_and_its_year():
    summary = hake.assess(hake.load("1.6"), "fox").summary()
    assert summary.status == "B below Bmsy, F below Fmsy"
    assert (summary.facts[0].label, summary.facts[0].value) == ("Advised catch for 1985", "89.5 kt")
    assert summary.facts[0].detail.startswith("95% interval")
    assert "assumed unfished in 1955" in " ".join(summary.warnings)
    assert "Provisional" in summary.warnings[-1]
    assert not summary.withheld


def test_an_undetermined_stock_has_no_advice_anywhere():
    index = hake.Index("CPUE", np.linspace(1, 1.5, 20))
    assessment = hake.assess(hake.Stock("Rising", np.arange(20), np.arange(1, 21), [index]))
    document = json.loads(to_json(assessment.to_dict()))
    assert assessment.summary().withheld == document["warnings"][0]
    assert document["advice"]["catch"] is None
    assert document["advice"]["catch_options"] == []
    assert assessment.row()["quota_f01"] is None
    assert assessment.row().keys() == hake.assess(hake.load("1.5")).row().keys()


def test_a_failed_check_becomes_a_warning():
    assessment = hake.assess(hake.load("1.5"))
    failed = [item.name for item in assessment.diagnostics.checklist if item.verdict == "fail"]
    assert failed
    assert all(name in assessment.warnings[0] for name in failed)
    assert "chance" not in assessment.summary().headline
