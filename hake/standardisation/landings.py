"""Screen the landings, and put all their hake into three size classes (Appendix B).

A landing's dummy record holds what was weighed ashore but logged against no haul.
"""

import numpy as np
import pandas as pd

from hake.standardisation.ledger import Ledger
from hake.standardisation.read.hauls import SIZES

FILLET_SHARES = {"small": 0.15, "medium": 0.62, "large": 0.23}


def screen(records: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The hauls of sound landings, each with its landing's `dummy_pq` and `dummy_unsized` hake."""
    keys = ["vessel", "landing" if "landing" in records else "date"]
    landing = records.groupby(keys, observed=True, sort=False, dropna=False).ngroup().to_numpy()
    dummy = records["dummy"].to_numpy()

    def total(where: np.ndarray, *columns: str) -> np.ndarray:
        mass = sum(records[column].to_numpy() for column in columns)
        return np.bincount(landing, mass * where)[landing[~dummy]]

    hauls = records[~dummy].assign(
        landing=landing[~dummy],
        dummy_pq=total(dummy, "pq"),
        dummy_unsized=total(dummy, "broken", "ungraded"),
    )
    rules = {
        "Landing has no size classes": total(~dummy, *SIZES) == 0,
        "Landing has fillets in its dummy record": total(dummy, "fillets") > 0,
        "Landing has dummy PQ but no large hake": (total(dummy, "pq") > 0)
        & (total(~dummy, "large") == 0),
        "Landing has sized hake in its dummy record": total(dummy, *SIZES) > 0,
        "Haul has ungraded or broken hake but no sizes": (
            (hauls["ungraded"] + hauls["broken"] > 0) & (hauls[list(SIZES)].sum(axis=1) == 0)
        ).to_numpy(),
    }
    ledger.start("Hauls logged", "hauls", len(hauls))
    left = pd.DataFrame(rules)
    for step in rules:
        left = ledger.remove(left, left[step], step)
    return hauls.iloc[left.index].reset_index(drop=True)


def apportion(hauls: pd.DataFrame) -> pd.DataFrame:
    """The hauls with PQ, broken, ungraded and filleted hake moved into the size classes.

    Equation B3 is missing from the paper. Here each class grows by the same factor, and a haul's
    own broken and ungraded hake is shared out in the same way.
    """

    def share(mass: pd.Series) -> pd.Series:
        return (mass / mass.groupby(hauls["landing"]).transform("sum")).fillna(0)

    large = hauls["large"] + hauls["dummy_pq"] * share(hauls["large"]) + hauls["pq"]  # B1
    sized = hauls[list(SIZES)].assign(large=large)
    total = sized.sum(axis=1)
    unsized = hauls["dummy_unsized"] * share(total) + hauls["broken"] + hauls["ungraded"]  # B2
    factor = 1 + (unsized / total).fillna(0)  # B3
    sizes = {size: sized[size] * factor + FILLET_SHARES[size] * hauls["fillets"] for size in SIZES}
    spent = ["pq", "broken", "ungraded", "fillets", "dummy_pq", "dummy_unsized"]
    return hauls.drop(columns=spent).assign(**sizes)
