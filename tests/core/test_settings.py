import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np
import pytest

from hake.core.errors import InputError
from hake.core.settings import Many, OneOf, Range, Settings, Switch, Text, some_of, whole


@dataclass(frozen=True)
class Net(Settings):
    mesh: Annotated[float, Range(10, 200)]
    kind: Annotated[str, OneOf("net", ("trawl", "seine"))] = "trawl"


@dataclass(frozen=True)
class Trip(Settings):
    days_out: Annotated[int, Range(1)] = 1
    speed: Annotated[float, Range(0, 20)] | Literal["free"] = 5.0
    night: Switch = False
    ports: Annotated[tuple[Text, ...], Many(",")] = ()
    nets: Mapping[str, Net] = field(default_factory=dict)
    spare: Annotated[Mapping[str, Any], some_of(Net)] = field(default_factory=dict)


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("days_out", "3", 3),
        ("days_out", 3.0, 3),
        ("days_out", np.int64(3), 3),
        ("days_out", str(2**60 + 1), 2**60 + 1),
        ("speed", "2.5", 2.5),
        ("speed", 2, 2.0),
        ("speed", "free", "free"),
        ("night", "True", True),
        ("night", np.False_, False),
        ("ports", "Vigo, Bergen", ("Vigo", "Bergen")),
        ("ports", 7, ("7",)),
        ("ports", np.array(["Vigo"]), ("Vigo",)),
    ],
)
def test_values_are_converted(name, given, value):
    found = getattr(Trip.of({name: given}), name)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"days_out": True}, "The option days_out must be a whole number of 1 or more, not 'True'"),
        ({"days_out": 1.5}, "whole number of 1 or more, not '1.5'"),
        ({"days_out": 10**400}, "whole number"),
        ({"speed": "nan"}, "a number from 0 to 20, or 'free', not 'nan'"),
        ({"speed": [1]}, "a number from 0 to 20"),
        ({"night": 1}, "true or false, not '1'"),
        ({"ports": [True]}, "text, or a list of such"),
        ({"sped": 1}, "Unknown option 'sped'. Did you mean 'speed'"),
        ({"nets": 3}, "must be a table"),
        ({"nets": {"aft": {}}}, "^nets.aft: The option mesh is missing. It must be a number from"),
        ({"nets": {"a b": {"mesh": 20, "kind": "sein"}}}, "^nets.\"a b\": Unknown net.*'seine'"),
        ({"spare": {"mesh": 1}}, "^spare: The option mesh must be a number from 10 to 200"),
    ],
)
def test_a_refusal_says_what_is_wanted_and_where(given, message):
    with pytest.raises(InputError, match=message) as refusal:
        Trip.of(given)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_later_layers_win_and_tables_merge():
    first = {"days-out": 2, "speed": 3, "nets": {"aft": {"mesh": 20}}, "spare": {"kind": "seine"}}
    second = {"days_out": None, "speed": 4, "nets": {"bow": Net(30)}, "spare": {"mesh": 40}}
    nets, spare = {"aft": Net(20), "bow": Net(30)}, {"kind": "seine", "mesh": 40}
    assert Trip.of(first, second) == Trip(2, 4, nets=nets, spare=spare)
    assert Trip.given({"night": "false", "speed": None}) == {"night": False}


def test_a_count_is_checked_alone():
    assert whole("seed", "7", 0) == 7
    with pytest.raises(InputError, match=r"^seed must be a whole number from 0 to 5, not '7'"):
        whole("seed", 7, 0, 5)
