"""The shipped data on South Coast rock lobster. data/procedures/README.md gives their sources."""

from typing import Any

import pandas as pd

from hake.resources import data_path


def lobster_table(name: str) -> pd.DataFrame:
    """`catch` or `cpue` by year, `areas` by area, or `depletion` by case."""
    return pd.read_csv(data_path("procedures", f"lobster-{name}.csv"), index_col=0)


def lobster_parameters(model: str) -> dict[str, Any]:
    """The parameters of one of the 2008 models: each a number, or an array by area."""
    table = lobster_table("parameters").loc[[model, "all"]].set_index("parameter")
    by_area = table.drop(columns="all_areas")
    return {
        name: by_area.loc[name].to_numpy(float) if pd.isna(value) else value
        for name, value in table["all_areas"].items()
    }
