"""The three Cape hake series of Lleonart, Salat & Roel (1985). See data/lleonart/README.md."""

from hake.core.errors import choose
from hake.production.read.loader import load
from hake.production.stock import Stock
from hake.resources import data_path

DIVISIONS = ("1.3+1.4", "1.5", "1.6")


def lleonart_stock(division: str) -> Stock:
    return load(data_path("lleonart", f"hake-{choose('division', division, DIVISIONS)}.toml"))
