import re
import shutil
import tomllib

import numpy as np
import pytest

import hake
from hake import resources
from hake.checks.comparer import Scorecard, agrees, compare
from hake.checks.published import SOURCES, Published, read_published
from hake.checks.sampling import Sampled, cv, percentile
from hake.production.read import loader


@pytest.mark.parametrize("chapter", ["data", "steady-state", "dynamic", "advice", "extensions"])
def test_andrews_tables_are_reproduced(chapter):
    card = hake.check("andrew-1986", chapter=chapter)
    assert [cell for cell in card.cells if cell.status == "mismatch"] == []
    assert card.counts["match"] > 100


@pytest.mark.parametrize(
    ("value", "printed", "tolerance", "expected"),
    [
        (263.49, "263", "", True),
        (263.51, "263", "", False),
        (0.1006, "0.10", "", True),
        (0.1006, "0.100", "", False),
        (1.014, "1.000", "1.5%", True),
        (1.016, "1.000", "1.5%", False),
        (0.119, "0.100", "0.02 6%", True),
        (0.0005, "<0.001", "", True),
        (0.002, "<0.001", "", False),
    ],
)
def test_agreement_is_to_the_printed_digits_or_the_tolerance(value, printed, tolerance, expected):
    assert agrees(value, printed, tolerance) == expected


def test_an_erratum_is_held_to_its_corrected_value_and_nothing_is_a_mismatch():
    row = Published("s", "c", "t", "", "", "q", "1.86", status="erratum", corrected="1.88")
    statuses = [compare(row, value).status for value in (1.88, 1.86, float("nan"), None)]
    assert statuses == ["erratum", "mismatch", "mismatch", "mismatch"]


def test_a_monte_carlo_tolerance_follows_the_standard_error():
    row = Published("s", "c", "t", "", "", "q", "100", tolerance="2se+3%")
    values = Sampled(106.9, 2), Sampled(107.1, 2), 106.9
    assert [compare(row, value).status for value in values] == ["match", "mismatch", "mismatch"]


def test_standard_errors_are_those_of_repeated_runs():
    runs = np.random.default_rng(1).lognormal(0, 0.3, (400, 1000))
    spreads = [cv(one) for one in runs]
    assert np.mean([s.se for s in spreads]) == pytest.approx(np.sqrt(2) * np.std(spreads), rel=0.1)
    gaps = np.median(runs[1:, :100], axis=1) - np.median(runs[:-1], axis=1)
    errors = [percentile(one, 50, 100).se for one in runs[:20]]
    assert np.mean(errors) == pytest.approx(gaps.std(), rel=0.1)


def test_matches_are_counted_by_what_they_rest_on():
    def cell(value, basis=""):
        return compare(Published("s", "c", "t", "", "", "q", "1.0", "20%", basis=basis), value)

    card = Scorecard((cell(1.01), cell(1.1), cell(1, "input"), cell(1, "arithmetic"), cell(2)))
    assert card.bases == {"rounding": 1, "tolerance": 1, "arithmetic": 1, "input": 1}
    assert "4 matching (1 reproduced to the printed rounding, 1 within" in card.verdict()
    assert card.to_dict()["cells"][-1]["difference"] == 1


def test_every_pattern_of_a_basis_finds_a_cell():
    rows = read_published(SOURCES)
    bases = tomllib.loads(resources.data_path("published", "basis.toml").read_text("utf-8"))
    for chapters in bases.values():
        for chapter, patterns in chapters.items():
            texts = [f"{r.table}: {r.quantity} = {r.printed}" for r in rows if r.chapter == chapter]
            assert [p for p in patterns if not any(re.search(p, text) for text in texts)] == []


@pytest.fixture
def data_copy(tmp_path, monkeypatch):
    shutil.copytree(resources.data_path(), tmp_path / "data")
    monkeypatch.setattr(resources, "_ROOT", tmp_path)
    loader._built_in.cache_clear()
    yield tmp_path / "data"
    loader._built_in.cache_clear()


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_changing_one_catch_fails_the_checks(data_copy):
    edit(data_copy / "stocks" / "hake-1.5.csv", "1973,290.3", "1973,300.3")
    for chapter in ("steady-state", "dynamic", "advice"):
        card = hake.check("andrew-1986", chapter=chapter, stock="1.5", model="fox")
        assert not card.passed


def test_a_tolerance_with_no_reason_is_refused(data_copy):
    edit(data_copy / "published" / "andrew-1986" / "data.csv", ",rounded-effort", ",")
    with pytest.raises(hake.InputError, match=r"data.csv, line \d+: a tolerance"):
        hake.check("andrew-1986", chapter="data")
