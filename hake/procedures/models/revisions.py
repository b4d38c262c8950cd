"""The hake data that existed by 2006: the tables of 2005, as revised and extended in 2008.

data/procedures/README.md gives the source of each table.
"""

import pandas as pd

from hake.procedures.read.indices import Indices, read_hake
from hake.procedures.rules.hake import SPECIES
from hake.resources import data_path

SURVEYS = {"west": "west coast summer", "south": "south coast autumn"}
_RECORD = data_path("procedures", "hake-2008.csv")


def later_record() -> Indices:
    """What the rule reads, for 2000 to 2008."""
    return read_hake(_RECORD)


def tables_to_2006() -> dict[str, pd.DataFrame]:
    """The joint assessment's tables, by the name of the file that each replaces."""
    return {
        "catches.csv": _revised("catches", _catches(), ["year"]),
        "cpue.csv": _revised("cpue", _cpue(), ["series"]),
        "surveys.csv": _revised("surveys", _surveys(), ["survey", "species", "year"]),
        "ages.csv": _revised("ages", _ages(), ["series", "year"]),
    }


def _earlier(kind: str) -> pd.DataFrame:
    return pd.read_csv(data_path("joint", f"{kind}.csv"))


def _later(kind: str) -> pd.DataFrame:
    return pd.read_csv(data_path("procedures", "hake-revisions", f"{kind}.csv"))


def _revised(kind: str, new: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The table of 2005, in which the `new` rows replace all those with the same `keys`."""
    old = _earlier(kind)
    superseded = old.set_index(keys).index.isin(new.set_index(keys).index)
    return pd.concat([old[~superseded], new[old.columns]], ignore_index=True)


def _catches() -> pd.DataFrame:
    rows = _later("catches").melt("year", value_name="catch").dropna()
    rows[["fleet", "area", "species"]] = rows["variable"].str.split(expand=True)
    return rows


def _cpue() -> pd.DataFrame:
    """The sum of the two coasts stands in for the coast-combined series, which we lack."""
    coasts = _later("cpue")
    summed = {f"GLM {name}": coasts[f"west {name}"] + coasts[f"south {name}"] for name in SPECIES}
    return coasts[["year"]].assign(**summed).melt("year", var_name="series", value_name="cpue")


def _surveys() -> pd.DataFrame:
    """Those of 2005 and 2006. Each is assumed to have the median c.v. of its series."""
    old, record = _earlier("surveys"), pd.read_csv(_RECORD, index_col="year")
    cv = (old["se"] / old["biomass"]).groupby([old["survey"], old["species"]]).median()
    rows = [
        (survey, name, year, biomass, biomass * cv[survey, name], record.at[year, f"{coast}_gear"])
        for coast, survey in SURVEYS.items()
        for name in SPECIES
        for year, biomass in record.loc[2005:2006, f"{coast}_{name}"].items()
    ]
    return pd.DataFrame(rows, columns=["survey", "species", "year", "biomass", "se", "gear"])


def _ages() -> pd.DataFrame:
    return _later("ages").melt(["series", "year"], var_name="age", value_name="proportion").dropna()
