import pandas as pd
import pytest

from hake.standardisation import load_logbooks, simulate_fleet, standardise, write_template

HAUL = {"vessel": 1, "company": 1, "landing": 1, "dummy": "no", "date": "2003-04-01", "effort": 100}
HAUL |= {"division": "1.6", "depth": 300, "latitude": 32.5, "longitude": 17, "mesh": 110}
HAUL |= {"target": "hake", "small": 100, "medium": 100, "large": 100}


@pytest.fixture(scope="session")
def logbook():
    """A table of hauls, each given as its changes to an ordinary one."""
    return lambda *changes: pd.DataFrame([HAUL | change for change in changes])


@pytest.fixture(scope="session")
def records(logbook):
    return lambda *changes: load_logbooks(logbook(*changes)).hauls


@pytest.fixture(scope="session")
def small_fleet():
    return simulate_fleet(hauls=9000, years=6, vessels=12)


@pytest.fixture(scope="session")
def small_result(small_fleet):
    return standardise(small_fleet)


@pytest.fixture(scope="session")
def template(small_fleet, tmp_path_factory):
    return write_template(small_fleet, tmp_path_factory.mktemp("fleet"))
