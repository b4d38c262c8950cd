import io

import pytest
from matplotlib.figure import Figure

from hake.figures import style, svg
from hake.figures.data import short

pytestmark = pytest.mark.filterwarnings("error")


def labelled(name):
    figure, axes = style.subplots()
    axes.plot([1, 2], label=name)
    axes.set_title(name, weight="bold")
    axes.set_yticks([1, 2], ["a", name])
    style.legend(figure)
    return figure


def test_a_figure_is_as_savefig_would_draw_it_and_is_left_as_it_was():
    expected = io.BytesIO()
    labelled("CPUE").savefig(
        expected, format="svg", metadata={"Date": None, "Creator": None, "Type": None}
    )
    figure = labelled("CPUE")
    canvas = figure.canvas
    assert svg.to_svg(figure) == expected.getvalue()
    assert (figure.canvas, figure.dpi) == (canvas, Figure().dpi)


@pytest.mark.parametrize("name", ["Траловая съёмка", "مسح الجر", "底びき網", "저인망"])
def test_other_scripts_are_drawn_as_outlines(name, caplog):
    if not svg._family_with(name[0]):
        pytest.skip("No font for this script is installed.")
    drawn = svg.to_svg(labelled(name))
    assert b"<text" not in drawn
    assert b"LastResort" not in drawn
    assert not caplog.records


def test_letters_that_no_font_has_are_left_to_the_browser(monkeypatch):
    monkeypatch.setattr(svg, "_family_with", lambda letter: "")
    for _ in range(2):  # no cache may hide the lack from a second figure
        assert svg.to_svg(labelled("底びき網")).decode().count(">底びき網</text>") == 3


def test_wide_letters_count_double_when_a_name_is_cut():
    assert short("abcdefgh", 8) == "abcdefgh"
    assert short("abcdefghi", 8) == "abcdefg…"
    assert short("底びき網調査", 8) == "底びき…"
