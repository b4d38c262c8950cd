"""Learn the state-space method's default priors from stocks that have a full assessment.

    python tests/benchmarks/learn_priors.py FOLDER

FOLDER holds stocks.csv (stock, year, catch, index) and answers.csv (stock, name, year,
b_over_bmsy, f_over_fmsy). This prints how each idea does under cross-validation, and rewrites
data/state-space/learned.toml. docs/state-space.md gives the method.

Each stock is sampled once under wide priors. Any narrower prior is then a reweighting.
"""

import re
import sys
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import ndtr, softmax

import hake
from hake.production.state_space import priors
from hake.resources import data_path

CURVES = ("schaefer", "fox")
FOLDS = 5
DRAWS = 1500
# A median and a log s.d.: the wide priors, and those that the learning starts from and leans to.
WIDE = {
    "h_msy": (0.12, 1.0),
    "msy": (0.45, 0.9),
    "f_level": (1.8, 1.2),
    "initial_depletion": (0.5, 1.0),
    "process_sd": (0.13, 0.5),
}
START = {
    "h_msy": (0.1, 0.7),
    "msy": (0.45, 0.6),
    "f_level": (1.2, 0.8),
    "initial_depletion": (0.5, 0.9),
    "process_sd": (0.13, 0.45),
}
# The log s.d. allowed for an official value's own error.
OFFICIAL_ERROR = 0.2
CHOSEN = {"slopes": {"msy": ["mean_catch"], "f_level": ["index_catch"]}}
IDEAS = {
    "The starting values": {"ridge": 1e4},
    "Constant medians": {},
    "MSY follows the mean catch": {"slopes": {"msy": ["mean_catch"]}},
    "The start follows the first catch": {"slopes": {"initial_depletion": ["first_catch"]}},
    "F follows the index years' catch": {"slopes": {"f_level": ["index_catch"]}},
    "F follows the last catch": {"slopes": {"f_level": ["last_catch"]}},
    "MSY and F follow the catch (chosen)": CHOSEN,
    "The same, with σ learned too": CHOSEN | {"held": ()},
    "The same, not weighted to overfishing": CHOSEN | {"balanced": False},
}
_KINDS = (
    "redfish|rockfish|anchov|flounder|mackerel|grenadier|whiting|cod|sole|halibut|haddock|herring|"
    "lobster|pollock|marlin|hake"
)


def read(folder):
    """The stocks by key, and their answers with a fold that keeps each kind of fish together."""
    answers = pd.read_csv(Path(folder, "answers.csv"), index_col="stock")
    stocks = {
        key: hake.Stock(key, rows["year"], rows["catch"], (hake.Index("index", rows["index"]),))
        for key, rows in pd.read_csv(Path(folder, "stocks.csv")).groupby("stock")
    }
    kinds = answers["name"].str.lower()
    kinds = kinds.replace({"hoki": "grenadier", "chilipepper": "rockfish"}, regex=True)
    kinds = kinds.map(lambda name: (re.search(rf"\b({_KINDS})", name) or name.split())[0])
    sizes, folds = np.zeros(FOLDS), {}
    for kind, count in kinds.value_counts().items():
        folds[kind] = sizes.argmin()
        sizes[folds[kind]] += count
    return stocks, answers.assign(fold=kinds.map(folds))


def fitted(stock, curve, terms, **options):
    """A fit by the product itself, under other default priors."""
    with patch.object(priors, "learned", lambda: {"priors": terms}):
        fit = hake.fit(stock, curve, method="state-space", **options)
        assert fit.model.beliefs
    return fit


def score(limits, official):
    """`limits` is (low, median, high) by stock and then B/Bmsy and F/Fmsy. All are logs."""
    (low, median, high), over = limits, official[:, 1] > 0
    found = {
        "error": np.median(abs(median - official), 0),
        "bias": np.median(median - official, 0),
        "inside": ((low < official) & (official < high)).mean(0),
        "width": np.exp(np.median(high - low, 0)),
    }
    found = {f"{k}_{x}": float(v[i]) for k, v in found.items() for i, x in enumerate("bf")}
    alarm = median[:, 1] > 0
    return found | {"caught": float(alarm[over].mean()), "false_alarms": float(alarm[~over].mean())}


class Draws:
    """Every stock under both curves and the wide priors: (fits, quantities, draws)."""

    def __init__(self, stocks, answers):
        wide = {name: {"median": median, "sd": sd} for name, (median, sd) in WIDE.items()}
        values, status, features = [], [], []
        for curve in CURVES:
            for stock in map(stocks.get, answers.index):
                posterior = fitted(stock, curve, wide).seeded(1, DRAWS).posterior
                model = posterior.model
                by_name = {belief.name: posterior.quantity(belief) for belief in model.beliefs}
                by_name["msy"] = by_name["msy"] - np.log(model.scale)
                values.append([by_name[name] for name in WIDE])
                pair = [posterior.trajectory("b_over_bmsy")[-2], posterior.estimates["f_over_fmsy"]]
                status.append(np.log(np.maximum(pair, 1e-6)))
                features.append(priors.features(stock.catch, model.observed_rows))
        self.values, self.status = np.array(values, "f4"), np.array(status, "f4")
        self.features = pd.DataFrame(features)
        self.official = np.tile(np.log(answers[["b_over_bmsy", "f_over_fmsy"]].values), (2, 1))
        self.fold = np.tile(answers["fold"], 2)
        median, sd = np.array(list(WIDE.values()), "f4").T[..., None]
        self.undo = (((self.values - np.log(median)) / sd) ** 2).sum(1) / 2


