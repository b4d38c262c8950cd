"""The effort columns of Andrew's Tables 3.1-3.4, which follow from catch and CPUE."""

import numpy as np

from hake.checks.chapters import Values
from hake.production.equilibrium import mean_effort
from hake.production.options import Options
from hake.production.read.builtin import BUILT_IN
from hake.production.read.loader import load


def computed(stock: str, model: str) -> Values:
    data, table = load(stock), f"Table 3.{BUILT_IN.index(stock) + 1}"
    columns = {"Effort": data.effort, "Mean effort": mean_effort(data, Options.of(data.settings))}
    return {
        (table, f"{name} in {year}"): 1000 * value
        for name, values in columns.items()
        for year, value in zip(data.years, values, strict=True)
        if np.isfinite(value)
    }
