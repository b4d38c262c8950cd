"""The operating models by name, built from the shipped data or from a fit."""

from functools import lru_cache
from typing import Any

import numpy as np

from hake.errors import choose
from hake.procedures.models.lobster.conditioning import Record, condition
from hake.procedures.models.lobster.model import LobsterModel
from hake.procedures.models.lobster.parameters import VARIANTS, Assumptions
from hake.procedures.models.lobster.population import Population
from hake.procedures.models.production import Assumptions as ProductionAssumptions
from hake.procedures.models.production import ProductionModel
from hake.production import DynamicDraws, DynamicFit
from hake.reading.lobster import lobster_parameters, lobster_table

LOBSTER_CASES = tuple(VARIANTS)


def lobster_model(case: str = "3", **assumptions: Any) -> LobsterModel:
    """One of the five lobster models: "3", "4", "3-cdw", "3-es" or "3-h0.8".

    docs/procedures.md lists the assumptions that can be changed.
    """
    return _lobster(choose("lobster case", case, VARIANTS), Assumptions().set(**assumptions))


@lru_cache(maxsize=32)
def _lobster(case: str, assumed: Assumptions) -> LobsterModel:
    variant = VARIANTS[case]
    published = lobster_parameters(variant.parameters)
    published["steepness"] = variant.steepness or published["steepness"]
    catch, by_area = lobster_table("catch")["catch"], lobster_table("areas")["recent_catch"]
    record = Record(
        catch.index.to_numpy(),
        np.outer(catch, by_area / by_area.sum()),
        lobster_table("cpue").reindex(catch.index).to_numpy(),
        published["cpue_sigma"],
        published["depletion_2006"],
    )
    population = Population(published, variant.selectivity, assumed)
    return LobsterModel(variant, assumed, population, condition(population, record, assumed))


def production_model(fit: DynamicFit | DynamicDraws, **assumptions: Any) -> ProductionModel:
    """An operating model from `hake.fit(stock)`, with process noise.

    Pass `fit.bootstrap()` in place of the fit to include the uncertainty of its parameters.
    docs/procedures.md lists the assumptions that can be changed.
    """
    assumed = ProductionAssumptions().set(**assumptions)
    if isinstance(fit, DynamicDraws):
        return ProductionModel(fit.fit, fit, assumed)
    return ProductionModel(fit, None, assumed)


def joint_model(case: Any = "IV", **assumptions: Any) -> Any:
    raise NotImplementedError
