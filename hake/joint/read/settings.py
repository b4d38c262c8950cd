"""Checked access to a joint assessment's `model.toml`. Every refusal names the setting."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from hake.core.errors import InputError, choose
from hake.joint.case import Parameter


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` applied, table within table."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both_tables else value
    return result


@dataclass(frozen=True)
class Settings:
    """One table of the file. A getter with no `default` is for a setting that must be given."""

    values: Mapping[str, Any]
    file: str
    path: tuple[str, ...] = ()

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def error(self, key: str, cause: str) -> InputError:
        parts = [part if part.replace("_", "").isalnum() else f'"{part}"' for part in self.path]
        place = ".".join(filter(None, [*parts, key]))
        return InputError(f"{self.file}{', ' if place else ''}{place}: {cause.rstrip('.')}.")

    def only(self, known: Iterable[str], kind: str = "setting") -> "Settings":
        """Refuse any other key, so that a misspelt setting is never ignored."""
        names = list(known)
        for key in self.values:
            self._choose("", kind, key, names)
        return self

    def _choose(self, key: str, kind: str, name: str, valid: Iterable[str]) -> str:
        try:
            return choose(kind, name, valid)
        except InputError as error:
            raise self.error(key, str(error)) from None

    def _get(self, key: str, default: Any, kinds: Any, wanted: str) -> Any:
        value = self.values.get(key, default)
        if value is None:
            raise self.error(key, f"this is missing. It should be {wanted}")
        if not isinstance(value, kinds) or isinstance(value, bool) != (kinds is bool):
            raise self.error(key, f"this should be {wanted}, not {value!r}")
        return value

    def text(self, key: str, default: str | None = None) -> str:
        return self._get(key, default, str, "text in quotes")

    def flag(self, key: str) -> bool:
        return self._get(key, False, bool, "true or false")

    def choice(self, key: str, kind: str, valid: Iterable[str], default: str | None = None) -> str:
        return self._choose(key, kind, self.text(key, default), valid)

    def number(
        self, key: str, default: float | None = None, low: float = -math.inf, high: float = math.inf
    ) -> float:
        value = self._get(key, default, int | float, "a number")
        if not (math.isfinite(value) and low <= value <= high):
            limits = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
            wanted = f"a number {limits}" if low > -math.inf else "a finite number"
            raise self.error(key, f"this should be {wanted}, not {value:g}")
        return float(value)

    def whole(self, key: str, default: int | None = None, low: int = 0, high: int = 9999) -> int:
        self._get(key, default, int, "a whole number")
        return int(self.number(key, default, low, high))

    def items(self, key: str) -> "Settings":
        """A list, as a table whose keys are the positions. A single value is a list of one."""
        values = self.values.get(key, [])
        listed = values if isinstance(values, list | tuple) else [values]
        return Settings({str(i): v for i, v in enumerate(listed)}, self.file, (*self.path, key))

    def numbers(self, key: str, low: float, high: float = math.inf) -> tuple[float, ...]:
        items = self.items(key)
        if not items.values:
            raise self.error(key, "this should be a list of numbers, from age 0")
        return tuple(items.number(position, None, low, high) for position in items.values)

    def texts(self, key: str) -> tuple[str, ...]:
        items = self.items(key)
        return tuple(map(items.text, items.values))

    def table(self, key: str) -> "Settings":
        values = self._get(key, {}, Mapping, "a table of settings")
        return Settings({str(k): v for k, v in values.items()}, self.file, (*self.path, key))

    def tables(self, key: str) -> Iterator[tuple[str, "Settings"]]:
        parent = self.table(key)
        return ((name, parent.table(name)) for name in parent.values)

    def parameter(
        self, key: str, name: str, default: float | None, low: float, high: float, log: bool = False
    ) -> Parameter:
        """A fixed number, or `{ start, min, max }` within the limits that the model allows."""
        if not isinstance(self.values.get(key), Mapping):
            self._get(key, default, int | float, "a number, or { start = ... } to estimate it")
            return Parameter.fixed(name, self.number(key, default, low, high))
        given = self.table(key).only(["start", "min", "max", "late"])
        low = given.number("min", low, low, high)
        high = given.number("max", high, low, high)
        start = given.number("start", None, low, high)
        return Parameter(name, start, low, high, log, given.flag("late"))
