"""What is asked of an advice sheet, and the years between the data and the advice."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from hake import words
from hake.core.errors import InputError
from hake.core.settings import Many, Range, Settings, Year, flag
from hake.production.stock import Stock

# The advice is for at most this many years after the last catch.
FURTHEST = 5
# An amount this many times above the largest catch, or below the last, may be in another unit.
_ODD = 20

FOR_ONE_STOCK = (
    "a TAC, an interim catch or a catch scenario is for one stock, and here there are several. "
    "Give each stock a description of its own, with these under [advice]."
)

_Amount = Annotated[float, Range(0, 1e15)]


class Amount(NamedTuple):
    """A catch or a TAC, and in words what it is."""

    year: int
    amount: float
    basis: str


class Timeline(NamedTuple):
    """`year` is that of the advice. A change in catch is measured from the `baseline`."""

    year: int
    interim: tuple[Amount, ...]
    baseline: Amount
    warnings: tuple[str, ...]

    @property
    def catches(self) -> list[float]:
        return [each.amount for each in self.interim]


@dataclass(frozen=True)
class Request(Settings):
    """docs/your-own-stock.md describes each field. Amounts are in the unit of the catches.

    Catches and TACs carry their years, so that last year's settings cannot pass for this year's.
    """

    NOUN = "advice setting"

    year: Year | None = flag(
        None, "YEAR", "The year of the advice. Default: the first with no catch or TAC."
    )
    interim: Mapping[Year, _Amount] = flag(
        {}, "YEAR=CATCH", "The catch expected in a year after the data. Repeatable."
    )
    tac: Mapping[Year, _Amount] = flag(
        {}, "YEAR=TAC", "A TAC already set. Changes are measured from the last. Repeatable."
    )
    catches: Annotated[tuple[_Amount, ...], Many()] = flag(
        (), "AMOUNT", "A catch scenario of your own. Repeatable.", "catch"
    )

    @property
    def has_amounts(self) -> bool:
        return bool(self.interim or self.tac or self.catches)

    def timeline(self, stock: Stock) -> Timeline:
        last, catch = int(stock.years[-1]), float(stock.catch[-1])
        year = max([last, *self.interim, *self.tac]) + 1 if self.year is None else self.year
        self._refuse_years(stock.name, last, year)
        interim = []
        for each in range(last + 1, year):
            if each in self.interim:
                interim.append(Amount(each, self.interim[each], "as given"))
            elif each in self.tac:
                interim.append(Amount(each, self.tac[each], "the TAC"))
            else:
                amount = interim[-1].amount if interim else catch
                interim.append(Amount(each, amount, f"as in {each - 1}"))
        warnings = self._odd_amounts(stock)
        if year - 1 in self.tac:
            baseline = Amount(year - 1, self.tac[year - 1], "TAC")
        elif interim:
            baseline = Amount(year - 1, interim[-1].amount, "assumed catch")
        else:
            baseline = Amount(last, catch, "catch")
        if self.tac and year - 1 not in self.tac:
            warnings.append(f"No TAC is given for {year - 1}, so changes are from its catch.")
        return Timeline(year, tuple(interim), baseline, tuple(warnings))

    def _refuse_years(self, name: str, last: int, year: int) -> None:
        early = [each for each in self.interim if each <= last]
        late = [each for each in (*self.interim, *self.tac) if each >= year]
        if early:
            cause = f"the data run to {last}, so {early[0]} is no interim year. Leave it out"
        elif not last < year <= last + FURTHEST:
            cause = (
                f"the data end in {last}, so the advice must be for a year from {last + 1} to "
                f"{last + FURTHEST}, not {year}"
            )
        elif late:
            cause = f"the advice is for {year}, so {late[0]} can have no TAC or interim catch"
        else:
            return
        raise InputError(f"{name}: {cause}.")

    def _odd_amounts(self, stock: Stock) -> list[str]:
        named = {f"interim catch of {year}": amount for year, amount in self.interim.items()}
        named |= {f"TAC of {year}": amount for year, amount in self.tac.items()}
        largest, last = stock.catch.max(), stock.catch[-1]
        return [
            f"The {name}, {words.amount(amount, stock.catch_unit)}, is far from the last catch, "
            f"{words.amount(last, stock.catch_unit)}. Check its unit."
            for name, amount in named.items()
            if amount > _ODD * largest or 0 < amount < last / _ODD
        ]
