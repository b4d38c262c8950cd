"""Users' folders: ordinary changes work, and mistakes are named by file and place."""

import numpy as np
import pytest

from hake import InputError, joint
from hake.joint.read import loader as reader

MISTAKES = [
    (
        "catches.csv",
        "1918,offshore,west,capensis,1.100",
        "1918,offshore,west,capensis,-1",
        r"catches.csv, row 6, column 'catch': -1 is negative",
    ),
    (
        "catches.csv",
        "1960,inshore",
        "1960,inshor",
        r"catches.csv, row 178, column 'fleet'.*Did you mean 'inshore'",
    ),
    (
        "catches.csv",
        "1960,inshore,south,capensis",
        "1960,inshore,south,paradoxus",
        r"row 178: the inshore fleet has no selectivity for paradoxus",
    ),
    (
        "catches.csv",
        "1960,inshore,south,capensis",
        "1960,inshore,south,",
        r"row 178: the species is missing",
    ),
    (
        "catches.csv",
        "1917,offshore,west",
        "1917,offshore,east",
        r"row 2: split.final_share has no share for the area 'east'",
    ),
    ("catches.csv", "", "2004,handline,south,capensis,1\n", r"row 484: this repeats .* row 483"),
    (
        "catches.csv",
        "",
        "2006,handline,south,capensis,1\n",
        r"row 484.*no catches between 2004 and 2006",
    ),
    (
        "catches.csv",
        "",
        "2005,handline,south,capensis,1\n",
        r"row 484: 2005 has no catch of paradoxus",
    ),
    ("cpue.csv", "", "GLM capensis,2005,4\n", r"cpue.csv, row 86, column 'year': 2005 is outside"),
    ("cpue.csv", "", "GLM capensis,2003,4\n", r"cpue.csv, row 86: the year 2003 is repeated"),
    ("cpue.csv", "", "GLM capenis,2004,4\n", r"cpue.csv, row 86.*Did you mean 'GLM capensis'"),
    ("cpue.csv", "17.31", "0", r"cpue.csv, row 2, column 'cpue': 0 is not above 0"),
    ("surveys.csv", "36.607", "", r"surveys.csv, row 2, column 'se': the value is missing"),
    ("surveys.csv", "old", "older", r"surveys.csv, row 2, column 'gear'"),
    (
        "ages.csv",
        "1975,2,0.151",
        "1975,2,0.511",
        r"ages.csv, row 2: the proportions for 1975 sum to 1.36",
    ),
    ("ages.csv", "1975,2,", "1975,2.5,", r"ages.csv, row 4, column 'age'"),
    ("model.toml", "format = 1", "format = 2", r"model.toml: it has format = 2"),
    ("model.toml", "format = 1", "format = ", r"model.toml: this is not valid TOML.*line 5"),
    ("model.toml", "steepness =", "steepnes =", r"species.paradoxus: .*Did you mean 'steepness'"),
    (
        "model.toml",
        "start = 0.8,",
        "start = 0.99,",
        r"steepness: .*start must be .*from 0.21 to 0.98",
    ),
    (
        "model.toml",
        "plus_group = 5",
        'plus_group = "5+"',
        r"species.paradoxus: .*plus_group must be a whole",
    ),
    ("model.toml", "maturity_age = 4", "maturity = [0, 1]", r"maturity must have 6 values"),
    (
        "model.toml",
        'capensis = "inshore"',
        'capensis = "inshor"',
        r"fleets.inshore: selectivity: .*Did you mean",
    ),
    (
        "model.toml",
        'offshore", plus_group = 5',
        'offshore", plus_group = 7',
        r"ages.offshore: The setting plus_group",
    ),
    (
        "model.toml",
        "new_gear = { log_ratio = -0.053, sd = 0.117 }",
        "",
        r"surveys.csv, row 17.*new_gear",
    ),
    (
        "model.toml",
        "[cpue]",
        '[cpue]\nextra = { fleet = "inshore" }',
        r"cpue.extra: cpue.csv has no rows",
    ),
    (
        "model.toml",
        "capensis.M.max = 0.5",
        "capensis.M.max = 0.3",
        r"case V: species.capensis.M: The setting start",
    ),
    ("model.toml", '"unreported.csv"', '"missing.csv"', r"missing.csv: there is no such file"),
    ("model.toml", "[0.5, 0.5, 1,", "[0, 0.5, 1,", r"ages.csv, row \d+.*its selectivity is 0"),
]


