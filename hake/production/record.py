"""How often each method has been right on real stocks that have a full assessment."""

import tomllib
from functools import cache
from typing import Any

from hake import words
from hake.production.curves import CURVES
from hake.production.results import Fit
from hake.resources import data_path


@cache
def measured() -> dict[str, Any]:
    """By method and curve, as tests/benchmarks/real_stocks.py found it."""
    return tomllib.loads(data_path("state-space", "record.toml").read_text("utf-8"))


def sentence(fit: Fit) -> str:
    """The record of the fit's method, with its own curve if that was tested."""
    method = "vague" if fit.options.prior_set == "vague" else fit.method
    model = fit.options.model if fit.options.model in measured()[method] else "schaefer"
    found = measured()[method][model]
    settings = "vague priors" if method == "vague" else "default settings"
    answered, advised = found["answered"], found["advised"]
    counts = f"{answered}" if answered == advised else f"{answered} and advice for {advised}"
    return (
        f"Tested on {found['stocks']} real stocks (with indices simulated from their official "
        f"biomass, the {CURVES[model].title} curve and {settings}), this method "
        f"gave estimates for {counts}. Of the {answered}, its 95% intervals held "
        f"the official B/Bmsy in {words.percent(found['inside_b'])} and F/Fmsy in "
        f"{words.percent(found['inside_f'])}, and it caught {words.percent(found['caught'])} of "
        f"overfishing, with {words.percent(found['false_alarms'])} false alarms."
    )
