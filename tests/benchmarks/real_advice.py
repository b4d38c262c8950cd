"""Give advice on stocks that have a full assessment, and judge it by that assessment.

    python tests/benchmarks/real_advice.py FOLDER

FOLDER is as for learn_priors.py. The advice is for each stock's last year, from data that end two
years before, with the real catch between, and under priors learned without the stock's fold. The
official catch at Fmsy is taken as that year's catch over its official F/Fmsy.
"""

import sys
from unittest.mock import patch

import numpy as np
import pandas as pd
from learn_priors import read

from hake.production import advice_sheet
from hake.production.state_space import priors
from hake.production.window import until


def judged(stock, answer):
    year, terms = int(stock.years[-1]), priors.learned()["folds"][answer["fold"]]
    assert year == answer["year"]
    with patch.object(priors, "learned", lambda: {"priors": terms}):
        sheet = advice_sheet(
            until(stock, year - 2), advice={"interim": {year - 1: stock.catch[-2]}}
        )
        if sheet.fit.withheld:
            return {}
        others = pd.DataFrame(sheet.alternatives).set_index("name").dropna(subset="b_over_bmsy")
    ours, at_fmsy = sheet.fit.raw, stock.catch[-1] / answer["f_over_fmsy"]
    moved = (others["b_over_bmsy"] < 1) != (ours["b_over_bmsy"] < 1)
    moved |= (others["f_over_fmsy"] > 1) != (ours["f_over_fmsy"] > 1)
    return {
        "ratio": sheet.catch / at_fmsy,
        "stated": sheet.scenarios[0].p_above_fmsy,
        "limited": sheet.scenarios[1].catch / at_fmsy,
        "real": answer["f_over_fmsy"],
        "official_b": answer["b_over_bmsy"],
        "moved": moved.any(),
    }


if __name__ == "__main__":
    stocks, answers = read(sys.argv[1])
    rows = [judged(stock, answers.loc[key]) for key, stock in stocks.items()]
    found = pd.DataFrame([row for row in rows if row])
    closed, depleted = found["ratio"] == 0, found["official_b"] < 0.5
    print(f"Advised {len(found)} of {len(rows)}; stated risk {found['stated'].mean():.0%}")
    for name in ("ratio", "limited", "real"):
        values = found[name]
        print(
            f"{name}: median {values.median():.2f} of the catch at Fmsy; above it "
            f"{(values > 1).mean():.0%}, above twice {(values > 2).mean():.0%}, under half "
            f"{(values < 0.5).mean():.0%}; above it in {(values[depleted] > 1).sum()} of "
            f"{depleted.sum()} stocks below 0.5 Bmsy"
        )
    print(f"Closed {closed.sum()}, with official B/Bmsy {np.sort(found['official_b'][closed])}")
    print(f"Another assumption changed the status in {found['moved'].sum()}")
