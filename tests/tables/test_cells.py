from hypothesis import given
from hypothesis import strategies as st

from hake.tables.cells import parse


@given(st.integers(0, 10**11), st.sampled_from(["", " ", "'", "grouped"]))
def test_numbers_survive_either_notation(cents, separator):
    text = f"{cents / 100:,.2f}"
    point = text if separator == "grouped" else text.replace(",", separator)
    assert parse(point)[2] == parse(point.translate(str.maketrans(".,", ",.")))[3] == cents / 100
