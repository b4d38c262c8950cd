"""Tables that set several simulations side by side."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from hake import words
from hake.procedures.results import Simulation

# What a catch is traded against: a statistic, the level of it that matters, and that in words.
COSTS = (
    ("biomass_ratio", "median", "Median"),
    ("lowest_biomass_ratio", "p5", "5th percentile"),
    ("catch_variation", "median", "Median"),
)


def side_by_side(
    simulations: Mapping[str, Simulation], statistics: Iterable[str], risks: Iterable[str] = ()
) -> pd.DataFrame:
    """A row for each simulation: medians with [5th; 95th] percentiles, then probabilities."""
    statistics, risks = list(statistics), list(risks)
    rows = {
        name: {result.statistics[key].label: str(result.statistics[key]) for key in statistics}
        | {
            f"Risk that {result.risks[key].label}": words.percent(result.risks[key].probability)
            for key in risks
        }
        for name, result in simulations.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def at_equal_catch(families: Mapping[str, Sequence[Simulation]], catch: float) -> pd.DataFrame:
    """What each family of rules pays for one median average catch, by interpolation.

    Each family runs from cautious to bold. One that never reaches the catch gets NaN.
    """
    rows = {}
    for name, results in families.items():
        catches = [result.statistics["average_catch"].median for result in results]
        rising = slice(int(np.argmax(catches)) + 1)
        rows[name] = {
            f"{results[0].statistics[key].label}: {title.lower()}": np.interp(
                catch,
                catches[rising],
                [getattr(result.statistics[key], level) for result in results[rising]],
                left=np.nan,
                right=np.nan,
            )
            for key, level, title in COSTS
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Rule")
