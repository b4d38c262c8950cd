"""What the checks on Andrew's chapter 8 share: its tables' numbers, and their rows."""

from collections.abc import Callable, Mapping
from itertools import product

import numpy as np

from hake.checks.chapters import Values
from hake.core.arrays import Array
from hake.production import residuals
from hake.production.equilibrium import EQUILIBRIUM_MODELS
from hake.production.read.builtin import BUILT_IN

CASES = list(product(BUILT_IN, EQUILIBRIUM_MODELS))
ROWS = {
    "alpha": "alpha",
    "beta": "beta",
    "effort_msy": "E at MSY",
    "effort_f01": "E0.1",
    "expected_cpue": "expected CPUE in 1984",
    "depletion": "y*/K",
    "b_over_bmsy": "y*/yMSY",
    "msy": "MSY",
    "quota_steady_state": "steady-state quota",
    "quota_msy": "MSY quota",
    "quota_f01": "Q0.1(85)",
    "sigma": "sigma",
}


def table(stock: str, model: str) -> str:
    """Which of Tables 8.1-8.8 holds a case."""
    return f"Table 8.{CASES.index((stock, model)) + 1}"


def in_tables(stock: str, model: str, cells: Mapping[str, float]) -> Values:
    """A case's cells under its own table, and under section 8.2, which repeats some of them."""
    places = (table(stock, model), "Section 8.2")
    return {(place, quantity): value for place in places for quantity, value in cells.items()}


def rows(values: Mapping[str, float], form: str) -> dict[str, float]:
    """Estimates under the tables' row names, each put into `form`."""
    return {form.format(ROWS[name]): value for name, value in values.items() if name in ROWS}


def residual_tests(errors: Array, effort: Array) -> dict[str, float]:
    return {
        "P, normal": residuals.chi_square_normality(errors),
        "P, random": residuals.runs(errors, balanced=True),
        "P, homoscedastic": residuals.homoscedasticity(errors, effort),
    }


def average(value: Callable[[str, str], float], model: str = "") -> float:
    """Over the four divisions, for one model or for both."""
    return float(np.mean([value(*case) for case in CASES if model in ("", case[1])]))
