"""Which notebooks there are, and which reports each belongs to."""

import ast
import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hake import resources
from hake.core.errors import InputError, choose, naming
from hake.reporting.fingerprint import checksum, digest
from hake.reporting.planning.kinds import KINDS

TEACHING_TAGS = frozenset({"exercise", "solution"})
BUILT_IN_TAG = "built-in"

_NUMBER = re.compile(r"(\d+)[-_ .]+(.+)")
_STOCK = re.compile(r"""(?m)^stock *= *["'0-9]""")


@dataclass(frozen=True)
class Chapter:
    """A notebook as a report runs it: without its exercises, and without stored outputs.

    parameters: the names that its `parameters` cell declares.
    files: the modules and data files beside it that its code names, by relative path.
    shipped: whether it is ours, unedited.
    """

    file: str
    cells: tuple[dict[str, Any], ...]
    kinds: tuple[str, ...]
    procedure: str
    parameters: frozenset[str]
    files: Mapping[str, bytes] = field(default_factory=dict)
    shipped: bool = True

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
        return digest(self.file, cells, {name: checksum(b) for name, b in self.files.items()})


def find_chapters(folder: Path | None = None) -> list[Chapter]:
    """Our chapters in reading order. Those in a user's `folder` replace or join them, by name."""
    chapters = _read_folder(resources.notebooks_path(), shipped=True)
    if folder is not None:
        if not (theirs := _read_folder(folder, shipped=False)):
            raise InputError(f"{folder}: there is no folder of notebooks here. Try `hake lab`.")
        for name, chapter in theirs.items():
            ours = chapters.get(name)
            if not ours or (_content(ours) != _content(chapter)):
                chapters[name] = chapter
    return sorted((c for c in chapters.values() if c.kinds), key=lambda chapter: chapter._place)


def _content(chapter: Chapter) -> tuple[object, ...]:
    return chapter.checksum, chapter.kinds, chapter.procedure


def _read_folder(folder: Path, *, shipped: bool) -> dict[str, Chapter]:
    chapters: dict[str, Chapter] = {}
    for path in sorted(folder.glob("[!.]*.ipynb")):
        chapter = _read(path, shipped)
        if twin := chapters.get(chapter.name):
            raise InputError(
                f"{twin.file} and {chapter.file} are both the chapter '{chapter.name}'. Rename one."
            )
        if chapter.cells:
            chapters[chapter.name] = chapter
    return chapters


def _read(path: Path, shipped: bool) -> Chapter:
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
    files = {} if shipped else _companions(path.parent, [cell["source"] for cell in code])
    procedure = str(settings.get("procedure", ""))
    return Chapter(path.name, cells, tuple(kinds), procedure, frozenset(declared), files, shipped)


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


def _companions(folder: Path, sources: list[str]) -> dict[str, bytes]:
    """The files in `folder` that the code imports or names in a string, and theirs in turn."""
    files: dict[str, bytes] = {}
    while sources:
        for path in [p for node in _syntax(sources.pop()) for p in _named(folder, node)]:
            name = path.relative_to(folder).as_posix()
            if name not in files and path.suffix != ".ipynb":
                files[name] = path.read_bytes()
                if path.suffix == ".py":
                    sources.append(files[name].decode("utf-8-sig", "replace"))
    return files


def _named(folder: Path, node: ast.AST) -> list[Path]:
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        path = Path(node.value)
        try:
            inside = not path.anchor and ".." not in path.parts
            return [folder / path] if inside and (folder / path).is_file() else []
        except (OSError, ValueError):  # a sentence, too long to be a file's name
            return []
    modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
    if isinstance(node, ast.ImportFrom) and node.module:
        modules = [node.module]
    tops = {module.partition(".")[0] for module in modules} - {"hake"}
    return [p for top in tops for p in (*folder.glob(f"{top}.py"), *folder.glob(f"{top}/**/*.py"))]
