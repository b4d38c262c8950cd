"""MathML as Word's own equations (OMML)."""

import re
from collections.abc import Iterable, Iterator
from html import unescape

from docx.oxml.ns import qn
from lxml.html import HtmlElement

from hake.reporting.word.elements import Element, characters, element

_OPENING, _CLOSING = set("([{⟨⌊⌈"), set(")]}⟩⌋⌉")
_BARS = set("|‖∣∥")
_LARGE = set("∑∏∐∫∬∭∮⋃⋂")
_ENDS_A_TERM = set("=≈≠<>≤≥∝∼+−±,;")
_SIGNS = _ENDS_A_TERM | set("∗*×⋅/→∈")
_INVISIBLE = re.compile("[\u2061-\u2064]")
# Word wants an accent in its combining form.
_ACCENTS = dict(
    zip("ˆ¯˜˙¨ˇ˘´`", "\u0302\u0305\u0303\u0307\u0308\u030c\u0306\u0301\u0300", strict=True)
)
_SCRIPTS = {
    "msub": ("m:sSub", "m:sub"),
    "msup": ("m:sSup", "m:sup"),
    "msubsup": ("m:sSubSup", "m:sub", "m:sup"),
}
_LIMITS = {"munder": ("m:sub",), "mover": ("m:sup",), "munderover": ("m:sub", "m:sup")}


def equation(*formulae: HtmlElement) -> Element:
    """One equation, of formulae set side by side."""
    made = element("m:oMath")
    for formula in formulae:
        made.extend([_run("\u2003\u2003", "mtext")] if len(made) else [])
        made.extend(_part("m:e", *formula))
    return made


def _text(node: HtmlElement) -> str:
    # Older builds of the HTML parser leave MathML's named characters as they are written.
    return _INVISIBLE.sub("", unescape(node.text or ""))


def _operator(node: HtmlElement) -> str:
    """The operator that a node is, or that it puts scripts on."""
    base = node[0] if len(node) and node.tag in _SCRIPTS | _LIMITS else node
    return _text(base) if base.tag == "mo" else ""


def _extent(nodes: list[HtmlElement], stops: set[str]) -> int:
    """How many nodes come before a stop or a closing bracket, outside any inner brackets."""
    depth = 0
    for i, operator in enumerate(map(_operator, nodes)):
        if depth == 0 and operator in stops | _CLOSING:
            return i
        depth += (operator in _OPENING) - (operator in _CLOSING)
    return len(nodes)


def _closed_at(operator: str, nodes: list[HtmlElement]) -> int | None:
    """Where a bracket closes. A bar is a bracket only if it has a partner."""
    if operator in _OPENING:
        return _extent(nodes, set())
    if operator in _BARS:
        end = _extent(nodes, {operator})
        return end if [*map(_operator, nodes[end : end + 1])] == [operator] else None
    return None


def _row(children: Iterable[HtmlElement]) -> Iterator[Element]:
    """MathML lists brackets and sums beside what they govern. Word nests it inside them."""
    nodes = list(children)
    while nodes:
        node = nodes.pop(0)
        operator = _operator(node)
        if node.tag == "mo" and (end := _closed_at(operator, nodes)) is not None:
            inside, closing, nodes = nodes[:end], nodes[end : end + 1], nodes[end + 1 :]
            fenced = _fenced(operator, inside, "".join(map(_operator, closing)))
            scripted = closing and closing[0].tag in _SCRIPTS
            yield _scripted(closing[0], [fenced]) if scripted else fenced
        elif operator in _LARGE and nodes:
            end = max(1, _extent(nodes, _ENDS_A_TERM))
            yield _large(node, nodes[:end])
            nodes = nodes[end:]
        else:
            yield from _node(node)


