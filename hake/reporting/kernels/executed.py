"""Run a chapter, and read from its outputs what happened."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from hake.core.serialise import MIME
from hake.reporting.kernels.kernel import Kernel, blank_notebook
from hake.reporting.kernels.workers import Stopped, without_paths
from hake.reporting.planning.chapters import Chapter


@dataclass(frozen=True)
class Executed:
    """`needs` says why the chapter does not apply, and `problem` why it failed.

    pictures: the files that its text shows, as data URLs, by the path that the text gives.
    """

    chapter: Chapter
    notebook: NotebookNode
    needs: str = ""
    problem: str = ""
    pictures: Mapping[str, str] = field(default_factory=dict)

    def emitted(self, kind: str) -> Iterator[dict[str, Any]]:
        """The data that `hake.show` sent beside its outputs of one kind."""
        for cell in self.notebook.cells:
            for output in cell.get("outputs", ()):
                data = output.get("data", {}).get(MIME)
                if data and data["kind"] == kind:
                    yield data


def execute(
    chapter: Chapter, offered: Mapping[str, Any], kernel: Kernel, folder: Path, timeout: float
) -> Executed:
    notebook = blank_notebook(chapter)
    parameters = {name: value for name, value in offered.items() if name in chapter.parameters}
    stopped = ""
    try:
        with kernel.limit(timeout):
            kernel.run(notebook, parameters, folder)
    except Stopped as error:
        stopped = str(error)
    _tidy(notebook, folder)
    cell, error_output = _last_run(notebook)
    place = f"Chapter '{chapter.name}' ({chapter.file})"
    if cell is not None:
        line = next(line for line in cell.source.splitlines() if line.strip()).strip()
        number = cell.id.removeprefix("cell-") if cell.id.startswith("cell-") else "of parameters"
        place += f", cell {number} [{line[:50]}{'...' if len(line) > 50 else ''}]"
    if stopped:
        return Executed(chapter, notebook, problem=f"{place} {stopped}.")
    if error_output is None:
        return Executed(chapter, notebook)
    name, message = error_output["ename"], error_output["evalue"].strip()
    if name == "NotApplicable":
        return Executed(chapter, notebook, needs=message or "It does not apply to these data.")
    if name == "SystemExit":  # papermill takes sys.exit(0) for success
        message = "the notebook exited before its last cell"
    return Executed(chapter, notebook, problem=f"{place} failed. {name}: {message}")


def _last_run(notebook: NotebookNode) -> tuple[NotebookNode | None, dict[str, Any] | None]:
    """The first cell with an error, and that error; or else the last cell that was started.

    A figure that fails as it is drawn does not stop the notebook, but papermill counts it.
    """
    started = [
        cell
        for cell in notebook.cells
        if cell.cell_type == "code" and cell.metadata.get("papermill", {}).get("start_time")
    ]
    for cell in started:
        if errors := [output for output in cell.outputs if output.output_type == "error"]:
            return cell, errors[0]
        if cell.metadata.papermill.get("exception"):
            return cell, {"ename": "Error", "evalue": "the cell did not finish"}
    return started[-1] if started else None, None


def _tidy(notebook: NotebookNode, folder: Path) -> None:
    """Take this machine's paths out of warnings and tracebacks."""
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.output_type == "stream":
                output.text = without_paths(output.text, folder)
            elif output.output_type == "error":
                output.evalue = without_paths(output.evalue, folder)
                output.traceback = [without_paths(line, folder) for line in output.traceback]
