"""Checksums of everything that a result depends on."""

import hashlib
import json
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

from hake import resources
from hake.core.serialise import plain
from hake.core.version import __version__

PACKAGE = Path(__file__).parents[1]
_LIBRARIES = ("numpy", "scipy", "pandas", "jax", "matplotlib", "papermill")
_NOT_CODE = {"__pycache__", "_shipped"}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest(*parts: Any) -> str:
    """A checksum of plain data."""
    return checksum(json.dumps(plain(parts), sort_keys=True).encode())


def environment() -> str:
    """A checksum of the package, its data and its libraries' versions, wherever installed."""
    found = {}
    for label, root in (("hake", PACKAGE), ("data", resources.data_path())):
        for path in root.rglob("*"):
            parts = path.relative_to(root).parts
            if path.is_file() and not any(p in _NOT_CODE or p.startswith(".") for p in parts):
                found["/".join((label, *parts))] = checksum(path.read_bytes())
    return digest(found, {name: v for name, v in versions().items() if name != "Python"})


def versions() -> dict[str, str]:
    """The versions of hake, Python and the libraries that make the numbers and figures."""
    found = {"hake": __version__, "Python": platform.python_version()}
    for library in _LIBRARIES:
        try:
            found[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            found[library] = "not installed"
    return found
