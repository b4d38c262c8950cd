"""The catch at age that a set of Lowestoft VPA files holds."""

import re
from itertools import combinations
from typing import Any

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.tables import headings
from hake.vpa.data import AT_AGE, LABELS, CatchAtAge, Fleet
from hake.vpa.read.blocks import MAY_HAVE_GAPS, Block, at_age, completed
from hake.vpa.read.lowestoft_files import File
from hake.vpa.read.sets import FileSet


def read(found: FileSet, missing_catch: str | None = None) -> CatchAtAge:
    blocks = {
        quantity: file.block(by_year=quantity == "landings", gaps=quantity in MAY_HAVE_GAPS)
        for quantity, file in found.data.items()
    }
    catch = blocks["catch"] = completed(blocks["catch"], missing_catch)
    years, ages = catch.years, catch.ages
    tables: dict[str, Any] = {q: at_age(q, blocks[q], years, ages) for q in AT_AGE if q in blocks}
    if landings := blocks.get("landings"):
        tables["landings"] = landings.on(years, landings.ages[:1])[:, 0]
    tables["fleets"], skipped, cut = fleets(found.tuning, years, ages)
    masses = blocks.get("stock_mass") or blocks.get("catch_mass")
    contents = [f"{block.name} ({LABELS[quantity]})" for quantity, block in blocks.items()]
    contents += [f"{file.name} (tuning)" for file in found.tuning]
    notes = [
        f"Read as Lowestoft files: {words.listed(contents)}.",
        *found.notes,
        *cut,
        "The format does not say whether the last age is a plus group; by custom it is.",
    ]
    folder = found.data["catch"].path.resolve().parent.name
    title = (
        re.sub(r"[\s:,-]*index( file)?$", "", found.index.title, flags=re.I) if found.index else ""
    )
    return CatchAtAge(
        title or folder,
        years,
        ages,
        catch.values,
        **tables,
        plus_group=len(ages) > 2,
        number_unit=_unit(catch, ("thousands", "millions", "billions")),
        mass_unit=_unit(masses, ("g", "grams", "kg", "kilograms")) if masses else "",
        source=found.index.name if found.index else catch.name,
        files=tuple(found.paths),
        notes=tuple(notes),
        warnings=(
            *found.warnings,
            *skipped,
            *(w for block in blocks.values() for w in block.warnings),
        ),
    )


def fleets(
    files: list[File], years: Array, ages: Array
) -> tuple[tuple[Fleet, ...], list[str], list[str]]:
    """The fleets at the catch's years and ages, with warnings and notes on what is left out."""
    found: dict[str, Fleet] = {}
    warnings, notes = [], []
    surveys = [survey for file in files for survey in file.surveys]
    for survey in surveys:
        title, catch = f"'{survey.name}' in {survey.catch.name}", survey.catch
        if not catch.ages.size:
            warnings.append(
                f"The fleet {title} is not used: it is an index of biomass, and tuning needs "
                "numbers at age. A production model can use it, with hake fit."
            )
            continue
        name = survey.name if survey.name not in found else f"{survey.name} ({len(found) + 1})"
        effort = survey.effort.on(years, np.array([0]))[:, 0]
        found[name] = Fleet(name, effort, catch.on(years, ages), survey.season)
        for kind, own, used in (("year", catch.years, years), ("age", catch.ages, ages)):
            if beyond := np.setdiff1d(own, used).tolist():
                notes.append(
                    f"The fleet {title} is not used for the {kind}{'s' * (len(beyond) > 1)} "
                    f"{words.spans(beyond)}, which the catch at age lacks."
                )
    for one, other in combinations((survey for survey in surveys if survey.catch.ages.size), 2):
        if one.is_like(other) and np.isin(one.catch.years, other.catch.years).any():
            warnings.append(
                f"'{one.name}' in {one.catch.name} and '{other.name}' in {other.catch.name} look "
                "like one fleet, which then counts twice. Pick the fleets with --fleet."
            )
    return tuple(found.values()), warnings, notes


def _unit(block: Block, known: tuple[str, ...]) -> str:
    unit = headings.unit(block.title).lower().rpartition(":")[2].strip()
    return unit if unit in known else ""
