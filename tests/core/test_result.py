import pandas as pd

from hake.core.markup import Listing
from hake.core.result import Bullets, Result, Warnings


class Landed(Result):
    def __init__(self, *parts):
        self.parts = parts

    def _label(self):
        return "Landed cod"

    def _parts(self):
        return self.parts


def test_the_terminal_and_the_notebook_show_the_same_parts_in_order():
    table = Listing("By port", pd.DataFrame({"Port": ["Vigo"], "Catch": [12.345]}))
    result = Landed("Cod.", table, Bullets("Assumed:", ["No discards."]), Warnings(["Few years."]))
    for shown in (result.to_text(), result._repr_html_()):
        pieces = ["Cod.", "By port", "Vigo", "12.3", "Assumed:", "No discards.", "Few years."]
        places = [shown.index(piece) for piece in pieces]
        assert places == sorted(places)
    assert result.to_text().endswith("Assumed:\n- No discards.\n\nWarning: Few years.")
    assert repr(result) == "<Landed cod>"


def test_empty_parts_leave_no_trace():
    result = Landed("", Bullets("Assumed:", []), "Cod.", Warnings([]))
    assert (result.to_text(), result._repr_html_()) == ("Cod.", "<p>Cod.</p>")


def test_a_users_text_stays_text():
    text = "<b>[red]US$5</b>"
    table = Listing(text, pd.DataFrame({text: [text]}))
    result = Landed(text, table, Bullets(text, [text]), Warnings([text]))
    assert result.to_text().count(text) == 7
    assert "<b>" not in result._repr_html_()
    assert "$" not in result._repr_html_()
