"""The processes that do the arithmetic, kept warm from one report to the next."""

import contextlib
import json
import os
import re
import site
import subprocess
import sys
import sysconfig
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

import psutil

from hake.reporting.fingerprint import PACKAGE
from hake.reporting.kernels.workspace import Scratch

# An idle process stops by itself, so that a cluster keeps none after its client has gone.
_IDLE_SECONDS = 30
_ONE_THREAD = ("OMP", "OPENBLAS", "MKL", "NUMEXPR")
# JAX's calls here are too short to gain by being handed from thread to thread.
_JAX_IN_ONE_THREAD = {"PJRT_NPROC": "1", "JAX_CPU_ENABLE_ASYNC_DISPATCH": "false"}
# glibc would give back each Hessian's 60 MB and fault it in again, which takes as long as the sums.
_KEEP_FREED_MEMORY = {f"MALLOC_{limit}_THRESHOLD_": str(2**27) for limit in ("MMAP", "TRIM")}


class Stopped(Exception):
    """A worker's process ended in mid-task. The message says how, to follow a subject."""


class Worker:
    """A child process with one BLAS thread, so that its numbers do not depend on `--jobs`."""

    def __init__(self) -> None:
        self._scratch = Scratch()
        self.home = self._scratch.path
        self._errors = (self.home / "errors.txt").open("ab")
        self.process: psutil.Process | None = None
        self.spent = False
        self.topic = ""

    def environment(self) -> dict[str, str]:
        found = dict(os.environ, HAKE_REPORT="1", VECLIB_MAXIMUM_THREADS="1", PYTHONHASHSEED="0")
        found |= {f"{library}_NUM_THREADS": "1" for library in _ONE_THREAD}
        found |= _JAX_IN_ONE_THREAD | _KEEP_FREED_MEMORY
        found["IPYTHONDIR"] = str(self.home / "ipython")  # no start-up files of the user's
        found.pop("MPLBACKEND", None)
        paths = [Path(p).resolve() for p in found.get("PYTHONPATH", "").split(os.pathsep) if p]
        root = PACKAGE.resolve().parent
        if root != Path(sysconfig.get_path("purelib")).resolve():
            paths.append(root)
        return found | {"PYTHONPATH": os.pathsep.join(map(str, paths))}

    def start(self) -> None:
        raise NotImplementedError

    def assess(self, folder: Path) -> None:
        """Call `hake.reporting.kernels.inside.assess`."""
        raise NotImplementedError

    @property
    def alive(self) -> bool:
        with contextlib.suppress(psutil.Error):
            return self.process is not None and self.process.status() != psutil.STATUS_ZOMBIE
        return False

    def kill(self) -> None:
        """End the process and its children at once. Any thread may call this."""
        self.spent = True
        family = [self.process] if self.process else []
        with contextlib.suppress(psutil.Error):
            family += family[0].children(recursive=True) if family else []
        for member in family:
            with contextlib.suppress(psutil.Error):
                member.kill()

    def close(self) -> None:
        self._errors.close()
        self._scratch.close()

    def last_words(self) -> str:
        """The last line on the process's standard error, which says why it could not start."""
        lines = Path(self._errors.name).read_text("utf-8", "replace").strip().splitlines()
        return without_paths(lines[-1], self.home) if lines else ""

    @contextlib.contextmanager
    def limit(self, seconds: float) -> Iterator[None]:
        """Kill the process if the block outlasts `seconds`, and then say that it timed out."""
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.kill()

        timer = _after(seconds, expire)
        try:
            yield
        except Stopped:
            self.spent = True
            if expired.is_set():
                raise Stopped(f"timed out after {seconds:g} s (see --timeout)") from None
            raise
        finally:
            timer.cancel()


class Calculator(Worker):
    """Assesses stocks with no kernel and no matplotlib, for results-only mode."""

    _child: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-m", "hake.reporting.kernels.inside"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            bufsize=0,
            cwd=self.home,
            env=self.environment(),
            start_new_session=True,
        )
        self.process = psutil.Process(self._child.pid)

    def assess(self, folder: Path) -> None:
        assert self._child and self._child.stdin and self._child.stdout
        with contextlib.suppress(OSError):
            self._child.stdin.write(json.dumps(str(folder)).encode() + b"\n")
            if self._child.stdout.readline():
                return
        if self._child.wait() > 0 and (cause := self.last_words()):
            raise Stopped(f"lost its process ({cause})")
        raise Stopped("lost its process, which was killed or ran out of memory")

    def close(self) -> None:
        self.kill()
        if self._child:
            self._child.communicate()
        super().close()


W = TypeVar("W", bound=Worker)


class Pool:
    """The workers of one run on one machine. The last to finish is the next to be lent."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[tuple[Worker, threading.Timer]] = []
        self._busy: set[Worker] = set()
        self._closed = False

    @contextlib.contextmanager
    def borrow(self, kind: type[W], *, once: bool = False, topic: str = "") -> Iterator[W]:
        """A worker for use `once` is new, and nobody has it afterwards.

        One that last had the same `topic` is preferred, for the fits that it remembers.
        """
        with self._lock:
            idle = [] if once else sorted(self._idle, key=lambda p: p[0].topic == topic)[::-1]
            warm = next((p for p in idle if type(p[0]) is kind and p[0].alive), None)
            if warm:
                self._idle.remove(warm)
                warm[1].cancel()
            worker: Any = warm[0] if warm else kind()
            worker.topic = topic
            self._busy.add(worker)
        try:
            if not warm and not self._closed:
                worker.start()
            if self._closed:
                raise Stopped("was interrupted")
            yield worker
        finally:
            with self._lock:
                self._busy.remove(worker)
                if keep := worker.alive and not (once or worker.spent or self._closed):
                    self._idle.append((worker, _after(_IDLE_SECONDS, self._retire, worker)))
            if not keep:
                worker.close()

    def _retire(self, worker: Worker) -> None:
        with self._lock:
            found = [pair for pair in self._idle if pair[0] is worker]
            self._idle = [pair for pair in self._idle if pair[0] is not worker]
        for _, timer in found:
            timer.cancel()
            worker.close()

    def close(self) -> None:
        """Stop every process. A busy worker is tidied away by the thread that borrowed it."""
        with self._lock:
            self._closed = True
            idle = [worker for worker, _ in self._idle]
            for worker in (*self._busy, *idle):
                worker.kill()
        for worker in idle:
            self._retire(worker)


def without_paths(text: str, folder: Path) -> str:
    roots = [folder, PACKAGE.parent, *map(Path, site.getsitepackages())]
    roots += map(Path, (sys.prefix, sys.base_prefix, tempfile.gettempdir()))
    names = sorted({str(root) for root in roots if root.name}, key=len, reverse=True)
    return re.sub(rf"(?<![\w/\\])(?:{'|'.join(map(re.escape, names))})[/\\]", "", text)


def _after(seconds: float, action: Any, *arguments: Any) -> threading.Timer:
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), action, arguments)
    timer.daemon = True
    timer.start()
    return timer
