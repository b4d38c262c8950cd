"""Every file beside a Lowestoft set is used, or named as unused."""

import numpy as np
import pytest

from hake import InputError, vpa

BLANK = np.full((20, 8), np.nan)


def rows(values):
    lines = (" ".join(f"{value:.10g}" for value in row) for row in values)
    return "\n".join(lines).replace("nan", "NA")


def table(code, values, title="Simulated"):
    return f"{title}\n1 {code}\n1991 2010\n1 8\n1\n{rows(np.broadcast_to(values, BLANK.shape))}\n"


def fleet(values, name="Spring", last=2010, ages="1 8"):
    body = rows(np.column_stack([np.ones(len(values)), values]))
    return f"{name}\n{last - len(values) + 1} {last}\n1 1 0 0\n{ages}\n{body}\n"


def tuning(*fleets):
    return f"Surveys\n{100 + len(fleets)}\n{''.join(fleets)}"


@pytest.fixture
def sam(truth, write):
    """Writes a set as SAM names it, and returns the names of its data files."""

    def sam(name="{}.dat", scale=1):
        mass = truth.data.catch_mass
        texts = {
            "lf": table(1, 0.9),
            "cn": table(2, scale * truth.data.catch),
            "cw": table(3, mass),
            "sw": table(4, mass),
            "nm": table(5, truth.data.natural_mortality),
            "dw": table(3, mass / 2),
            "lw": table(3, mass * 2),
        }
        write(name.format("survey"), tuning(fleet(truth.numbers)))
        return [write(name.format(stem), text).name for stem, text in texts.items()]

    return sam


def tuned(path, truth):
    """The warnings of an analysis that must recover the truth."""
    result = vpa.fit(vpa.load(path), plus_group=False)
    assert result.numbers == pytest.approx(truth.numbers, rel=1e-4)
    assert result.data.catch_mass == pytest.approx(truth.data.catch_mass)
    return " ".join(result.warnings)


@pytest.mark.parametrize("name", ["{}.dat", "DAB_{}.dat", "dab{}.txt", "{}_2011.dat", "a-{}-b.dat"])
def test_usual_names_with_any_affix(tmp_path, truth, sam, name):
    sam(name)
    for entry in ("", name.format("cn"), name.format("lw"), name.format("survey")):
        assert not tuned(tmp_path / entry, truth)
    data = vpa.load(tmp_path)
    assert data.landings is None
    assert all(file.name in " ".join(data.notes) for file in tmp_path.iterdir())


def test_two_stocks_in_one_folder(tmp_path, truth, sam):
    sam("cod_{}.dat", scale=2)
    sam("dab_{}.dat")
    with pytest.raises(InputError, match=r"several sets of Lowestoft files, cod_\* or dab_\*"):
        vpa.load(tmp_path)
    tuned(tmp_path / "dab_cn.dat", truth)
    assert all(file.name.startswith("dab") for file in vpa.load(tmp_path / "dab_cn.dat").files)


def test_a_tuning_file_that_the_index_omits(tmp_path, truth, sam, write):
    write("index.txt", "\n".join(["Dab", "1", *sam()[:5]]))
    assert "lists no tuning file, so the fleets are taken from survey.dat" in tuned(tmp_path, truth)
    assert vpa.load(tmp_path).landings is None


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("survey_old.txt", "Spring"),
        ("a.dat", "Spring"),
        ("a.dat", "Spring, as revised"),
        ("survey.dat.bak", "Spring"),
        ("Copy of survey.dat", "Other"),
    ],
)
def test_a_stray_copy_is_no_extra_fleet(tmp_path, truth, sam, write, file, name, indexed):
    names = sam()
    if indexed:
        write("index.txt", "\n".join(["Dab", "1", *names[:5], "survey.dat"]))
    write(file, tuning(fleet(np.vstack([truth.numbers[:-1], truth.numbers[-1] / 3]), name)))
    assert f"{file} is not used: it is a tuning file besides survey.dat" in tuned(tmp_path, truth)


def test_a_second_survey_in_its_own_file_is_used(tmp_path, truth, sam, write):
    sam()
    write("autumn.dat", tuning(fleet(truth.numbers / 7, "Autumn")))
    assert "survey.dat and autumn.dat are all used" in tuned(tmp_path, truth)


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("cn_old.dat", table(2, 5), "cn_old.dat is not used: the catch comes from cn.dat"),
        ("m2.dat", table(5, 0.9), "m2.dat is not used: the natural mortality comes from nm.dat"),
        ("mo.dat", "Maturity\n0 0.5 1\n", "mo.dat is not used: its heading lines"),
        ("x.dat", table(22, 5), "x.dat is not used: discards are not added to cn.dat"),
    ],
)
def test_a_file_that_could_matter_is_a_warning(tmp_path, truth, sam, write, file, text, message):
    sam()
    write(file, text)
    assert message in tuned(tmp_path, truth)


