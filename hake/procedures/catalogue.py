"""The operating models by name, built from the shipped data or from a fit."""

from functools import lru_cache
from typing import Any

import numpy as np

from hake import joint
from hake.core.errors import choose
from hake.procedures.models import reference
from hake.procedures.models.joint import Assumptions as JointAssumptions
from hake.procedures.models.joint import JointModel
from hake.procedures.models.later import Later
from hake.procedures.models.lobster.conditioning import Record, condition
from hake.procedures.models.lobster.model import LobsterModel
from hake.procedures.models.lobster.parameters import VARIANTS, Assumptions
from hake.procedures.models.lobster.population import Population
from hake.procedures.models.production import Assumptions as ProductionAssumptions
from hake.procedures.models.production import ProductionModel
from hake.procedures.models.revisions import later_record
from hake.procedures.read.lobster import lobster_parameters, lobster_table
from hake.production import StateSpaceFit
from hake.production.biomass import BiomassDraws, BiomassFit

LOBSTER_CASES = tuple(VARIANTS)
FIRST_HAKE_YEAR = 2007
# In kt. Not in our sources: it is the TAC from which a 10% cut gives the 135 kt of 2007.
HAKE_TAC_2006 = 150.0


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
    printed = lobster_table("depletion").loc[case]
    record = Record(
        catch.index.to_numpy(),
        np.outer(catch, by_area / by_area.sum()),
        lobster_table("cpue").reindex(catch.index).to_numpy(),
        published["cpue_sigma"],
        assumed.depletion_2006 or printed["depletion_2006"],
        assumed.depletion_2010 or printed["depletion_2010"],
        published.get("effort_threshold", np.inf),
    )
    population = Population(published, variant.selectivity, assumed)
    return LobsterModel(variant, assumed, population, condition(population, record, assumed))


def production_model(fit: BiomassFit | BiomassDraws, **assumptions: Any) -> ProductionModel:
    """An operating model from `hake.fit(stock)`, with process noise.

    Pass `fit.bootstrap()` in place of the fit to include the uncertainty of its parameters.
    docs/procedures.md lists the assumptions that can be changed.
    """
    assumed = ProductionAssumptions().set(**assumptions)
    best, draws = (fit.fit, fit) if isinstance(fit, BiomassDraws) else (fit, None)
    fitted_noise = isinstance(best, StateSpaceFit) and "process_sd" not in assumptions
    return ProductionModel(best, draws, assumed, fitted_noise)


def reference_set(**assumptions: Any) -> JointModel:
    """The hake procedure's default: six versions of the joint assessment, fitted to 2006.

    Each run takes one draw of one member's parameters. The assumptions are those of `joint_model`.
    """
    members, real = reference.shipped().values(), later_record()
    best, *rounds = zip(*members, strict=True)
    later = Later(
        range(FIRST_HAKE_YEAR, FIRST_HAKE_YEAR), real.first_year, real.series, HAKE_TAC_2006
    )
    return JointModel(best[0], later, JointAssumptions().set(**assumptions), sum(rounds, ()))


def hake_model(case: str = "", **assumptions: Any) -> JointModel:
    """The reference set, or one case of the paper of 2005."""
    return joint_model(case, **assumptions) if case else reference_set(**assumptions)


def joint_model(case: "str | joint.JointFit" = "IV", **assumptions: Any) -> JointModel:
    """A case of the joint hake assessment, fitted if need be, or your own `hake.joint.fit`.

    The built-in assessment ends in 2004, and is carried to the procedure's first TAC, for 2007,
    with the real catches and surveys. docs/procedures.md lists the assumptions that can be changed.
    """
    assumed = JointAssumptions().set(**assumptions)
    fit = case if isinstance(case, joint.JointFit) else joint.fit(case=case)
    start = int(fit.years[-1]) + 1
    years = range(start, FIRST_HAKE_YEAR if start == FIRST_HAKE_YEAR - 2 else start)
    real = later_record()
    later = Later(years, real.first_year, real.series, HAKE_TAC_2006 if years else 0.0)
    return JointModel(fit, later, assumed)