def _node(node: HtmlElement) -> Iterator[Element]:
    match node.tag, list(node):
        case "mo", _ if _text(node).isalpha() and len(_text(node)) > 1:  # a name, such as log
            gaps = ["" if node.get(side, "0") == "0" else "\u2009" for side in ("lspace", "rspace")]
            yield _run(_text(node).join(gaps))
        case "mi" | "mn" | "mo" | "mtext" | "ms", _:
            upright = len(_text(node)) > 1 or node.get("mathvariant") == "normal"
            if text := _text(node):
                yield _run(text, "mn" if upright and node.tag == "mi" else node.tag)
            elif node.get("lspace"):
                yield _run("\u2009")
        case "mspace", _:
            if width := re.match(r"\d*\.?\d+", node.get("width", "")):
                yield _run("\u2003" * int(float(width[0])) or "\u2009")
        case "mfrac", [above, below]:
            kind = "noBar" if node.get("linethickness") == "0" else "bar"
            parts = _part("m:num", above), _part("m:den", below)
            yield element("m:f", _properties("m:fPr", type=kind), *parts)
        case "msqrt", inside:
            hidden = _properties("m:radPr", degHide=1)
            yield element("m:rad", hidden, element("m:deg"), _part("m:e", *inside))
        case "mroot", [base, degree]:
            yield element("m:rad", _part("m:deg", degree), _part("m:e", base))
        case "msub" | "msup" | "msubsup", [base, *_]:
            yield _scripted(node, _part("m:e", base))
        case "munder" | "mover", [base, mark]:
            yield _marked(_part("m:e", base), mark, above=node.tag == "mover")
        case "munderover", [base, under, over]:
            lower = _marked(_part("m:e", base), under, above=False)
            yield _marked(element("m:e", lower), over, above=True)
        case "mtable", rows if node.find("*/*") is not None:
            yield _matrix(rows)
        case "menclose", inside if "strike" in node.get("notation", ""):
            hidden = dict.fromkeys(["hideTop", "hideBot", "hideLeft", "hideRight"], 1)
            struck = _properties("m:borderBoxPr", **hidden, strikeBLTR=1)
            yield element("m:borderBox", struck, _part("m:e", *inside))
        case tag, inside if tag not in ("mphantom", "annotation", "annotation-xml"):
            yield from _row(inside)


def _run(text: str, kind: str = "mo") -> Element:
    """LibreOffice takes a lone bar or bracket for a mistake, unless it is plain text."""
    plain = kind == "mtext" or text in _BARS | _OPENING | _CLOSING
    look = element("m:nor") if plain else element("m:sty", val="i" if kind == "mi" else "p")
    return element("m:r", element("m:rPr", look), characters("m:t", text))


def _part(name: str, *nodes: HtmlElement) -> Element:
    """An argument. A space of no width stands for what is missing, at which both programs balk."""
    made = element(name, *_row(nodes))
    if len(made) == 0 or _is_sign(made[-1]):
        made.append(_run("\u200b"))
    if _is_sign(made[0]) and made[0].findtext(qn("m:t")) not in "+−±":
        made.insert(0, _run("\u200b"))
    return made


def _is_sign(piece: Element) -> bool:
    return piece.findtext(qn("m:t")) in _SIGNS


def _properties(name: str, **values: object) -> Element:
    return element(name, *(element(f"m:{key}", val=value) for key, value in values.items()))


def _fenced(opening: str, inside: list[HtmlElement], closing: str) -> Element:
    brackets = _properties("m:dPr", begChr=opening, endChr=closing)
    return element("m:d", brackets, _part("m:e", *inside))


def _scripted(node: HtmlElement, base: Iterable[Element]) -> Element:
    name, *places = _SCRIPTS[node.tag]
    scripts = [_part(place, *node[i : i + 1]) for i, place in enumerate(places, 1)]
    return element(name, element("m:e", *base), *scripts)


def _large(node: HtmlElement, term: list[HtmlElement]) -> Element:
    places = _LIMITS.get(node.tag) or _SCRIPTS.get(node.tag, ())[1:]
    limits = {place: _part(place, limit) for place, limit in zip(places, node[1:], strict=False)}
    properties = _properties(
        "m:naryPr",
        chr=_operator(node),
        limLoc="undOvr" if node.tag in _LIMITS else "subSup",
        subHide=int("m:sub" not in limits),
        supHide=int("m:sup" not in limits),
    )
    both = [limits.get(place, element(place)) for place in ("m:sub", "m:sup")]
    return element("m:nary", properties, *both, _part("m:e", *term))


def _marked(base: Element, mark: HtmlElement, *, above: bool) -> Element:
    """A base with a bar, a brace, an accent or a limit over or under it."""
    sign, side = _text(mark) if mark.tag == "mo" else "", "top" if above else "bot"
    if sign == "\u0332":
        return element("m:bar", _properties("m:barPr", pos=side), base)
    if sign in ("⏞", "⏟"):
        return element("m:groupChr", _properties("m:groupChrPr", chr=sign, pos=side), base)
    if above and len(sign) == 1 and mark.getparent().get("accent"):
        return element("m:acc", _properties("m:accPr", chr=_ACCENTS.get(sign, sign)), base)
    return element("m:limUpp" if above else "m:limLow", base, _part("m:lim", mark))


def _matrix(rows: list[HtmlElement]) -> Element:
    longest, columns = max(rows, key=len), element("m:mcs")
    for cell in longest:
        side = re.search("text-align: (left|right)", cell.get("style", ""))
        layout = _properties("m:mcPr", count=1, mcJc=side[1] if side else "center")
        columns.append(element("m:mc", layout))
    made = element("m:m", _properties("m:mPr", plcHide=1, cGpRule=3, cGp=120))
    made[0].append(columns)
    for row in rows:
        cells = [_part("m:e", *row[i : i + 1]) for i in range(len(longest))]
        made.append(element("m:mr", *cells))
    return made
