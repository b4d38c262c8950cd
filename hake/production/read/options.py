"""The reading options: one list for `hake.load`, stock descriptions and the command line."""

from dataclasses import dataclass
from typing import Annotated

from hake.core.settings import OneOf, Text, flag
from hake.tables.options import Names, TableOptions


@dataclass(frozen=True)
class Reading(TableOptions):
    """docs/input-files.md describes each field."""

    stock: Text | None = flag(None, "NAME", "The one stock to read from a table of many.")
    indices: Names = flag((), "NAME", "Use only this abundance index. Repeatable.")
    drop_indices: Names = flag((), "NAME", "Leave out this abundance index. Repeatable.")
    se_scale: Annotated[str, OneOf("scale of standard errors", ("log", "cv", "index"))] | None = (
        flag(None, "log|cv|index", "What the columns of standard errors hold.")
    )
    missing_catch: (
        Annotated[str, OneOf("treatment of a missing catch", ("zero", "trim"))] | None
    ) = flag(None, "zero|trim", "Take a missing catch as zero, or trim such years off the ends.")


NAMES = tuple(Reading.annotations())
