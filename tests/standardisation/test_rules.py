"""Appendix B's rules and the species split, on records small enough to work by hand."""

import math

import numpy as np
import pytest

import hake
from hake.standardisation.days import accumulate, select
from hake.standardisation.landings import apportion, screen
from hake.standardisation.ledger import Ledger
from hake.standardisation.read.strata import default_strata
from hake.standardisation.settings import Settings
from hake.standardisation.species import capensis_share
from hake.standardisation.strata import labelled, locate

NONE = {"small": 0, "medium": 0, "large": 0}
DUMMY = NONE | {"dummy": "yes", "date": None, "effort": None, "division": None}


def to_days(records):
    return accumulate(apportion(screen(records, Ledger(""))), Settings())


def test_each_screening_rule_removes_its_own_landing(records):
    ledger = Ledger("")
    hauls = records(
        *[NONE | {"landing": 1, "fillets": 9}] * 1,
        *[{"landing": 2}] * 2, DUMMY | {"landing": 2, "fillets": 1},
        *[{"landing": 3, "large": 0}] * 3, DUMMY | {"landing": 3, "pq": 1},
        *[{"landing": 4}] * 4, DUMMY | {"landing": 4, "medium": 1},
        *[NONE | {"landing": 5, "ungraded": 1}] * 5, {"landing": 5}, NONE | {"landing": 5},
        {"landing": 2, "vessel": 2},
    )  # fmt: skip
    assert len(screen(hauls, ledger)) == 3
    assert ledger.table()["removed"].tolist() == [0, 1, 2, 3, 4, 5]


def test_apportioning_follows_b1_to_b3_and_keeps_the_mass(records):
    hauls = records(
        {"small": 10, "medium": 20, "large": 30, "pq": 10},
        {"small": 60, "medium": 120, "large": 90, "fillets": 100},
        DUMMY | {"pq": 40, "broken": 15, "ungraded": 23},
    )
    sizes = apportion(screen(hauls, Ledger("")))[["small", "medium", "large"]].to_numpy()
    # L* is 50 and 120, so T is 80 and 300, and the 38 kg unsized add a tenth to every class.
    np.testing.assert_allclose(sizes, [[11, 22, 55], [66 + 15, 132 + 62, 132 + 23]])
    assert sizes.sum() == pytest.approx(70 + 370 + 78)


def test_the_split_by_hand():
    west = capensis_share("west", 300, 32.5, 2003, 5.25)
    assert west == pytest.approx([0.0027, 0.3396, 0.6538], abs=5e-5)
    south = capensis_share("south", 200, 23.5, 1990, 5.25)
    assert south[1] == pytest.approx(1 / (1 + math.exp(0.03786 * (200 - 257.29 + 33.63))))


@pytest.mark.parametrize(
    ("year", "alpha"), [(1978, 14.04), (1984, 14.04), (1985, 21.95), (1996, -6.6), (2010, 7)]
)
def test_medium_fish_are_half_and_half_at_the_shifted_depth(year, alpha):
    depth = 282.76 + alpha + 36.27 - 17.02 / 2
    assert capensis_share("west", depth, 35.5, year, 7)[1] == pytest.approx(0.5)


def test_two_thirds_decide_a_day(records):
    south = {"division": "2.1", "latitude": 36, "target": "sole", "mesh": 75}
    days = to_days(records({}, {"latitude": 32.7}, south, {"vessel": 2}, south | {"vessel": 2}))
    day = days.iloc[0]
    assert (day["division"], day["target"], day["mesh"]) == ("1.6", "hake", 110)
    assert (day["latitude"], day["effort"], day["hake"]) == pytest.approx((32.6, 300, 900))
    assert days.loc[1, ["division", "target", "mesh"]].isna().all()


def test_missing_depths_and_meshes_come_from_the_days_other_hauls(records):
    told = to_days(records({"depth": 200}, {"depth": 400}, {"depth": 300}, {"depth": 300}))
    blank = to_days(
        records({"depth": 200}, {"depth": 400}, {"depth": 0, "mesh": 0}, {"depth": 999, "mesh": 0})
    )
    assert blank.equals(told)


def test_each_haul_is_split_at_its_own_depth(records):
    day = to_days(records({"depth": 20}, {"depth": 900, "small": 2800})).iloc[0]
    assert (day["capensis"], day["paradoxus"]) == pytest.approx((300, 3000), abs=0.2)


def test_each_rule_for_days_removes_its_own(records):
    changes = [{}] * 300 + [{"vessel": 500}, {"company": 4}, {"division": "1.5"}, {"depth": 0}]
    changes += [{"large": 9000}, {"snoek": 900}, {"effort": 1091}, {"effort": 1090}]
    changes += [{"effort": 866, "division": "2.2"}, NONE, {"target": "sole"}]
    dates = np.datetime64("2003-01-01") + np.arange(len(changes))
    ledger = Ledger("")
    days = to_days(records(*(c | {"date": str(d)} for c, d in zip(changes, dates, strict=True))))
    kept, limits = select(days, Settings(), ledger)
    assert ledger.table()["removed"].tolist() == [0, 0, 1, 1, 1, 1, 1, 1, 2, 1, 1]
    assert limits.loc[("west", 2003), "hake"] == 3
    assert kept["season"].iloc[[0, 58, 59, 151, 243]].tolist() == [
        "summer",
        "summer",
        "autumn",
        "winter",
        "spring",
    ]


def test_a_step_that_removes_everything_names_its_option(logbook):
    with pytest.raises(hake.InputError, match=r"Foreign vessel.*foreign_from=0"):
        hake.standardisation.standardise(logbook({"vessel": 1001}))


def test_strata_limits_and_areas(records):
    strata = labelled(default_strata())
    days = to_days(
        records({"latitude": 31, "depth": 200}, {"vessel": 2, "division": "2.2", "longitude": 22})
    )
    found = strata["stratum"][locate(days, strata)].tolist()
    assert found == ["west, to 31°S, 100-200 m", "south, from 22°E, from 200 m"]
    west = strata[strata["in_index"] & (strata["coast"] == "west")]
    assert west["area"].sum() == pytest.approx(15246.12)