def _weights(values, undo, centres, sds):
    scores = (values - centres[..., None].astype("f4")) / sds[:, None].astype("f4")
    return softmax(undo - (scores**2).sum(1) / 2, axis=1), scores


def learn(draws, chosen, slopes=None, held=("process_sd",), balanced=True, ridge=1.0):
    """The priors that give the `chosen` fits the best ranked probability score (CRPS)."""
    names, features = list(START), draws.features[chosen]
    terms = [(name, feature) for name in names for feature in ["", *(slopes or {}).get(name, [])]]
    design = np.zeros((len(features), len(names), len(terms)))
    for j, (name, feature) in enumerate(terms):
        design[:, names.index(name), j] = (features - features.mean()).get(feature, 1)
    start = np.log([1 if f else START[n][0] for n, f in terms] + [START[n][1] for n in names])
    firmness = [50 if n in held else 1 for n in [n for n, _ in terms] + names]
    penalty = ridge * np.array(firmness) * np.repeat([1, 4], [len(terms), len(names)])
    values, undo, status = draws.values[chosen], draws.undo[chosen], draws.status[chosen]
    official = draws.official[chosen]
    worth = np.full(official.shape, 1 / len(CURVES))
    if balanced:  # for F, the overfished stocks together count as much as all the others
        over = official[:, 1] > 0
        worth[:, 1] /= 2 * np.where(over, over.mean(), 1 - over.mean())

    def loss(point):
        sds = np.exp(point[len(terms) :])
        weights, scores = _weights(values, undo, design @ point[: len(terms)], sds)
        mean = (status @ weights[..., None])[..., 0]
        apart = status - mean[..., None]
        spread = np.sqrt((apart**2 @ weights[..., None])[..., 0] + OFFICIAL_ERROR**2)
        miss = (official - mean) / spread
        by_mean = 1 - 2 * ndtr(miss)
        by_spread = 2 * np.exp(-(miss**2) / 2) / np.sqrt(2 * np.pi) - np.pi**-0.5
        total = (worth * spread * (by_spread - miss * by_mean)).sum()
        pull = (worth * by_mean)[:, None] @ apart + (worth * by_spread / spread)[:, None] @ (
            apart**2 / 2
        )
        pull = weights * (pull[:, 0] - (weights * pull[:, 0]).sum(1, keepdims=True))
        by_centre = np.einsum("fq,fqt->t", (scores @ pull[..., None])[..., 0] / sds, design)
        gradient = np.append(by_centre, (scores**2 @ pull[..., None]).sum((0, 2)))
        return total + penalty @ (point - start) ** 2, gradient + 2 * penalty * (point - start)

    point = minimize(loss, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-5}).x
    found = {name: {"sd": np.exp(sd)} for name, sd in zip(names, point[len(terms) :], strict=True)}
    for (name, feature), value in zip(terms, point, strict=False):
        if feature:
            found[name][feature] = value
            found[name]["median"] /= np.exp(value * features[feature].mean())
        else:
            found[name]["median"] = np.exp(value)
    return {name: {k: float(f"{v:.3g}") for k, v in row.items()} for name, row in found.items()}


def cross_validated(draws, **idea):
    """The score of each fit under priors that were learned without its fold, and those priors."""
    by_fold = [learn(draws, draws.fold != fold, **idea) for fold in range(FOLDS)]
    limits = []
    for i, shape in enumerate(draws.features.to_dict("records")):
        medians, sds = np.array(
            [priors.from_catches(terms, shape) for terms in by_fold[draws.fold[i]].values()]
        ).T
        weights = _weights(draws.values[[i]], draws.undo[[i]], np.log(medians)[None], sds)[0][0]
        look = {"weights": weights.astype(float), "method": "inverted_cdf", "axis": 1}
        limits.append(np.quantile(draws.status[i], [0.025, 0.5, 0.975], **look))
    return score(np.transpose(limits, (1, 0, 2)), draws.official), by_fold


def as_toml(table):
    def inline(row):
        return "{ " + ", ".join(f"{key} = {value:.4g}" for key, value in row.items()) + " }"

    return "".join(f"{name} = {inline(row)}\n" for name, row in table.items())


HEADER = """\
# The state-space method's default priors, written by tests/benchmarks/learn_priors.py.
# Learned from {count} stocks of the RAM Legacy Stock Assessment Database (Ricard et al. 2012,
# Fish and Fisheries 13: 380-398). docs/state-space.md defines the terms.
# Each [[folds]] was learned without one fifth of the stocks, and serves only to test on those.
"""

if __name__ == "__main__":
    stocks, answers = read(sys.argv[1])
    draws = Draws(stocks, answers)
    folds = cross_validated(draws, **CHOSEN)[1]
    text = f"{HEADER.format(count=len(stocks))}\n[priors]\n"
    text += as_toml(learn(draws, draws.fold >= 0, **CHOSEN))
    text += "".join(f"\n[[folds]]\n{as_toml(fold)}" for fold in folds)
    data_path("state-space", "learned.toml").write_text(text, "utf-8")
    table = pd.DataFrame({name: cross_validated(draws, **idea)[0] for name, idea in IDEAS.items()})
    print(table.T.round(2).to_string())
