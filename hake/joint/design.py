"""A case as arrays, which is all that the model sees.

Every assumption is a value in an array and none is a branch in the code. So cases with data of
the same shape share one compiled model.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hake.core.arrays import Array
from hake.joint.case import ONE, ZERO, Ages, Case, Curve, Index, Parameter, Species

Slots = dict[Parameter, int]


class Stocks(NamedTuple):
    """Arrays by species. A field whose name ends in `_at` holds positions among the parameters."""

    mass: Array
    mid_mass: Array
    maturity: Array
    plus_group: Array
    K_sp_at: Array
    steepness_at: Array
    M_at: Array
    M_decline_at: Array
    residual_at: Array  # [year, species]
    has_residual: Array
    recruitment_sd: Array
    correlation: Array


class Selectivities(NamedTuple):
    """Each row of the selectivity table blends two curves. The table's last row is all zero."""

    midpoint: Array  # [curve, parameter]: weights
    width: Array
    shift: Array
    slope_at: Array
    past_slope_age: Array
    factor_at: Array
    curves: Array  # [row, 2]
    blend: Array
    present: Array
    changing: Array
    row: Array  # [year, species, gear]


class Samples(NamedTuple):
    """One row for each year of each series: where in the population its observation looks."""

    series: Array  # [series, sample]: 1 where the sample is in the series
    year: Array
    gear: Array
    at_start: Array
    species: Array  # [sample, species]: 1 for the species seen


class Indices(NamedTuple):
    samples: Samples
    log_value: Array
    mass: Array
    catch_share: Array
    catchability_at: Array
    sampling_variance: Array
    additional_variance_at: Array
    new_gear: Array
    is_survey: Array  # this and the rest are by series
    min_sd: Array
    gear_log_ratio: Array
    gear_sd: Array


class Compositions(NamedTuple):
    samples: Samples
    by_catch: Array  # 1 where species are mixed in proportion to a fleet's harvest of each
    grouping: Array  # [sample, age, group]
    observed: Array


class Design(NamedTuple):
    is_log: Array
    catch: Array
    catch_penalty: Array
    weights: Array
    stocks: Stocks
    selectivities: Selectivities
    indices: Indices
    compositions: Compositions


def parameters(case: Case) -> tuple[Parameter, ...]:
    """Every parameter once, fixed or not, in the order of the model's vector."""
    found = [ONE, ZERO]
    for one in case.species:
        found += [one.K_sp, one.steepness, one.M, one.M_decline, one.additional_variance]
    for curve in _curves(case):
        found += [*curve.midpoints, *curve.widths, curve.slope, *curve.factors]
    found += [parameter for fleet in case.fleets for parameter in fleet.catchability]
    found += [_residual(one, year) for one in case.species for year in one.residual_years]
    return tuple(dict.fromkeys(found))


def design(case: Case) -> Design:
    slots = {parameter: at for at, parameter in enumerate(parameters(case))}
    weights = [one.weight for one in case.indices] + [one.weight for one in case.ages]
    return Design(
        is_log=np.array([parameter.log for parameter in slots]),
        catch=np.array(case.catches),
        catch_penalty=np.array(float(case.catch_penalty)),
        weights=np.array([*weights, 1.0, 1.0]),
        stocks=(stocks := _stocks(case, slots)),
        selectivities=_selectivities(case, slots, stocks),
        indices=_indices(case, slots, stocks),
        compositions=_compositions(case, stocks),
    )


def _residual(species: Species, year: int) -> Parameter:
    if year not in species.residual_years:
        return ZERO
    return Parameter(f"{species.name} recruitment residual {year}", 0.0, -5.0, 5.0)


def _curves(case: Case) -> list[Curve]:
    used = (c for gear in case.gears for dated in gear.selectivity for _, c in dated)
    return list(dict.fromkeys(used))


def _stocks(case: Case, slots: Slots) -> Stocks:
    ages = np.arange(1 + max(one.plus_group for one in case.species))

    def by_age(name: str) -> Array:
        rows = [getattr(one, name) for one in case.species]
        return np.array([np.pad(row, (0, len(ages) - len(row))) for row in rows], dtype=float)

    def at(name: str) -> Array:
        return np.array([slots[getattr(one, name)] for one in case.species])

    residual_at = np.array([[slots[_residual(one, y)] for one in case.species] for y in case.years])
    return Stocks(
        mass=by_age("mass"),
        mid_mass=by_age("mid_mass"),
        maturity=by_age("maturity"),
        plus_group=np.array([ages == one.plus_group for one in case.species], dtype=float),
        K_sp_at=at("K_sp"),
        steepness_at=at("steepness"),
        M_at=at("M"),
        M_decline_at=at("M_decline"),
        residual_at=residual_at,
        has_residual=(residual_at != slots[ZERO]).astype(float),
        recruitment_sd=np.array([one.recruitment_sd for one in case.species], dtype=float),
        correlation=np.array([one.recruitment_correlation for one in case.species], dtype=float),
    )


