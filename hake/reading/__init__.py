"""Users' files in, stocks out. docs/input-files.md describes the formats and the options."""

from hake.reading.loader import load, load_all

__all__ = ["load", "load_all"]
