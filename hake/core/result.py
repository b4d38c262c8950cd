"""The base of every result. It lists its parts once, for notebooks and the terminal alike."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from hake.core.markup import Listing, list_html, literal, summary_html
from hake.summary import Summary


class Bullets(NamedTuple):
    """Sentences under a title. With no sentences, nothing is shown."""

    title: str
    sentences: Sequence[str]


class Warnings(NamedTuple):
    sentences: Sequence[str]


# A string is a paragraph.
Part = str | Listing | Summary | Bullets | Warnings


class Result:
    """A subclass gives `_label`, `_parts`, and `to_dict` if it has a JSON form."""

    def _label(self) -> str:
        """A few words that tell this result from others."""
        raise NotImplementedError

    def _parts(self) -> Iterable[Part]:
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data: what the command prints with --json."""
        raise NotImplementedError

    def to_text(self) -> str:
        """The result as the command prints it."""
        return "\n\n".join(filter(None, map(_text, self._parts())))

    def _repr_html_(self) -> str:
        return "".join(map(_html, self._parts()))

    def __repr__(self) -> str:
        return f"<{self._label()}>"


def _text(part: Part) -> str:
    match part:
        case Summary():
            rows = [(fact.label, fact.value, fact.detail) for fact in part.facts]
            facts = Listing("", pd.DataFrame(rows, columns=["Quantity", "Value", ""]))
            parts: list[Part] = [part.withheld, part.headline, facts, part.context]
            parts.append(Warnings(part.warnings))
            return "\n\n".join(filter(None, map(_text, parts)))
        case Bullets(title, sentences):
            lines = [f"- {sentence}" for sentence in sentences]
            return "\n".join(filter(None, [title, *lines])) if lines else ""
        case Warnings(sentences):
            return "\n".join(f"Warning: {sentence}" for sentence in sentences)
    return str(part)


def _html(part: Part) -> str:
    match part:
        case Summary():
            return summary_html(part)
        case Listing():
            return part._repr_html_()
        case Bullets(title, sentences):
            return _html(title) + list_html(tuple(sentences)) if sentences else ""
        case Warnings(sentences):
            return _html(Bullets("Warnings:", sentences))
    return f"<p>{literal(part)}</p>" if part else ""
