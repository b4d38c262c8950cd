"""The one way to declare and check settings, from Python, a TOML file or the command line.

    @dataclass(frozen=True)
    class Options(Settings):
        lag: Annotated[float, Range(0, 20)] = flag(0.0, "YEARS", "Delay growth.")
        timing: Annotated[str, OneOf("timing", ("mid", "start"))] = "mid"
        fleets: Annotated[tuple[Text, ...], Many()] = ()

    Options.of(from_file, from_caller)

pydantic converts and checks each value. The refusals are ours: one sentence that says what is
wanted, in words that are derived from the annotation. A field may be another `Settings`, or a
mapping of them, and then the refusal gives the dotted place.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    Self,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

from pydantic import TypeAdapter, ValidationError
from pydantic_core import CoreSchema, core_schema

from hake.core.errors import InputError, choose

REPLICATES = 1000
SEED = 1


class Check:
    """A mark on an annotation. `prepare` sees the value first, and pydantic then checks the type.

    `prepare` raises ValueError for the standard refusal, or InputError for one of its own.
    """

    def prepare(self, value: Any) -> Any:
        return value

    def wanted(self, kind: Any) -> str:
        return _wanted(kind)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.prepare, handler(source))


@dataclass(frozen=True)
class Range(Check):
    """A finite number, or text that reads as one. Every `int` and `float` needs this mark."""

    low: float = -math.inf
    high: float = math.inf

    def prepare(self, value: Any) -> Any:
        if isinstance(value, str):
            with suppress(ValueError):
                value = int(value)
        if isinstance(value, bool):
            raise ValueError
        try:
            number = float(value)
        except (TypeError, OverflowError):
            raise ValueError from None
        if not (math.isfinite(number) and self.low <= number <= self.high):
            raise ValueError
        return value if isinstance(value, int) else number

    def wanted(self, kind: Any) -> str:
        noun = "a whole number" if kind is int else "a number"
        if self.high < math.inf:
            return f"{noun} from {self.low:g} to {self.high:g}"
        return f"{noun} of {self.low:g} or more" if self.low > -math.inf else noun


@dataclass(frozen=True, eq=False)
class OneOf(Check):
    """A name from a list or a table. `noun` is what the spelling hint calls it."""

    noun: str
    names: Iterable[str]

    def prepare(self, value: Any) -> str:
        return choose(self.noun, value, self.names)


@dataclass(frozen=True)
class Many(Check):
    """A tuple, of which one item may be given alone. Text is split at `separator`, if set."""

    separator: str = ""

    def prepare(self, value: Any) -> Any:
        if self.separator and isinstance(value, str):
            return [part.strip() for part in value.split(self.separator)]
        return value if isinstance(value, list | tuple) else [value]


@dataclass(frozen=True)
class Parsed(Check):
    """A value with a syntax of its own. What `parse` returns is taken as it is."""

    parse: Callable[[Any], Any]
    phrase: str = ""

    def wanted(self, kind: Any) -> str:
        return self.phrase or _wanted(kind)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)


def _switch(value: Any) -> bool:
    return bool(("false", "true").index(str(value).lower()))


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError
    return str(value)


Switch = Annotated[bool, Parsed(_switch, "true or false")]
# A name or a code, which may be typed as a number. A plain `str` must be text.
Text = Annotated[str, Parsed(_text, "text")]
Year = Annotated[int, Range(0, 9999)]


class Flag(NamedTuple):
    """How the command line offers a setting. A `metavar` with = in it takes NAME=VALUE pairs."""

    metavar: str | None
    help: str
    spelling: str = ""


def flag(default: Any, metavar: str | None, help: str, spelling: str = "") -> Any:
    """A field that is also a flag. A switch has no `metavar`."""
    metadata = {"flag": Flag(metavar, help, spelling)}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=metadata)
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Settings:
    """A frozen record of settings. Build one with `of`, which checks names and values."""

    # What a refusal calls one of the fields.
    NOUN: ClassVar[str] = "option"

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> Self:
        """Later layers win, and None leaves a setting alone. Names may use hyphens."""
        values = cls.given(*layers)
        for entry in fields(cls):
            optional = entry.default is not MISSING or entry.default_factory is not MISSING
            if not optional and entry.name not in values:
                wanted = _wanted(cls.annotations()[entry.name])
                raise InputError(f"The {cls.NOUN} {entry.name} is missing. It must be {wanted}.")
        return cls(**values)

    @classmethod
    def given(cls, *layers: Mapping[str, Any]) -> dict[str, Any]:
        """Only the settings that the layers give, checked. Tables merge, key by key."""
        kinds = cls.annotations()
        values: dict[str, Any] = {}
        for layer in layers:
            for key, value in layer.items():
                name = choose(cls.NOUN, str(key).replace("-", "_"), kinds)
                if value is not None:
                    value = checked(name, kinds[name], value, cls.NOUN)
                    both = isinstance(value, dict) and isinstance(values.get(name), dict)
                    values[name] = values[name] | value if both else value
        return values

    @classmethod
    def annotations(cls) -> dict[str, Any]:
        """Each setting's type and marks, by name."""
        return _annotations(cls)  # type: ignore[arg-type]

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            lambda value: value if isinstance(value, cls) else cls.of(_table(value))
        )