def test_every_fleet_that_is_skipped_is_named(tmp_path, truth, sam, write):
    sam()
    fleets = [
        fleet(np.vstack([truth.numbers, truth.numbers[-1]]), last=2011),
        fleet(np.ones(20), "Eggs", ages="-1 -1"),
        fleet(truth.numbers[:9] / 2, "Ended", last=1999),
        fleet(truth.numbers[-2:] / 3, "New"),
    ]
    write("survey.dat", tuning(*fleets))
    said, data = tuned(tmp_path, truth), vpa.load(tmp_path)
    for words in ("'Eggs' in survey.dat is not used", "'Ended': no data for 2010", "'New': no age"):
        assert words in said
    assert "not used for the year 2011" in " ".join(data.notes)
    assert "Not tuned to 'Spring' or 'New'" in " ".join(vpa.fit(data, terminal_f=0.5).assumptions)


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize("blank", [BLANK, 0, -1])
def test_an_flcore_export_of_landings_only(tmp_path, truth, write, blank, indexed):
    catch, mass = truth.data.catch, truth.data.catch_mass
    totals = (catch * mass).sum(axis=1)
    texts = {
        "LATON": table(1, np.resize(totals, catch.shape)),
        "LANUM": table(2, catch, "Dab landings.n (units : thousands )"),
        "WELAND": table(3, mass),
        "NATMOR": table(5, truth.data.natural_mortality),
        "MATPROP": table(6, BLANK),
        "F": table(12, truth.fishing),
        "N": table(13, truth.numbers),
    }
    blanks = {"DISNUM": 22, "WEDIS": 23, "CATON": 24, "CANUM": 25, "WECA": 26}
    texts |= {name: table(code, blank) for name, code in blanks.items()}
    names = [write(f"dab-{name}.txt", text).name for name, text in texts.items()]
    if indexed:
        write("dab-INDEX.txt", "\n".join(["Dab", "1", *names]))
    said, data = tuned(tmp_path, truth), vpa.load(tmp_path)
    assert (
        said
        == "dab-CANUM.txt is not used: it is blank, so dab-LANUM.txt stands for the whole catch."
    )
    assert (data.landings, data.number_unit) == (pytest.approx(totals), "thousands")


def test_stock_numbers_with_the_code_of_f_are_not_f(tmp_path, truth, sam, write):
    sam()
    write("result.dat", table(12, truth.numbers))
    assert vpa.load(tmp_path).fishing_mortality is None


@pytest.mark.parametrize("code", [-1, np.nan])
def test_each_remedy_for_a_missing_catch_works(tmp_path, truth, sam, write, code):
    sam()
    catch = truth.data.catch.copy()
    catch[4] = code
    write("cn.dat", table(2, catch))
    with pytest.raises(InputError, match=r"cn.dat, line 10: .* missing in 1995, at ages 1-8"):
        vpa.load(tmp_path)
    for remedy, first in (("interpolate", 1991), ("zero", 1991), ("trim", 1996)):
        result = vpa.fit(vpa.load(tmp_path, missing_catch=remedy), plus_group=False)
        assert (result.years[0], "missing in 1995" in result.warnings[0]) == (first, True)
        assert result.numbers[-1] == pytest.approx(truth.numbers[-1], rel=1e-3)


def test_a_description_can_use_a_file_that_was_left_out(tmp_path, truth, sam, write):
    sam()
    write("survey_old.txt", tuning(fleet(truth.numbers, "Earlier")))
    text = 'catch_at_age = "cn.dat"\ntuning = "survey_old.txt"\nstock_mass = "lw.dat"\n'
    data = vpa.load(write("vpa.toml", text))
    assert [fleet.name for fleet in data.fleets] == ["Earlier"]
    assert [warning.split()[0] for warning in data.warnings] == ["survey.dat"]


@pytest.mark.parametrize(("folder", "fleets"), [("plaice-7hk", 1), ("sam-gom-cod", 3)])
def test_real_sets(outside_data, folder, fleets):
    result = vpa.fit(vpa.load(outside_data / "layouts" / folder))
    assert len(result.options.fleets) == fleets
