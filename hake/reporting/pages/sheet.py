"""An advice sheet: its notebook's sections with no code, and the scientist's text among them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from hake.reporting.kernels.executed import Executed
from hake.reporting.pages.body import Body
from hake.reporting.planning.notes import Passage

# The first section, which the page opens with the summary.
ADVICE = "Advice"
BASIS = "Basis of the advice"
# These come before the basis, if the scientist has written them. The text before any heading
# is background.
OWN = ("Issues for the advice", "Background", "The fishery")

_FILLERS = {"the", "of", "for", "to", "relevant", "assessment", "over", "time"}


@dataclass
class Section:
    title: Markup
    parts: list[str] = field(default_factory=list)

    @property
    def html(self) -> Markup:
        return Markup("\n".join(self.parts))


class SheetBody(Body):
    """Figures and tables are numbered straight through, and headings not at all."""

    def add(self, executed: Executed) -> None:
        super().add(executed)
        chapter = self.chapters[-1]
        if not chapter.html.lstrip().startswith("<h2>"):  # a user's chapter, under its own title
            chapter.html = Markup("<h2>{}</h2>").format(chapter.title) + chapter.html

    def _number(self, kind: str) -> str:
        self._counts[kind] += 1
        return str(self._counts[kind])

    def _section(self, match: re.Match[str]) -> str:
        level = max(2, int(match[1]))
        return f"<h{level}>{match[2]}</h{level}>"

    def _folded(self, code: list[str]) -> str:
        return ""

    def sections(self, passages: Sequence[Passage]) -> list[Section]:
        cut = re.split(r"<h2>(.*?)</h2>", "".join(each.html for each in self.chapters), flags=re.S)
        found = [Section(Markup(t), [html]) for t, html in zip(cut[1::2], cut[2::2], strict=True)]
        if not (found and found[0].title == ADVICE):
            found.insert(0, Section(Markup(ADVICE)))
        place = next((i for i, each in enumerate(found) if each.title == BASIS), len(found))
        own = [Section(Markup(title)) for title in OWN]
        known = {_key(each.title): each for each in (*own, *found)}
        for title, html in _grouped(passages, set(known)):
            if _key(title) not in known:
                own.append(known.setdefault(_key(title), Section(Markup(title))))
            known[_key(title)].parts.append(f'<div class="own">{html}</div>')
        return [*found[:place], *(each for each in own if each.parts), *found[place:]]


def _key(title: str) -> str:
    """The same for "4. Quality" and "Quality of the assessment"."""
    text = Markup(title).striptags().casefold()
    kept = [word for word in re.sub(r"^[\d.)\s]+|[:.]$", "", text).split() if word not in _FILLERS]
    return " ".join(kept).removesuffix(" advice") or text


def _grouped(passages: Sequence[Passage], known: set[str]) -> Iterator[tuple[str, str]]:
    """Each section's title and text. Deeper headings stay within it, but for those of `OWN`."""
    headed = [each for each in passages if each.level > 0]
    if (
        headed
        and _key(headed[0].title) not in known
        and all(each.level > headed[0].level for each in headed[1:])
        and any(_key(each.title) in known for each in headed[1:])
    ):  # the file's own title, for which the sheet's stands
        passages = [each._replace(level=0) if each is headed[0] else each for each in passages]
    title, depth = OWN[1], 0
    for level, heading, html in passages:
        if depth and level > depth and _key(heading) not in set(map(_key, OWN)) - {_key(title)}:
            rank = min(level - depth + 2, 5)
            html = f"<h{rank}>{heading}</h{rank}>{html}"
        elif level:
            title, depth = heading, level
        if html.strip():
            yield title, html
