import copy
import pickle

import pytest

import hake


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda stock: pickle.loads(pickle.dumps(stock))])
def test_a_copy_is_equal_and_as_immutable(clone):
    stock = hake.load("1.6")
    twin = clone(stock)
    assert (twin, hash(twin)) == (stock, hash(stock))
    for values in (twin.years, twin.catch, twin.cpue, clone(stock.indices[0]).values):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 1
