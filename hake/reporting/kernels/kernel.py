"""A warm Jupyter kernel, in which papermill runs one notebook after another."""

import asyncio
import contextlib
import logging
import os
import queue
import subprocess
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
import papermill
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from hake.reporting.kernels.workers import Stopped, Worker, without_paths
from hake.reporting.planning.chapters import Chapter

_KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
_OPENED = "opened"
_START_SECONDS = 120
_LONGEST_SOCKET_PATH = 90

# Failures are reported in our own words, so these libraries' own lines would only repeat them.
_QUIET = logging.getLogger(__name__)
for _log in (_QUIET, logging.getLogger("papermill")):
    _log.addHandler(logging.NullHandler())
_QUIET.propagate = False


class Kernel(Worker):
    """Its sockets belong to one event loop, so all talk with it goes through its own thread."""

    def __init__(self) -> None:
        super().__init__()
        # On Windows, ZeroMQ needs the selector kind of loop.
        self._thread = ThreadPoolExecutor(1, initializer=ensure_event_loop, initargs=(True,))
        self._manager: Any = None
        self._channels: Any = None

    def start(self) -> None:
        # Where kernels talk over TCP, another program may take a port just before they bind it.
        for _ in range(3):
            try:
                return self._thread.submit(run_sync(self._start)).result()
            except (RuntimeError, OSError, KeyError, psutil.Error) as error:
                cause = self.last_words() or without_paths(str(error), self.home)
            self._thread.submit(run_sync(self._stop)).result()
            if self.spent:
                break
        raise Stopped(f"could not start a Jupyter kernel ({cause})")

    async def _start(self) -> None:
        local = os.name == "posix" and len(bytes(self.home)) < _LONGEST_SOCKET_PATH
        self._manager = AsyncKernelManager(
            # With no kernel folders to search, "python3" is the interpreter that is running us.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            kernel_name="python3",
            connection_file=str(self.home / "kernel.json"),
            log=_QUIET,
            **({"transport": "ipc", "ip": str(self.home / "ipc")} if local else {}),
        )
        await self._manager.start_kernel(
            extra_arguments=["--HistoryManager.enabled=False", "--colors=nocolor"],
            cwd=str(self.home),
            env=self.environment(),
            stdout=subprocess.DEVNULL,
            stderr=self._errors,
        )
        self.process = psutil.Process(self._manager.provisioner.pid)
        self._channels = self._manager.client()
        self._channels.start_channels(hb=False)
        await self._channels.wait_for_ready(timeout=_START_SECONDS)
        self._channels.allow_stdin = False

    async def _stop(self) -> None:
        if self._channels:
            self._channels.stop_channels()
        if self._manager and self._manager.has_kernel:
            await self._manager.shutdown_kernel(now=True)
        self._manager = self._channels = None

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(RuntimeError):  # the interpreter is already shutting down
            self._thread.submit(run_sync(self._stop)).result()
            self._thread.submit(lambda: ensure_event_loop().close()).result()
        self._thread.shutdown()
        super().close()

    def assess(self, folder: Path) -> None:
        self._call("reset", folder)
        self._call("assess", folder)

    def watch(self) -> None:
        """From now on, note what the kernel opens."""
        self._call("watch", self.home / _OPENED)

    def opened(self) -> set[Path]:
        paths = {
            Path(os.fsdecode(name)) for name in (self.home / _OPENED).read_bytes().split(b"\0")
        }
        return {path for path in paths if path.name and not path.is_relative_to(self.home)}

    def run(self, notebook: NotebookNode, parameters: Mapping[str, Any], folder: Path) -> None:
        """Run `notebook` in `folder`, up to its first error. It gains its outputs as it goes."""
        self._call("reset", folder)

        def execute(manager: Any) -> None:
            for key in ("input_path", "output_path"):
                del manager.nb.metadata.papermill[key]
            notebook.update(manager.nb)
            client = PapermillNotebookClient(
                manager, km=self._manager, log=_QUIET, iopub_timeout=_START_SECONDS
            )
            client.kc, client.record_timing = self._channels, False
            client.execute()

        with contextlib.suppress(papermill.PapermillExecutionError):
            self._in_thread(
                papermill.execute_notebook,
                notebook,
                None,
                dict(parameters),
                engine_name="hake",
                kernel_name="python3",
                progress_bar=False,
                execute=execute,
            )

    def _call(self, function: str, folder: Path) -> None:
        code = f"from hake.reporting.kernels.inside import {function}; {function}({str(folder)!r})"

        async def call() -> dict[str, Any]:
            request = self._channels.execute(code, silent=True)
            while self.alive:
                with contextlib.suppress(queue.Empty):
                    reply = await self._channels.get_shell_msg(timeout=0.2)
                    if reply["parent_header"].get("msg_id") != request:
                        continue
                    # A kernel turns away the requests that come just after an error.
                    if reply["content"]["status"] != "aborted":
                        return reply["content"]
                    request = self._channels.execute(code, silent=True)
            raise DeadKernelError

        reply = self._in_thread(run_sync(call))
        if reply["status"] != "ok":
            raise Stopped(f"could not use its kernel ({reply['ename']}: {reply['evalue']})")

    def _in_thread(self, function: Any, *arguments: Any, **options: Any) -> Any:
        try:
            return self._thread.submit(function, *arguments, **options).result()
        except (DeadKernelError, asyncio.CancelledError):
            raise Stopped("lost its kernel, which was killed or ran out of memory") from None


class _WarmEngine(Engine):
    """papermill's own engine would start and stop a kernel for every notebook."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        options["execute"](nb_man)


papermill_engines.register("hake", _WarmEngine)


def blank_notebook(chapter: Chapter) -> NotebookNode:
    """The chapter, ready to run. A cell's id holds its position in the user's file."""
    cells = []
    for cell in chapter.cells:
        stored = {key: value for key, value in cell.items() if key != "position"}
        if cell["cell_type"] == "code":
            stored |= {"outputs": [], "execution_count": None}
        cells.append(stored | {"id": f"cell-{cell['position']}"})
    metadata = {"kernelspec": _KERNELSPEC}
    return nbformat.from_dict(
        {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    )
