"""Markdown as Jupyter reads it, with its LaTeX turned into MathML, which needs no network."""

import re
from html import escape
from typing import Any

from math_core import LatexToMathML
from nbconvert.filters.markdown_mistune import InvalidNotebook, IPythonRenderer, MarkdownWithMath

_TAG = re.compile(r"\\tag(\*?)\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
_SIDE_BY_SIDE = re.compile(
    r"\\begin\{.*?\\end\{\w+\*?\}|\\(?:left|right)(?![a-z])|\\qquad|\\.|[{}]", re.S
)


class _Renderer(IPythonRenderer):
    def block_math(self, body: str) -> str:
        return equation(body)

    def latex_environment(self, name: str, body: str) -> str:
        return equation(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def inline_math(self, body: str) -> str:
        return _mathml(body, display=False)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        try:
            return super().image(text, url, title)
        except InvalidNotebook:  # its attachment has gone, which stops no notebook
            return text

    def block_mermaidjs(self, code: str) -> str:
        return f"<pre>{escape(code)}</pre>"


def to_html(source: str, attachments: dict[str, Any] | None = None) -> str:
    renderer = _Renderer(escape=False, exclude_anchor_links=True, attachments=attachments)
    html = MarkdownWithMath(renderer=renderer).render(source)
    return re.sub(r"<table>.*?</table>", r'<div class="scroll">\g<0></div>', html, flags=re.S)


def equation(latex: str) -> str:
    """A displayed equation, with its tag in the margin. On a phone it wraps at each \\qquad."""
    tags = _TAG.findall(latex)
    label = ""
    if len(tags) == 1 and not re.search(r"\\begin\{(align|equation|gather|multline)\}", latex):
        bare, text = tags[0]
        text = re.sub(r"\\text\{(.*?)\}", r"\1", text).replace("--", "–").replace("$", "")
        label = f'<span class="tag">{escape(text if bare else f"({text})")}</span>'
        latex = _TAG.sub("", latex)
    formulae = "".join(_mathml(part, display=True) for part in _parts(latex) if part.strip())
    return f'<span class="equation"><span class="formulae">{formulae}</span>{label}</span>'


def _parts(latex: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for token in _SIDE_BY_SIDE.finditer(latex):
        depth += (token[0] in ("{", r"\left")) - (token[0] in ("}", r"\right"))
        if token[0] == r"\qquad" and depth == 0:
            parts.append(latex[start : token.start()])
            start = token.end()
    return [*parts, latex[start:]]


def _mathml(latex: str, *, display: bool) -> str:
    converter = LatexToMathML(
        continue_on_error=True, allow_unreliable_rendering=True, fancy_error=False
    )
    mathml = converter.convert_with_local_state(latex, displaystyle=display)
    if mathml.startswith("<math"):
        return mathml
    return f'<code class="bad-maths" title="This LaTeX could not be typeset">{escape(latex)}</code>'
