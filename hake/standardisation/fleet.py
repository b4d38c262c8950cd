"""A simulated trawl fleet with a known trend, standing in for logbooks that are not public.

Every number here is invented. The stock declines, while the fleet hides that by renewing its
vessels and moving to deeper, richer grounds. `_as_logged` then makes the records untidy.
"""

import numpy as np
import pandas as pd

from hake.core.arrays import Array
from hake.core.errors import InputError
from hake.core.settings import SEED, whole
from hake.standardisation.landings import FILLET_SHARES
from hake.standardisation.read.hauls import BYCATCH, HAKE, SIZES
from hake.standardisation.read.logbooks import Logbooks
from hake.standardisation.read.strata import AXES, default_strata
from hake.standardisation.settings import OFFSHORE_COMPANIES, Settings
from hake.standardisation.species import capensis_share

NAME = "Simulated hake fleet"
LABEL = (
    "These logbooks are simulated, since the real ones are not public. They say nothing about "
    "the real hake stocks."
)
FIRST_YEAR = 1978
_TRIP_DAYS, _TRIPS_A_YEAR = 4, 90
_GROUNDS: dict[str, dict[str, tuple[float, float]]] = {
    "west": {"depth": (60, 500), "latitude": (29, 36), "longitude": (15, 19)},
    "south": {"depth": (60, 400), "latitude": (34.5, 36.5), "longitude": (20, 26)},
}
_MASSES = [*HAKE, *BYCATCH]
_LABELS = ["vessel", "company", "landing", "division", "target"]
_COLUMNS = [
    *("vessel", "company", "landing", "dummy", "date", "effort", "division", "depth"),
    *("latitude", "longitude", "mesh", "target", *_MASSES),
]


