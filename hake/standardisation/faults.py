"""The simulated fleet's true hauls as logbooks, with the faults that Appendix B describes."""

import numpy as np
import pandas as pd

from hake.core.arrays import Array
from hake.standardisation.landings import FILLET_SHARES
from hake.standardisation.read.hauls import BYCATCH, HAKE, SIZES
from hake.standardisation.settings import OFFSHORE_COMPANIES

_MASSES = [*HAKE, *BYCATCH]
_LABELS = ["vessel", "company", "landing", "division", "target"]
_COLUMNS = [
    *("vessel", "company", "landing", "dummy", "date", "effort", "division", "depth"),
    *("latitude", "longitude", "mesh", "target", *_MASSES),
]


def as_logged(hauls: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    log, sizes = hauls.copy(), list(SIZES)
    day, landing = log["day"].to_numpy(), log["landing"].to_numpy()

    def some(groups: Array, share: float) -> Array:
        return (rng.random(groups.max() + 1) < share)[groups]

    each = np.arange(len(log))
    offshore = np.array(OFFSHORE_COMPANIES, int)[log["vessel"] % len(OFFSHORE_COMPANIES)]
    log["company"] = np.where(log["vessel"] % 25 == 7, 200, offshore)
    log["vessel"] += 500 * some(landing, 0.015)
    log["division"] = np.where(
        log["coast"] == "west", "1.6", np.where(log["longitude"] < 25, "2.1", "2.2")
    )
    log.loc[some(day, 0.02) & some(each, 0.5) & (log["coast"] == "south"), "division"] = "2.2"
    log["mesh"] = np.where(log["coast"] == "west", 110.0, 75.0)
    elsewhere = some(day, 0.04) & some(each, 0.8)
    log["target"] = np.where(elsewhere, "other", "hake")
    log.loc[elsewhere, sizes] *= 0.3

    # Products: some hake is filleted, graded as prime quality, or left broken or ungraded.
    shares = pd.Series(FILLET_SHARES)
    log["fillets"] = (log[sizes] / shares).min(axis=1) * 0.3 * (log["vessel"] % 3 == 0)
    log[sizes] -= np.outer(log["fillets"], shares)
    log["pq"] = 0.1 * log["large"]
    log["large"] -= log["pq"]
    log["broken"] = log["ungraded"] = 0.03 * (log[sizes].sum(axis=1) + log["pq"])
    log[[*sizes, "pq"]] *= 0.94

    tally = some(day, 0.15)
    last = np.append(day[1:] != day[:-1], True)
    log.loc[tally, _MASSES] = (
        log.loc[tally, _MASSES].groupby(day[tally]).transform("sum").mul(last[tally], axis=0)
    )
    log.loc[some(each, 0.002), _MASSES] *= 10
    log.loc[some(each, 0.002), "effort"] *= 10
    log.loc[some(day, 0.004), _MASSES] = 0
    log.loc[some(each, 0.01), "depth"] = 0
    log.loc[some(each, 0.005), "depth"] = 999
    unsorted = some(landing, 0.005) | some(each, 0.002)
    log.loc[unsorted, "ungraded"] += log.loc[unsorted, sizes].sum(axis=1)
    log.loc[unsorted, sizes] = 0
    no_large = some(landing, 0.008)
    log.loc[no_large, "pq"] += log.loc[no_large, "large"]
    log.loc[no_large, "large"] = 0

    # Some landings leave their PQ, broken and ungraded hake to a dummy record, and a few more.
    ashore = (some(landing, 0.4) | no_large) & ~unsorted
    moved = pd.DataFrame(0.0, log.index, _MASSES)
    for columns, where in [
        (["pq", "broken", "ungraded"], ashore),
        (["fillets"], ashore & some(landing, 0.06)),
        (["small"], ashore & some(landing, 0.02)),
    ]:
        moved.loc[where, columns] = log.loc[where, columns]
    log[_MASSES] -= moved
    keys = [log.loc[ashore, key] for key in ("landing", "vessel", "company")]
    dummies = moved[ashore].groupby(keys).sum().reset_index().assign(dummy=True)
    log = pd.concat([log.assign(dummy=False), dummies]).sort_values("landing", kind="stable")
    log[_MASSES] = log[_MASSES].round()
    for name in _LABELS:
        log[name] = log[name].astype("category").cat.rename_categories(str)
    return log[_COLUMNS].reset_index(drop=True)
