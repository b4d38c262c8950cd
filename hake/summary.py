"""The one-screen summary that opens every report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Fact:
    """A headline figure, ready to show: "MSY", "138 kt", "95% interval 129 to 146"."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Finding:
    """One line of a checklist."""

    name: str
    verdict: Literal["pass", "warn", "fail"]
    detail: str


@dataclass(frozen=True)
class Summary:
    """What a reviewer needs in the first minute. Every field is plain text.

    `status` is a few words, by which the index sorts and filters. `headline` is a sentence or
    two. `withheld`, when not empty, says why no advice is given, and is shown before all else.
    `context` says how far the method can be trusted.
    """

    status: str
    headline: str
    facts: tuple[Fact, ...] = ()
    warnings: tuple[str, ...] = ()
    checklist: tuple[Finding, ...] = ()
    withheld: str = ""
    context: str = ""
