"""Where the shipped data and notebooks are, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent


def data_path(*parts: str) -> Path:
    """A file or folder under the shipped `data/`."""
    return _ROOT.joinpath("data", *parts)


def notebooks_path() -> Path:
    """The folder of shipped notebooks."""
    return _ROOT / "notebooks"
