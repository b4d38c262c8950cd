"""The flags that say how to read a user's file, for every command that reads one.

@stock_flags  # or @table_flags, for a command that calls `read_table` itself
def command(stock: str, reading: dict[str, Any], json: Json = False) -> None:
    hake.load(stock, **reading)
"""

from functools import partial

from hake.cli.flags import Flag, by_name, group

_columns = partial(by_name, "--columns", form="ROLE=HEADING, as in catch=Landings")

_TABLE = {
    "columns": Flag(
        list[str], "ROLE=HEADING", "Name a column, as in catch=Landings. Repeatable.", _columns
    ),
    "sheet": Flag(str, "NAME", "The sheet of a workbook, by name or number."),
    "decimal": Flag(str, "point|comma", "The decimal mark, where 1,234 is ambiguous."),
    "delimiter": Flag(str, "NAME", "Between columns: comma, semicolon, tab, bar or space."),
    "encoding": Flag(str, "NAME", "The encoding of a text file, such as cp1250."),
    "missing": Flag(list[str], "CODE", "A code for a missing value, such as -999. Repeatable."),
}
_STOCK = {
    "stock": Flag(str, "NAME", "The one stock to read from a table of many."),
    "indices": Flag(list[str], "NAME", "Use only this abundance index. Repeatable."),
    "drop_indices": Flag(list[str], "NAME", "Leave out this abundance index. Repeatable."),
    "se_scale": Flag(str, "log|cv|index", "What the columns of standard errors hold."),
    "missing_catch": Flag(
        str, "zero|trim", "Take a missing catch as zero, or trim such years off the ends."
    ),
}

table_flags = group("reading", _TABLE)
stock_flags = group("reading", _STOCK | _TABLE)
