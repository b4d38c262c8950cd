"""Fit a case, and show the result alone or beside other cases."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from os import PathLike
from typing import Any

from hake.core.errors import FitError
from hake.core.markup import Listing
from hake.core.result import Part, Result, Warnings
from hake.joint import review, tables
from hake.joint.case import Case
from hake.joint.design import design
from hake.joint.read.loader import Fishery, load
from hake.joint.search import find_minima
from hake.joint.solution import Solution
from hake.summary import Summary


@dataclass(frozen=True, eq=False, repr=False)
class JointFit(Solution, Result):
    """One fitted case: the numbers of a `Solution`, and what they say."""

    @property
    def warnings(self) -> tuple[str, ...]:
        return review.warnings(self)

    def summary(self) -> Summary:
        return review.summary(self)

    def to_dict(self) -> dict[str, Any]:
        return review.document(self)

    def _label(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        return f"JointFit: case {self.case.name}, -ln L {self.nll:.2f}, {state}"

    def _parts(self) -> Iterator[Part]:
        summary = self.summary()
        yield summary.headline
        if not summary.withheld:
            yield Listing("Estimates (B and K are spawning biomass)", tables.estimates(self))
            points = tables.reference_points(self)
            yield Listing("Reference points (ex is exploitable biomass)", points)
            yield Listing("Projection under constant catches", tables.projection(self))
            yield f"−ln L {self.nll:.2f}. {summary.checklist[0].detail}"
        yield Warnings(self.warnings)


@dataclass(frozen=True, eq=False, repr=False)
class Cases(Result):
    """A folder's fits under its name and notes: one in full, or `every` case side by side."""

    fishery: Fishery
    fits: Mapping[str, JointFit]
    every: bool

    def to_dict(self) -> dict[str, Any]:
        notes = {"notes": list(self.fishery.notes)}
        fitted = {name: one.to_dict() | notes for name, one in self.fits.items()}
        quoted = {name: one.to_dict() for name, one in self.fishery.quoted.items()}
        return {"cases": quoted | fitted} if self.every else next(iter(fitted.values()))

    def _label(self) -> str:
        return f"Fits of {self.fishery.name}: {', '.join(self.fits)}"

    def _parts(self) -> Iterator[Part]:
        fishery, fits = self.fishery, self.fits
        if self.every:
            health = tables.health(fits)
            formats = dict.fromkeys(health.select_dtypes(float), ".2f")
            yield Listing(fishery.name, health, formats=formats)
            for one in fishery.case().species:
                yield Listing(one.label, tables.side_by_side(fits, one.name, fishery.quoted))
            yield Warnings([f"case {n}: {text}" for n, f in fits.items() for text in f.warnings])
        else:
            (only,) = fits.values()
            yield f"{fishery.name}, case {only.case.name}. {only.case.description}".strip()
            yield from only._parts()
        yield from (f"Note: {note}" for note in fishery.notes)


def fit(
    fishery: Fishery | str | PathLike[str] = "",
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
