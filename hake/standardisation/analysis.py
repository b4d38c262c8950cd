"""The whole standardisation, from logbooks to an index."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.errors import InputError
from hake.standardisation import glm
from hake.standardisation.days import accumulate, select
from hake.standardisation.estimates import NAMES
from hake.standardisation.integration import SERIES, Integral, integrate
from hake.standardisation.landings import apportion, screen
from hake.standardisation.ledger import Ledger
from hake.standardisation.read.hauls import HAKE
from hake.standardisation.read.logbooks import Logbooks, Reading, load_logbooks
from hake.standardisation.read.strata import read_strata
from hake.standardisation.result import Standardisation
from hake.standardisation.settings import Settings
from hake.standardisation.species import SPECIES, last_printed_year
from hake.standardisation.strata import labelled, locate
from hake.tables.grid import Source
from hake.words import spans


def standardise(
    logbooks: Logbooks | Source, *, strata: Source | None = None, **options: Any
) -> Standardisation:
    """Standardise CPUE by species, as in Appendices A and B of the 2006 hake OMP.

    `logbooks` is a path, a DataFrame, or what `load_logbooks` or `simulate_fleet` returns. The
    options are those of `load_logbooks` and the settings in docs/standardisation.md.
    """
    reading = {name: options.pop(name) for name in Reading.annotations() if name in options}
    Settings.of(options)
    if not isinstance(logbooks, Logbooks):
        logbooks = load_logbooks(logbooks, strata=strata, **reading)
    elif reading:
        raise InputError(f"There is no file to read, so {words.listed(reading)} cannot apply.")
    elif strata is not None:
        logbooks = replace(logbooks, strata=read_strata(strata), truth=None)
    settings, areas = Settings.of(logbooks.settings, options), labelled(logbooks.strata)

    ledger = Ledger(logbooks.name)
    hauls = apportion(screen(logbooks.hauls, ledger))
    days, limits = select(accumulate(hauls, settings), settings, ledger)
    days["row"] = locate(days, areas)
    days = ledger.remove(days, days["row"] < 0, "Outside every stratum")
    days = days.join(areas[["depth_zone", "region", "stratum"]], on="row").drop(columns="row")
    days = days.reset_index(drop=True)
    model = glm.fit(days, settings)
    integral = integrate(model, days, areas)

    index = _by_year(logbooks.hauls, days, integral)
    warnings = [
        *logbooks.warnings,
        *_assumptions(areas, integral, days, settings),
        *ledger.warnings,
        *integral.warnings,
        *_thin_years(index),
        *_skewed(model),
    ]
    return Standardisation(
        name=logbooks.name,
        index=index,
        steps=ledger.table(),
        limits=limits,
        cells=integral.cells,
        strata=areas,
        days=days,
        model=model,
        settings=settings,
        truth=logbooks.truth,
        notes=logbooks.notes,
        warnings=tuple(warnings),
    )


def _by_year(records: pd.DataFrame, days: pd.DataFrame, integral: Integral) -> pd.DataFrame:
    """The index beside nominal CPUE (total catch over total effort) and the logged catch (t)."""
    year = records["date"].dt.year
    if records["dummy"].any():
        landings = [records["vessel"], records["landing"]]
        year = year.fillna(year.groupby(landings, observed=True).transform("max"))
    years = pd.RangeIndex(int(year.min()), int(year.max()) + 1, name="year")
    totals = days.groupby("year")[[*SPECIES, "hake", "effort"]].sum().reindex(years)
    index = integral.index.reindex(years)
    index["days"] = days.groupby("year").size().reindex(years, fill_value=0)
    cells = integral.cells
    index["unfished"] = (cells["weight"] * (cells["days"] == 0)).groupby(cells["year"]).sum()
    index["catch"] = records[list(HAKE)].sum(axis=1).groupby(year).sum() / 1000
    for name in SPECIES:
        index[f"catch_{name}"] = index["catch"] * totals[name] / totals["hake"]
    for name, column in zip(SERIES, (*SPECIES, "hake"), strict=True):
        index[f"nominal_{name}"] = totals[column] / totals["effort"]
    return index


def _assumptions(
    strata: pd.DataFrame, integral: Integral, days: pd.DataFrame, settings: Settings
) -> list[str]:
    warnings = []
    used = strata[strata["stratum"].isin(integral.cells["stratum"])]
    if used["assumed"].any():
        share = words.percent(used["area"][used["assumed"]].sum() / used["area"].sum())
        warnings.append(
            f"The areas of {words.counted(used['assumed'].sum(), 'stratum', 'strata')}, {share} of "
            "the total, are assumed and not measured. Give the real ones with --strata before "
            "using the index for advice."
        )
    last = last_printed_year()
    if ((days["year"] > last) & (days["coast"] == "west")).any():
        warnings.append(
            f"The printed year effects of the west coast species split end in {last}. Later "
            f"years assume {settings.later_alpha:g} m (the option later_alpha)."
        )
    return warnings


def _skewed(model: glm.GLM) -> list[str]:
    skews = pd.DataFrame(model.residuals, columns=list(SPECIES)).skew()
    return [
        f"The residuals for {NAMES[str(name)]} have a skewness of {words.fixed(skew)}, where the "
        "model assumes none, so its standard errors are rough. Try another delta."
        for name, skew in skews[skews.abs() >= 0.5].items()
    ]


def _thin_years(index: pd.DataFrame) -> list[str]:
    doubts = {
        "No day is left in {}, so there is no index then.": index["days"] == 0,
        "Over a quarter of the area had no fishing in {}, so the index then rests on the model.": (
            index["unfished"] > 0.25
        ),
        "A species' index is zero or less in {}, and is left blank.": (
            index["unfished"].notna() & np.isnan(index[list(SPECIES)]).any(axis=1)
        ),
    }
    return [text.format(spans(list(index.index[hit]))) for text, hit in doubts.items() if hit.any()]
