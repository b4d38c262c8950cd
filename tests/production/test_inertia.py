from dataclasses import replace

import numpy as np
import pytest

import hake
from hake.checks.chapters import inertia as chapter
from hake.production import inertia
from hake.production.inertia_gulland import gulland_beside
from hake.production.read.lleonart import DIVISIONS, lleonart_stock

EFFORT = 30 + 20 * np.sin(np.arange(25) / 2.5)


def stock_of(cpue, effort=EFFORT):
    years = 1980 + np.arange(len(effort))
    return hake.Stock("Test", years, np.nan_to_num(cpue * effort), (hake.Index("CPUE", cpue),))


def simulated(g, model="schaefer", slope=0.1):
    cpue = [9.0]
    for effort in EFFORT[1:]:
        settled = 10 * np.exp(-slope * effort / 4) if model == "fox" else 10 - slope * effort
        cpue.append(g * cpue[-1] + (1 - g) * settled)
    return np.array(cpue)


def fit(stock, model="schaefer", **options):
    return hake.fit(stock, model, method="inertia", **options)


def test_the_paper_is_reproduced():
    card = hake.check(chapter="inertia")
    assert card.counts == {"match": 1452, "erratum": 16, "unreproducible": 0, "mismatch": 0}


def test_the_checks_fail_if_one_catch_is_changed(monkeypatch):
    stock = lleonart_stock("1.5")
    changed = replace(stock, catch=stock.catch * np.where(stock.years == 1975, 1.01, 1))
    monkeypatch.setattr(chapter, "lleonart_stock", lambda _: changed)
    assert not hake.check(chapter="inertia", stock="1.5", model="fox").passed


@pytest.mark.parametrize(("model", "msy"), [("schaefer", 250), ("fox", 400 / np.e)])
def test_known_parameters_are_recovered(model, msy):
    cpue = simulated(0.637, model)
    result = fit(stock_of(cpue), model)
    assert (result.estimates["inertia"], result.msy) == pytest.approx((0.637, msy))
    effort = result.estimates["effort_msy"]
    assert result.quota("msy") == pytest.approx(0.637 * effort * cpue[-1] + 0.363 * msy)
    assert result.bootstrap(20, 1).interval("msy") == pytest.approx((msy, msy))


def test_units_change_no_ratio():
    stock = lleonart_stock("1.6")
    one, other = fit(stock, "fox"), fit(stock_of(stock.cpue * 1e-6, stock.effort * 1e3), "fox")
    assert other.estimates["inertia"] == one.estimates["inertia"]
    assert other.quota() == pytest.approx(one.quota() / 1000)


@pytest.mark.parametrize("division", DIVISIONS)
@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_the_replicates_search_finds_the_same_inertia(division, model):
    result = fit(lleonart_stock(division), model)
    (found,) = inertia._search(result._years.take(np.s_[:, None, None]))
    assert found == pytest.approx(result.estimates["inertia"])


def test_the_bootstrap_is_seeded():
    result = fit(lleonart_stock("1.3+1.4"))
    draws = result.bootstrap(300, 5)
    assert draws.to_dict() == result.bootstrap(300, 5).to_dict()
    low, high = draws.interval("msy")
    assert low < result.msy < high
    assert "only weakly related" in result.warnings[0]


def test_replicates_with_no_estimate_are_counted():
    draws = fit(lleonart_stock("1.6")).bootstrap(300, 1)
    assert f"{draws.failed} of 300 replicates gave no estimate" in draws.warnings[0]
    assert np.all(draws["beta"] > 0)


def test_gaps_and_zero_catches_are_left_out_and_named():
    cpue = simulated(0.5)
    stock = stock_of(cpue)
    cpue[10] = np.nan
    catch = np.where(stock.years == 1984, 0, stock.catch)
    result = fit(replace(stock, catch=catch, indices=(hake.Index("CPUE", cpue),)))
    assert result.msy == pytest.approx(250)
    assert "3 years (1984, 1990 and 1991)" in result.warnings[0]


def test_no_quota_without_the_last_cpue():
    cpue = simulated(0.5)
    cpue[-1] = np.nan
    result = fit(stock_of(cpue))
    assert result.msy == pytest.approx(250)
    assert np.isnan(gulland_beside(result).estimates["quota_f01"])
    with pytest.raises(hake.FitError, match="need the CPUE of 2004"):
        result.quota()


@pytest.mark.parametrize(
    ("stock", "reason"),
    [
        (stock_of(simulated(0.5, slope=-0.1)), "does not fall"),
        (stock_of(simulated(0.995)), "its limit of 1"),
        (stock_of(simulated(0.5), np.full(25, 8.0)), "no estimate"),
    ],
)
def test_a_senseless_fit_gives_no_numbers(stock, reason):
    result = fit(stock)
    assert reason in result.warnings[0]
    assert np.isnan(list(result.estimates.values())).all()
    assert result.bootstrap(10, 1).to_dict()["cv"]["msy"] is None


def test_no_inertia_draws_a_warning():
    assert "its limit of 0" in fit(stock_of(simulated(0.0))).warnings[0]


def test_refusals():
    with pytest.raises(hake.InputError, match="only the schaefer and fox"):
        fit(stock_of(simulated(0.5)), "shepherd")
    with pytest.raises(hake.InputError, match=r"needs 6 years .* and has 0"):
        fit(stock_of(np.where(np.arange(25) % 2, np.nan, simulated(0.5))))
