"""The state-space method's coverage, forecasts, agreement with JABBA, and speed."""

import runpy
import time
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hake
from hake.production import peel
from hake.production.window import until

NAMES = ("msy", "b_over_bmsy", "f_over_fmsy")


def fitted(stock, model=None, **options):
    return hake.fit(stock, model, method="state-space", **options)


def stock_of(catch, index):
    return hake.Stock("Simulated", np.arange(len(catch)), catch, [hake.Index("CPUE", index)])


def coverage(title, cases):
    """`cases` are pairs of a fit and the true values of NAMES."""
    rows = [
        [(*fit.draws.interval(name), true) for name, true in zip(NAMES, truth, strict=True)]
        for fit, truth in cases
    ]
    low, high, true = np.transpose(rows, (2, 0, 1))
    inside, width = ((low < true) & (true < high)).mean(0), np.median(high / low, 0)
    print(f"\n{title}, {len(rows)} stocks: inside {inside.round(3)}, width {width.round(1)}")
    return inside


def test_truth_drawn_from_the_priors():
    """The priors are conditional on the catches, so those stay, and a stock must survive them."""
    random, count, years = np.random.default_rng(1), 200_000, 25
    catch = np.interp(np.arange(years), [0, 12, 24], [20, 100, 50])
    priors = {row["name"]: row for row in fitted(stock_of(catch, np.ones(years))).priors}
    h, msy, first, sigma, tau = (
        priors[name]["median"] * random.lognormal(0, priors[name]["sd"], count)
        for name in ("h_msy", "msy", "initial_depletion", "process_sd", "index_sd")
    )
    K = 2 * msy / h
    B = [first * K]
    for taken in catch:
        left = B[-1] * (1 + 2 * h * (1 - B[-1] / K)) - taken
        B.append(np.where(left > 0, left, np.nan) * random.lognormal(-(sigma**2) / 2, sigma))
    B = np.array(B)
    middle = np.sqrt(B[1:] * B[:-1])
    level = np.log(catch.mean() / h / priors["f_level"]["median"]) - np.log(middle).mean(0)
    weights = np.nan_to_num(np.exp(-((level / priors["f_level"]["sd"]) ** 2) / 2)) * (h < 1)

    def case(i):
        index = middle[:, i] * random.lognormal(0, np.hypot(tau[i], 0.05), years)
        truth = msy[i], 2 * B[-1, i] / K[i], catch[-1] / B[-2:, i].mean() / h[i]
        return fitted(stock_of(catch, index)), truth

    chosen = random.choice(count, 400, p=weights / weights.sum())
    assert coverage("From the priors", map(case, chosen)) == pytest.approx(0.95, abs=0.03)


def test_simulated_worlds(outside_data):
    worlds = runpy.run_path(str(outside_data.parent / "tools" / "worlds.py"))

    def case(world, seed):
        rows, truth = worlds["simulate"](world, seed)
        _, catch, index = np.transpose(rows)
        return fitted(stock_of(catch, index)), (truth["msy"], truth["b_bmsy"], truth["f_fmsy"])

    inside = [
        coverage(world, (case(world, 100 * number + seed) for seed in range(30)))
        for number, world in enumerate(worlds["WORLDS"])
    ]
    assert np.all(np.mean(inside[:7], 0) >= 0.9)


def test_forecasts_of_real_indices(outside_data):
    """Every fourth European stock is fitted without its last one, two and three index years."""
    table = pd.read_csv(outside_data / "layouts" / "cmsy-europe.csv", encoding="latin-1")
    held = []
    for _, rows in list(table.groupby("Stock"))[::4]:
        rows = rows[["yr", "ct", "bt"]].apply(pd.to_numeric, errors="coerce").dropna(subset="ct")
        index = rows["bt"].where(rows["bt"] > 0).to_numpy()
        if np.isfinite(index).sum() < 12 or np.any(np.diff(rows["yr"]) != 1):
            continue
        stock = until(stock_of(rows["ct"], index), np.flatnonzero(np.isfinite(index))[-1])
        peels = peel(fitted(stock), 3)
        low, high = np.nanquantile(peels.predictions(0)[-1], [0.025, 0.975], axis=-1)
        held.append(((low < np.log(stock.cpue[-1])) & (np.log(stock.cpue[-1]) < high))[::-1])
    print(f"\n{len(held)} stocks, one to three years ahead: {np.mean(held, 0).round(2)}")
    assert np.mean(held) > 0.85


