"""Which columns of a stock's table are its catch, its indices and their standard errors."""

from dataclasses import dataclass, replace

from hake import words
from hake.errors import InputError, choose
from hake.reading import headings
from hake.reading.cells import NUMBER, TEXT
from hake.reading.settings import Reading
from hake.reading.table import YEAR, Table, locate, no_column

ALIASES = {
    "year": YEAR,
    "catch": (
        *("catches", "total catch", "nominal catch", "annual catch", "ct", "c", "obs c", "yield"),
        *("landings", "total landings", "removals", "harvest"),
        *("captura", "capturas", "capture", "captures", "fang", "fangst", "vangst", "улов"),
    ),
    "effort": (
        *("total effort", "fishing effort", "standard effort", "eff", "e", "obs e"),
        *("esfuerzo", "esforço", "aufwand"),
    ),
    "fleet_effort": (),
    "stock": ("stock id", "stock name", "stock code", "fish stock", "stock key label"),
    "index": (),
    "se": (),
}
_INDEX_WORDS = {"index", "indices", "indice", "idx", "cpue", "lpue", "pue", "survey", "abundance"}
_INDEX_NAMES = {"bt", "i", "u", "it", "obsi", "biomass", "relativebiomass", "catchrate"}
_ERROR_WORDS = {"se", "cv", "sd", "stderr", "stdev", "logse", "selog"}
_CATCH_WORDS = {"catch", "catches", "landings", "discards", "yield"}
_NOT_INDEX_WORDS = {"lower", "upper", "lo", "hi", "low", "high", "lcl", "ucl", "ci", "log", "ln"}
_NOT_INDEX_WORDS |= _CATCH_WORDS | {"effort", "year", "month", "unit", "units", "tac", "quota"}


@dataclass(frozen=True)
class IndexColumns:
    """Positions of an index and of its standard error. No `values` means catch over effort."""

    name: str
    values: int | None
    se: int | None = None


def with_catch(table: Table) -> Table:
    """The table with its catch column, which may have a longer heading such as catch_tonnes."""
    for role, names in {"catch": _CATCH_WORDS - {"discards"}, "effort": {"effort"}}.items():
        found = [i for i in table.others if _has(table, i, names) and not _is_index(table, i)]
        found = [i for i in found if not _has(table, i, _ERROR_WORDS)]
        if role not in table and len(found) == 1:
            table = replace(table, roles={**table.roles, role: found[0]})
    if "catch" not in table:
        raise no_column(table, "catch")
    return table


def find_indices(table: Table, reading: Reading) -> tuple[list[IndexColumns], list[str]]:
    """The indices to use, and a warning if they were chosen only for being left over."""
    spare = [table.roles[role] for role in ("index", "se") if role in table] + table.others
    spare = [i for i in sorted(spare) if _numeric(table, i) or _is_index(table, i)]
    errors = [i for i in spare if _has(table, i, _ERROR_WORDS) or i == table.roles.get("se")]
    spare = [i for i in spare if i not in errors]
    named = [i for i in spare if _is_index(table, i)]
    warnings = []
    if reading.indices:
        chosen = list(dict.fromkeys(locate(table, name) for name in reading.indices))
    elif "index" in reading.columns:
        chosen = [table.roles["index"]]
    elif named or "effort" in table:
        chosen = named
    else:
        chosen = [i for i in spare if not _has(table, i, _NOT_INDEX_WORDS)]
    dropped = [locate(table, name) for name in reading.drop_indices]
    chosen = [i for i in chosen if i not in dropped]
    if chosen and not (reading.indices or "index" in reading.columns or named):
        names = words.listed(f"'{table.headings[i]}'" for i in chosen)
        warnings.append(
            f"No column is headed index or CPUE, so {names} "
            f"{'is taken as an abundance index' if len(chosen) == 1 else 'are taken as abundance indices'}. "
            "Confirm or change this with --indices."
        )
    if not chosen:
        if "effort" not in table:
            raise no_column(table, "index")
        return [IndexColumns("CPUE", None)], []
    paired = _pair_errors(table, sorted({*spare, *chosen}), chosen, errors, reading)
    names_ = _names(table, chosen)
    return [
        IndexColumns(n, i, paired.get(i)) for n, i in zip(names_, chosen, strict=True)
    ], warnings


def select(names: list[str], reading: Reading, file: str) -> list[str]:
    """Apply the options `indices` and `drop_indices` to indices that are known by name."""

    def find(wanted: str) -> str:
        position = headings.position(names, wanted)
        return choose("index", wanted, names) if position is None else names[position]

    try:
        picked, dropped = map(find, reading.indices), list(map(find, reading.drop_indices))
        kept = [name for name in dict.fromkeys(list(picked) or names) if name not in dropped]
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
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
    """survey_se goes with survey. A bare se or cv goes with the only index, or the one before it."""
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
        elif not stem:
            owners = [error - 1] if error - 1 in spare else chosen if len(chosen) == 1 else []
        if len(owners) == 1 and owners[0] in chosen:
            if owners[0] not in paired or _has(table, error, {"cv"}):
                paired[owners[0]] = error
    return paired


def _has(table: Table, position: int, wanted: set[str]) -> bool:
    return bool(wanted.intersection(headings.words(table.headings[position])))


def _is_index(table: Table, position: int) -> bool:
    name = "".join(headings.words(table.headings[position]))
    if name.rstrip("0123456789") in _INDEX_NAMES or name.startswith(("catchper", "catchrate")):
        return True
    return _has(table, position, _INDEX_WORDS) and not _has(table, position, _NOT_INDEX_WORDS)


def _numeric(table: Table, position: int) -> bool:
    kinds = table.kinds(position)
    return bool((kinds == NUMBER).sum() > (kinds == TEXT).sum())
