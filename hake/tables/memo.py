"""Lets several readers look at one file, for the cost of parsing it once."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

_PARSED: ContextVar[dict[Hashable, Any] | None] = ContextVar("parsed", default=None)


@contextmanager
def parsed_once() -> Iterator[None]:
    """Within this, `read_toml` and `read_grids` parse each file once. Nothing outlasts it."""
    outer = _PARSED.get()
    token = _PARSED.set({} if outer is None else outer)
    try:
        yield
    finally:
        _PARSED.reset(token)


def remembered(parse: Callable[..., T], path: Path, *options: Hashable) -> T:
    """`parse(path, *options)`, or within `parsed_once` what that gave before."""
    if (parsed := _PARSED.get()) is None:
        return parse(path, *options)
    if (key := (parse, path.absolute(), options)) not in parsed:
        parsed[key] = parse(path, *options)
    return parsed[key]
