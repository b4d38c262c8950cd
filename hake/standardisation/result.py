"""The result of a standardisation, and what it says."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from hake import words
from hake.core.markup import Listing
from hake.core.result import Bullets, Part, Result
from hake.core.serialise import plain
from hake.standardisation import tables
from hake.standardisation.estimates import NAMES, UNIT, Estimates
from hake.standardisation.integration import SERIES
from hake.standardisation.species import SPECIES
from hake.summary import Fact, Summary


class Standardisation(Estimates, Result):
    """The `Estimates`, in words, tables and JSON."""

    def summary(self) -> Summary:
        trends, years = self.trends(), self.index.index
        rates = trends.map(lambda rate: words.percent(rate, 1, signed=True))
        facts = [
            Fact(
                f"{NAMES[name]} trend",
                f"{rate['standardised']} a year",
                "; ".join(f"{kind} {rate[kind]}" for kind in rate.index[1:]),
            )
            for name, rate in rates.iterrows()
        ]
        hauls = words.number(self.steps["left"].iloc[0], 1)
        detail = f"from {hauls} hauls; {len(self.empty_cells())} of {len(self.cells)} cells empty"
        facts.append(Fact("Vessel-days analysed", words.number(len(self.days), 1), detail))
        both = rates.loc["combined"]
        headline = (
            f"From {years[0]} to {years[-1]}, standardised CPUE of both species together changes "
            f"by {both['standardised']} a year, and nominal CPUE by {both['nominal']}."
        )
        if self.truth is not None:
            headline += f" The fleet is simulated, and its stock truly changes by {both['true']}."
        status = "Standardised index" if self.truth is None else "Simulated data"
        return Summary(status, headline, tuple(facts), self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake standardise`. Series are lists in the order of `years`."""

        def lists(frame: pd.DataFrame, prefix: str = "", names: tuple[str, ...] = SERIES) -> Any:
            return {name: frame[prefix + name].to_numpy() for name in names}

        index, model = self.index, self.model
        truth = None if self.truth is None else lists(self.truth.reindex(index.index))
        fitted = zip(
            SPECIES, model.delta, np.sqrt(np.diag(model.covariance)), model.explained, strict=True
        )
        return plain(
            {
                "name": self.name,
                "simulated": self.truth is not None,
                "unit": UNIT,
                "years": index.index,
                "standardised": lists(index),
                "se": lists(index, "se_"),
                "nominal": lists(index, "nominal_"),
                "truth": truth,
                "catch": lists(index, "catch_", SPECIES) | {"combined": index["catch"]},
                "days": index["days"],
                "trends": self.trends().to_dict("index"),
                "steps": self.steps.to_dict("records"),
                "empty_cells": self.empty_cells().to_dict("records"),
                "glm": {n: {"delta": d, "sigma": s, "r_squared": r} for n, d, s, r in fitted},
                "options": self.settings,
                "notes": self.notes,
                "warnings": self.warnings,
            }
        )

    def _label(self) -> str:
        return f"Standardisation {self.name!r}, {self.index.index[0]}-{self.index.index[-1]}"

    def _parts(self) -> Iterable[Part]:
        steps, empty = tables.steps(self), tables.empty_cells(self)
        yield Listing(f"{self.name}: records removed", steps, formats=tables.STEP_FORMATS)
        yield Listing(f"CPUE ({UNIT})", tables.index(self))
        if len(empty):
            yield Listing("Empty cells", empty, formats={"Share of area": ".1%"})
        yield Bullets("What was read and assumed:", self.notes)
        yield self.summary()
