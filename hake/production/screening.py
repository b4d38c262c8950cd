"""Rules of thumb on whether a stock's data can support a production model."""

from itertools import combinations

import numpy as np
import pandas as pd

from hake import words
from hake.production.stock import Stock
from hake.summary import Finding


def screen(stock: Stock) -> tuple[Finding, ...]:
    table = pd.DataFrame({index.name: index.values for index in stock.indices}, stock.years)
    longest = table[table.count().idxmax()].dropna()
    # A running mean keeps one noisy year from passing for a fall or a recovery.
    smooth = longest.rolling(min(3, len(longest))).mean().dropna()
    fall, rise = (1 - smooth / smooth.cummax()).max(), (smooth / smooth.cummin() - 1).max()
    which = f" of {longest.name}" if len(stock.indices) > 1 else ""
    covered = table.notna().any(axis=1)
    gaps = covered.index[~covered & covered.cummax()]
    steps = np.log(table).diff().abs().max(axis=1)
    jumps = steps.index[steps > np.log(2)]
    opening = stock.catch[0] / max(stock.catch.max(), 1e-300)

    checks = {
        "Length": (
            covered.sum() >= 15,
            f"{covered.sum()} years have an index; 15 is a fair minimum.",
        ),
        "Gaps": (
            gaps.empty,
            f"No index in {_years(gaps)}." if len(gaps) else "None since the index began.",
        ),
        "Fall": (fall >= 0.3, f"The three-year mean{which} falls by up to {fall:.0%}."),
        "Recovery": (rise >= 0.15, f"The three-year mean{which} rises by up to {rise:.0%}."),
        "Jumps": (
            jumps.empty,
            f"An index doubles or halves in {_years(jumps)}."
            if len(jumps)
            else "No index doubles or halves in a year.",
        ),
        "Start": (
            not starts_fished(stock),
            f"The first catch is {opening:.0%} of the largest"
            + (
                ", so the stock may already have been fished down." if starts_fished(stock) else "."
            ),
        ),
    }
    correlations = np.log(table).corr(min_periods=5)
    pairs = {pair: correlations.loc[pair] for pair in combinations(table, 2)}
    if pairs := {pair: r for pair, r in pairs.items() if np.isfinite(r)}:
        pair = min(pairs, key=pairs.__getitem__)
        detail = f"The lowest correlation is {words.fixed(pairs[pair])}, of {words.listed(pair)}."
        checks["Agreement"] = (pairs[pair] > 0, detail)
    return tuple(
        Finding(name, "pass" if ok else "warn", text) for name, (ok, text) in checks.items()
    )


def starts_fished(stock: Stock) -> bool:
    """Whether the first catch is so large that the fishery probably began before the data."""
    return bool(stock.catch[0] >= 0.3 * stock.catch.max())


def _years(years: pd.Index) -> str:
    return words.listed(years) if len(years) <= 6 else f"{len(years)} years from {years[0]} on"
