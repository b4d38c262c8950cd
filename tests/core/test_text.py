import json

import numpy as np
import pandas as pd
import pytest

from hake import words
from hake.core.markup import table_html
from hake.core.serialise import to_csv, to_json


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.012345, "0.0123"),
        (-45.67, "−45.7"),
        (99.96, "100"),
        (2683.4, "2683"),
        (121510.0, "121\u202f510"),
        (2e-9, "2.00e−09"),
        (float("nan"), "–"),
    ],
)
def test_numbers_keep_three_figures_and_every_whole_unit(value, text):
    assert words.number(value) == text


def test_a_simulated_probability_is_never_called_certain():
    assert [words.chance(p) for p in (0, 0.08, 1)] == [
        "less than a 1% chance",
        "an 8% chance",
        "more than a 99% chance",
    ]


def test_json_is_strict():
    assert json.loads(to_json({"a": np.array([1, np.nan, np.inf])})) == {"a": [1, None, None]}


def test_csv_defuses_formulas_and_keeps_numbers():
    assert to_csv(["name"], [["=1+1"], ["-2.5"], [-3.0]]) == "name\n'=1+1\n-2.5\n-3.0\n"


def test_tables_show_text_as_typed():
    html = table_html(pd.DataFrame({"<i>": ["<b>US$5</b>"]}))
    assert "&lt;i&gt;" in html
    assert "<b>" not in html
    assert "$" not in html
