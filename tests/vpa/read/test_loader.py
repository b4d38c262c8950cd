import pytest

from hake import InputError, vpa
from hake.resources import data_path
from hake.vpa.read import loader as catch_at_age

WIDE = "year,1,2,3,4+\n2001,10,40.5,20,5\n2002,0,30,25,8\n2003,12,35,18,9\n"
TUNING = "Surveys\n103\nSpring\n2000 2003\n1 1 0.2 0.3\n1 2\n1 5 4 9\n1 6 3\n2 NA 2\n1 -1 7\n"


def test_a_description(tmp_path, write):
    write("catch.csv", WIDE)
    write("mass.csv", "age,kg\n1,1\n2,2\n3,3\n4,4\n")
    write("fleets.txt", TUNING)
    text = """name = "Sprat"\ncatch_at_age = "catch.csv"\ncatch_mass = "mass.csv"
        tuning = "fleets.txt"\nmaturity = [0, 1, 1, 1]\nnatural_mortality = 0.4
        [vpa]\nterminal_f = 0.6\nnumber_unit = "millions"\nmass_unit = "g"\n"""
    path = write("vpa.toml", text)
    result = vpa.fit(vpa.load(tmp_path))
    assert result.catch_biomass[0] == 10 + 81 + 60 + 20
    assert result.fishing_mortality[-1].tolist() == [0.6] * 4
    assert (result.biomass_unit, result.natural_mortality[0, 0]) == ("t", 0.4)
    assert vpa.fit(vpa.load(path), terminal_f=0.3).fishing_mortality[-1, 0] == 0.3
    assert result.data.name == "Sprat"
    assert len(result.data.files) == 4


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("format = 2", "needs a newer hake"),
        ("maturty = 1", "vpa.toml: Unknown key 'maturty'. Did you mean 'maturity'"),
        ("maturity = 50", "maturity at age 1 in 2001 is 50"),
        ("maturity = [0, 1]", "one for each of the 4 ages"),
        ('tuning = "catch.csv"', "not a Lowestoft tuning file"),
        ("[vpa]\nplusgroup = 3", "Did you mean 'plus_group'"),
    ],
)
def test_a_bad_description_is_refused(write, line, message):
    write("catch.csv", WIDE)
    path = write("vpa.toml", f'catch_at_age = "catch.csv"\n{line}')
    assert catch_at_age.recognises(path)
    with pytest.raises(InputError, match=message):
        vpa.load(path)


def test_other_inputs_are_not_taken_for_catch_at_age(tmp_path, write):
    spaced = write("a.txt", "year catch cpue\n1990 2000 1\n1991 2100 2\n1992 2200 3\n1993 9.5 4")
    others = [spaced, tmp_path, tmp_path / "absent", *data_path("stocks").iterdir()]
    assert not any(map(catch_at_age.recognises, others))


def test_a_description_is_known_by_its_keys_and_not_by_its_words(tmp_path, write):
    text = 'source = "The catch-at-age report"  # not catch_at_age = "x"\ndata = "stock.csv"\n'
    stock = write("stock.toml", text)
    assert not any(map(catch_at_age.recognises, (stock, tmp_path)))
    write("vpa.toml", 'catch-at-age = "catch.csv"\nname = Sprat\n')
    assert catch_at_age.recognises(tmp_path)
    with pytest.raises(InputError, match=r"vpa\.toml: this is not valid TOML"):
        vpa.load(tmp_path)
