import numpy as np
import pytest

from hake import InputError, vpa
from hake.vpa.read import loader as catch_at_age

CATCH = [[10, 40.5, 20, 5], [0, 30, 25, 8], [12, 35, 18, 9]]
TUNING = "Surveys\n103\nSpring\n2000 2003\n1 1 0.2 0.3\n1 2\n1 5 4 9\n1 6 3\n2 NA 2\n1 -1 7\n"


def lowestoft(code, layout, *rows, years="2001 2003", title="Title"):
    return "\r\n".join([title, f"1\t{code}\t\t", years, "1 4", str(layout), *rows])


@pytest.fixture
def folder(tmp_path, write):
    rows = [" ".join(map(str, row)) for row in CATCH]
    write("a.dat", lowestoft(1, 5, "70", "60", "70"))
    write("b.dat", lowestoft(2, 1, *rows, title="Catch (thousands)"))
    write("c.dat", lowestoft(3, 2, "0.5 1 1.5 2", title="Mass (kg)"))
    write("d.dat", lowestoft(4, 5, "1", "2", "3", "4", years="2001 2004", title="(kg)"))
    write("e.dat", lowestoft(5, 3, "0.25"))
    write("tuning.dat", TUNING)
    names = "a.dat\nB.DAT\nc.dat\nd.dat\ne.dat\n****\n****\n****\ntuning.dat"
    write("index.txt", f"Sprat: index\n1\n{names}")
    return tmp_path


@pytest.mark.parametrize("entry", ["", "index.txt", "b.dat"])
def test_lowestoft_files(folder, entry):
    data = vpa.load(folder / entry)
    assert (data.name, data.plus_group, data.warnings) == ("Sprat", True, ())
    assert (data.number_unit, data.mass_unit) == ("thousands", "kg")
    assert data.catch.tolist() == CATCH
    assert data.landings.tolist() == [70, 60, 70]
    assert data.catch_mass[2].tolist() == [0.5, 1, 1.5, 2]
    assert data.stock_mass[:, 3].tolist() == [1, 2, 3]
    assert np.all(data.natural_mortality == 0.25)
    (fleet,) = data.fleets
    assert (fleet.name, fleet.season, fleet.effort.tolist()) == ("Spring", (0.2, 0.3), [1, 2, 1])
    np.testing.assert_equal(fleet.catch[:, :2], [[6, 3], [np.nan, 2], [np.nan, 7]])
    assert len(data.files) == 7
    assert catch_at_age.recognises(folder / entry)


def test_lowestoft_files_with_no_index_or_no_useful_codes(folder):
    expected = vpa.load(folder).checksum
    index = (folder / "index.txt").rename(folder / "index.old")
    assert vpa.load(folder).checksum == expected
    for code, name in enumerate("abcde", start=1):
        path = folder / f"{name}.dat"
        path.write_bytes(path.read_bytes().replace(b"1\t%d" % code, b"1 2"))
    with pytest.raises(InputError, match="the same quantity code"):
        vpa.load(folder)
    assert vpa.load(index).checksum == expected
    for old, new in zip("abcde", ("caton", "cn", "cw", "sw", "nm"), strict=True):
        (folder / f"{old}.dat").rename(folder / f"{new}.dat")
    assert vpa.load(folder).checksum == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"40.5", b"4O.5", "b.dat, line 6: '4O.5' is not a number"),
        (b"40.5", b"40,500", "could be 40500 or 40.5"),
        (b" 25 8", b" 25", "line 7: there should be 4 values, not 3"),
        (b"2001 2003", b"2001 2004", "calls for 4 rows of values, but 3 follow"),
        (b"2001 2003", b"2000 2002", "e.dat: it has no values for year 2000"),
        (b"\n1\r", b"\n4\r", "layout code"),
    ],
)
def test_a_bad_lowestoft_file_is_refused(folder, old, new, message):
    path = folder / "b.dat"
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=message):
        vpa.load(folder)


def test_what_is_left_unread_draws_a_warning(folder):
    path = folder / "b.dat"
    path.write_bytes(path.read_bytes().replace(b"2001 2003", b"2001 2002"))
    (folder / "e.dat").unlink()
    missing, surplus = vpa.load(folder).warnings
    assert "lists e.dat, which is not there" in missing
    assert "from line 8 are not used" in surplus
