"""The one closed loop: a rule sets a TAC, a model is fished, and new data go back to the rule."""

import numpy as np

from hake.core.arrays import Array, frozen
from hake.core.errors import InputError
from hake.core.settings import whole
from hake.procedures.data import Data, Rule
from hake.procedures.models.base import OperatingModel
from hake.procedures.results import Simulation

MAX_SIMULATIONS = 20_000
MAX_YEARS = 200


def run(
    rule: Rule, model: OperatingModel, simulations: int, years: int | None, seed: int
) -> Simulation:
    """Run all simulations side by side. The random numbers depend on the seed and year alone."""
    fishery = model.fishery
    runs, years = check_size(simulations, fishery.years if years is None else years)
    seed = whole("The seed", seed, 0)
    known = len(fishery.catch)
    first = fishery.first_year - known

    def extended(past: Array, *middle: int) -> Array:
        whole_run = np.full((runs, *middle, np.shape(past)[-1] + years), np.nan)
        whole_run[..., :-years] = past
        return whole_run

    state, past = model.start(runs, np.random.default_rng([seed, 0]))
    catch, tac = extended(fishery.catch), extended(np.full(known, np.nan))
    biomass = extended(past.biomass, len(fishery.stocks))
    unfished = np.broadcast_to(past.unfished, biomass.shape[:2])
    series = {name: extended(values) for name, values in past.series.items()}
    tac[:, known - 1] = fishery.previous_tac

    for now in range(known, known + years):
        data = Data.known(first + now, tac[:, now - 1], first, series, fishery.lags)
        wanted = _ask(rule, data)
        if now == known and (fixed := fishery.first_tac.get(getattr(rule, "name", ""))):
            wanted = np.full(runs, fixed)
        tac[:, now] = wanted
        rng = np.random.default_rng([seed, 1 + now - known])
        state, outcome = model.step(state, data.year, wanted, rng)
        catch[:, now], biomass[..., now + 1] = outcome.catch, outcome.biomass
        for name, values in outcome.series.items():
            series[name][:, now] = values

    return Simulation(
        rule,
        fishery,
        seed,
        frozen(np.arange(first, first + known + years), int),
        frozen(tac),
        frozen(catch),
        {name: frozen(biomass[:, i, :-1]) for i, name in enumerate(fishery.stocks)},
        {name: frozen(unfished[:, i]) for i, name in enumerate(fishery.stocks)},
        {name: frozen(values) for name, values in series.items()},
    )


def check_size(simulations: int, years: int) -> tuple[int, int]:
    return (
        whole("The number of simulations", simulations, 1, MAX_SIMULATIONS),
        whole("The number of years", years, 2, MAX_YEARS),
    )


def _ask(rule: Rule, data: Data) -> Array:
    """The rule's TAC for each run. A rule may be anyone's code, so its answer is checked."""
    try:
        answer = rule(data)
    except ValueError as error:
        if "truth value of an array" not in str(error):
            raise
        raise InputError(
            "A rule is given all simulations at once, as arrays. Use numpy.where, minimum and "
            "maximum in place of if, min and max."
        ) from error
    shape = data.previous_tac.shape
    try:
        tac = np.broadcast_to(np.asarray(answer, dtype=float), shape).copy()
    except (TypeError, ValueError):
        raise InputError(
            f"For {data.year}, the rule must return one TAC, or one for each of the "
            f"{shape[0]} simulations."
        ) from None
    if (bad := ~(np.isfinite(tac) & (tac >= 0))).any():
        hint = " The data that it reads may be missing." if np.isnan(tac).any() else ""
        raise InputError(
            f"For {data.year}, the rule returned {tac[bad][0]:g} in {bad.sum()} of the {shape[0]} "
            f"simulations, where a TAC must be zero or more.{hint}"
        )
    return tac
