"""Harvest rules. Each is a frozen set of control parameters that can be called on `Data`."""

from hake.procedures.rules.hake import HakeRule
from hake.procedures.rules.lobster import LobsterRule

PROCEDURES: dict[str, type[HakeRule | LobsterRule]] = {
    rule.name: rule for rule in (HakeRule, LobsterRule)
}
