"""Measure each method against the official status of stocks that have a full assessment.

    python tests/benchmarks/real_stocks.py FOLDER [METHOD ...]

FOLDER is as for learn_priors.py. This rewrites data/state-space/record.toml, which reports quote.
Each stock is fitted under the priors that were learned without its fold.
"""

import sys
import tomllib

import numpy as np
import pandas as pd
from learn_priors import CURVES, as_toml, fitted, read, score

import hake
from hake.production.results import limits
from hake.production.state_space import priors
from hake.resources import data_path

TESTED = {"state-space": CURVES, "vague": CURVES[:1], "dynamic": CURVES}
HEADER = """\
# Each method's record on stocks of the RAM Legacy Stock Assessment Database (Ricard et al. 2012,
# Fish and Fisheries 13: 380-398), written by tests/benchmarks/real_stocks.py.
# docs/state-space.md defines the measures. _b is B/Bmsy and _f is F/Fmsy.
"""


def status(fit):
    """The logs of (low, estimate, high) for B/Bmsy and F/Fmsy in the last year of catch."""
    draws, found = fit.bootstrap(), []
    for name, row in (("b_over_bmsy", -2), ("f_over_fmsy", -1)):
        low, high = limits(draws.trajectory(name)[row])
        found.append([low, fit.trajectory(name)[row], high])
    return np.log(np.maximum(found, 1e-6)).T


def measure(method, curve, stocks, answers):
    found, advised = {}, 0
    for key, stock in stocks.items():
        if method == "dynamic":
            fit = hake.fit(stock, curve)
            answered = not fit.withheld
        else:
            terms = priors.learned()["folds"][answers["fold"][key]]
            fit = fitted(stock, curve, terms, prior_set="vague" if method == "vague" else "learned")
            answered = fit.sampler["trusted"]
        if answered:
            found[key] = status(fit)
        advised += not fit.withheld
    official = np.log(answers.loc[list(found), ["b_over_bmsy", "f_over_fmsy"]].values)
    counts = {"stocks": len(stocks), "answered": len(found), "advised": advised}
    counts["overfishing"] = int((official[:, 1] > 0).sum())
    return counts | score(np.stack(list(found.values()), 1), official)


if __name__ == "__main__":
    stocks, answers = read(sys.argv[1])
    path = data_path("state-space", "record.toml")
    record = tomllib.loads(path.read_text("utf-8")) if path.exists() else {}
    for method in sys.argv[2:] or TESTED:
        record[method] = {
            curve: measure(method, curve, stocks, answers) for curve in TESTED[method]
        }
        print(method, pd.DataFrame(record[method]).T.round(2).to_string(), sep="\n", flush=True)
    sections = (f"\n[{method}]\n{as_toml(table)}" for method, table in record.items())
    path.write_text(HEADER + "".join(sections), "utf-8")