def _selectivities(case: Case, slots: Slots, stocks: Stocks) -> Selectivities:
    curves, ages = _curves(case), np.arange(stocks.mass.shape[1])
    rows: dict[tuple[int, int, int, float, bool], int] = {}
    row = np.full((len(case.years), len(case.species), len(case.gears)), -1)
    for g, gear in enumerate(case.gears):
        for s in gear.species:
            dates, dated = zip(*gear.selectivity[s], strict=True)
            for y, place in enumerate(np.interp(case.years, dates, range(len(dates)))):
                pair = [curves.index(dated[int(end(place))]) for end in (np.floor, np.ceil)]
                key = (s, pair[0], pair[1], place % 1, len(dates) > 1)
                row[y, s, g] = rows.setdefault(key, len(rows))

    def mean_of(chosen: tuple[Parameter, ...]) -> Array:
        return np.bincount([slots[p] for p in chosen], minlength=len(slots)) / len(chosen)

    return Selectivities(
        midpoint=np.array([mean_of(c.midpoints or (ZERO,)) for c in curves]),
        width=np.array([mean_of(c.widths or (ONE,)) for c in curves]),
        # A curve with no logistic part gets one that reached 1 long before age 0.
        shift=np.array([c.shift if c.midpoints else -50.0 for c in curves], dtype=float),
        slope_at=np.array([slots[c.slope] for c in curves]),
        past_slope_age=np.array([np.maximum(ages - c.slope_age, 0.0) for c in curves]),
        factor_at=np.array([[slots[c.factors[: a + 1][-1]] for a in ages] for c in curves]),
        curves=np.array([key[1:3] for key in rows]),
        blend=np.array([(1 - key[3], key[3]) for key in rows]),
        present=np.array([ages <= case.species[key[0]].plus_group for key in rows], dtype=float),
        changing=np.array([key[4] for key in rows], dtype=float),
        row=np.where(row < 0, len(rows), row),
    )


def _samples(case: Case, series: Sequence[Index | Ages]) -> Samples:
    pairs = [(i, year) for i, one in enumerate(series) for year in one.years]
    owner, year = np.array(pairs, dtype=int).reshape(-1, 2).T
    names = [gear.name for gear in case.gears]
    gear = np.array([names.index(one.gear) for one in series], dtype=int)[owner]
    seen = [[s in one.species for s in range(len(case.species))] for one in series]
    return Samples(
        series=(np.arange(len(series))[:, None] == owner).astype(float),
        year=year - case.years[0],
        gear=gear,
        at_start=np.array([one.timing == "start" for one in case.gears])[gear],
        species=np.array(seen, dtype=float).reshape(-1, len(case.species))[owner],
    )


def _indices(case: Case, slots: Slots, stocks: Stocks) -> Indices:
    samples, catch = _samples(case, case.indices), np.array(case.catches)
    share = samples.species.copy()
    catchability_at = np.full(share.shape, slots[ONE])
    for i in np.flatnonzero(share.sum(1) > 1):
        share[i] *= catch[samples.year[i], :, samples.gear[i]]
        catchability_at[i] = [slots[p] for p in case.fleets[samples.gear[i]].catchability]
    species = [case.species[one.species[0]] for one in case.indices]
    extra = [
        s.additional_variance if i.cv else ONE for s, i in zip(species, case.indices, strict=True)
    ]

    def joined(name: str) -> Array:
        parts = [getattr(one, name) or [0.0] * len(one.years) for one in case.indices]
        return np.concatenate(parts).astype(float)

    return Indices(
        samples=samples,
        log_value=np.log(joined("values")),
        mass=np.where(samples.at_start[:, None, None], stocks.mass, stocks.mid_mass),
        catch_share=share / share.sum(1, keepdims=True),
        catchability_at=catchability_at,
        sampling_variance=np.log1p(joined("cv") ** 2),
        additional_variance_at=np.array([slots[p] for p in extra])[samples.series.argmax(0)],
        new_gear=joined("new_gear"),
        is_survey=np.array([bool(one.cv) for one in case.indices]),
        min_sd=np.array([one.min_sd for one in case.indices], dtype=float),
        gear_log_ratio=np.array([one.gear_log_ratio for one in species], dtype=float),
        gear_sd=np.array([one.gear_sd for one in species], dtype=float),
    )


def _compositions(case: Case, stocks: Stocks) -> Compositions:
    samples, ages = _samples(case, case.ages), np.arange(stocks.mass.shape[1])
    grouping = np.zeros((len(samples.year), len(ages), len(ages)))
    observed = np.zeros(grouping.shape[:2])
    for one, member in zip(case.ages, samples.series > 0, strict=True):
        grouping[member] = ages.clip(one.minus_group, one.plus_group)[:, None] == ages
        observed[member, one.minus_group : one.plus_group + 1] = one.proportions
    by_catch = (samples.species.sum(1) > 1) & (samples.gear < len(case.fleets))
    return Compositions(samples, by_catch, grouping, observed)
