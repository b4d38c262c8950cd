"""A standardisation's tables, with headings for people."""

import numpy as np
import pandas as pd

from hake.standardisation.estimates import NAMES, Estimates
from hake.standardisation.species import SPECIES
from hake.words import spans

STEP_FORMATS = {"Removed": ",.0f", "Share": ".1%", "Left": ",.0f"}


def steps(result: Estimates, unit: str | None = None) -> pd.DataFrame:
    """What each step removed: of the "hauls", of the "days", or of both."""
    rows = result.steps
    removed = rows["removed"].where(rows["unit"] == rows["unit"].shift())
    table = pd.DataFrame(
        {
            "Step": rows["step"],
            "Records": rows["unit"],
            "Removed": removed,
            "Share": removed / (removed + rows["left"]),
            "Left": rows["left"],
        }
    )
    return table if unit is None else table[rows["unit"] == unit].drop(columns="Records")


def index(result: Estimates) -> pd.DataFrame:
    columns = {"days": "Days"}
    for name, label in NAMES.items():
        columns |= {name: label, f"nominal_{name}": "Nominal"}
    table = result.index[list(columns)].set_axis(list(columns.values()), axis=1)
    return table.rename_axis("Year")


def empty_cells(result: Estimates) -> pd.DataFrame:
    groups = result.empty_cells().groupby(["stratum", "weight", "basis"], sort=False)["year"]
    table = groups.agg(lambda years: spans(list(years))).reset_index()
    return table.set_axis(["Stratum", "Share of area", "Density is", "Years"], axis=1)


def strata(result: Estimates) -> pd.DataFrame:
    rows = result.strata
    return pd.DataFrame(
        {
            "Stratum": rows["stratum"],
            "Area": rows["area"],
            "Area is assumed": rows["assumed"],
            "In the index": rows["stratum"].isin(result.cells["stratum"]),
            "Days": rows["stratum"]
            .map(result.days["stratum"].value_counts())
            .fillna(0)
            .astype(int),
        }
    )


def limits(result: Estimates) -> pd.DataFrame:
    table = result.limits.unstack("coast").swaplevel(axis=1).sort_index(axis=1, ascending=False)
    table.columns = [f"{coast.capitalize()} coast, {name}" for coast, name in table.columns]
    return table.rename_axis("Year")


def fits(result: Estimates) -> pd.DataFrame:
    model = result.model
    return pd.DataFrame(
        {
            "Species": [NAMES[name] for name in SPECIES],
            "δ (kg/min)": model.delta,
            "Coefficients": int(model.equations.kept.sum()),
            "Residual s.d.": np.sqrt(np.diag(model.covariance)),
            "Variance explained": model.explained,
        }
    )


def coefficients(result: Estimates) -> pd.DataFrame:
    table = result.model.table().reset_index()
    table["term"] = table["term"].str.replace(r"cpue_(.*)", r"\1 CPUE", regex=True)
    table["term"] = table["term"].str.replace("_", " ").str.replace("region", "area")
    table = table[["term", "level", *(c for name in SPECIES for c in (name, f"se_{name}"))]]
    labels = [c for name in SPECIES for c in (NAMES[name], f"s.e. ({name})")]
    return table.set_axis(["Term", "Level", *labels], axis=1)
