"""Harvest rules. Each is a frozen set of control parameters that can be called on `Data`."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any

from hake.core.errors import InputError, choose
from hake.core.settings import whole
from hake.procedures.advice import Advice
from hake.procedures.data import Data
from hake.procedures.read.indices import Indices, read_hake, read_lobster
from hake.procedures.rules import hake, lobster
from hake.procedures.rules.hake import HakeRule
from hake.procedures.rules.lobster import LobsterRule
from hake.tables.grid import Source

PROCEDURES: dict[str, type[HakeRule | LobsterRule]] = {
    rule.name: rule for rule in (HakeRule, LobsterRule)
}


def tac(
    procedure: str | HakeRule | LobsterRule,
    indices: Source,
    *,
    year: int,
    previous_tac: float,
    cpue: Source | None = None,
    **reading: Any,
) -> Advice:
    """The TAC for `year` under "hake-2006" or "lobster-2010", or a rule with its own parameters.

    indices: a file or DataFrame. Values that would not yet exist in `year` are not used.
    cpue: for hake, a second table whose CPUE replaces that of the first.
    reading: the options of `hake.load` on how to read a table, such as `sheet`.
    """
    rule = procedure
    if not isinstance(rule, HakeRule | LobsterRule):
        rule = PROCEDURES[choose("procedure", procedure, PROCEDURES)]()
    year = whole("The year", year, 1000, 2999)
    if not (isinstance(previous_tac, Real) and 0 < float(previous_tac) < math.inf):
        raise InputError(f"The previous TAC must be a number above zero, not '{previous_tac}'.")

    def known(table: Indices, lags: dict[str, int]) -> Data:
        return Data.known(year, previous_tac, table.first_year, table.series, lags)

    if isinstance(rule, HakeRule):
        table = read_hake(indices, cpue, **reading)
        advice = hake.advise(rule, known(table, hake.LAGS), table.name)
    else:
        if cpue is not None:
            raise InputError("A separate table of CPUE is for hake-2006 only.")
        table = read_lobster(indices, **reading)
        advice = lobster.advise(rule, known(table, lobster.LAGS), table.name)
    return replace(
        advice, warnings=advice.warnings + table.warnings, notes=advice.notes + table.notes
    )
