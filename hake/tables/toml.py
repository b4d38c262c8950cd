"""The one reader of users' TOML files: descriptions, plans and a joint assessment's model."""

import tomllib
from copy import deepcopy
from pathlib import Path
from typing import Any

from hake.core.errors import InputError
from hake.tables.memo import remembered
from hake.tables.text import read_text


def read_toml(path: Path, newest: int = 1) -> dict[str, Any]:
    """A TOML file, without its `format`, which must not be newer than `newest`."""
    document = deepcopy(remembered(_parse, path))
    version = document.pop("format", 1)
    if type(version) is not int or version < 1:
        raise InputError(f"{path.name}: format must be a whole number, as in format = 1.")
    if version > newest:
        raise InputError(
            f"{path.name}: it has format = {version!r}, and this version of hake reads "
            f"format {newest}. A newer file needs a newer hake."
        )
    return document


def _parse(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name}: this is not valid TOML. {error}.") from None
