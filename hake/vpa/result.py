"""Fit a VPA, and the result: its estimates with the verdict on them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hake.core.errors import FitError, InputError
from hake.core.markup import Listing
from hake.core.result import Bullets, Part, Result
from hake.core.serialise import plain
from hake.core.settings import whole
from hake.summary import Summary
from hake.vpa import verdict
from hake.vpa.analysis import solve
from hake.vpa.data import CatchAtAge
from hake.vpa.estimates import Estimates
from hake.vpa.options import MAX_F, Options
from hake.vpa.setup import prepare


class Vpa(Estimates, Result):
    """The `Estimates`, with what they assume and what to doubt in them."""

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        """Sentences on how the data were read and what the analysis took as given."""
        return verdict.assumptions(self, self._setup)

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
        return tuple(found)

    def summary(self) -> Summary:
        return verdict.summary(self, self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake vpa`."""
        names = (
            "years ages biomass spawning_biomass catch_biomass recruitment year_class_strength "
            "mean_f selectivity numbers fishing_mortality options assumptions warnings"
        )
        units = {"numbers": self.data.number_unit, "biomass": self.biomass_unit}
        results = {name: getattr(self, name) for name in names.split()}
        return plain({"name": self.data.name, "units": units, **results})

    def _label(self) -> str:
        return f"Vpa of {self.data.name!r}, {self.years[0]}-{self.years[-1]}"

    def _parts(self) -> Iterable[Part]:
        yield Listing(self.data.name, self.by_year())
        yield Bullets("What was read and assumed:", self.assumptions)
        yield self.summary()


def fit(data: CatchAtAge, **options: Any) -> Vpa:
    """Estimate numbers and fishing mortality by year and age. docs/vpa.md lists the options.

    Raises FitError if terminal F does not converge.
    """
    if not isinstance(data, CatchAtAge):
        raise InputError("A VPA needs catch at age: read it with hake.vpa.load first.")
    return _fit(data, Options.of(data.settings, options))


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
    return Vpa(setup, *solve(setup))
