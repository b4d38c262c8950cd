from dataclasses import replace

import numpy as np
import pytest

import hake
from hake.production import simple_case

STOCK = hake.load("1.5")


def test_it_takes_the_longest_index_and_none_of_the_stocks_options():
    short = hake.Index("Survey", np.where(STOCK.years > 1978, STOCK.cpue, np.nan))
    stock = replace(STOCK, indices=(short, *STOCK.indices), settings={"model": "fox", "lag": 1})
    simple = simple_case(stock)
    assert simple.msy == pytest.approx(hake.fit(STOCK, "schaefer").msy)
    assert STOCK.indices[0].name in simple.stock.notes[0]


def test_a_year_without_catch_has_no_index():
    closed = STOCK.years == 1984
    simple = simple_case(replace(STOCK, catch=np.where(closed, 0, STOCK.catch)))
    assert np.array_equal(np.isnan(simple.stock.cpue), closed)


@pytest.mark.parametrize(
    "values", [np.linspace(1, 3, 20), np.where(STOCK.years > 1980, STOCK.cpue, np.nan)]
)
def test_another_stock_stands_in_for_data_that_do_not_determine_it_and_says_so(values):
    simple = simple_case(replace(STOCK, indices=(hake.Index("Index", values),)))
    assert simple.stock.key == "1.6"
    assert "another stock" in simple.stock.notes[0]
