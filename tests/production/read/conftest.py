"""One invented stock, to be saved in many layouts."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def cod():
    years = np.arange(2000, 2008)
    catch, index = np.array([40.0, 80, 120, 160, 140, 100, 60, 48]), np.linspace(9, 2, 8)

    def check(stock, index=index):
        assert (stock.years.tolist(), stock.catch.tolist()) == (years.tolist(), catch.tolist())
        np.testing.assert_allclose([found.values for found in stock.indices], np.atleast_2d(index))
        return stock

    def csv(columns):
        """Text with a heading and values for each column. Short columns end in blanks."""
        pairs = columns.items() if isinstance(columns, dict) else columns
        return pd.concat([pd.Series(v, name=h) for h, v in pairs], axis=1).to_csv(index=False)

    return SimpleNamespace(years=years, catch=catch, index=index, check=check, csv=csv)
