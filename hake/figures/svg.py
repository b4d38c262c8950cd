"""A figure as SVG that needs no font of the reader's, in whatever script its labels are."""

import io
import warnings
from contextlib import suppress
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_NO_GLYPH = r"Glyph \d+ .*missing from|Matplotlib currently does not support"
_UNSTAMPED = {"Date": None, "Creator": None, "Type": None}


def to_svg(figure: Figure) -> bytes:
    """Letters are outlines. If no font here has one of them, the text is left to the browser."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", _NO_GLYPH, UserWarning)
        with suppress(UserWarning):
            return _drawn(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _NO_GLYPH, UserWarning)
        figure.draw_without_rendering()  # ticks have no text until then
        found = [_lend_fonts(text) for text in figure.findobj(Text)]
        with mpl.rc_context({"svg.fonttype": "path" if all(found) else "none"}):
            return _drawn(figure)


def _drawn(figure: Figure) -> bytes:
    canvas, dpi, svg = figure.canvas, figure.dpi, io.BytesIO()
    try:
        if figure.get_layout_engine():  # `savefig` would draw it twice, once just to lay it out
            FigureCanvasSVG(figure).print_svg(svg, metadata=_UNSTAMPED)
        else:
            figure.savefig(svg, format="svg", metadata=_UNSTAMPED)
    finally:
        figure.set_canvas(canvas)
        figure.set_dpi(dpi)
    return svg.getvalue()


def _lend_fonts(text: Text) -> bool:
    """Add fonts for the letters that its own lacks. Returns whether each now has one."""
    own = font_manager.get_font(font_manager.findfont(text.get_fontproperties()))
    lacking = [c for c in text.get_text() if c.isprintable() and not own.get_char_index(ord(c))]
    families = dict.fromkeys(map(_family_with, lacking))
    text.set_fontfamily([*text.get_fontfamily(), *filter(None, families)])
    return "" not in families


@cache
def _family_with(letter: str) -> str:
    for font in _installed():
        if FT2Font(font.fname).get_char_index(ord(letter)):
            _register(font.name)
            return font.name
    return ""


@cache
def _register(family: str) -> None:
    for font in _installed():
        if font.name == family:
            font_manager.fontManager.addfont(font.fname)


@cache
def _installed() -> list[FontEntry]:
    """Sans serif first. Matplotlib's own list lacks any font installed since its first run."""
    fonts = []
    for path in font_manager.findSystemFonts():
        with suppress(OSError, RuntimeError, ValueError):  # damaged, or with no outlines
            fonts.append(font_manager.ttfFontProperty(FT2Font(path)))
    # A last-resort font claims every letter, and draws a box for each.
    real = [font for font in fonts if "lastresort" not in font.name.replace(" ", "").lower()]
    return sorted(real, key=lambda font: ("Sans" not in font.name, font.name, font.fname))
