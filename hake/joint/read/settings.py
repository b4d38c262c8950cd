"""What a joint assessment's `model.toml` may say. docs/joint.md describes each setting."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from hake.core.errors import InputError
from hake.core.settings import (
    Check,
    Many,
    OneOf,
    Parsed,
    Range,
    Settings,
    Switch,
    Text,
    Year,
    checked,
)
from hake.joint.case import Parameter
from hake.tables.options import TableOptions

Number = Annotated[float, Range()]
Amount = Annotated[float, Range(0)]
Share = Annotated[float, Range(0, 1)]
Age = Annotated[int, Range(0, 100)]
Amounts = Annotated[tuple[Amount, ...], Many()]
Texts = Annotated[tuple[str, ...], Many()]


class Section(Settings):
    NOUN = "setting"


class Blank(Check):
    """An empty table is the same as none."""

    def prepare(self, value: Any) -> Any:
        return None if value == {} else value


@dataclass(frozen=True)
class Estimate(Section):
    start: Number
    min: Number
    max: Number
    late: Switch = False

    def named(self, name: str, log: bool = False) -> Parameter:
        if self.min == self.max:
            return Parameter.fixed(name, self.start)
        return Parameter(name, self.start, self.min, self.max, log, self.late)


ZERO, ONE = Estimate(0.0, 0.0, 0.0), Estimate(1.0, 1.0, 1.0)


@dataclass(frozen=True)
class Within(Range):
    """A fixed number, or `{ start, min, max }` within the limits that the model allows."""

    only_start: bool = False

    def prepare(self, value: Any) -> Estimate:
        if not isinstance(value, Mapping):
            number = float(super().prepare(value))
            return Estimate(number, number, number)
        if self.only_start and value.keys() - {"start"}:
            raise InputError("Give only a start, as in { start = 1000 }, or a number to fix it.")
        given = Estimate.of({"min": self.low, "max": self.high}, value)
        limits = {"min": self.low, "max": given.min}
        for key, low in limits.items():
            checked(key, Annotated[float, Range(low, self.high)], getattr(given, key), "setting")
        checked("start", Annotated[float, Range(given.min, given.max)], given.start, "setting")
        return given

    def wanted(self, kind: Any) -> str:
        return f"{super().wanted(float)}, or {{ start = ... }} to estimate it"


@dataclass(frozen=True)
class Growth(Section):
    l_inf: Annotated[float, Range(1e-15, 1e6)]
    k: Annotated[float, Range(1e-15, 1e6)]
    t0: Annotated[float, Range(-20, 0.49)]
    alpha: Annotated[float, Range(1e-15, 1e6)]
    beta: Annotated[float, Range(1, 5)]


@dataclass(frozen=True)
class Recruitment(Section):
    sd: Annotated[float, Range(0.001, 3)]
    correlation: Annotated[float, Range(-0.99, 0.99)] = 0.0
    first_year: Year | None = None
    last_year: Year | None = None


@dataclass(frozen=True)
class NewGear(Section):
    log_ratio: Annotated[float, Range(-10, 10)]
    sd: Annotated[float, Range(1e-4)]


@dataclass(frozen=True)
class Stock(Section):
    plus_group: Annotated[int, Range(1, 100)]
    K_sp: Annotated[Estimate, Within(1e-9, 1e18, only_start=True)]
    steepness: Annotated[Estimate, Within(0.21, 1)]
    M: Annotated[Estimate, Within(0.01, 3)]
    M_decline: Annotated[Estimate, Within(0, 1)] = ZERO
    additional_variance: Annotated[Estimate, Within(0, 10)] = ZERO
    label: str | None = None
    maturity_age: Age | None = None
    maturity: Annotated[tuple[Share, ...], Many()] = ()
    growth: Growth | None = None
    mass: Amounts = ()
    mid_mass: Amounts = ()
    recruitment: Annotated[Recruitment | None, Blank()] = None
    new_gear: Annotated[NewGear | None, Blank()] = None
    projected_catch: Amount | None = None


class ByAge(NamedTuple):
    values: tuple[float, ...]
    estimated: bool


def _by_age(given: Any) -> ByAge:
    estimated = isinstance(given, Mapping) and given.keys() == {"start"}
    return ByAge(checked("by_age", Amounts, given["start"] if estimated else given), estimated)


@dataclass(frozen=True)
class Selectivity(Section):
    midpoint: Annotated[Estimate, Within(0, 100)] | None = None
    width: Annotated[Estimate, Within(0.05, 20)] | None = None
    like: Texts = ()
    shift: Annotated[float, Range(-20, 20)] | None = None
    by_age: Annotated[ByAge, Parsed(_by_age, "a list of numbers")] | None = None
    young_factor: Annotated[Estimate, Within(1e-6, 1)] | None = None
    young_age: Age | None = None
    slope: Annotated[Estimate, Within(0, 3)] | None = None
    slope_age: Age | None = None

    def __post_init__(self) -> None:
        given = {key for key, value in vars(self).items() if value not in (None, ())}
        for pair in (("slope", "slope_age"), ("young_factor", "young_age")):
            if len(given.intersection(pair)) == 1:
                raise InputError(f"Give both {pair[0]} and {pair[1]}, or neither.")
        shape = given - {"slope", "slope_age"}
        logistic = shape - {"young_factor", "young_age"}
        if shape != {"by_age"} and logistic not in (
            {"midpoint", "width"},
            {"like"},
            {"like", "shift"},
        ):
            raise InputError(
                "Give one of: midpoint and width; like, with any shift; or by_age, with no "
                "young_factor."
            )


class Dated(Check):
    """One curve for all years, or curves by year."""

    def prepare(self, value: Any) -> Any:
        if not value:
            raise ValueError
        return {0: value} if isinstance(value, str) else value

    def wanted(self, kind: Any) -> str:
        return 'the name of a curve, or names by year: { 1984 = "early", 1993 = "late" }'


Curves = Mapping[Text, Annotated[Mapping[Year, str], Dated()]]


@dataclass(frozen=True)
class Fleet(Section):
    selectivity: Curves
    catchability: Mapping[Text, Annotated[Estimate, Within(1e-4, 1e4)]] = field(
        default_factory=dict
    )


@dataclass(frozen=True)
class Survey(Section):
    selectivity: Curves
    timing: Annotated[str, OneOf("timing", ("start", "mid"))]
    weight: Amount = 1.0


@dataclass(frozen=True)
class EarlySplit(Section):
    fleet: str
    last_year: Year
    species: str
    midpoint: Number
    width: Annotated[float, Range(0.01)]
    final_share: Mapping[Text, Share] = field(default_factory=dict)
    constant: Switch = False


@dataclass(frozen=True)
class Series(Section):
    fleet: str | None = None
    species: str | None = None
    weight: Amount = 1.0


@dataclass(frozen=True)
class Cpue(Series):
    min_sd: Amount = 0.0
    unit: str = ""


@dataclass(frozen=True)
class AgeSeries(Series):
    survey: str | None = None
    minus_group: Age | None = None
    plus_group: Age | None = None


@dataclass(frozen=True)
class Files(Section):
    catches: str = "catches.csv"
    cpue: str = "cpue.csv"
    surveys: str = "surveys.csv"
    ages: str = "ages.csv"


@dataclass(frozen=True)
class Model(Section):
    """Everything that a case may change."""

    species: Mapping[Text, Stock]
    fleets: Mapping[Text, Fleet]
    selectivity: Mapping[Text, Selectivity]
    surveys: Mapping[Text, Survey] = field(default_factory=dict)
    cpue: Mapping[Text, Cpue] = field(default_factory=dict)
    ages: Mapping[Text, AgeSeries] = field(default_factory=dict)
    split: Annotated[EarlySplit | None, Blank()] = None
    description: str = ""
    unit: str = ""
    catch_penalty: Amount = 100.0
    starts: Annotated[int, Range(1, 100)] = 3
    keep: Annotated[str, OneOf("minimum to keep", ("lowest", "first"))] = "lowest"
    files: Files = field(default_factory=Files)
    reading: Mapping[Text, TableOptions] = field(default_factory=dict)
    extra_catches: Texts = ()


@dataclass(frozen=True)
class Quotation(Section):
    source: str
    year: Year
    description: str = ""
    species: Mapping[Text, Mapping[Text, Number]] = field(default_factory=dict)


@dataclass(frozen=True)
class Contents(Section):
    """What belongs to the whole folder. A case is checked once it is laid over the `Model`."""

    name: str | None = None
    notes: Texts = ()
    reference_case: str | None = None
    cases: Mapping[Text, Mapping[Text, Any]] = field(default_factory=dict)
    quoted: Mapping[Text, Quotation] = field(default_factory=dict)
