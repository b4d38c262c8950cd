"""The errors that users see, and the refusal of an unknown name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause. Exit code 2."""


class FitError(RuntimeError):
    """The input is well formed, but the method gives no estimate from it. Exit code 1."""


class NotApplicable(Exception):
    """Data or a library is lacking. A report leaves the chapter out and says why. Exit code 1."""


def choose(kind: str, name: object, valid: Iterable[str]) -> str:
    """Return `name` if it is valid. Otherwise refuse it, naming the nearest valid name."""
    names = list(valid)
    if str(name) in names:
        return str(name)
    folded = {valid_name.casefold(): valid_name for valid_name in names}
    nearest = get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.4)
    hint = f" Did you mean '{folded[nearest[0]]}'?" if nearest else ""
    listing = ", ".join(names[:25]) + (", ..." if len(names) > 25 else "")
    raise InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {listing}.")


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put the file or the place in front of any refusal that is raised within."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