def simulate_fleet(
    *, seed: int = SEED, hauls: int = 80_000, years: int = 28, vessels: int = 50
) -> Logbooks:
    """Simulated logbooks of about `hauls` hauls from 1978 on, with the true density as `truth`."""
    rng = np.random.default_rng(whole("seed", seed, 0))
    years, vessels = whole("years", years, 2, 100), whole("vessels", vessels, 10, 499)
    strata = default_strata()
    days = _days(rng, whole("hauls", hauls, 100) // (3 * _TRIP_DAYS), years, vessels, strata)
    log = days.loc[days.index.repeat(rng.integers(2, 5, len(days)))].reset_index(names="day")
    count, time = len(log), log["time"].to_numpy()
    log = log.assign(**_places(rng, strata, log["stratum"].to_numpy()))
    log["effort"] = np.round(rng.gamma(9, 19, count))
    noise = rng.normal(0, 0.3, len(days))[log["day"]] + rng.normal(0, 0.25, count)
    snoek, mackerel = (rng.gamma(0.5, size, len(days))[log["day"]] for size in (2.0, 1.5))
    snoek = snoek * (1.5 - time)
    season = 0.1 * np.sin(2 * np.pi * log["date"].dt.month / 12)
    rate = np.exp(log["power"] + season - 0.04 * snoek - 0.03 * mackerel + noise)
    log[list(SIZES)] = _density(log) * (rate * log["effort"]).to_numpy()[:, None]
    bycatch = {
        "snoek": snoek,
        "horse_mackerel": mackerel,
        "other_bycatch": rng.gamma(2, 0.5, count),
    }
    log = log.assign(**{name: cpue * log["effort"] for name, cpue in bycatch.items()})
    truth = _truth(strata, years)
    return Logbooks(NAME, _as_logged(log, rng), strata, warnings=(LABEL,), truth=truth)


def _density(places: pd.DataFrame) -> Array:
    """True CPUE (kg/min) of a standard vessel, by size class. Large fish decline the most."""
    time, depth = places["time"].to_numpy()[:, None], places["depth"].to_numpy()[:, None]
    west = (places["coast"] == "west").to_numpy()[:, None]
    trend = np.array([-0.35, -0.6, -0.9]) * time + 0.12 * np.sin(3 * np.pi * time)
    deepening = (0.0012 + 0.0008 * time) * (depth - 250)
    return np.array([4.0, 5.0, 4.0]) * np.exp(trend + deepening + 0.2 * west)


def _days(
    rng: np.random.Generator, trips: int, years: int, vessels: int, strata: pd.DataFrame
) -> pd.DataFrame:
    """Each vessel serves for part of the period, and later vessels are more powerful."""
    prime = np.linspace(-0.1, 1.1, vessels)
    power = 0.7 * (prime - 0.5) + rng.normal(0, 0.1, vessels)
    times = np.linspace(0, 1, years)
    active = np.argwhere(np.abs(prime[:, None] - times) < max(0.35, 1.2 / (years - 1)))
    if trips > len(active) * _TRIPS_A_YEAR:
        raise InputError("That is more hauls than so few vessels can make in so few years.")
    slots = np.sort(rng.choice(len(active) * _TRIPS_A_YEAR, trips, replace=False))
    vessel, year = active[slots // _TRIPS_A_YEAR].T
    start = (FIRST_YEAR - 1970 + year).astype("datetime64[Y]").astype("datetime64[D]")
    start = start + slots % _TRIPS_A_YEAR * _TRIP_DAYS

    shallow, south = strata["depth_from"].to_numpy(), (strata["coast"] == "south").to_numpy()
    appeal = np.where(strata["in_index"], 1, 0.1) * np.where(south, 1.6, 1)
    appeal = appeal * np.exp((times[:, None] - 0.4) * shallow / 250)
    appeal[0, south & (shallow == 200)] = 0  # not yet explored, so these cells must be filled
    appeal[-2:, np.flatnonzero(shallow == 400)[0]] = 0  # closed, and left to the GLM
    cumulative = np.cumsum(appeal, axis=1) / appeal.sum(axis=1, keepdims=True)
    trip = np.repeat(np.arange(trips), _TRIP_DAYS)
    stratum = (rng.random(len(trip))[:, None] > cumulative[year[trip], :-1]).sum(axis=1)
    return pd.DataFrame(
        {
            "vessel": vessel[trip] + 1,
            "landing": trip + 1,
            "date": start[trip] + np.tile(np.arange(_TRIP_DAYS), trips),
            "time": times[year[trip]],
            "power": power[vessel[trip]],
            "stratum": stratum,
        }
    )


def _places(rng: np.random.Generator, strata: pd.DataFrame, stratum: Array) -> dict[str, Array]:
    """A place drawn evenly from each given stratum."""
    places = {"coast": strata["coast"].to_numpy(object)[stratum]}
    for axis in AXES:
        low, high = np.array([_GROUNDS[coast][axis] for coast in strata["coast"]]).T
        low = np.maximum(low, strata[f"{axis}_from"].to_numpy())[stratum]
        high = np.minimum(high, strata[f"{axis}_to"].to_numpy())[stratum]
        places[axis] = np.round(rng.uniform(low, high), 0 if axis == "depth" else 2)
    return places


def _truth(strata: pd.DataFrame, years: int) -> pd.DataFrame:
    """Each species' mean density over the index's area, from 500 places in each stratum."""
    stratum = np.repeat(np.flatnonzero(strata["in_index"]), 500)
    places = pd.DataFrame(_places(np.random.default_rng(0), strata, stratum))
    areas, west = strata["area"].to_numpy()[stratum], (places["coast"] == "west").to_numpy()
    rows = {}
    for year, time in enumerate(np.linspace(0, 1, years), start=FIRST_YEAR):
        shares = [
            capensis_share(coast, places["depth"], places[axis], year, Settings.later_alpha)
            for coast, axis in (("west", "latitude"), ("south", "longitude"))
        ]
        share, density = np.where(west[:, None], *shares), _density(places.assign(time=time))
        rows[year] = [
            areas @ (density * part).sum(axis=1) / areas.sum() for part in (1 - share, share, 1)
        ]
    truth = pd.DataFrame(rows, ["paradoxus", "capensis", "combined"]).T
    return truth.rename_axis("year")


def _as_logged(hauls: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """The true hauls as logbooks, with the faults that Appendix B describes."""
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