@pytest.mark.parametrize(("file", "old", "new", "message"), MISTAKES)
def test_a_mistake_is_named(edited, file, old, new, message):
    with pytest.raises(InputError, match=message):
        joint.load(edited(file, old, new))


def test_files_saved_another_way_give_the_same_cases(edited, fishery):
    folder = edited()
    for path in folder.glob("*.csv"):
        heading, *rows = path.read_text(encoding="utf-8").splitlines()
        text = "\r\n".join([heading.title(), *reversed(rows), ""])
        path.write_bytes(text.replace(",", ";").replace(".", ",").encode("utf-16"))
    with pytest.raises(InputError, match=r"surveys.csv, row 2.*ambiguous"):
        joint.load(folder)  # every value in that table has three decimals, so could be thousands
    edited("model.toml", "", '[reading."surveys.csv"]\ndecimal = "comma"\n')
    description = folder / "model.toml"
    description.write_bytes(description.read_text(encoding="utf-8").encode("utf-8-sig"))
    saved = joint.load(folder).case()
    assert saved.indices == fishery.case().indices
    np.testing.assert_allclose(saved.catches, fishery.case().catches)
    for ours, theirs in zip(saved.ages, fishery.case().ages, strict=True):
        np.testing.assert_allclose(ours.proportions, theirs.proportions)


def test_reading_options_are_settings(edited, fishery):
    folder = edited("cpue.csv", "series,year,cpue", "series,year,rate")
    with pytest.raises(InputError, match=r'under \[reading."FILE NAME"\]'):
        joint.load(folder)
    edited("model.toml", "", '[reading."cpue.csv"]\ncolumns.cpue = "rate"\n')
    assert joint.load(folder).case() == fishery.case()


def test_a_new_year_extends_the_model_and_its_residuals(edited):
    edited("catches.csv", "", "2005,offshore,west,paradoxus,110\n2005,inshore,south,capensis,30\n")
    case = joint.load(edited("cpue.csv", "", "GLM capensis,2005,4\n")).case()
    assert case.years[-1] == case.species[0].residual_years[-1] == case.indices[3].years[-1] == 2005


def test_cases_are_chosen_by_name(fishery):
    assert fishery.case().name == "IV"
    with pytest.raises(InputError, match="quoted from elsewhere"):
        fishery.case("I")
    with pytest.raises(InputError, match="Did you mean 'IV'"):
        fishery.case("iv")
    with pytest.raises(InputError, match="Did you mean 'species'"):
        fishery.case(changes={"specie": {}})


def test_copying_never_overwrites(edited):
    folder = edited("cpue.csv", "17.31", "17.32")
    with pytest.raises(InputError, match="already there"):
        joint.copy(folder)
    assert "17.32" in (folder / "cpue.csv").read_text(encoding="utf-8")


def test_what_a_report_needs_to_know_about_a_folder(edited, tmp_path):
    folder = edited()
    assert reader.recognises(folder) and reader.recognises(folder / "model.toml")
    assert not reader.recognises(tmp_path) and not reader.recognises(folder / "cpue.csv")
    assert reader.load(folder).name == "South African hake"
    assert set(joint.load(folder).files) == set(folder.iterdir()) - {folder / "README.md"}
    (tmp_path / "model.toml").write_text('name = "Cod"\nsource = "species"', encoding="utf-8")
    assert not reader.recognises(tmp_path / "model.toml")
