"""The reading options: one list for `hake.load`, stock descriptions and the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from hake.errors import InputError, choose

TABLE_OPTIONS = ("encoding", "delimiter", "decimal", "sheet", "columns", "missing")
_LISTS = ("missing", "indices", "drop_indices")


@dataclass(frozen=True)
class Reading:
    """docs/input-files.md describes each field. Build one with `Reading.of`, which checks them."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    missing_catch: str | None = None
    indices: tuple[str, ...] = ()
    drop_indices: tuple[str, ...] = ()
    se_scale: str | None = None
    stock: str | None = None

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> "Reading":
        """Later layers win, and None leaves an option alone. Names may use hyphens."""
        values: dict[str, Any] = {}
        for layer in layers:
            for key, value in layer.items():
                name = choose("reading option", str(key).replace("-", "_"), NAMES)
                if value is not None:
                    checked = _checked(name, value)
                    values[name] = values.get(name, {}) | checked if name == "columns" else checked
        return cls(**values)

    def for_table(self) -> dict[str, Any]:
        """The options that `read_table` takes."""
        return {name: getattr(self, name) for name in TABLE_OPTIONS}


NAMES = tuple(option.name for option in fields(Reading))


def _checked(name: str, value: Any) -> Any:
    if name == "columns":
        if not isinstance(value, Mapping):
            raise InputError('The option columns maps roles to headings, as in catch = "Landings".')
        return {str(role).replace("-", "_"): _text(name, text) for role, text in value.items()}
    if name in _LISTS:
        items = value if isinstance(value, list | tuple) else [value]
        return tuple(_text(name, item) for item in items)
    if name == "missing_catch":
        return choose("treatment of a missing catch", value, ("zero", "trim"))
    if name == "se_scale":
        return choose("scale of standard errors", value, ("log", "cv", "index"))
    return _text(name, value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"The option {name} takes text, not '{value}'.")
    return str(value)
