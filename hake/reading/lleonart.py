"""The three Cape hake series of Lleonart, Salat & Roel (1985). See data/lleonart/README.md."""

from hake.errors import choose
from hake.reading import load
from hake.resources import data_path
from hake.stock import Stock

DIVISIONS = ("1.3+1.4", "1.5", "1.6")


def lleonart_stock(division: str) -> Stock:
    return load(data_path("lleonart", f"hake-{choose('division', division, DIVISIONS)}.toml"))
