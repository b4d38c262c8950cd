import shutil

import pytest

import hake
from hake import resources
from hake.checks.comparer import agrees, compare
from hake.checks.published import Published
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
