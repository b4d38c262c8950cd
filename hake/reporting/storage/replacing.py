"""Replace a set of files, all or none. Nothing is lost that is not as we wrote it."""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path

from hake.reporting.fingerprint import checksum
from hake.reporting.storage.lock import uninterrupted

KEPT = "kept"
_SEAL = re.compile(rb"(.*)<!-- checksums: ([0-9a-f ]+) -->\n", re.S)


def is_as_written(path: Path, expected: str) -> bool:
    return path.is_file() and checksum(path.read_bytes()) == expected


def sealed(page: bytes, *others: str) -> bytes:
    """A page that ends with its own checksum, and those of any files that go with it."""
    return page + f"<!-- checksums: {' '.join([checksum(page), *others])} -->\n".encode()


def vouched(path: Path) -> set[str]:
    """The checksums that a sealed page vouches for. Its own is one, unless it has been edited."""
    content = path.read_bytes() if path.is_file() else b""
    if not (match := _SEAL.match(content)):
        return set()
    own, *others = match[2].decode().split()
    return (
        {*others, checksum(content)}
        if match[0] == content and own == checksum(match[1])
        else {*others}
    )


@contextmanager
def about(name: str) -> Iterator[None]:
    """Name the file in a failure to change it."""
    try:
        yield
    except OSError as error:
        hint = ". If it is open elsewhere, close it" if isinstance(error, PermissionError) else ""
        cause = f"{name} cannot be written ({error.strerror or error}){hint}"
        raise OSError(error.errno, cause) from error


def replace_files(
    folder: Path,
    staging: Path,
    changes: Mapping[str, bytes | None],
    is_ours: Callable[[str], bool],
    done: Callable[[], None] = lambda: None,
) -> None:
    """Write the files, in order, and remove those that are None. Call `done` if all is done.

    A file in the way that is not ours is moved to `kept/`. On a failure, all is put back.
    """
    try:
        # Everything is written aside first, so that a full disk changes nothing.
        staging.mkdir(exist_ok=True)
        steps = []
        for number, (name, content) in enumerate(changes.items()):
            new, old = staging / f"{number}.new", staging / f"{number}.old"
            with about(name):
                if content is not None:
                    _write(new, content)
                if (folder / name).is_file() and is_ours(name):
                    shutil.copy2(folder / name, old)
            steps.append((name, new, old))
        with uninterrupted():
            kept = _swap(folder, steps)
            done()
            for name, place in kept.items():
                print(
                    f"{folder / name} may hold your own work, so it is kept as {place}.",
                    file=sys.stderr,
                )
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        for name in changes:
            with suppress(OSError):  # a folder that is not empty stays
                for parent in Path(name).parents[:-1]:
                    (folder / parent).rmdir()


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _swap(folder: Path, steps: list[tuple[str, Path, Path]]) -> dict[str, Path]:
    """Only our own files have an `old` copy. Returns where the others went."""
    undo: list[Callable[[], object]] = []
    kept = {}
    try:
        for name, new, old in steps:
            path = folder / name
            with about(name):
                if os.path.lexists(path) and not old.exists():
                    kept[name] = _unused(folder / KEPT / name)
                    _move(path, kept[name])
                    undo.append(partial(kept[name].replace, path))
                if new.exists():
                    _move(new, path)
                else:
                    path.unlink(missing_ok=True)
                undo.append(partial(old.replace, path) if old.exists() else path.unlink)
    except BaseException:
        for step in reversed(undo):
            with suppress(OSError):
                step()
        raise
    return kept


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _unused(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(name for name in names if not os.path.lexists(name))
