"""The files around a user's notebooks, which go with them wherever they are run."""

import os
import re
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hake.reporting.fingerprint import checksum, digest

MOST_BYTES = 50_000_000
MOST_ENTRIES = 2000
# What programs leave beside a file that is open or has been edited.
_LITTER = re.compile(r"~\$.*|\.~lock\..*|\._.*|.*~|thumbs\.db|desktop\.ini", re.I)
# What marks a folder as one of reports, or as an environment.
_NOT_DATA = (".hake", "pyvenv.cfg", "conda-meta")


@dataclass(frozen=True)
class Surroundings:
    """A copy of the folder at `path`. Names are relative, and `programs` are executable files."""

    path: str
    files: Mapping[str, bytes]
    folders: tuple[str, ...]
    programs: tuple[str, ...]

    @cached_property
    def checksum(self) -> str:
        return digest({name: checksum(b) for name, b in self.files.items()}, self.folders)


def is_litter(path: Path) -> bool:
    return bool(_LITTER.fullmatch(path.name))


def read_surroundings(folder: Path, out: Path | None) -> Surroundings:
    """All that fits the limits, the nearest first, but for notebooks and what is hidden."""
    files: dict[str, bytes] = {}
    folders: list[str] = []
    programs: list[str] = []
    waiting, room = deque(_entries(folder)), MOST_BYTES
    seen = {folder.resolve(), out and out.resolve()}
    while waiting and len(files) + len(folders) < MOST_ENTRIES:
        path = waiting.popleft()
        name = path.relative_to(folder).as_posix()
        with suppress(OSError):  # a chapter that needs it will say so
            if path.is_file() and path.stat().st_size <= room:
                files[name] = path.read_bytes()
                room -= len(files[name])
                if os.access(path, os.X_OK):
                    programs.append(name)
            elif path.is_dir() and path.resolve() not in seen and _holds_data(path):
                seen.add(path.resolve())
                waiting += _entries(path)
                folders.append(name)
    return Surroundings(str(folder.resolve()), files, tuple(folders), tuple(programs))


def _entries(folder: Path) -> list[Path]:
    found = sorted(folder.glob("[!.]*"))
    return [
        p for p in found if not (is_litter(p) or p.suffix == ".ipynb" or p.name == "__pycache__")
    ]


def _holds_data(folder: Path) -> bool:
    return not any((folder / mark).exists() for mark in _NOT_DATA)
