"""The old names of modules, which users' programs and notebooks still import."""

import pickle
import subprocess
import sys
from importlib import import_module

import pytest

import hake
from hake._moved import MOVED


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_gives_the_objects_of_the_new_module(old, new):
    before, now = import_module(old), import_module(new)
    names = [name for name in vars(now) if not name.startswith("_")]
    assert names
    assert all(getattr(before, name) is getattr(now, name) for name in names)


def test_an_old_name_may_be_a_programs_first_import():
    program = "from hake.reading.builtin import BUILT_IN; import hake.errors; print(BUILT_IN[1])"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "1.5"


def test_a_name_that_never_existed_is_still_refused():
    with pytest.raises(ModuleNotFoundError):
        import_module("hake.reading.nothing")


def test_a_pickle_finds_a_class_under_its_old_name():
    assert pickle.loads(b"chake.stock\nStock\n.") is hake.Stock
