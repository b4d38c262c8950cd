"""Fit a VPA, and the result: its estimates with the verdict on them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.errors import FitError, InputError
from hake.core.markup import Listing
from hake.core.result import Bullets, Part, Result
from hake.core.serialise import plain
from hake.core.settings import SEED, Range, checked, whole
from hake.summary import Summary
from hake.vpa import verdict
from hake.vpa.analysis import solve
from hake.vpa.data import CatchAtAge
from hake.vpa.estimates import Estimates
from hake.vpa.intervals import Intervals, doubts, resample
from hake.vpa.options import MAX_F, Options
from hake.vpa.recruited import with_oldest_rule
from hake.vpa.setup import prepare


@dataclass(frozen=True, eq=False, repr=False)
class Vpa(Estimates, Result):
    """The `Estimates`, with what they assume and what to doubt in them."""

    intervals: Intervals | None = None
    _replicates: int = 0

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        """Sentences on how the data were read and what the analysis took as given."""
        basis = [self.intervals.basis] if self.intervals and self.intervals.lower else []
        return (*verdict.assumptions(self, self._setup), *basis)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found, rule = list(verdict.warnings(self, self._setup)), self.options.terminal_f
        if rule in ("tuned", "catch-curve"):
            found += verdict.in_hindsight(self, retrospective(self))
        if rule != "tuned" and np.count_nonzero(self.terminal) > 1:
            lower = tuple(np.clip(self.fishing_mortality[-1] / 1.5, 1e-6, MAX_F))
            with suppress(FitError, InputError):
                lowered = _fit(self.data, replace(self.options, terminal_f=lower))
                found += verdict.unconverged(self, lowered)
        return (*found, *doubts(self.intervals, self._replicates))

    def summary(self) -> Summary:
        return verdict.summary(self, self.warnings, self.intervals)

    def intervals_by_year(self) -> pd.DataFrame:
        """The limits of stock size, recruitment and mean F. It has no rows if there are none."""
        if not (self.intervals and self.intervals.lower):
            return pd.DataFrame()
        name, _, unit = verdict.stock_size(self)
        series = {
            verdict.size_series(self): (name, unit),
            "recruitment": ("Recruits", self.data.number_unit),
            "mean_f": ("Mean F", "per year"),
        }
        columns = {
            words.labelled(f"{label}, {side}", unit): getattr(self.intervals, side)[key]
            for key, (label, unit) in series.items()
            for side in ("lower", "upper")
        }
        return pd.DataFrame(columns, pd.Index(self.years, name="Year"))

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake vpa`."""
        names = (
            "years ages biomass spawning_biomass catch_biomass recruitment year_class_strength "
            "mean_f selectivity numbers fishing_mortality options assumptions warnings intervals"
        )
        units = {"numbers": self.data.number_unit, "biomass": self.biomass_unit}
        results = {name: getattr(self, name) for name in names.split()}
        return plain({"name": self.data.name, "units": units, **results})

    def _label(self) -> str:
        return f"Vpa of {self.data.name!r}, {self.years[0]}-{self.years[-1]}"

    def _parts(self) -> Iterable[Part]:
        yield Listing(self.data.name, self.by_year())
        if len(limits := self.intervals_by_year()):
            yield Listing("95% intervals", limits)
        yield Bullets("What was read and assumed:", self.assumptions)
        yield self.summary()


def fit(
    data: CatchAtAge,
    *,
    replicates: int = 0,
    seed: int = SEED,
    mortality_cv: float = 0.0,
    **options: Any,
) -> Vpa:
    """Estimate numbers and fishing mortality by year and age. docs/vpa.md lists the options.

    With `replicates`, the result has intervals, in which M varies with a c.v. of `mortality_cv`.
    Raises FitError if terminal F does not converge.
    """
    if not isinstance(data, CatchAtAge):
        raise InputError("A VPA needs catch at age: read it with hake.vpa.load first.")
    replicates, seed = whole("replicates", replicates, 0, 100_000), whole("seed", seed, 0)
    cv = checked("mortality_cv", Annotated[float, Range(0, 1)], mortality_cv)
    if cv and not replicates:
        raise InputError("mortality_cv only widens the intervals, so it needs replicates.")
    result = _fit(data, Options.of(data.settings, options))
    varies = replicates and (result._setup.fleets or cv)
    intervals = resample(result, result._setup, replicates, seed, cv) if varies else None
    return replace(result, intervals=intervals, _replicates=replicates)


def retrospective(result: Vpa, *, peels: int = 5) -> tuple[Vpa, ...]:
    """The same analysis with 1, 2, ... of the last years left off.

    A peel that cannot be tuned or does not converge is left out, so compare the count.
    """
    found = []
    for peel in range(1, whole("peels", peels, 1, 100) + 1):
        options = replace(result.options, last_year=int(result.years[-1]) - peel)
        with suppress(FitError, InputError):
            found.append(_fit(result.data, options))
    return tuple(found)


def _fit(data: CatchAtAge, options: Options) -> Vpa:
    setup = prepare(data, options)
    if setup.options.oldest_f == "mean" and not (options.oldest_f or options.reference_ages):
        setup = with_oldest_rule(setup)
    return Vpa(setup, *solve(setup))
