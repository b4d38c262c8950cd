"""How a report is named: on a page, and in a file name that is safe on every system."""

import re
import unicodedata

_LONGEST = 48
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


def model_name(model: str) -> str:
    return model.capitalize() if model == "flat-topped" else model.title()


def subtitle(model: str, method: str, variant: str) -> str:
    return ", ".join(filter(None, [model and f"{model_name(model)} model", method, variant]))


def setting(value: object) -> str:
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def safe_name(*parts: str) -> str:
    """Lower-case ASCII, so that a case-insensitive disk sees the same names as any other."""
    name = "-".join(_plain(part) or ("" if i else "stock") for i, part in enumerate(parts))
    name = name.strip("-")
    return f"_{name}" if _DEVICES.fullmatch(name) else name


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    # A full stop or a plus survives only between digits, as in 1.3+1.4.
    kept = re.sub(r"(?:[^a-z0-9.+]|(?<![0-9])[.+]|[.+](?![0-9]))+", "-", letters)
    return kept.strip("-")[:_LONGEST].strip("-.+")
