"""The five variants, what we assume for them, and their published parameters as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.core.settings import Range
from hake.procedures.controls import Amount, Controlled

SEXES = ("male", "female")
FEMALE = SEXES.index("female")


class Variant(NamedTuple):
    """`parameters` names the model of 2008 that stands in for that of 2010, which we lack."""

    title: str
    parameters: str
    description: str
    selectivity: str = "shift"
    steepness: float | None = None


VARIANTS = {
    "3": Variant(
        "Model 3",
        "3",
        "The reference case. The length at 50% selectivity drifts from year to year (eqs 11-15).",
    ),
    "4": Variant(
        "Model 4",
        "4",
        "The selectivity of small lobsters drifts against that of large ones (eqs 16-24).",
        selectivity="tilt",
    ),
    "3-cdw": Variant(
        "Model 3 CDW",
        "6",
        "As Model 3, with parameters from a fit that gave catch-at-length a tenth of the weight.",
    ),
    "3-es": Variant(
        "Model 3 ES",
        "5",
        "As Model 3, with parameters from a fit that let effort saturate. Above the "
        "published thresholds, past catchability falls as a power of effort: that form is assumed. "
        "As in the paper, effort does not saturate in the future.",
    ),
    "3-h0.8": Variant(
        "Model 3 h=0.8",
        "3",
        "As Model 3, with steepness raised to 0.8 and the other parameters unchanged.",
        steepness=0.8,
    ),
}


@dataclass(frozen=True, kw_only=True)
class Assumptions(Controlled):
    """The first six follow the paper. The rest are not printed there, and are our choices.

    docs/procedures.md describes each.
    """

    recruitment_sd: Annotated[float, Range(0.001, 2)] = 0.4
    split_sd: Annotated[float, Range(0.001, 3)] = 1.0
    inflate_recent_cohorts: Annotated[int, Range(0, 1)] = 1
    first_tac: Amount = 328.0  # zero lets the rule set it
    depletion_2006: Annotated[float, Range(0, 1)] = 0.0  # zero stands for that of Table 1
    depletion_2010: Annotated[float, Range(0, 1)] = 0.0
    recruitment_autocorrelation: Annotated[float, Range(-0.99, 0.99)] = 0.32
    saturation: Annotated[float, Range(0, 1)] = 0.5
    depletion_sd: Annotated[float, Range(0.001)] = 0.002
    shift_sd: Annotated[float, Range(0, 10)] = 0.2
    tilt_sd: Annotated[float, Range(0, 2)] = 0.3
    selectivity_autocorrelation: Annotated[float, Range(-0.99, 0.99)] = 0.7
    shortest_length: Annotated[int, Range(1, 50)] = 40
    kink_length: Annotated[int, Range(51, 120)] = 75
    longest_length: Annotated[int, Range(121, 180)] = 140
    max_harvest: Annotated[float, Range(0.1, 0.99)] = 0.95


def by_area_and_sex(published: Mapping[str, Any], name: str) -> Array:
    """A parameter as (areas, sexes, 1), ready to meet an axis of ages or lengths."""
    values = [np.broadcast_to(published[f"{name}_{sex}"], 3) for sex in SEXES]
    return np.stack(values, axis=-1)[..., None]
