"""Rules of thumb on whether a stock's data can support a production model."""

from itertools import combinations

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from hake import words
from hake.core.arrays import Array
from hake.production.stock import Index, Stock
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


def spikes(stock: Stock, index: Index, used: Array) -> list[str]:
    """A warning of values that are a factor of ten from the median of the five around them."""
    if len(values := index.values[used]) < 3:
        return []
    around = sliding_window_view(np.pad(values, 2, mode="reflect"), 5)
    years = stock.years[used][np.abs(np.log10(values / np.median(around, axis=1))) > 1]
    warning = (
        f"The index '{index.name}' is over ten times above or below its neighbours in "
        f"{words.listed(years)}. If that is a code for a missing value, name it in --missing."
    )
    return [warning] if years.size else []


def filled(stock: Stock, index: Index, used: Array) -> list[str]:
    """A warning of the years that lack a standard error, where others have one."""
    if index.se is None or np.isnan(index.se[used]).all():
        return []
    years = stock.years[used & np.isnan(index.se)]
    warning = (
        f"'{index.name}' has no standard error in {words.listed(years)}, so the mean of its others "
        "is assumed."
    )
    return [warning] if years.size else []


def _years(years: pd.Index) -> str:
    return words.listed(years) if len(years) <= 6 else f"{len(years)} years from {years[0]} on"
