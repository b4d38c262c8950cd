"""Tables 1-3 of Rademeyer and Butterworth (2005), for one case. Each fit is made afresh."""

import numpy as np

from hake import joint
from hake.checks.chapters import Values
from hake.joint import JointFit

_TABLES = {"paradoxus": "Table 1", "capensis": "Table 2"}


def computed(stock: str, model: str) -> Values:
    fishery = joint.load()
    if model in fishery.quoted:
        return {}
    fit, reference = joint.fit(fishery, case=model), joint.fit(fishery)
    if not fit.converged:
        return {}
    values = {("Table 3", name): value for name, value in _likelihood(fit, reference).items()}
    for s, name in enumerate(fit.species):
        found = _management(fit, s) | _at_age(fit, s) | _series(fit, s)
        values |= {(_TABLES[name], quantity): value for quantity, value in found.items()}
    return {(table, f"Case {model}: {name}"): value for (table, name), value in values.items()}


def _management(fit: JointFit, s: int) -> dict[str, float]:
    estimates = fit.estimates[fit.species[s]]
    K_sp, B_sp = estimates["K_sp"], estimates["B_sp"]
    values = {"Ksp": K_sp, "Bsp": B_sp, "h": estimates["steepness"], "Bsp/Ksp": B_sp / K_sp}
    for i, selectivity in enumerate(["average", *fit.fleets]):
        K_ex, B_ex, _, msy, level, ex_level = (values[i, s] for values in fit.reference_points)
        if msy > 0:
            own = {"Kex": K_ex, "Bex": B_ex, "MSYLsp": level, "MSYLex": ex_level, "MSY": msy}
            own |= {"Bex/Kex": B_ex / K_ex, "Bsp/MSYLsp": B_sp / level}
            own |= {"Bex/MSYLex": B_ex / ex_level, "MSYLsp/Ksp": level / K_sp}
            own |= {"MSYLex/Kex": ex_level / K_ex}
            values |= {f"{name}, {selectivity}": value for name, value in own.items()}
    return values


def _at_age(fit: JointFit, s: int) -> dict[str, float]:
    rows = {f"{g.name} selectivity": fit.selectivity(g.name)[-1, s] for g in fit.case.gears}
    rows |= {"early offshore selectivity": fit.selectivity("offshore")[0, s], "M": fit.biology.M[s]}
    return {
        f"{name} at age {a}": value for name, row in rows.items() for a, value in enumerate(row)
    }


def _series(fit: JointFit, s: int) -> dict[str, float]:
    values = {}
    for index in fit.indices:
        if s in index.data.species:
            name = index.data.gear if index.data.cv else index.data.name
            values[f"q, {name}"] = index.q[s]
            if index.data.cv:
                values[f"q with new gear, {name}"] = index.q[s] * index.gear_ratio
                values["additional survey sigma"] = index.additional_sd
            else:
                values[f"sigma, {name}"] = float(np.mean(index.sd))
    return values | {
        f"sigma of ages, {a.data.gear}": a.sd for a in fit.ages if a.data.species == (s,)
    }


def _likelihood(fit: JointFit, reference: JointFit) -> dict[str, float]:
    own, base = (
        {f"{kind}, {name}": value for (kind, name), value in one.likelihood.items()}
        | {"total": one.nll}
        for one in (fit, reference)
    )
    return own | {f"{name}, less Case IV": value - base[name] for name, value in own.items()}
