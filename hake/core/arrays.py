"""The array type of all numerical code, and read-only copies for immutable results."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
_Value = TypeVar("_Value")


def frozen(values: ArrayLike, dtype: DTypeLike = float) -> Array:
    """A read-only copy."""
    array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


class ReadOnly(Mapping[str, _Value]):
    """A read-only copy of a mapping. Unlike `MappingProxyType`, it can be pickled."""

    def __init__(self, items: Mapping[str, _Value]) -> None:
        self._items = dict(items)

    def __getitem__(self, name: str) -> _Value:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __or__(self, other: Mapping[str, _Value]) -> dict[str, _Value]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, _Value]) -> dict[str, _Value]:
        return {**other, **self}

    def copy(self) -> dict[str, _Value]:
        return dict(self)

    def __repr__(self) -> str:
        return repr(self._items)


@cache
def keep_freed_memory() -> None:
    """Free one large block, which tells glibc to keep the arrays that each iteration frees.

    It would otherwise return them to the system and fault them in again, which doubles the time.
    """
    np.empty(16_000_000, np.uint8)
