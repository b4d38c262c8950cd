"""The four Cape hake stocks of Andrew (1986), which are described as users' stocks are."""

from pathlib import Path

from hake.resources import data_path

BUILT_IN = ("1.3+1.4", "1.5", "1.6", "2.1+2.2")


def description_path(key: str) -> Path:
    return data_path("stocks", f"hake-{key}.toml")
