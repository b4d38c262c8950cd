"""A TAC and its working."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hake import words
from hake.core.arrays import Array
from hake.core.markup import Formats, Listing
from hake.core.result import Part, Result, Warnings
from hake.core.serialise import plain


class Step(NamedTuple):
    """One step of the working: what is done, and the numbers."""

    title: str
    text: str
    table: pd.DataFrame
    formats: Formats | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Result):
    """The TAC for `year`, in the units of `previous_tac`.

    working: every intermediate number, by name. `steps` sets the same numbers out for reading.
    review: the reasons, if any, why the procedure calls for its own immediate review.
    notes: what is reconstructed in the rule, and how the file was read.
    """

    procedure: str
    year: int
    tac: float
    unconstrained_tac: float
    previous_tac: float
    parameters: Mapping[str, Any]
    working: Mapping[str, Any]
    steps: tuple[Step, ...] = field(default=())
    review: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def limited(self) -> bool:
        """Whether the limit on change set the TAC."""
        return self.tac != self.unconstrained_tac

    def headline(self) -> str:
        change = words.percent(self.tac / self.previous_tac - 1, 1, signed=True)
        unlimited = words.number(self.unconstrained_tac, 5)
        return (
            f"The TAC for {self.year} is {words.number(self.tac, 5)}, a change of {change}."
            + (f" Without the limit on change it would be {unlimited}." if self.limited else "")
            + (" The procedure calls for an immediate review." if self.review else "")
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `hake tac`."""
        first = ("procedure", "year", "tac", "unconstrained_tac", "previous_tac", "limited")
        rest = ("working", "parameters", "warnings", "notes")
        return plain(
            {name: getattr(self, name) for name in first}
            | {"review": bool(self.review), "review_reasons": self.review}
            | {name: getattr(self, name) for name in rest}
        )

    def _label(self) -> str:
        return f"Advice of {self.procedure}: {self.headline()}"

    def _parts(self) -> Iterator[Part]:
        for number, step in enumerate(self.steps, start=1):
            yield f"{number}. {step.title}. {step.text}"
            yield Listing("", step.table, formats=step.formats)
        yield from (f"Note: {note}" for note in self.notes)
        yield Warnings(self.warnings)
        yield from (f"Review: {reason}" for reason in self.review)
        yield self.headline()


def limited(tac: Array, previous: Array, max_change: float) -> Array:
    """Keep a TAC within a fraction `max_change` of the one before."""
    return np.clip(tac, previous * max(0, 1 - max_change), previous * (1 + max_change))


def limit_step(previous: float, unconstrained: float, tac: float, max_change: float) -> Step:
    """The last step of either procedure."""
    columns = {
        "Previous TAC": previous,
        "Before the limit": unconstrained,
        "Lowest allowed": previous * max(0, 1 - max_change),
        "Highest allowed": previous * (1 + max_change),
        "TAC": tac,
    }
    return Step(
        "Limit on change",
        f"The TAC may move by at most {100 * max_change:g}% from one year to the next.",
        pd.DataFrame([columns]),
        dict.fromkeys(columns, 5),
    )


def changed_parameters(changes: Mapping[str, Any]) -> list[str]:
    """A warning that the rule is not the published one, if it is not."""
    settings = words.listed(f"{name} = {value}" for name, value in changes.items())
    return [f"This is not the published rule: it has {settings}."] if changes else []
