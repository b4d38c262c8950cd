import pandas as pd
import pytest

import hake
from hake import procedures
from hake.resources import data_path


@pytest.fixture
def hake_2005():
    return pd.read_csv(data_path("procedures", "hake-2005.csv"))


@pytest.fixture
def hake_2008():
    return pd.read_csv(data_path("procedures", "hake-2008.csv"))


@pytest.fixture
def lobster_cpue():
    return pd.read_csv(data_path("procedures", "lobster-cpue.csv"))


@pytest.fixture(scope="session")
def lobster():
    return procedures.lobster_model()


@pytest.fixture(scope="session")
def schaefer():
    return hake.fit(hake.load("1.6"), model="schaefer")