def some_of(settings: type[Settings]) -> Parsed:
    """The mark of a table that is checked as `settings`, and kept to be laid over others."""

    def parse(value: Any) -> dict[str, Any]:
        settings.given(_table(value))
        return {str(key).replace("-", "_"): item for key, item in value.items()}

    return Parsed(parse, "a table")


def checked(name: str, kind: Any, value: Any, noun: str = "") -> Any:
    """One value as the annotation `kind`, or a refusal that says what `name` must be."""
    try:
        return _adapter(kind).validate_python(value.tolist() if hasattr(value, "tolist") else value)
    except ValidationError as failure:
        errors = failure.errors()
    for error in errors:
        if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
            if not _nests(kind):
                raise cause
            raise _Placed((name, *map(str, error["loc"])), cause)
    subject = f"The {noun} {name}" if noun else name
    raise InputError(f"{subject} must be {_wanted(kind)}, not '{errors[0]['input']}'.")


def whole(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """Check a count or a seed."""
    return checked(name, Annotated[int, Range(low, high)], value)


class _Placed(InputError):
    """A refusal within nested tables, which gathers its place on the way out."""

    def __init__(self, place: tuple[str, ...], cause: InputError) -> None:
        if isinstance(cause, _Placed):
            place, cause = place + cause.place, cause.cause
        self.place: tuple[str, ...] = place
        self.cause: InputError = cause
        keys = [key if key.replace("_", "").isalnum() else f'"{key}"' for key in place]
        super().__init__(f"{'.'.join(keys)}: {cause}")

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args


def _table(value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise ValueError
    return value


@cache
def _annotations(settings: Any) -> dict[str, Any]:
    hints = get_type_hints(settings, include_extras=True)
    return {entry.name: hints[entry.name] for entry in fields(settings)}


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _nests(kind: Any) -> bool:
    """Whether a value of this kind holds tables, within which a refusal needs its place."""
    origin = get_origin(kind) or kind
    if isinstance(origin, type) and issubclass(origin, Settings | Mapping):
        return True
    return any(map(_nests, get_args(kind)))


def _wanted(kind: Any) -> str:
    """An annotation in words."""
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is Annotated:
        return parts[-1].wanted(parts[0])
    if origin in (Union, UnionType):
        return ", or ".join(_wanted(part) for part in parts if part is not NoneType)
    if origin is Literal:
        return " or ".join(f"'{part}'" for part in parts)
    if origin is tuple:
        return f"{_wanted(parts[0])}, or a list of such"
    if issubclass(origin, Mapping) and parts[1] is not Any:
        return (
            f"a table{' by year' * (parts[0] == Year)}, in which each value is {_wanted(parts[1])}"
        )
    return "a table" if issubclass(origin, Settings | Mapping) else "text in quotes"
