"""How to read a table: the options that every reader shares."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from hake.core.settings import Many, Parsed, Settings, Text, flag

Role = Annotated[str, Parsed(lambda role: str(role).replace("-", "_"))]
Names = Annotated[tuple[Text, ...], Many()]


@dataclass(frozen=True)
class TableOptions(Settings):
    """docs/input-files.md describes each field."""

    NOUN = "reading option"

    columns: Mapping[Role, Text] = flag(
        {}, "ROLE=HEADING", "Name a column, as in catch=Landings. Repeatable."
    )
    sheet: Text | None = flag(None, "NAME", "The sheet of a workbook, by name or number.")
    decimal: Text | None = flag(None, "point|comma", "The decimal mark, where 1,234 is ambiguous.")
    delimiter: Text | None = flag(
        None, "NAME", "Between columns: comma, semicolon, tab, bar or space."
    )
    encoding: Text | None = flag(None, "NAME", "The encoding of a text file, such as cp1250.")
    missing: Names = flag((), "CODE", "A code for a missing value, such as -999. Repeatable.")

    def for_table(self) -> dict[str, Any]:
        """The options that `read_table` takes."""
        return {name: getattr(self, name) for name in TABLE_OPTIONS}


TABLE_OPTIONS = tuple(TableOptions.annotations())
