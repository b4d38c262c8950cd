"""What a chapter shows: prose, figures, tables, sliders and checks, in Jupyter and in reports.

Captions, alt text and table cells are plain text and are escaped here. `prose` takes Markdown,
so pass any text of the user's through `text` first.
"""

from hake.show.outputs import figure, note, prose, record, require, summary, table, text
from hake.show.scorecard import checks
from hake.show.sliders import Slider, slider

__all__ = [
    "Slider",
    "checks",
    "figure",
    "note",
    "prose",
    "record",
    "require",
    "slider",
    "summary",
    "table",
    "text",
]
