import pandas as pd
import pytest

from hake import InputError
from hake.procedures import tac


def hake_tac(source, **options):
    return tac("hake-2006", source, year=2008, previous_tac=135, **options)


def test_a_european_spreadsheet_export_gives_the_same_tac(hake_2008, tmp_path):
    headings = [
        *(
            "Season",
            "Paradoxus CPUE (kg/min)",
            "M. capensis CPUE",
            "WC para",
            "Capensis west coast",
        ),
        *("West gear", "south survey paradoxus", "cap_sc", "SC gear"),
        *("Paradoxus catch [kt]", "Landings capensis"),
    ]
    table = hake_2008.replace({"old": "Old gear", "new": "NEW"}).set_axis(headings, axis=1)[::-1]
    text = "Indices für 2008\r\n\r\n" + table.to_csv(sep=";", decimal=",", index=False, na_rep="-")
    (file := tmp_path / "indices.csv").write_bytes(text.encode("utf-16"))
    assert hake_tac(file).tac == hake_tac(hake_2008).tac


def test_cpue_can_come_from_its_own_table_and_then_replaces_the_rest(hake_2008):
    cpue = hake_2008[["year", "cpue_paradoxus", "cpue_capensis"]]
    cpue = cpue.set_axis(["year", "paradoxus", "capensis"], axis=1)
    other = hake_2008.assign(cpue_paradoxus=1.0).drop(columns="cpue_capensis")
    assert hake_tac(other, cpue=cpue).tac == hake_tac(hake_2008).tac
    with pytest.raises(InputError, match=r"no cpue_capensis column.*--cpue"):
        hake_tac(other)


def test_gear_is_never_guessed_in_silence(hake_2008, tmp_path):
    bare = hake_tac(hake_2008.drop(columns=["west_gear", "south_gear"]))
    assert len(bare.warnings) == 2 and bare.tac != hake_tac(hake_2008).tac
    shared = hake_2008.drop(columns="south_gear").rename(columns={"west_gear": "gear"})
    assert hake_tac(shared).tac == hake_tac(hake_2008).tac
    hake_2008.loc[4, "west_gear"] = "bold"
    hake_2008.to_csv(file := tmp_path / "gear.csv", index=False)
    with pytest.raises(InputError, match=r"gear\.csv, row 6, column 'west_gear'.*old or new"):
        hake_tac(file)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.replace(1.26, 0), r"row 29, column 'area2'.*not above 0"),
        (lambda t: t.replace(1.26, "high"), "'high' is not a number"),
        (lambda t: t.drop(columns="area3"), "no area3 column"),
        (lambda t: pd.concat([t, t.tail(1)]), "2005 is repeated"),
    ],
)
def test_bad_tables_are_refused_with_their_place(lobster_cpue, tmp_path, change, message):
    change(lobster_cpue).to_csv(file := tmp_path / "cpue.csv", index=False)
    with pytest.raises(InputError, match=message):
        tac("lobster-2010", file, year=2007, previous_tac=382)
