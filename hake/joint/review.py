"""A fit in words: its warnings, its summary and its JSON."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.core.serialise import plain
from hake.joint.case import Ages, Index
from hake.joint.design import parameters
from hake.joint.optimiser import CURVATURE_TOLERANCE
from hake.joint.population import HARVEST_LIMIT
from hake.joint.search import LARGEST_SIZE, TOUCHING
from hake.joint.solution import Solution
from hake.summary import Fact, Finding, Summary


def checklist(fit: Solution) -> tuple[Finding, ...]:
    """The checks on a fit, passed or not."""
    return (_convergence(fit), _bounds(fit), _minima(fit), *_catches(fit))


def surprises(fit: Solution) -> list[Finding]:
    """What a comparison of cases must not hide: a failure, a lower minimum or untaken catch."""
    found = [one for one in checklist(fit) if one.verdict == "fail"]
    if any(other.nll < fit.nll for other in fit.other_minima):
        found.append(_minima(fit))
    short = fit.fishing.asked.max((0, 2)) > HARVEST_LIMIT + TOUCHING
    return found + [one for one, bad in zip(_catches(fit), short, strict=True) if bad]


def warnings(fit: Solution) -> tuple[str, ...]:
    found = [one.detail for one in checklist(fit) if one.verdict != "pass"]
    every: list[Index | Ages] = [*fit.case.indices, *fit.case.ages]
    for series in every:
        if series.weight > 1:
            kind = "age series" if isinstance(series, Ages) else "index"
            times = "twice" if series.weight == 2 else f"{series.weight:g} times"
            found.append(f"The {kind} '{series.name}' is counted {times} in the likelihood.")
    for s, one in enumerate(fit.case.species):
        if fit.reference_points.F_msy[0, s] > HARVEST_LIMIT - 1e-6:
            found.append(
                f"The yield of {one.label} is still rising at the harvest limit of "
                f"{words.percent(HARVEST_LIMIT)}, so its MSY and MSY level are those at the limit."
            )
        if usable(fit) and (odd := signs(fit, s)):
            found.append(f"{one.label} has {words.listed(odd)}, which may be implausible.")
    return tuple(found)


def signs(fit: Solution, s: int) -> list[str]:
    """The estimates for species `s` that are hard to believe."""
    one = fit.case.species[s]
    steepness, old = fit.biology.steepness[s], fit.biology.M[s, one.plus_group]
    seen = max((index.q[s] for index in fit.indices if index.data.kind == "survey"), default=0)
    present = {
        f"a steepness of {steepness:.2f}": steepness > 0.95,
        f"a natural mortality of {old:.2f} in its oldest fish": old > 0.505,
        f"a survey catchability as high as {seen:.1f}": seen > 1.5,
    }
    return [sign for sign, found in present.items() if found]


def _convergence(fit: Solution) -> Finding:
    end = fit._minimum
    figures = f"largest gradient {end.steepest:.0e}"
    if fit.converged:
        count = words.counted(len(fit.parameters), "parameter")
        return Finding("Convergence", "pass", f"{count}; {figures}; Hessian positive definite.")
    cause = f"the gradient is not zero ({figures})"
    if end.least_curvature <= CURVATURE_TOLERANCE:
        names = np.array([one.name for one in parameters(fit.case)])[end.free]
        curvatures, directions = np.linalg.eigh(end.hessian)
        flat = (directions[:, curvatures <= CURVATURE_TOLERANCE] ** 2).sum(1)
        loose = [names[i] for i in np.argsort(-flat)[:5] if flat[i] > 0.2 * flat.max()]
        cause = f"the Hessian shows that the data do not determine {words.listed(loose)}"
    return Finding(
        "Convergence",
        "fail",
        f"The fit has not converged: {cause}. Fix a parameter, or try other start values.",
    )


def _unlimited(fit: Solution) -> list[str]:
    """The species whose size ran to the top of the search."""
    return [one.label for one in fit.case.species if one.K_sp.name in fit.on_bound]


def usable(fit: Solution) -> bool:
    """Whether the fit gives estimates that may be shown."""
    return fit.converged and not _unlimited(fit)


def headline(fit: Solution) -> dict[str, Any]:
    """The likelihood and each species' estimates, which are None unless the fit is usable."""
    return {"nll": fit.nll, **(fit.estimates if usable(fit) else dict.fromkeys(fit.species))}


def _bounds(fit: Solution) -> Finding:
    if lost := _unlimited(fit):
        return Finding(
            "Limits",
            "fail",
            f"The data put no upper limit on the size of {words.listed(lost)}: the search stopped "
            f"at {LARGEST_SIZE} times the largest catch.",
        )
    if not fit.on_bound:
        return Finding("Limits", "pass", "No parameter is on a limit.")
    named = [f"{name} ({fit.parameters[name]:.3g}, {side})" for name, side in fit.on_bound.items()]
    detail = f"On a limit: {words.listed(named)}. The intervals treat these as known."
    return Finding("Limits", "warn", detail)


def largest_change(fit: Solution, other: Solution) -> float:
    """The largest relative difference in any species' K, current biomass or MSY."""
    return max(
        abs(other.estimates[name][key] / fit.estimates[name][key] - 1)
        for name in fit.species
        for key in ("K_sp", "B_sp", "msy")
    )


