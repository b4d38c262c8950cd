import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def outside_data():
    """Other tools' files, which are licensed to others and so are not in the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "outside-data"
    if not folder.is_dir():
        pytest.skip("the outside data (../shared/outside-data) is not here")
    return folder


@pytest.fixture(scope="session")
def run_hake():
    """Run the real command in its own process."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "hake", *map(str, arguments)]
        return subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", **options
        )

    return run
