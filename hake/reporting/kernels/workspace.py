"""The temporary folders in which work is done."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from hake import resources
from hake.reporting.fingerprint import PACKAGE
from hake.reporting.planning.surroundings import Surroundings

# How many folders above a user's notebooks a relative path can reach.
_LEVELS = 4
# It tries more than once, since a kernel takes a moment to follow its parent.
_JANITOR = """
import os, shutil, sys, time
sys.stdin.read()
for _ in range(20):
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    if not os.path.exists(sys.argv[1]):
        break
    time.sleep(0.1)
"""


class Scratch:
    """A folder for copies of a user's data. A process of its own removes it, however we end."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="hake-")).resolve()
        self._janitor = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _JANITOR, self.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),
        )

    def close(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        self._janitor.communicate()


@contextmanager
def workspace(home: Path, files: Mapping[str, bytes]) -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(dir=home))
    try:
        _write(folder, files)
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


class Replica:
    """A user's folder as its notebooks know it: copies of its files, and links to all the rest."""

    def __init__(self, root: Path, around: Surroundings, inputs: Mapping[str, bytes]) -> None:
        self._root, self._around = root, around
        real = Path(around.path)
        above = real.parents[:-1][:_LEVELS]
        self._top = above[-1] if above else real
        self.folder = root / real.relative_to(self._top.parent)
        for name in ("", *around.folders):
            (self.folder / name).mkdir(parents=True, exist_ok=True)
        _write(self.folder, {**around.files, **inputs})
        for name in around.programs:
            (self.folder / name).chmod(0o700)
        for name in ("", *around.folders):
            _link(real / name, self.folder / name)
        for original, copy in zip(above, self.folder.parents, strict=False):
            _link(original, copy)

    def used(self, opened: Iterable[Path]) -> dict[str, bytes]:
        """The user's files among those that were opened."""
        names = {p.relative_to(self.folder).as_posix() for p in opened if self.folder in p.parents}
        return {name: self._around.files[name] for name in sorted(names & {*self._around.files})}

    def strayed(self, opened: Iterable[Path]) -> bool:
        """Whether anything of the user's was opened that was not copied, and may change unseen."""
        ours = [PACKAGE, resources.data_path()]
        ours += map(Path, (sys.prefix, sys.base_prefix, site.getuserbase()))
        for path in opened:
            if path.is_relative_to(self._root):
                if not path.resolve().is_relative_to(self.folder):
                    return True
            elif path.is_relative_to(self._top) and path.is_file():
                hidden = any(part.startswith(".") for part in path.relative_to(self._top).parts)
                if not (hidden or any(map(path.is_relative_to, ours))):
                    return True
        return False


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _link(original: Path, copy: Path) -> None:
    """Another machine may lack the original, and Windows may allow no links."""
    with suppress(OSError), os.scandir(original) as entries:
        for entry in entries:
            if entry.name != "__pycache__":
                with suppress(OSError):
                    (copy / entry.name).symlink_to(entry.path, entry.is_dir())