def _minima(fit: Solution) -> Finding:
    starts, failed = fit.case.starts, fit.failed_starts
    lost = f" {failed} of the {starts} starts did not converge." if failed else ""
    if not fit.other_minima:
        if starts - failed < 2:
            return Finding("Other minima", "warn", f"No second start confirms this fit.{lost}")
        return Finding("Other minima", "pass", f"{starts - failed} starts reached this fit.{lost}")
    other = min(fit.other_minima, key=lambda one: one.nll)
    change = largest_change(fit, other)
    side = "lower" if other.nll < fit.nll else "higher"
    return Finding(
        "Other minima",
        "warn",
        f"Another start found a second minimum, {side} by {abs(other.nll - fit.nll):.2f} in −ln L, "
        f"where K, current biomass and MSY differ by up to {words.percent(change, 1)}.{lost}",
    )


def untaken(fit: Solution) -> Array:
    """Recorded catch that the model could not take, by year and species."""
    return np.maximum((fit.catch - fit.fishing.taken).sum(-1), 0) * (
        fit.fishing.asked.max(-1) > HARVEST_LIMIT
    )


def _catches(fit: Solution) -> Iterator[Finding]:
    peaks, unit, limit = fit.fishing.asked.max(-1), fit.case.unit, words.percent(HARVEST_LIMIT)
    for s, one in enumerate(fit.case.species):
        name, peak, year = (
            f"Catch of {one.label}",
            peaks[:, s].max(),
            fit.years[peaks[:, s].argmax()],
        )
        over = peaks[:, s] > HARVEST_LIMIT + TOUCHING
        if over.any():
            short, recorded = untaken(fit)[over, s].sum(), fit.catch[over, s].sum()
            years = words.spans(fit.years[over].tolist(), dash="–")
            yield Finding(
                name,
                "warn",
                f"The model could not take {words.amount(short, unit)} of the "
                f"{words.amount(recorded, unit)} of {one.label} recorded in "
                f"{words.counted(int(over.sum()), 'year')} ({years}). "
                f"In {year} the catch would need {words.percent(peak)} of an age class.",
            )
        elif peak > HARVEST_LIMIT:
            yield Finding(
                name,
                "warn",
                f"The {year} catch takes {limit} of an age class of {one.label}, the most allowed. "
                "The estimates rest partly on that limit: the data alone would ask for more.",
            )
        else:
            detail = f"All taken. The most of any age class was {words.percent(peak)}, in {year}."
            yield Finding(name, "pass", detail)


def summary(fit: Solution) -> Summary:
    checks, unit, year = checklist(fit), fit.case.unit, fit.years[-1]
    failures = [one.detail for one in checks if one.verdict == "fail"]
    # The warnings already give the details of whatever did not pass.
    checks = tuple(one if one.verdict == "pass" else replace(one, detail="") for one in checks)
    if failures:
        headline = f"Case {fit.case.name} gives no usable estimates."
        rest = tuple(text for text in warnings(fit) if text not in failures)
        return Summary("No reliable fit", headline, (), rest, checks, " ".join(failures))
    facts, states, clauses = [], [], []
    for one in fit.case.species:
        best, limits = fit.estimates[one.name], fit.intervals[one.name]
        side = "below" if best["B_over_B_msy"] < 1 else "above"
        low, high = limits["B_over_B_msy"]
        states.append(f"{one.label} {side} Bmsy")
        clauses.append(
            f"{one.label} was at {words.percent(best['depletion'])} of its unfished spawning "
            f"biomass, {side} the level that gives MSY"
            + (" (though the 90% interval spans that level)" if low < 1 < high else "")
        )
        for key, label, shown, digits in (
            ("B_sp", f"Spawners in {year}", unit, 3),
            ("depletion", "B/K", "", 2),
            ("B_over_B_msy", "B/Bmsy", "", 2),
            ("msy", "MSY", unit, 3),
        ):
            known = np.isfinite(limits[key]).all()
            detail = f"90% interval {words.span(*limits[key], digits)}" if known else ""
            value = words.amount(best[key], shown, digits)
            facts.append(Fact(f"{label}, {one.label}", value, detail))
    headline = f"In {year}, under case {fit.case.name}, {'. '.join(clauses)}."
    return Summary("; ".join(states), headline, tuple(facts), warnings(fit), checks)


def document(fit: Solution) -> dict[str, Any]:
    species, path = {}, fit.spawning_biomass()
    for s, name in enumerate(fit.species):
        points = {
            fleet: {key: values[1 + f, s] for key, values in fit.reference_points._asdict().items()}
            for f, fleet in enumerate(fit.fleets)
            if s in fit.case.fleets[f].species
        }
        species[name] = {
            **fit.estimates[name],
            "intervals": fit.intervals[name],
            "by_fleet": points,
            "spawning_biomass": path.value[:, s],
            "untaken_catch": untaken(fit)[:, s],
        }
    if not usable(fit):
        species = {name: dict.fromkeys(results) for name, results in species.items()}
    details = {
        "years": fit.years,
        "nll": fit.nll,
        "likelihood": {f"{kind}: {name}": value for (kind, name), value in fit.likelihood.items()},
        "max_gradient": fit._minimum.steepest,
        "parameters": fit.parameters,
        "on_bound": fit.on_bound,
        "other_minima": [headline(one) for one in fit.other_minima],
    }
    head = {
        "case": fit.case.name,
        "unit": fit.case.unit,
        "fitted": True,
        "converged": fit.converged,
    }
    return plain({**head, **species, "fit": details, "warnings": warnings(fit)})
