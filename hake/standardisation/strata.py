"""Strata as the GLM sees them: each is one level of depth and one level of area."""

import numpy as np
import pandas as pd

from hake.core.arrays import Array


def labelled(strata: pd.DataFrame) -> pd.DataFrame:
    """The strata with their `depth_zone`, their `region` and a `stratum` name."""
    rows = []
    for s in strata.itertuples():
        depth = _limits(s.depth_from, s.depth_to, " m") or "all depths"
        box = (
            _limits(s.latitude_from, s.latitude_to, "°S"),
            _limits(s.longitude_from, s.longitude_to, "°E"),
        )
        region = ", ".join(filter(None, (s.coast, *box)))
        rows.append((f"{s.coast}, {depth}", region, f"{region}, {depth}"))
    return strata.join(pd.DataFrame(rows, columns=["depth_zone", "region", "stratum"]))


def locate(days: pd.DataFrame, strata: pd.DataFrame) -> Array:
    """Each day's row of `strata`, or -1.

    As in section A3, depth and latitude include their upper limit, and longitude its lower one.
    """
    found = np.full(len(days), -1)
    depth, latitude, longitude = days[["depth", "latitude", "longitude"]].to_numpy().T
    coasts = {coast: (days["coast"] == coast).to_numpy() for coast in set(strata["coast"])}
    for row, s in enumerate(strata.itertuples()):
        inside = coasts[s.coast] & (s.depth_from < depth) & (depth <= s.depth_to)
        inside &= (s.latitude_from < latitude) & (latitude <= s.latitude_to)
        found[inside & (s.longitude_from <= longitude) & (longitude < s.longitude_to)] = row
    return found


def _limits(low: float, high: float, unit: str) -> str:
    if np.isinf(low):
        return "" if np.isinf(high) else f"to {high:.5g}{unit}"
    return f"from {low:.5g}{unit}" if np.isinf(high) else f"{low:.5g}-{high:.5g}{unit}"
