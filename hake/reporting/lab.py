"""A student's own copy of the notebooks, and JupyterLab opened on it."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hake import resources
from hake.core.errors import InputError

START = "00-start-here.ipynb"
SECONDS_TO_STOP = 10


@dataclass(frozen=True)
class Copied:
    """File names: those that were missing and are now copied, and those already there."""

    new: tuple[str, ...]
    kept: tuple[str, ...]


def copy_notebooks(folder: Path) -> Copied:
    """Copy the notebooks that `folder` lacks. No file there is ever overwritten."""
    new: list[str] = []
    kept: list[str] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in sorted(resources.notebooks_path().glob("*.ipynb")):
            created = _create(folder / source.name, source.read_bytes())
            (new if created else kept).append(source.name)
    except FileExistsError:
        raise InputError(f"{folder} is a file, but the notebooks need a folder.") from None
    except OSError as error:
        raise InputError(f"The notebooks cannot be copied to {folder}: {error.strerror}.") from None
    return Copied(tuple(new), tuple(kept))


def _create(path: Path, content: bytes) -> bool:
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        return False
    except BaseException:
        path.unlink(missing_ok=True)  # half a copy would pass for the student's own work
        raise
    return True


def open_lab(folder: Path, arguments: Sequence[str] = ()) -> int:
    """Run JupyterLab until the user stops it, and return its exit code."""
    with tempfile.TemporaryDirectory(prefix="hake-") as home:
        # The user's own "python3" kernel may be another environment's, which has no hake.
        kernel = Path(home, "kernels", "python3")
        kernel.mkdir(parents=True)
        spec = {
            "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
            "display_name": "Python 3",
            "language": "python",
        }
        (kernel / "kernel.json").write_text(json.dumps(spec), "utf-8")
        paths = os.pathsep.join(filter(None, [home, os.environ.get("JUPYTER_PATH")]))
        command = [
            *(sys.executable, "-m", "jupyterlab"),
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url=/lab/tree/{START}",
            *arguments,
        ]
        server = subprocess.Popen(command, env=os.environ | {"JUPYTER_PATH": paths})
        try:
            while True:
                # Ctrl-C reaches the server too, which asks the user before it stops.
                with contextlib.suppress(KeyboardInterrupt):
                    return server.wait()
        finally:
            _stop(server)


def _stop(server: subprocess.Popen[bytes]) -> None:
    """Ask the server to stop. Kill it if it does not, or if the wait is interrupted."""
    try:
        server.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            server.wait(SECONDS_TO_STOP)
    finally:
        server.kill()
        server.wait()
