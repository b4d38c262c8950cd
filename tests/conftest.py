import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hake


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


@pytest.fixture(scope="session")
def simulated():
    """A stock with K = 1000 that is fished down and then let recover.

    Its dynamics are written out here, apart from the package's, so that each checks the other.
    """

    def build(
        growth=lambda biomass, year: 0.4 * biomass * (1 - biomass / 1000),
        *,
        years=30,
        start=1000.0,
        peak=0.32,
        cv=0.0,
        seed=0,
        lag=0,
        catchability=lambda year, biomass, catch: 0.01,
        timing="mid",
    ):
        harvest = np.interp(np.arange(years), [0, years / 2, years], [0.05, peak, 0.06])
        biomass, catch = [start], []
        for year, fraction in enumerate(harvest):
            catch.append(fraction * biomass[-1])
            biomass.append(biomass[-1] + growth(biomass[max(year - lag, 0)], year) - catch[-1])
        biomass, catch = np.array(biomass), np.array(catch)
        seen = biomass[:-1] if timing == "start" else (biomass[:-1] + biomass[1:]) / 2
        index = catchability(np.arange(years), seen, catch) * seen
        index = index * np.random.default_rng(seed).lognormal(0, cv, years)
        stock = hake.Stock("Simulated", 1990 + np.arange(years), catch, [hake.Index("CPUE", index)])
        return stock, biomass

    return build


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def writer(content, name="cod.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return writer
