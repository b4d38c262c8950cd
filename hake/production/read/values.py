"""A series as one number to a year: catches and effort are summed, and an index is averaged."""

from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from hake import words
from hake.core.arrays import Array
from hake.production.read import names
from hake.production.read.options import Reading
from hake.production.read.series import Series, period_fractions
from hake.tables import cells
from hake.tables.records import Table

SE_SCALES = {
    "log": "standard error of the log",
    "cv": "c.v.",
    "index": "standard error, in the index's units,",
}
_MANY = "If the table holds several stocks, name their column with --columns stock=HEADING."
_NOT_A_YEAR = "'{}' is not a year, such as 1984 or 2008/09."


class Yearly(NamedTuple):
    """Rising years and their values, NaN where missing. `table` has one row for each."""

    years: Array
    values: Array
    table: Table
    column: int
    timing: float | None = None

    def on(self, years: Array) -> Array:
        by_year = dict(zip(self.years.tolist(), self.values.tolist(), strict=True))
        return np.array([by_year.get(year, np.nan) for year in years.tolist()])

    def refuse(self, bad: Array, cause: str) -> None:
        self.table.refuse(bad, self.column, cause)


@dataclass(frozen=True)
class Reader:
    """Reads one stock's series, and gathers what there is to say of them."""

    reading: Reading
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def catch(self, series: Series) -> Yearly:
        """A zero is a real catch, whatever it means in an index."""
        codes = tuple(code for code in series.table.missing if cells.parse(code)[2] != 0)
        return self.total(replace(series, table=replace(series.table, missing=codes)))

    def total(self, series: Series) -> Yearly:
        """Each year's sum. A first or last year that is only partly covered is left out."""
        table, times = self._in_order(series)
        values = table.numbers(series.column, gaps=True, minimum=0)
        (years, first, place), given = _years(times), np.isfinite(values)
        counts, sums = np.bincount(place, given), np.bincount(place, np.nan_to_num(values))
        if "end" in table:
            covered = np.bincount(place, given * (_times(table, table.roles["end"]) - times))
            covered = np.where((counts == 1) & (covered == 0), 1, covered)
        else:
            covered = counts / counts.max(initial=1)
            if (annual := np.argmax(counts > 1) if len(counts) else 0) > 1:  # years, then quarters
                covered[:annual] = np.maximum(covered[:annual], times[first][:annual] % 1 == 0)
        if counts.max(initial=0) > 1:
            self.notes.append(f"{series} is given for parts of years, which are summed to years.")
        elif given.any() and "period" not in table:
            odd = np.abs(times % 1 - np.median(times[given] % 1)) > 0.02
            table.refuse(given & odd, series.time, _NOT_A_YEAR)
        sums = np.where(counts > 0, sums, np.nan)
        found = Yearly(years, sums, table.take(first), series.column)
        return self.whole_years(str(series), found, np.where(counts > 0, covered, 1))

    def whole_years(self, what: str, found: Yearly, covered: Array) -> Yearly:
        found.refuse(
            covered > 1.02, "with {}, the intervals that start in this year span more than a year."
        )
        if not (partial := covered < 0.98).any():
            return found
        when = f"{what} covers only part of {words.spans(found.years[partial].tolist())}"
        if self.reading.missing_catch == "zero":
            self.warnings.append(f"{when}: the rest is taken as zero, as asked.")
            return found
        inner = np.isin(np.arange(len(partial)), np.flatnonzero(np.isfinite(found.values))[1:-1])
        found.refuse(partial & inner, f"{when}. If the rest is zero, set --missing-catch zero.")
        self.warnings.append(
            f"{when}, which is left out. If the rest is zero, set --missing-catch zero."
        )
        return found._replace(values=np.where(partial, np.nan, found.values))

    def index(self, series: Series, since: int) -> Yearly:
        """A zero is refused from the year `since`, before which the index is not used."""
        table, times = self._in_order(series)
        if "end" in table:
            times = (times + _times(table, table.roles["end"])) / 2
        values = table.numbers(series.column, gaps=True, minimum=0)
        cause = "the index is zero, and must be above zero. If 0 means no value, set --missing 0."
        table.refuse((values == 0) & (times >= since), series.column, cause)
        given, (years, first, place) = values > 0, _years(times)
        if np.bincount(place, given).max(initial=0) > 1:
            self.warnings.append(
                f"{series} has several values in a year, and their mean is used. If the seasons "
                "differ in level, give each its own series."
            )
        fractions = _means(place, np.where(given, times - years[place], np.nan))
        timing = (
            self._one_timing(series, fractions) if "end" in table or (fractions > 0).any() else None
        )
        means = _means(place, np.where(given, values, np.nan))
        return Yearly(years, means, table.take(first), series.column, timing)

    def rate(self, effort: Series, catch: Yearly) -> Yearly:
        """Catch over effort. A year with neither has no rate."""
        found = self.total(effort)
        caught = catch.on(found.years)
        skip = "To leave the year out of the index, set --missing 0."
        found.refuse(
            (found.values == 0) & (caught > 0), f"the effort is zero, but not the catch. {skip}"
        )
        if "0" not in found.table.missing:
            cause = f"there is effort but no catch, which makes the CPUE zero. {skip}"
            catch.refuse((found.on(catch.years) > 0) & (catch.values == 0), cause)
        rates = np.where(caught > 0, caught, np.nan) / np.where(
            found.values > 0, found.values, np.nan
        )
        return found._replace(values=rates)

    def scale(self, series: Series) -> str:
        is_cv = series.holds == "cv" or names.has(series.heading, {"cv"})
        return self.reading.se_scale or ("cv" if is_cv else "log")

    def errors(self, series: Series, index: Yearly) -> Yearly:
        """Standard errors of the log, in the years that have an index."""
        found = self._mean(series, minimum=0)
        level = index.on(found.years)
        scale = self.scale(series)
        se = np.where(np.isnan(level), np.nan, found.values)
        se = se / (level if scale == "index" else 100 if "%" in series.heading else 1)
        if self.reading.se_scale is None:
            found.refuse(
                se > 2,
                "{} is too large for a c.v. or the standard error of a log. If it is in the "
                "index's units, set --se-scale index; if it is a percentage, put (%) in the "
                "heading.",
            )
        return found._replace(values=se if scale == "log" else np.sqrt(np.log1p(se**2)))

    def errors_between(self, low: Series, high: Series, index: Yearly) -> Yearly:
        """Standard errors of the log from limits, which are taken as normal if they reach zero."""
        lower, upper = (self._mean(series).on(index.years) for series in (low, high))
        stated = names.confidence(high.heading)
        width = 2 * NormalDist().inv_cdf(0.5 + (stated or 95) / 200)
        with np.errstate(all="ignore"):
            normal = np.sqrt(np.log1p(((upper - lower) / width / index.values) ** 2))
            se = np.where(lower > 0, np.log(upper / lower) / width, normal)
        if not stated and (se > 0).any():
            self.warnings.append(
                f"{low} and {high} are taken as 95% confidence limits, which give standard errors. "
                "To confirm or change this, put 80, 90, 95 or 99 in their headings. To ignore "
                "them, name them with --drop-indices."
            )
        return index._replace(values=np.where((se > 0) & (index.values > 0), se, np.nan))

    def timing(self, series: Series, index: Yearly) -> float | None:
        """The time of year from a column of fractions, months or quarters."""
        if names.has(series.heading, {"season"}):
            return None
        values = series.table.glance(series.column)
        if names.has(series.heading, {"month"}):
            steps = 12
        else:
            steps = 4 if names.has(series.heading, {"quarter", "qtr"}) else 0
        low, high = (1, steps) if steps else (0, 1)
        if np.any((values < low) | (values > high)) or np.isnan(values[series.filled]).any():
            self.warnings.append(
                f"{series} is not used. To give an index's time of year, use fractions from 0 to "
                "1, or head the column month or quarter. If it is an index, set --indices."
            )
            return None
        values = self._mean(series).on(index.years[index.values > 0])
        return self._one_timing(series, (values - 0.5) / steps if steps else values)

    def _one_timing(self, series: Series, fractions: Array) -> float | None:
        if not len(fractions := fractions[np.isfinite(fractions)]):
            return None
        if np.ptp(fractions) > 0.25:
            self.warnings.append(
                f"The time of year in {series} varies from {fractions.min():.2f} to "
                f"{fractions.max():.2f}. Its mean is used for every year."
            )
        return round(float(fractions.mean()), 4)

    def _mean(self, series: Series, minimum: float | None = None) -> Yearly:
        table, times = self._in_order(series)
        if "end" in table:
            times = (times + _times(table, table.roles["end"])) / 2
        years, first, place = _years(times)
        means = _means(place, table.numbers(series.column, gaps=True, minimum=minimum))
        return Yearly(years, means, table.take(first), series.column)

    def _in_order(self, series: Series) -> tuple[Table, Array]:
        """The series' rows in order, and their times. A repeated time is refused."""
        table = series.table.take(series.filled | (series.table.kinds(series.time) > cells.MISSING))
        times = _times(table, series.time)
        if "period" in table and series.time == table.roles["year"]:
            times = np.where(times % 1 == 0, times + period_fractions(table), times)
        order = np.argsort(times, kind="stable")
        for i in np.flatnonzero(np.diff(times[order]) == 0)[:1]:
            first = f"{table.grid.row_word} {table.row_number(order[i])}"
            hint = "" if "stock" in table else f" {_MANY}"
            cause = f"the year {int(times[order[i]])} is repeated from {first}.{hint}"
            raise table.error(cause, order[i + 1])
        if np.any(np.diff(order) < 0):
            self.notes.append("The rows were put in order of year.")
        for text in [text for text in table.texts(series.time) if set(text[:6]) & set("/-–")][:1]:
            self.notes.append(
                f"A season or date counts as its first year: '{text}' is {int(cells.time(text))}."
            )
        return table.take(order), times[order]


def _times(table: Table, column: int) -> Array:
    table.refuse(table.kinds(column) == cells.EMPTY, column, "the year is missing.")
    table.refuse(
        np.isnan(times := np.array([cells.time(text) for text in table.texts(column)], float)),
        column,
        _NOT_A_YEAR,
    )
    return times


def _years(times: Array) -> tuple[Array, Array, Array]:
    """The different years, the first row of each, and each row's place among them."""
    return np.unique(times.astype(int), return_index=True, return_inverse=True)


def _means(place: Array, values: Array) -> Array:
    counts = np.bincount(place, np.isfinite(values))
    return np.bincount(place, np.nan_to_num(values)) / np.where(counts > 0, counts, np.nan)
