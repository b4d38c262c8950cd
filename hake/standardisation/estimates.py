"""A standardised index, and the series that follow from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hake.core.serialise import to_csv
from hake.standardisation.glm import GLM
from hake.standardisation.integration import SERIES
from hake.standardisation.settings import Settings
from hake.standardisation.species import SPECIES

UNIT = "kg/min"
NAMES = {"paradoxus": "M. paradoxus", "capensis": "M. capensis", "combined": "Both species"}


@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """An index of abundance with its working. CPUE is in kg/min, and yearly catch in tonnes.

    index: by year: paradoxus, capensis and combined, each also with se_ (of its log) and nominal_;
        days; unfished, the share of the area with no day; catch, and catch_ of each species.
    steps: how many records each step removed and left.
    limits: the quantile limits of hake and bycatch CPUE, by coast and year.
    cells: by year and stratum: weight, days, each species' density and its basis, which is
        fished, predicted or filled.
    days: the vessel-days that the GLM was fitted to.
    truth: for a simulated fleet, the true density.
    """

    name: str
    index: pd.DataFrame
    steps: pd.DataFrame
    limits: pd.DataFrame
    cells: pd.DataFrame
    strata: pd.DataFrame
    days: pd.DataFrame
    model: GLM
    settings: Settings
    truth: pd.DataFrame | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def series(self, name: str) -> pd.DataFrame:
        """One series' standardised, nominal and any true values, each over its geometric mean."""
        frame = pd.DataFrame(
            {"standardised": self.index[name], "nominal": self.index[f"nominal_{name}"]}
        )
        if self.truth is not None:
            frame["true"] = self.truth[name]
        frame = frame.where(frame > 0).dropna()
        return frame / np.exp(np.log(frame).mean())

    def trends(self) -> pd.DataFrame:
        """The yearly rate of change of each series, from a regression of its log on year."""

        def rate(values: pd.Series) -> float:
            if len(values) < 2:
                return np.nan
            return float(np.expm1(np.polyfit(values.index, np.log(values), 1)[0]))

        frames = {name: self.series(name) for name in SERIES}
        return pd.DataFrame({name: {k: rate(f[k]) for k in f} for name, f in frames.items()}).T

    def fleet_power(self) -> pd.DataFrame:
        """By year and species, the days' geometric mean vessel effect, over the first year's."""
        effects = self.model.effects("vessel").loc[self.days["vessel"].to_numpy()]
        means = effects.groupby(self.days["year"].to_numpy()).mean()
        return np.exp(means - means.iloc[0])

    def empty_cells(self) -> pd.DataFrame:
        """The years and strata whose density is not based on days fished there."""
        cells = self.cells[self.cells["basis"] != "fished"]
        return cells[["year", "stratum", "weight", "basis"]].reset_index(drop=True)

    def table(self) -> pd.DataFrame:
        """The table that `hake fit` reads, and `hake tac hake-2006` reads as its CPUE.

        The catch is all the hake in the logbooks, split as on the days analysed.
        """
        columns = {"catch": "catch (t)", "combined": f"cpue ({UNIT})"}
        columns |= {name: f"glm_{name} ({UNIT})" for name in SPECIES}
        columns |= {f"catch_{name}": f"catch_{name} (t)" for name in SPECIES}
        table = self.index[list(columns)].rename(columns=columns).reset_index()
        table.insert(0, "stock", self.name)
        return table

    def to_csv(self) -> str:
        """`table`, with the warnings in the first row of a last column, so that they go with it."""
        table = self.table()
        table["warnings"] = [" ".join(self.warnings), *[""] * (len(table) - 1)]
        return to_csv(list(table), table.to_numpy(object).tolist())
