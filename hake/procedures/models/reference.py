"""The hake reference set: the joint assessment refitted to 2006, across its main doubts.

Fitting it takes a minute and needs JAX, so its parameters are shipped. To write them afresh:

    python -m hake.procedures.models.reference > data/procedures/hake-reference-set.csv
"""

from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hake.core.arrays import Array
from hake.core.errors import FitError
from hake.joint import uncertainty
from hake.joint.case import Case
from hake.joint.design import design, parameters
from hake.joint.optimiser import Minimum
from hake.joint.read.cases import CaseReader
from hake.joint.result import fit_case
from hake.joint.solution import Solution
from hake.procedures.models.revisions import tables_to_2006
from hake.procedures.rules.hake import SPECIES
from hake.resources import data_path

DRAWS = 25

_STEEPNESS: dict[str, dict[str, Any]] = {"h estimated": {}, "h = 0.8": {"steepness": 0.8}}
_DOUBTS = {"base": "IV", "M ≤ 0.5": "V", "early split": "IX"}
_AGES = {
    "paradoxus west coast summer": {"weight": 1},  # the paper of 2005 counts it twice
    "paradoxus west coast winter": {"survey": "west coast winter", "species": "paradoxus"},
}


@cache
def cases() -> dict[str, Case]:
    """Each member's case: two views of steepness, by three of the paper's cases."""
    reader, members = CaseReader("", tables_to_2006()), {}
    for (view, change), (doubt, case) in product(_STEEPNESS.items(), _DOUBTS.items()):
        name = f"{view}, {doubt}"
        changes = {"species": dict.fromkeys(SPECIES, change), "ages": _AGES}
        members[name] = replace(reader.case(case, changes), name=name)
    return members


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
