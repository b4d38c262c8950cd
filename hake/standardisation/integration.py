"""From the GLM to an index: predict each stratum's density and weight it by area (equation A6)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from hake import words
from hake.core.arrays import Array
from hake.core.errors import FitError
from hake.standardisation.glm import COVARIATES, GLM, NormalEquations, indicators
from hake.standardisation.species import SPECIES
from hake.words import spans

SERIES = (*SPECIES, "combined")
_SEASON = "autumn"


@dataclass(frozen=True, eq=False)
class Integral:
    """`index` has a row for each year with an index, and `cells` one for each year and stratum."""

    index: pd.DataFrame
    cells: pd.DataFrame
    warnings: list[str]


def integrate(model: GLM, days: pd.DataFrame, strata: pd.DataFrame) -> Integral:
    """The index for autumn, the median vessel and mean bycatch.

    A cell with no days is `predicted` if the GLM's interactions determine it. Otherwise it is
    `filled`, as its year's level plus its stratum's usual difference, on the log scale.
    """
    warnings = []
    counts = days.groupby(["year", "stratum"], observed=True).size().rename("days")
    strata = strata[strata["in_index"]]
    fished = strata["stratum"].isin(days["stratum"].unique())
    if not fished.any():
        raise FitError("No day falls in a stratum of the index. Check the depths and the strata.")
    if not fished.all():
        share = words.percent(strata["area"][~fished].sum() / strata["area"].sum())
        names = "; ".join(strata["stratum"][~fished])
        warnings.append(
            f"The index leaves out {share} of the area, which was never fished: {names}."
        )
    years = pd.DataFrame({"year": model.design.levels["year"]})
    cells = years.merge(strata[fished], how="cross").join(counts, on=["year", "stratum"])
    cells["days"] = cells["days"].fillna(0).astype(int)

    season = _SEASON if _SEASON in model.design.levels["season"] else days["season"].mode()[0]
    if season != _SEASON:
        warnings.append(f"No day is in {_SEASON}, so the index is for {season}.")
    standard = cells.assign(season=season, **days[list(COVARIATES)].mean())
    rows = np.array([_median_vessel_rows(model, standard, name) for name in SPECIES])
    known = np.logical_and(*model.equations.estimable(rows))
    rows, usable = _filled(rows, known, cells)
    cells["basis"] = np.select([~known, cells["days"] == 0], ["filled", "predicted"], "fished")
    usable = pd.Series(usable).groupby(cells["year"]).transform("all").to_numpy()
    if len(years) < 2:
        raise FitError(f"An index needs two years or more, and only {years['year'][0]} has days.")
    if usable.mean() <= 0.5:
        raise FitError(
            "The GLM cannot tell the vessels' effects from those of the years or the strata. "
            "Some vessels must fish in more than one year, and on both coasts if both are used."
        )
    if lost := sorted(set(cells["year"][~usable])):
        warnings.append(
            f"There is no index for {spans(lost)}: its days cannot be compared with the others."
        )
    cells, rows = cells[usable].reset_index(drop=True), rows[:, usable]

    level = np.exp(np.einsum("scp,ps->cs", rows, model.coefficients))
    cells[list(SPECIES)] = level - model.delta
    cells["weight"] = cells["area"] / strata["area"][fished].sum()
    codes, kept_years = pd.factorize(cells["year"])
    weights = indicators(codes, len(kept_years)).T * cells["weight"].to_numpy()
    index = weights @ cells[list(SPECIES)].to_numpy()
    gradients = np.array([weights @ (level[:, [s]] * rows[s]) for s in range(len(SPECIES))])
    table = _with_errors(model, index, gradients).set_axis(kept_years.rename("year"))
    columns = ["year", "stratum", "weight", "days", "basis", *SPECIES]
    return Integral(table, cells[columns], warnings)


def _median_vessel_rows(model: GLM, cells: pd.DataFrame, species: str) -> Array:
    """Design rows for the median vessel, which with an even number lies between two."""
    ranked = model.effects("vessel")[species].sort_values().index
    middle = ranked[[(len(ranked) - 1) // 2, len(ranked) // 2]]
    lower, upper = (model.design.matrix(cells.assign(vessel=vessel)) for vessel in middle)
    return (lower + upper).toarray() / 2


def _filled(rows: Array, known: Array, cells: pd.DataFrame) -> tuple[Array, Array]:
    """The rows, the unknown ones from a year + stratum fit to the rest, and which are usable."""
    factors = [pd.factorize(cells[name]) for name in ("year", "stratum")]
    additive = sparse.hstack([indicators(codes, len(levels)) for codes, levels in factors]).tocsr()
    equations = NormalEquations.of(additive[known])
    for species in rows:
        species[~known] = additive[~known] @ (
            equations.inverse @ (additive[known].T @ species[known])
        )
    return rows, known | equations.estimable(additive.toarray())


def _with_errors(model: GLM, index: Array, gradients: Array) -> pd.DataFrame:
    """Each series, and by the delta method the standard error of its log about its own mean.

    The choice of vessel and season scales all years alike, so its uncertainty is left out.
    """
    columns: dict[str, Array] = {}
    for name, mix in zip(SERIES, np.array([[1, 0], [0, 1], [1, 1]]), strict=True):
        values = np.where(index @ mix > 0, index @ mix, np.nan)
        relative = mix[:, None, None] * gradients / values[:, None]
        if np.isfinite(values).any():
            relative -= relative[:, np.isfinite(values)].mean(axis=1, keepdims=True)
        spread = relative @ model.equations.inverse
        variance = np.einsum("syp,typ,st->y", spread, relative, model.covariance)
        columns |= {name: values, f"se_{name}": np.sqrt(np.maximum(variance, 0))}
    return pd.DataFrame(columns)
