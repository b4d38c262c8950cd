"""How a fit matches each series of data."""

from dataclasses import dataclass

import numpy as np

from hake.core.arrays import Array, frozen
from hake.joint import likelihood, population
from hake.joint.case import Ages, Case, Index
from hake.joint.design import Design
from hake.joint.model import History
from hake.joint.population import Biology


@dataclass(frozen=True, eq=False)
class IndexFit:
    """A CPUE series or a survey. `data` has the name, years and observations.

    `q` is by species, for the old gear, and 0 for a species that is not seen. `gear_ratio` is the
    new gear's q over the old. `sd` is each year's total standard deviation of ln(index).
    """

    data: Index
    timing: str
    selectivity: Array  # [species, age], in the model's last year
    q: Array
    gear_ratio: float
    additional_sd: float
    predicted: Array
    sd: Array
    nll: float

    @property
    def residuals(self) -> Array:
        """ln(observed / predicted)."""
        return np.log(self.data.values / self.predicted)

    def biomass(self, biology: Biology, numbers: Array, fished: Array) -> Array:
        """What this series' gear sees of each species (B10-B12), with any leading batch axes."""
        if self.timing == "start":
            return (numbers * biology.mass * self.selectivity).sum(-1)
        numbers = population.mid_year_numbers(biology, numbers, fished)
        return (numbers * biology.mid_mass * self.selectivity).sum(-1)


@dataclass(frozen=True, eq=False)
class AgeFit:
    """An age series. `predicted` is by year and age group, like `data.proportions`."""

    data: Ages
    predicted: Array
    sd: float
    nll: float

    @property
    def observed(self) -> Array:
        return np.array(self.data.proportions)

    @property
    def residuals(self) -> Array:
        """Standardised as in B27. NaN where no fish were observed."""
        observed = np.where(self.observed > 0, self.observed, np.nan)
        return np.sqrt(observed) * np.log(observed / self.predicted) / self.sd


def index_fits(case: Case, design: Design, past: History) -> tuple[IndexFit, ...]:
    terms, data, fits = likelihood.index_terms(past, design), design.indices, []
    for i, (index, member) in enumerate(zip(case.indices, data.samples.series > 0, strict=True)):
        first = int(member.argmax())
        gear = data.samples.gear[first]
        relative = past.values[data.catchability_at[first]] * data.samples.species[first]
        extra = past.values[data.additional_variance_at[first]] if index.cv else 0.0
        fits.append(
            IndexFit(
                data=index,
                timing="start" if data.samples.at_start[first] else "mid",
                selectivity=frozen(past.table[design.selectivities.row[-1, :, gear]]),
                q=frozen(np.exp(terms.log_q[i]) * relative),
                gear_ratio=float(np.exp(terms.log_gear_ratio[i])),
                additional_sd=float(np.sqrt(extra)),
                predicted=frozen(index.values * np.exp(-terms.residual[member])),
                sd=frozen(terms.sd[member]),
                nll=float(terms.nll[i]),
            )
        )
    return tuple(fits)


def age_fits(case: Case, design: Design, past: History) -> tuple[AgeFit, ...]:
    terms, members = likelihood.age_terms(past, design), design.compositions.samples.series > 0
    return tuple(
        AgeFit(
            data=ages,
            predicted=frozen(terms.predicted[member, ages.minus_group : ages.plus_group + 1]),
            sd=float(terms.sd[i]),
            nll=float(terms.nll[i]),
        )
        for i, (ages, member) in enumerate(zip(case.ages, members, strict=True))
    )
