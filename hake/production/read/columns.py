"""Which columns of a stock's table are its catch, its indices and their standard errors."""

from dataclasses import dataclass, replace

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.errors import InputError, choose, naming
from hake.production.read.options import Reading
from hake.tables import cells, headings
from hake.tables.table import SUM_THEM, YEAR, Table, locate, no_column

ALIASES = {
    "year": YEAR,
    "catch": (
        *("catches", "total catch", "nominal catch", "annual catch", "ct", "c", "obs c", "yield"),
        *("landings", "total landings", "catch total", "landings total", "removals", "harvest"),
        *("captura", "capturas", "capture", "captures", "fang", "fangst", "vangst", "улов"),
    ),
    "effort": (
        *("total effort", "fishing effort", "standard effort", "eff", "e", "obs e"),
        *("esfuerzo", "esforço", "aufwand"),
    ),
    "fleet_effort": (),
    "warnings": (),
    "stock": ("stock id", "stock name", "stock code", "fish stock", "stock key label"),
    "index": (),
    "se": (),
}
_INDEX_WORDS = {"index", "indices", "indice", "idx", "cpue", "lpue", "pue", "survey", "abundance"}
_INDEX_NAMES = {"bt", "i", "u", "it", "obsi", "relativebiomass", "catchrate"}
_ERROR_WORDS = {"se", "cv", "sd", "stderr", "stdev", "logse", "selog"}
_ERROR_NAMES = {"se", "cv", "standarderror", "stderror"}
_CATCH_WORDS = {"catch", "catches", "landings", "discards", "yield"}
_NOT_INDEX_WORDS = {"lower", "upper", "lo", "hi", "low", "high", "lcl", "ucl", "ci", "log", "ln"}
_NOT_INDEX_WORDS |= _CATCH_WORDS | {"effort", "year", "month", "unit", "units", "tac", "quota"}
# 'CPUE n' is more likely a sample size than the north. Such a column is named in a warning.
_DOUBTFUL_WORDS = {"n", "nobs", "samples", "hauls", "tows", "stations", "min", "max", "lwr", "upr"}
_DOUBTFUL_WORDS |= {"var", "variance", "fit", "fitted", "pred", "predicted", "residual", "smoothed"}


@dataclass(frozen=True)
class IndexColumns:
    """Positions of an index and of its standard error. No `values` means catch over effort."""

    name: str
    values: int | None
    se: int | None = None


def with_catch(table: Table) -> Table:
    """The table with its catch column, which may have a longer heading such as catch_tonnes."""
    for role, names in {"catch": _CATCH_WORDS - {"discards"}, "effort": {"effort"}}.items():
        found = [i for i in table.others if _has(table, i, names) and not is_index(table, i)]
        found = [i for i in found if not _has(table, i, _ERROR_WORDS)]
        if role not in table and len(found) == 1:
            table = replace(table, roles={**table.roles, role: found[0]})
    if "catch" in table:
        return table
    if len(parts := _other_catches(table)) > 1:
        raise table.error(
            f"the catch column could be {words.listed(parts, 'or')}. "
            f"Pick one with --columns catch=HEADING.{SUM_THEM}"
        )
    raise no_column(table, "catch")


def catch_warnings(table: Table, reading: Reading) -> list[str]:
    """Discards or another fleet's catch beside the catch may be removals that the model misses."""
    parts = _other_catches(table)
    if not parts or "catch" in reading.columns or _has(table, table.roles["catch"], {"total"}):
        return []
    return [
        f"The catch is '{table.heading('catch')}' alone, without {words.listed(parts, 'or')}. "
        "To count every removal, add a column of their total. Name the one that you mean "
        "with --columns catch=HEADING."
    ]


def _other_catches(table: Table) -> list[str]:
    return [
        f"'{table.headings[i]}'"
        for i in table.others
        if _has(table, i, _CATCH_WORDS | {"discard"})
        and table.is_numeric(i)
        and not (is_index(table, i) or _is_error(table, i))
    ]


def refuse_misplaced(table: Table, columns: list[IndexColumns]) -> None:
    """Refuse a workbook's unsaved formulas, and two tables side by side with different years."""
    indices = [table.roles["effort"] if c.values is None else c.values for c in columns]
    for group in ([table.roles["catch"]], indices):
        if (
            not table.grid.delimiter
            and table.grid.first_row
            and not any(table.kinds(i).any() for i in group)
        ):
            raise table.error(
                "it is empty. If it holds formulas, their values were not saved: open the "
                "workbook in a spreadsheet program and save it again.",
                column=group[0],
            )
    used = [table.roles["catch"], *indices]
    for i in table.others:
        if min(used) < i < max(used) and _has(table, i, {"year", "years", "yr"}):
            own, other = _years(table, table.roles["year"]), _years(table, i)
            if len(np.unique(other[other > 1000])) > 1:
                table.refuse(
                    (other > 1000) & (other != own),
                    i,
                    f"{{}} is not the year under '{table.heading('year')}'. Tables side by side "
                    "must be joined, so that each row is one year.",
                )


def _years(table: Table, position: int) -> Array:
    column = table.grid.columns[position]
    return np.array([cells.year(text) or 0 for text in column.texts])[column.codes[table.rows]]


