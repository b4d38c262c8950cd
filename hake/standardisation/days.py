"""Accumulate hauls by vessel and day, and drop the days that are not to be used (Appendix B)."""

import numpy as np
import pandas as pd

from hake.core.arrays import Array
from hake.standardisation.ledger import Ledger
from hake.standardisation.read.hauls import BYCATCH, SIZES
from hake.standardisation.settings import Settings
from hake.standardisation.species import SPECIES, capensis_share

_COASTS = {"1.6": "west", "2.1": "south", "2.2": "south", "west": "west", "south": "south"}
_SEASONS = np.array(["summer", "autumn", "winter", "spring"], object)
_NO_DEPTH = (0, 999)


def majority(day: Array, values: pd.Series) -> pd.Categorical:
    """For each day, the value of at least two-thirds of its hauls, or else missing."""
    codes, levels = pd.factorize(values)
    hauls = np.bincount(day)
    winner = np.full(len(hauls), -1)
    for code in range(len(levels)):
        winner[3 * np.bincount(day, codes == code) >= 2 * hauls] = code
    return pd.Categorical.from_codes(winner, list(levels))


def accumulate(hauls: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """One row for each vessel-day: summed catch and effort, and mean depth and position.

    Each haul is split by species at its own depth before the sum, as section A2 specifies.
    """
    day = hauls.groupby(["vessel", "date"], observed=True).ngroup().to_numpy()
    first = np.unique(day, return_index=True)[1]
    days = hauls.iloc[first][[c for c in ("vessel", "company", "date") if c in hauls]]
    days = days.reset_index(drop=True)
    days["year"] = days["date"].dt.year
    days["season"] = _SEASONS[days["date"].dt.month % 12 // 3]
    days["hauls"] = np.bincount(day)
    days["division"] = majority(day, hauls["division"])
    days["coast"] = _coast(days["division"])
    days["target"] = majority(day, hauls["target"]) if "target" in hauls else "hake"
    mesh = hauls["mesh"].where(hauls["mesh"] > 0)
    agreed = (
        mesh.groupby(day).transform("min").where(lambda m: m == mesh.groupby(day).transform("max"))
    )
    days["mesh"] = np.asarray(majority(day, mesh.fillna(agreed)), float)

    dominant = hauls["division"].to_numpy(object) == days["division"].to_numpy(object)[day]
    place = hauls[["depth", "latitude", "longitude"]].mask(lambda frame: frame == 0)
    place["depth"] = place["depth"].mask(place["depth"].isin(_NO_DEPTH))
    days["depth"] = place["depth"].groupby(day).mean()
    for axis in ("latitude", "longitude"):
        days[axis] = place[axis].where(dominant).groupby(day).mean()
    place = place.fillna(days[list(place)].iloc[day].set_axis(place.index))

    coast = _coast(hauls["division"])
    coast = np.where(coast == "", days["coast"].to_numpy(object)[day], coast)
    sizes, year = hauls[list(SIZES)].to_numpy(), days["year"].to_numpy()[day]
    capensis = np.full(len(hauls), np.nan)
    for name, axis in (("west", "latitude"), ("south", "longitude")):
        on = coast == name
        depth, position = place["depth"].to_numpy()[on], place[axis].to_numpy()[on]
        shares = capensis_share(name, depth, position, year[on], settings.later_alpha)
        capensis[on] = (sizes[on] * shares).sum(axis=1)
    hake = sizes.sum(axis=1)
    sums = {"hake": hake, "capensis": capensis, "paradoxus": np.maximum(hake - capensis, 0)}
    for name, values in (sums | {name: hauls[name] for name in ("effort", *BYCATCH)}).items():
        days[name] = np.bincount(day, values)
    days["bycatch"] = days[list(BYCATCH)].sum(axis=1)
    return days


def select(
    days: pd.DataFrame, settings: Settings, ledger: Ledger
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The days to analyse, and the quantile limits (kg/min) of each coast and year."""
    ledger.start("Accumulated by vessel and day", "days", len(days))
    days = ledger.remove(days, days["division"].isna(), "No Division has two-thirds of the hauls")
    if settings.foreign_from:
        codes = pd.to_numeric(days["vessel"].cat.categories, errors="coerce").to_numpy(float)
        foreign = codes[days["vessel"].cat.codes] >= settings.foreign_from
        step = f"Foreign vessel (code {settings.foreign_from:.0f} or more)"
        days = ledger.remove(days, foreign, step, "To keep all vessels, use --set foreign_from=0.")
    if settings.companies and "company" in days:
        other = ~days["company"].isin(settings.companies)
        days = ledger.remove(
            days,
            other,
            "Company is not on the list",
            "To keep all companies, use --set companies=all.",
        )
    days = ledger.remove(days, days["coast"] == "", "Division is on neither coast")
    unknown = days[["depth", "latitude", "longitude"]].isna().any(axis=1) | ~(days["effort"] > 0)
    days = ledger.remove(days, unknown, "No depth, position or effort")

    rates = days[["hake", "bycatch"]].div(days["effort"], axis=0)
    groups = rates.groupby([days["coast"], days["year"]])
    limits = groups.quantile(settings.quantile, interpolation="higher")
    over = rates > limits.loc[pd.MultiIndex.from_frame(days[["coast", "year"]])].to_numpy()
    for name in rates:
        step = f"{name.capitalize()} CPUE above its {100 * settings.quantile:g}% quantile"
        days = ledger.remove(
            days, over[name].loc[days.index], step, "To keep these days, use --set quantile=1."
        )
    longest = np.where(days["coast"] == "west", settings.max_effort_west, settings.max_effort_south)
    hint = "Effort is in minutes. The limits are the options max_effort_west and max_effort_south."
    days = ledger.remove(days, days["effort"] > longest, "Effort above the coast's limit", hint)
    days = ledger.remove(days, days["hake"] + days["bycatch"] == 0, "Nothing caught (aborted)")
    hint = "A target of hake is written hake or H. With no target column, all hauls count."
    days = ledger.remove(
        days, days["target"] != "hake", "Hake is not two-thirds of the targets", hint
    )
    cpue = {f"cpue_{name}": days[name] / days["effort"] for name in (*SPECIES, *BYCATCH[:2])}
    return days.assign(**cpue), limits


def _coast(divisions: pd.Series) -> Array:
    """west, south, or empty for any other Division and for none."""
    names = [_COASTS.get(name, "") for name in divisions.cat.categories]
    return np.array([*names, ""], object)[divisions.cat.codes]
