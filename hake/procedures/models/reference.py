"""The hake reference set: the joint assessment carried to 2006, across its main doubts.

Fitting it takes a minute and needs JAX, so its parameters are shipped. To write them afresh:

    python -m hake.procedures.models.reference > data/procedures/hake-reference-set.csv
"""

from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hake import joint
from hake.core.arrays import Array
from hake.core.errors import FitError
from hake.joint import uncertainty
from hake.joint.case import Ages, Case
from hake.joint.design import design, parameters
from hake.joint.optimiser import Minimum
from hake.joint.result import fit_case
from hake.joint.solution import Solution
from hake.procedures.models.later import LATER_CPUE, SURVEYS
from hake.procedures.read.indices import Indices, read_hake
from hake.procedures.rules.hake import SPECIES
from hake.resources import data_path

LAST_YEAR = 2006
DRAWS = 25
# The share of age 0 in this series, as revised in Rademeyer and Butterworth (2008), App. A.
REVISED_SERIES, REVISED = "paradoxus west coast summer", {2002: 0.076, 2003: 0.063, 2004: 0.175}

_STEEPNESS: dict[str, dict[str, Any]] = {"h estimated": {}, "h = 0.8": {"steepness": 0.8}}
_DOUBTS = {"base": "IV", "M ≤ 0.5": "V", "early split": "IX"}


def later_record() -> Indices:
    return read_hake(data_path("procedures", "hake-2008.csv"))


@cache
def cases() -> dict[str, Case]:
    """Each member's case: two views of steepness, by three of the paper's cases."""
    fishery, real, members = joint.load(), later_record(), {}
    for (view, change), (doubt, case) in product(_STEEPNESS.items(), _DOUBTS.items()):
        name = f"{view}, {doubt}"
        chosen = fishery.case(case, changes={"species": dict.fromkeys(SPECIES, change)})
        members[name] = replace(_carried_on(chosen, real), name=name)
    return members


def _carried_on(case: Case, real: Indices) -> Case:
    """The case with what was known when the TAC for 2007 was set, and each series counted once."""
    later = range(case.years.stop, LAST_YEAR + 1)

    def values(name: str, years: range) -> tuple[float, ...]:
        return tuple(real.series[name][np.array(years) - real.first_year].tolist())

    last = np.array(case.catches[-1])
    totals = np.transpose([values(f"catch_{name}", later) for name in SPECIES])
    catches = totals[..., None] * last / last.sum(axis=-1, keepdims=True)

    indices = []
    for index in case.indices:
        name = SPECIES[index.species[0]]
        coast = next((key for key, gear in SURVEYS.items() if gear == index.gear), None)
        if coast:
            index = replace(
                index,
                years=(*index.years, *later),
                values=index.values + values(f"{coast}_{name}", later),
                cv=index.cv + (float(np.median(index.cv)),) * len(later),
                new_gear=index.new_gear + tuple(not x for x in values(f"{coast}_old_gear", later)),
            )
        indices.append(index)
        if index.name == f"GLM {name}":
            # A later standardisation has a scale of its own. One shared year ties it to the old.
            years = range(index.years[-1], LAST_YEAR)
            series = replace(index, name=f"{LATER_CPUE} {name}", years=tuple(years))
            indices.append(replace(series, values=values(f"cpue_{name}", years)))
    return replace(
        case,
        years=range(case.years.start, later.stop),
        species=tuple(
            replace(one, residual_years=range(one.residual_years.start, later.stop))
            for one in case.species
        ),
        catches=case.catches + tuple(tuple(map(tuple, year)) for year in catches.tolist()),
        indices=tuple(indices),
        ages=tuple(replace(_revised(one), weight=1.0) for one in case.ages),
    )


def _revised(ages: Ages) -> Ages:
    """With the revised shares of age 0. The older ages keep their ratios, which is assumed."""
    if ages.name != REVISED_SERIES:
        return ages
    rows = list(ages.proportions)
    for year, share in REVISED.items():
        older = rows[at := ages.years.index(year)][1:]
        rows[at] = (share, *(value * (1 - share) / sum(older) for value in older))
    return replace(ages, proportions=tuple(rows))


def refit(member: str) -> Array:
    """Fit a member. The first row is its best estimate, and `DRAWS` parameter vectors follow."""
    fit = fit_case(cases()[member])
    if not fit.converged:
        raise FitError(f"The member '{member}' has not converged.")
    rng = np.random.default_rng(list(cases()).index(member))
    drawn = uncertainty.draws(fit.case, fit._design, fit._minimum, DRAWS, rng)
    return np.vstack([fit._minimum.x, drawn])


@cache
def shipped() -> dict[str, list[Solution]]:
    """For each member, the history under each row that `refit` gave."""
    table = pd.read_csv(data_path("procedures", "hake-reference-set.csv"), index_col=[0, 1])
    members = {}
    for name, case in cases().items():
        rows = table.loc[name].loc[[one.name for one in parameters(case)]].to_numpy().T
        arrays = design(case)
        members[name] = [Solution(case, arrays, Minimum.at(x)) for x in rows]
    return members


def _table() -> pd.DataFrame:
    columns = ["best", *(f"draw {i + 1}" for i in range(DRAWS))]
    frames = {
        name: pd.DataFrame(refit(name).T, [one.name for one in parameters(case)], columns)
        for name, case in cases().items()
    }
    return pd.concat(frames, names=["member", "parameter"])


if __name__ == "__main__":
    print(_table().to_csv(float_format="%.9g", lineterminator="\n"), end="")
