"""Fit a case: search from each start, and keep the distinct minima."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from os import PathLike
from typing import TYPE_CHECKING, Any

from hake.core.errors import FitError
from hake.joint.case import Case
from hake.joint.design import design
from hake.joint.result import JointFit
from hake.joint.search import find_minima

if TYPE_CHECKING:
    from hake.joint.read.loader import Fishery


def fit(
    fishery: "Fishery | str | PathLike[str]" = "",
    *,
    case: str = "",
    changes: Mapping[str, Any] | None = None,
    count_once: bool = False,
) -> JointFit:
    """Fit one case of a folder, by default the reference case of the built-in South African hake.

    changes: settings to replace, nested as in `model.toml`.
    count_once: give a weight of 1 to every series that has more.

    A fit is remembered for as long as the process lives, keyed on the case's content.
    """
    if isinstance(fishery, str | PathLike):
        from hake.joint.read.loader import load

        fishery = load(fishery)
    chosen = fishery.case(case, changes=changes)
    if count_once:
        indices = tuple(replace(one, weight=min(one.weight, 1.0)) for one in chosen.indices)
        ages = tuple(replace(one, weight=min(one.weight, 1.0)) for one in chosen.ages)
        chosen = replace(chosen, indices=indices, ages=ages)
    return fit_case(chosen)


@lru_cache(maxsize=64)
def fit_case(case: Case) -> JointFit:
    arrays = design(case)
    minima, failed = find_minima(case, arrays)
    if not minima:
        raise FitError(f"Case {case.name} cannot be evaluated at its start values. Try others.")
    kept, *others = minima if case.keep == "first" else sorted(minima, key=lambda end: end.value)
    return JointFit(case, arrays, kept, tuple(JointFit(case, arrays, m) for m in others), failed)
