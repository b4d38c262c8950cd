import copy
import json
import pickle
from dataclasses import replace

import pytest

import hake
from hake.core.serialise import to_json


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda stock: pickle.loads(pickle.dumps(stock))])
def test_a_copy_is_equal_and_as_immutable(clone):
    stock = hake.load("1.6")
    twin = clone(stock)
    assert (twin, hash(twin)) == (stock, hash(stock))
    for values in (twin.years, twin.catch, twin.cpue, clone(stock.indices[0]).values):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 1


def dated(**fields):
    stock = hake.load("1.6")
    return replace(stock, key="", indices=[replace(stock.indices[0], **fields)])


def test_a_stock_with_no_timing_or_later_value_is_stored_as_in_format_1():
    stored = dated().to_dict()
    assert (stored["hake_stock"], [*stored["indices"][0]]) == (1, ["name", "values", "se", "unit"])
    assert dated().checksum == "fff58438649ede652806eaa724f5bc40b9a5f9494bce720a55362305275aacfb"


@pytest.mark.parametrize("fields", [{"timing": 0}, {"later": ((1985, 5, None), (1986, 6, 0.2))}])
def test_timing_and_later_values_are_saved_copied_and_kept_in_a_window(fields):
    stock = dated(**fields)
    stored = json.loads(to_json(stock.to_dict()))
    assert stored["hake_stock"] == 2
    assert stock.checksum != dated().checksum
    window = hake.fit(stock, first_year=1960).stock
    for twin in (hake.Stock.from_dict(stored), copy.deepcopy(stock), window):
        assert {name: getattr(twin.indices[0], name) for name in fields} == fields


@pytest.mark.parametrize(
    "fields", [{"timing": 1.5}, {"later": [(1984, 5, None)]}, {"later": [(1985, 0, None)]}]
)
def test_impossible_timings_and_later_values_are_refused(fields):
    with pytest.raises(hake.InputError, match=r"timing|later values"):
        dated(**fields)