def find_indices(table: Table, reading: Reading) -> tuple[list[IndexColumns], list[str]]:
    """The indices to use, and a warning about any column whose heading left its use in doubt."""
    spare = [table.roles[role] for role in ("index", "se") if role in table] + table.others
    spare = [
        i for i in sorted(spare) if table.is_numeric(i) or is_index(table, i) or _is_error(table, i)
    ]
    errors = [i for i in spare if _is_error(table, i)]
    spare = [i for i in spare if i not in errors]
    dropped = [locate(table, name) for name in reading.drop_indices]
    if reading.indices or "index" in reading.columns:
        asked = reading.indices or [reading.columns["index"]]
        positions = dict.fromkeys(locate(table, name) for name in asked)
        chosen = [i for i in positions if i not in dropped]
        warnings: list[str] = []
    else:
        chosen, warnings = _by_heading(table, [i for i in spare if i not in dropped])
    if not chosen:
        if "effort" in table:
            return [IndexColumns("CPUE", None)], warnings
        raise (
            table.error("--drop-indices leaves no index.") if dropped else no_column(table, "index")
        )
    paired = _pair_errors(table, sorted({*spare, *chosen}), chosen, errors, reading)
    names = _names(table, chosen)
    return [IndexColumns(n, i, paired.get(i)) for n, i in zip(names, chosen, strict=True)], warnings


def _by_heading(table: Table, spare: list[int]) -> tuple[list[int], list[str]]:
    """The columns headed as indices. With none, and no effort, those that are left over."""
    spare = [i for i in spare if not _counts_rows(table, i)]
    named = [i for i in spare if is_index(table, i)]
    unknown = [i for i in spare if i not in named and not _has(table, i, _NOT_INDEX_WORDS)]
    if not unknown:
        return named, []
    names = words.listed(f"'{table.headings[i]}'" for i in unknown)
    verb = "is" if len(unknown) == 1 else "are"
    if named or "effort" in table:
        return named, [f"{names} {verb} not used. To choose the abundance indices, set --indices."]
    return unknown, [
        f"No column is headed index or CPUE, so {names} {verb} taken to measure abundance. "
        "Confirm or change this with --indices."
    ]


def select(names: list[str], reading: Reading, file: str) -> list[str]:
    """Apply the options `indices` and `drop_indices` to indices that are known by name."""

    def find(wanted: str) -> str:
        position = headings.position(names, wanted)
        return choose("index", wanted, names) if position is None else names[position]

    with naming(file):
        picked, dropped = map(find, reading.indices), list(map(find, reading.drop_indices))
        kept = [name for name in dict.fromkeys(list(picked) or names) if name not in dropped]
    if not kept:
        raise InputError(f"{file}: --drop-indices leaves no index.")
    return kept


def _names(table: Table, positions: list[int]) -> list[str]:
    """Headings without their units, unless the brackets are what tells them apart."""
    for form in (headings.bare, str):
        names = [form(table.headings[i]) for i in positions]
        if len(set(names)) == len(names):
            return names
    repeated = next(name for name in names if names.count(name) > 1)
    raise table.error(f"more than one column is headed '{repeated}'. Rename one of them.")


def _pair_errors(
    table: Table, spare: list[int], chosen: list[int], errors: list[int], reading: Reading
) -> dict[int, int]:
    """survey_se goes with survey. A bare se or cv goes with the index before it."""
    if "se" in reading.columns:
        if len(chosen) > 1:
            raise table.error("--columns se= fits one index only. Head each column NAME_se.")
        return {chosen[0]: table.roles["se"]}
    paired: dict[int, int] = {}
    for error in errors:
        stem = "".join(
            w for w in headings.words(table.headings[error]) if w not in _ERROR_WORDS | {"log"}
        )
        owners = [i for i in spare if "".join(headings.words(table.headings[i])) == stem]
        if stem.isdecimal():
            owners = [i for i in spare if headings.words(table.headings[i])[-1:] == [stem]]
        elif not stem or headings.fold(headings.bare(table.headings[error])) in _ERROR_NAMES:
            owners = [error - 1] if error - 1 in spare else chosen if len(chosen) == 1 else []
        if stem and not owners and error - 1 in spare:  # 'Survey CV' after 'Survey index'
            before = "".join(headings.words(table.headings[error - 1]))
            owners = [error - 1] if before.removeprefix(stem) in _INDEX_WORDS | {"mean"} else []
        if not owners and len(chosen) == len(errors) == 1 and stem in _INDEX_WORDS:
            owners = chosen
        # A c.v. says what scale it is on, and a standard error does not.
        better = len(owners) == 1 and (owners[0] not in paired or _has(table, error, {"cv"}))
        if better and owners[0] in chosen:
            paired[owners[0]] = error
    return paired


def _has(table: Table, position: int, wanted: set[str]) -> bool:
    return bool(wanted.intersection(headings.words(table.headings[position])))


def _is_error(table: Table, position: int) -> bool:
    spelt_out = headings.fold(headings.bare(table.headings[position])) in _ERROR_NAMES
    return spelt_out or _has(table, position, _ERROR_WORDS) or position == table.roles.get("se")


def is_index(table: Table, position: int) -> bool:
    name = "".join(headings.words(table.headings[position]))
    if name.rstrip("0123456789") in _INDEX_NAMES or name.startswith(("catchper", "catchrate")):
        return True
    other = _has(table, position, _NOT_INDEX_WORDS | _DOUBTFUL_WORDS)
    return _has(table, position, _INDEX_WORDS) and not other


def _counts_rows(table: Table, position: int) -> bool:
    """Whether the column is 0, 1, 2, ... or 1, 2, 3, ..., as R and pandas add when saving."""
    column = table.grid.columns[position]
    values = column.point[column.codes[table.rows]]
    return len(values) > 3 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())
