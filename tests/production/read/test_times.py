"""Series with their own times, parts of years, and indices that outrun the catch."""

from dataclasses import replace

import numpy as np
import pytest

import hake


@pytest.mark.parametrize(
    "headings",
    [
        "timeC obsC timeI obsI",
        "timec obsc timei obsi",
        "year catch year.index1 index1",
        "Year Catch Year.1 CPUE",
        "year1 catch year2 index1",
        "Year Catch time Survey",
        "year catch surveyyear survey",
        "year catch when index",
        "Year Catch IBTS_year IBTS_index",
        "Catch_year Catch Survey_year Biomass_index",
    ],
)
@pytest.mark.parametrize(("fraction", "timing"), [(0, None), (0.75, 0.75)])
def test_an_index_lands_on_its_own_years(cod, write, headings, fraction, timing):
    columns = [cod.years, cod.catch, cod.years[2:] + fraction, cod.index[2:]]
    pairs = list(zip(headings.split(), columns, strict=True))
    for order in ([0, 1, 2, 3], [2, 3, 0, 1], [0, 1, 3, 2]):
        stock = hake.load(write(cod.csv([pairs[i] for i in order])))
        assert cod.check(stock, [np.nan, np.nan, *cod.index[2:]]).indices[0].timing == timing


def test_each_index_has_its_own_times_and_errors(cod, write):
    columns = {"timeC": cod.years, "timeI1": cod.years[1:] + 0.25, "timeI2": cod.years[3:] + 0.5}
    columns |= {"obsC": cod.catch, "obsI1": cod.index[1:], "obsI2": cod.index[3:]}
    stock = hake.load(write(cod.csv(columns | {"obsI2_se": [0.1, 0.2, 0.3, 0.4, 0.5]})))
    cod.check(stock, [np.where(cod.years > first, cod.index, np.nan) for first in (2000, 2002)])
    assert [index.timing for index in stock.indices] == [0.25, 0.5]
    assert (stock.indices[1].se[3], stock.warnings) == (0.1, ())


@pytest.mark.parametrize(
    ("heading", "value", "timing"),
    [
        ("survey timing", 0.8, 0.8),
        ("Survey (timing)", 0.8, 0.8),
        ("survey_time", 0.8, 0.8),
        ("time of year", 0.8, 0.8),
        ("Survey month", 2, 0.125),
        ("survey quarter", 3, 0.625),
        ("survey timing", 280, None),
    ],
)
def test_a_column_of_timing_is_no_index(cod, write, heading, value, timing):
    columns = {"year": cod.years, "catch": cod.catch, "survey": cod.index, heading: [value] * 8}
    stock = cod.check(hake.load(write(cod.csv(columns))))
    assert (stock.indices[0].timing, bool(stock.warnings)) == (timing, timing is None)


def test_the_dynamic_fit_says_what_it_cannot_honour(simulated):
    stock, _ = simulated(cv=0.05)
    index = replace(stock.indices[0], timing=0.8, later=[(2020, 5, None)])
    fit = hake.fit(replace(stock, indices=[index]))
    assert fit.r == hake.fit(stock).r
    for doubt in ("80% of the way through the year, but is fitted at mid-year", "into 2020"):
        assert doubt in " ".join(fit.warnings)


def test_a_survey_past_the_catch_is_kept(cod, write):
    columns = {"year": range(1999, 2009), "catch": [None, *cod.catch], "index": [7, *cod.index, 3]}
    path = write(cod.csv(columns | {"se": [0.2] * 10}))
    stock = cod.check(hake.load(path))
    assert stock.indices[0].later == ((2008, 3, 0.2),)
    assert "of 1999 come before the first catch" in stock.warnings[0]
    assert "past the last catch, of 2007, into 2008" in stock.warnings[1]
    assert not hake.load(path, missing_catch="trim").indices[0].later
    assert hake.load(path, missing_catch="zero").catch[[0, -1]].tolist() == [0, 0]


@pytest.fixture
def quarters(cod):
    catch = np.outer(cod.catch, [0.5, 0.25, 0, 0.25])
    times, index = np.arange(2000, 2008, 0.25), np.outer(cod.index, [np.nan, np.nan, 1, np.nan])
    by_row = {"catch": catch.ravel(), "index": index.ravel()}
    wide = {"year": cod.years, **{f"Q{i + 1}": catch[:, i] for i in range(4)}, "index": cod.index}
    return {
        "own times": {"timeC": times, "obsC": catch.ravel(), "timeI": cod.years, "obsI": cod.index},
        "one time": {"time": times, **by_row},
        "a column": {"year": times.astype(int), "quarter": [1, 2, 3, 4] * 8, **by_row},
        "labels": {"time": [f"{y} Q{q}" for y in cod.years for q in range(1, 5)], **by_row},
        "across": wide,
        "with a total": wide | {"TOT": cod.catch},
    }


def test_quarterly_catches_are_summed(cod, write, quarters):
    for form, columns in quarters.items():
        stock = cod.check(hake.load(write(cod.csv(columns))))
        assert not stock.warnings, form
        assert "summed to years" in " ".join(stock.notes)


@pytest.mark.parametrize(("form", "heading"), [("own times", "obsC"), ("across", "Q4")])
def test_part_of_a_year_is_never_taken_for_the_whole(cod, write, quarters, form, heading):
    columns = quarters[form]
    columns[heading][-1] = np.nan
    stock = hake.load(write(cod.csv(columns)))
    assert (stock.years[-1], stock.indices[0].later) == (2006, ((2007, 2, None),))
    assert "covers only part of 2007, which is left out" in stock.warnings[0]
    columns[heading][5] = np.nan
    with pytest.raises(hake.InputError, match=r"row \d.*covers only part.*--missing-catch zero"):
        hake.load(write(cod.csv(columns)))
    assert hake.load(write(cod.csv(columns)), missing_catch="zero").catch[-1] == 36


def test_quarters_are_not_taken_for_indices(cod, write, quarters):
    del quarters["with a total"]["index"]
    with pytest.raises(hake.InputError, match="no index column"):
        hake.load(write(cod.csv(quarters["with a total"])))


def test_several_index_values_in_a_year_are_averaged_with_a_warning(cod, write):
    columns = {"timeC": cod.years, "obsC": cod.catch, "timeI": np.arange(2000.25, 2008, 0.5)}
    stock = hake.load(write(cod.csv(columns | {"obsI": np.outer(cod.index, [0.5, 1.5]).ravel()})))
    assert "their mean is used" in cod.check(stock).warnings[0]
