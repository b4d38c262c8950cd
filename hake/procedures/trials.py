"""Put a rule and an operating model together, by name or as objects."""

from collections.abc import Callable
from typing import Any

from hake.core.errors import InputError, choose
from hake.core.settings import REPLICATES, SEED
from hake.procedures.catalogue import hake_model, lobster_model
from hake.procedures.controls import Controlled
from hake.procedures.data import Rule
from hake.procedures.loop import run
from hake.procedures.models.base import OperatingModel
from hake.procedures.results import Simulation
from hake.procedures.rules import PROCEDURES, HakeRule, LobsterRule
from hake.procedures.rules.lobster import RECENT_YEARS
from hake.procedures.rules.simple import ConstantCatch, ConstantEffort

RULES = (*PROCEDURES, ConstantCatch.name, ConstantEffort.name)
# The operating models that belong to each procedure, by case.
OWN_MODELS: dict[str, Callable[..., OperatingModel]] = {
    HakeRule.name: hake_model,
    LobsterRule.name: lobster_model,
}


def simulate(
    rule: str | Rule,
    model: OperatingModel | None = None,
    *,
    simulations: int = REPLICATES,
    years: int | None = None,
    seed: int = SEED,
) -> Simulation:
    """Test a rule on an operating model. With one seed, all rules meet the same random numbers.

    rule: a name from `make_rule`, or any function from `Data` to a TAC.
    model: by default, the procedure's own: the hake reference set, or lobster Model 3.
    years: for how long the rule runs; by default 20, or for lobster until 2025.
    """
    name = choose("rule", rule, RULES) if isinstance(rule, str) else getattr(rule, "name", "")
    if model is None:
        if name not in OWN_MODELS:
            raise InputError("This rule has no operating model of its own, so give it one.")
        model = OWN_MODELS[name]()
    if not hasattr(model, "fishery"):
        raise InputError(
            "simulate needs an operating model, such as production_model(hake.fit(stock))."
        )
    return run(
        make_rule(rule, model) if isinstance(rule, str) else rule, model, simulations, years, seed
    )


def make_rule(name: str, model: OperatingModel, **parameters: Any) -> Any:
    """A built-in rule, set up for an operating model, with any control parameters changed.

    "hake-2006" and "lobster-2010" take their one-index form on a production model, with their
    calendars moved to its first year. "constant-catch" starts from the last TAC. "f0.1" is given
    the model's true f0.1 effort, but sees the stock only through noisy, lagged CPUE.
    """
    fishery, rule = model.fishery, Controlled()
    single = "cpue" in fishery.lags
    if choose("rule", name, RULES) == ConstantCatch.name:
        rule = ConstantCatch(catch=fishery.previous_tac)
    elif name == ConstantEffort.name:
        if not hasattr(model, "f01_efforts"):
            raise InputError("The f0.1 rule needs an operating model that has f01_efforts.")
        rule = ConstantEffort(efforts=model.f01_efforts)
    elif single and name == HakeRule.name:
        rule = HakeRule(single_stock=True, start_year=fishery.first_year - 1)
    elif single:
        first = fishery.first_year - max(2, fishery.lags["cpue"]) - RECENT_YEARS + 1
        rule = LobsterRule(areas=("cpue",), area_weights=(1.0,), reference_year=first)
    else:
        rule = PROCEDURES[name]()
    return rule.set(**parameters)
