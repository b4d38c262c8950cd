import numpy as np
import pandas as pd
import pytest

import hake
from hake.figures import dynamic, peels, sheet
from hake.production import peel
from hake.production.sheet.assessment import advice_sheet

NAMES = (
    "Standardised offshore bottom trawl fleet, west coast (kg per hour)",
    "Spring acoustic survey of the northern shelf (thousand t)",
    "Донная траловая съёмка Баренцева моря осенью (т/ч)",
    "Autumn groundfish survey, fourth quarter (n/h)",
    "Longline fleet of the outer banks (kg per 1000 hooks)",
)


@pytest.fixture(scope="module")
def fit():
    stock, random = hake.load("1.6"), np.random.default_rng(1)
    values = stock.indices[0].values
    indices = {f"CPUE {name}": values * random.lognormal(0, 0.1, len(values)) for name in NAMES}
    return hake.fit(hake.load(pd.DataFrame({"year": stock.years, "catch": stock.catch} | indices)))


@pytest.mark.parametrize(
    "draw",
    [
        dynamic.index_fits,
        lambda fit: dynamic.probability_plots({i.name: i.residuals for i in fit.indices}),
        lambda fit: peels.hindcasts(peel(fit, 2), list(range(len(NAMES)))),
        lambda fit: sheet.fits(advice_sheet(fit.stock)),
    ],
)
def test_long_names_stay_inside_the_figure_and_apart(draw, fit):
    figure = draw(fit)
    figure.draw_without_rendering()
    names = [
        text.get_window_extent()
        for axes in figure.axes
        for text in (axes.yaxis.label, *axes.get_children())
        if hasattr(text, "get_text") and text.get_text().startswith("CPUE")
    ]
    assert len(names) == len(NAMES)
    for box in names:
        assert figure.bbox.count_contains(box.corners()) == 4
        assert box.count_overlaps(names) == 1
