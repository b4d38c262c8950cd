"""Live sliders, which a report replaces with the figure at their starting values."""

import gc
import os
from collections.abc import Callable
from typing import Any, NamedTuple

from IPython.display import display
from matplotlib.figure import Figure

from hake.show.outputs import figure, figure_html

# Set to 1 in the kernels that build reports.
REPORT_VARIABLE = "HAKE_REPORT"


class Slider(NamedTuple):
    label: str
    low: float
    high: float
    step: float
    value: float


def slider(draw: Callable[..., Figure], caption: str, alt: str, **sliders: Slider) -> None:
    """Redraw `draw(**values)` whenever a slider moves.

    The caption and alt text must hold at any setting, and must read well with no slider in
    sight: the current values are added to the caption.
    """

    def view(values: dict[str, Any]) -> tuple[Figure, str, str]:
        setting = "; ".join(f"{sliders[name].label}: {value:g}" for name, value in values.items())
        return draw(**values), f"{caption} {setting}.", alt

    if os.environ.get(REPORT_VARIABLE):
        figure(*view({name: spec.value for name, spec in sliders.items()}))
        return

    import ipywidgets as widgets

    controls = {}
    for name, spec in sliders.items():
        whole = all(isinstance(number, int) for number in spec[1:])
        controls[name] = (widgets.IntSlider if whole else widgets.FloatSlider)(
            description=spec.label,
            min=spec.low,
            max=spec.high,
            step=spec.step,
            value=spec.value,
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "36em"},
        )
    picture = widgets.HTML()

    def redraw(_: object = None) -> None:
        picture.value = figure_html(*view({name: c.value for name, c in controls.items()}))

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    # A full collection over a large fitted model would stall one drag in ten by half a second.
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    display(widgets.VBox([*controls.values(), picture]))
