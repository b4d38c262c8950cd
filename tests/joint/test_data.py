"""The transcribed tables, tested by the sums and shares that the paper states."""

import numpy as np
import pandas as pd
import pytest

from hake import resources


def table(name):
    return pd.read_csv(resources.data_path("joint", f"{name}.csv"))


def test_the_2004_catch_is_that_years_tac_shared_as_in_2003():
    catches = table("catches").set_index(["year", "fleet", "area", "species"])["catch"]
    assert catches[2004].sum() == pytest.approx(161.0, abs=0.005)
    np.testing.assert_allclose(catches[2004] / 161, catches[2003] / catches[2003].sum(), atol=1e-5)


def test_capensis_is_30_percent_of_the_west_coast_longline_catch():
    west = table("catches").query("fleet == 'longline' and area == 'west'")
    by_species = west.pivot(index="year", columns="species", values="catch")
    assert list(by_species.index) == list(range(1983, 2005))
    np.testing.assert_allclose(by_species["capensis"], 0.3 * by_species.sum(axis=1), atol=0.001)


def test_the_inshore_catch_rises_on_a_line_from_1960_to_1973():
    inshore = table("catches").query("fleet == 'inshore' and year <= 1973")["catch"]
    np.testing.assert_allclose(inshore, np.linspace(1, 5, 14), atol=0.0005)


def test_the_logistic_split_gives_table_a1(fishery):
    printed = table("catches").query("fleet == 'offshore'").groupby(["year", "species"])["catch"]
    printed = printed.sum().unstack()[["paradoxus", "capensis"]]
    np.testing.assert_allclose(np.array(fishery.case().catches)[:, :, 0], printed, atol=0.0015)


def test_other_splits_move_catch_between_species_but_keep_the_total(fishery):
    catches = {name: np.array(case.catches) for name, case in fishery.cases.items()}
    for name in ("II", "IX"):
        np.testing.assert_allclose(catches[name].sum(1), catches["IV"].sum(1))
    assert catches["II"][0, :, 0] == pytest.approx([0.84, 0.16])
    assert catches["IX"][1950 - 1917, 1, 0] == pytest.approx(72 * (1 + 0.16) / 2)
    extra = (catches["VII"] - catches["IV"]).sum((1, 2))
    np.testing.assert_allclose(extra[:50], np.linspace(0.1, 5, 51)[:50], atol=1e-9)
    assert not extra[50:].any()


def test_each_age_sample_sums_to_one():
    sums = table("ages").groupby(["series", "year"])["proportion"].sum()
    assert len(sums) == 99
    assert sums.between(0.995, 1.0021).all()


def test_the_series_have_the_papers_lengths(fishery):
    lengths = [len(index.years) for index in fishery.case().indices]
    assert lengths == [23, 9, 26, 26, 16, 6, 2, 4, 11, 16, 6, 2, 4, 11]
