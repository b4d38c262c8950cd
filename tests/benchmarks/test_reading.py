"""One long table of 300 stocks reads in about a second."""

import time

import numpy as np
import pandas as pd

import hake


def test_300_stocks(tmp_path):
    rng = np.random.default_rng(1)
    rows = pd.MultiIndex.from_product([[f"Stock {i}" for i in range(300)], range(1970, 2020)])
    table = pd.DataFrame(rng.lognormal(3, 1, (len(rows), 2)), rows, ["ct", "bt"])
    table.to_csv(path := tmp_path / "stocks.csv", index_label=["Stock", "yr"])
    load_all = hake.load_all
    start = time.process_time()
    stocks = load_all(path)
    seconds = time.process_time() - start
    print(f"\n300 stocks of 50 years: {seconds:.2f} s of CPU")
    assert sum(isinstance(stock, hake.Stock) for stock in stocks.values()) == 300
    assert seconds < 1
