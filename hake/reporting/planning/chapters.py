"""Which notebooks there are, and which reports each belongs to."""

import ast
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hake import resources
from hake.core.errors import InputError, choose, naming
from hake.reporting.fingerprint import digest
from hake.reporting.planning.kinds import KINDS
from hake.reporting.planning.surroundings import Surroundings, read_surroundings

TEACHING_TAGS = frozenset({"exercise", "solution"})
BUILT_IN_TAG = "built-in"

_NUMBER = re.compile(r"(\d+)[-_ .]+(.+)")
_STOCK = re.compile(r"""(?m)^stock *= *["'0-9]""")


@dataclass(frozen=True)
class Chapter:
    """A notebook as a report runs it: without its exercises, and without stored outputs.

    parameters: the names that its `parameters` cell declares.
    surroundings: the files around it, if it is the user's own or has been edited.
    """

    file: str
    cells: tuple[dict[str, Any], ...]
    kinds: tuple[str, ...]
    procedure: str
    parameters: frozenset[str]
    surroundings: Surroundings | None = None

    @property
    def shipped(self) -> bool:
        return self.surroundings is None

    @property
    def name(self) -> str:
        return self._place[1]

    @property
    def _place(self) -> tuple[float, str]:
        stem = self.file.removesuffix(".ipynb")
        match = _NUMBER.fullmatch(stem)
        return (int(match[1]), match[2]) if match else (math.inf, stem)

    @property
    def title(self) -> str:
        """The first top-level heading, as Markdown."""
        for cell in self.cells:
            if cell["cell_type"] == "markdown" and (
                found := re.match(r"\s*# (.+)", cell["source"])
            ):
                return found[1].strip()
        return self.name

    @cached_property
    def for_own_data(self) -> "Chapter":
        """The chapter without the cells that are for the built-in data only."""
        cells = tuple(cell for cell in self.cells if BUILT_IN_TAG not in cell["metadata"]["tags"])
        return replace(self, cells=cells)

    @cached_property
    def checksum(self) -> str:
        cells = [{k: v for k, v in cell.items() if k != "position"} for cell in self.cells]
        return digest(self.file, cells, self.surroundings.checksum if self.surroundings else {})


def find_chapters(folder: Path | None = None, out: Path | None = None) -> list[Chapter]:
    """Our chapters in reading order. Those in a user's `folder` replace or join them, by name."""
    chapters = _read_folder(resources.notebooks_path())
    if folder is not None:
        if not (theirs := _read_folder(folder)):
            raise InputError(f"{folder}: there is no folder of notebooks here. Try `hake lab`.")
        surroundings = read_surroundings(folder, out)
        for name, chapter in theirs.items():
            if name not in chapters or _content(chapters[name]) != _content(chapter):
                chapters[name] = replace(chapter, surroundings=surroundings)
    return sorted((c for c in chapters.values() if c.kinds), key=lambda chapter: chapter._place)


def _content(chapter: Chapter) -> tuple[object, ...]:
    return chapter.checksum, chapter.kinds, chapter.procedure


def _read_folder(folder: Path) -> dict[str, Chapter]:
    chapters: dict[str, Chapter] = {}
    for path in sorted(folder.glob("[!.]*.ipynb")):
        chapter = _read(path)
        if twin := chapters.get(chapter.name):
            raise InputError(
                f"{twin.file} and {chapter.file} are both the chapter '{chapter.name}'. Rename one."
            )
        if chapter.cells:
            chapters[chapter.name] = chapter
    return chapters


def _read(path: Path) -> Chapter:
    try:
        notebook = json.loads(path.read_bytes())
        cells = tuple(_cells(notebook["cells"]))
        settings = dict(notebook.get("metadata", {}).get("hake", {}))
        kinds = settings.get("reports", ["stock"])
        kinds = [kinds] if isinstance(kinds, str) else list(kinds)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path.name} is not a valid Jupyter notebook.") from None
    with naming(path.name):
        for key in settings:
            choose("key of the hake metadata", key, ("reports", "procedure"))
        for kind in kinds:
            choose("kind of report", kind, KINDS)
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    declared = [
        node.id
        for cell in code
        if "parameters" in cell["metadata"]["tags"]
        for node in _syntax(cell["source"])
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]
    if kinds and "stock" not in declared and any(_STOCK.search(cell["source"]) for cell in code):
        # It would show that one stock's numbers in every other stock's report.
        raise InputError(
            f"{path.name} sets its own stock. Give that cell the tag 'parameters', "
            "so that a report can pass it the right one."
        )
    procedure = str(settings.get("procedure", ""))
    return Chapter(path.name, cells, tuple(kinds), procedure, frozenset(declared))


def _cells(stored: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Each cell's content, and its position in the file, by which a failure names it."""
    for position, cell in enumerate(stored, start=1):
        tags = list(cell.get("metadata", {}).get("tags", []))
        source = "".join(cell["source"])
        if source.strip() and not {*TEACHING_TAGS, "injected-parameters"}.intersection(tags):
            kept = {"cell_type": cell["cell_type"], "source": source, "metadata": {"tags": tags}}
            pictures = {"attachments": cell["attachments"]} if cell.get("attachments") else {}
            yield kept | pictures | {"position": position}


def _syntax(source: str) -> list[ast.AST]:
    """The nodes of a cell, less its magics. A syntax error is left for the kernel to report."""
    for text in (source, re.sub(r"(?m)^(\s*)[%!].*$", r"\1pass", source)):
        try:
            return list(ast.walk(ast.parse(text)))
        except (SyntaxError, ValueError):
            continue
    return []