@pytest.fixture
def jabba(outside_data):
    def read(run):
        table = pd.read_csv(outside_data / "state-space" / f"jabba_{run}_data.csv")
        indices = [hake.Index(n, table[n], table[f"{n}_se"]) for n in table.columns[2::2]]
        return hake.Stock(run, table["year"], table["catch"], indices)

    return read


def cv(log_sd):
    return np.sqrt(np.expm1(log_sd**2))


@pytest.mark.parametrize(
    ("run", "shape", "r", "K", "start", "process_sd"),
    [
        ("swo", 0.188, (0.42 / 0.188, 0.37), 250_000, 0.25, (0.052, 0.27)),
        ("bet_run2", None, (0.2, 0.5), 1_079_485, 0.2, (0.06, 0.7)),
    ],
)
def test_jabbas_examples(jabba, outside_data, run, shape, r, K, start, process_sd):
    """JABBA's gamma priors on the errors are stood in for by log-normal ones."""
    stock = jabba(run)
    priors = {"r": (r[0], cv(r[1])), "initial_depletion": (1, start), "index_sd": (0.06, 1)}
    priors["process_sd"] = (process_sd[0], cv(process_sd[1]))
    model = {"model": "pella-tomlinson", "shape": shape} if shape else {"model": "fox"}
    settings = model | {"prior_set": "vague", "index_timing": "start", "min_index_sd": 0}
    theirs = pd.read_csv(outside_data / "state-space" / f"jabba_{run}_traj.csv", index_col="year")
    theirs = theirs.loc[stock.years[-1]].to_numpy()[:3]
    # JABBA's prior is flat in q and not in ln q, which multiplies that of K by 1/K for each index.
    for title, median in {"as stated": K, "flat q": K / 2 ** len(stock.indices)}.items():
        fit = fitted(stock, priors=priors | {"K": (median, 1)}, **settings)
        series = fit.to_dict()["series"]
        ours = np.array([series[f"b_over_bmsy{end}"][-2] for end in ("", "_low", "_high")])
        print(f"\n{run}, {title}: MSY {fit.msy:.0f}, B/Bmsy {ours.round(2)} to {theirs.round(2)}")
    assert ours[0] == pytest.approx(theirs[0], rel=0.1)


def test_speed(jabba):
    for stock in (replace(hake.load("1.6"), name="One index"), jabba("swo")):
        times = []
        for seed in range(5):
            start = time.process_time()
            assert fitted(stock, seed=seed).to_dict()["sampler"]["trusted"]
            times.append(time.process_time() - start)
        print(f"\n{stock.name}: {np.median(times):.2f} CPU seconds")


def test_300_stocks(run_hake, simulated, tmp_path):
    """With peels and results only, under one curve."""
    stocks = (simulated(cv=0.2, seed=seed)[0] for seed in range(300))
    table = pd.concat(
        pd.DataFrame({"stock": f"s{i}", "year": s.years, "catch": s.catch, "index": s.cpue})
        for i, s in enumerate(stocks)
    )
    table.to_csv(tmp_path / "many.csv", index=False)
    flags = ["--method", "state-space", "--model", "schaefer", "--results-only", "--jobs", 2]
    start = time.perf_counter()
    assert run_hake("report", "many.csv", *flags, cwd=tmp_path).returncode == 0
    print(f"\n300 stocks: {(elapsed := time.perf_counter() - start):.0f} s")
    assert elapsed < 240
