"""What runs inside a worker: in a notebook kernel, or as a program of its own."""

import gc
import json
import os
import sys
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from hake.core.errors import FitError, InputError
from hake.core.serialise import to_json

REQUEST = ".request.json"
REPLY = ".reply.json"


def assess(folder: str) -> None:
    """Answer the request in `folder` with a stock's summary and results, or why it has none."""
    os.chdir(folder)
    request = json.loads(Path(REQUEST).read_bytes())
    try:
        reply = _assess(**request)
    except (InputError, FitError) as error:
        reply = {"problem": str(error), "usage": isinstance(error, InputError)}
    except Exception as error:  # one stock's fault must not stop a batch
        reply = {"problem": f"The assessment failed: {type(error).__name__}: {error}"}
    Path(REPLY).write_bytes(to_json(reply).encode())
    os.chdir("..")  # Windows cannot remove a folder that a process is in


def _assess(
    stock: str,
    model: str,
    options: dict[str, Any],
    replicates: int,
    seed: int,
    figure: bool,
    method: str = "dynamic",
    advice: dict[str, Any] | None = None,
) -> dict[str, Any]:
    # Not at the top, so that a user's chapter starts with no numerical library loaded.
    from hake.production import advice_sheet
    from hake.production.methods import assess as assess_stock
    from hake.production.read.loader import load

    arguments = {"replicates": replicates, "seed": seed, **options}
    if advice is None:
        assessment = assess_stock(load(stock), model, method=method, **arguments)
    else:
        assessment = advice_sheet(load(stock), model, advice=advice, **arguments)
    reply = {
        "summary": assessment.summary(),
        "results": assessment.to_dict(),
        "row": assessment.row(),
    }
    if figure:
        from hake.figures.overview import overview
        from hake.show.outputs import figure_html

        reply["figure"] = figure_html(*overview(assessment))
    return reply


@cache
def _pristine() -> tuple[dict[str, str], list[str]]:
    return dict(os.environ), list(sys.path)


@cache
def _spare_imports(modules: int) -> None:
    """Once for each count of `modules`, excuse what is loaded from all later garbage collection."""
    gc.freeze()


def reset(folder: str) -> None:
    """Make a warm kernel like a new one in `folder`, but for its imports and memoised fits."""
    from IPython import get_ipython

    gc.set_threshold(20_000)  # at the default of 700, imports and figures set it off all the time
    environment, path = _pristine()
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:] = [*path, folder]
    os.chdir(folder)
    shell: Any = get_ipython()
    shell.reset(new_session=True)
    _spare_imports(len(sys.modules))
    warnings.resetwarnings()
    for category in (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning):
        warnings.simplefilter("ignore", category)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    if matplotlib := sys.modules.get("matplotlib"):
        matplotlib.rcdefaults()


def watch(log: str) -> None:
    """List in `log` every file and folder that Python opens."""
    descriptor = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event in ("open", "os.listdir", "os.scandir"):
            with suppress(TypeError, OSError):  # a descriptor, or a folder that has gone
                path = os.path.normpath(Path(os.fsdecode(arguments[0])).absolute())
                os.write(descriptor, os.fsencode(path) + b"\0")

    sys.addaudithook(note)


def _serve() -> None:
    """Take a folder a line until standard input closes, as it does when the parent dies."""
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        assess(json.loads(line))
        print(file=replies, flush=True)
        gc.collect()  # a fit and its draws refer to each other, and would pile up
        _spare_imports(len(sys.modules))


if __name__ == "__main__":
    _serve()
