"""One run at a time in a folder, and no Ctrl-C in the middle of publishing a report."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

_HANGING_UP = [signal.SIGHUP] if hasattr(signal, "SIGHUP") else []


@contextmanager
def locked(path: Path, say: Callable[[str], None]) -> Iterator[None]:
    """Hold the system's lock on `path`, which it releases however the process ends.

    On a drive that has no locks, the lock is a file that exists while it is held.
    """
    waiting = "Waiting for another run in this folder to finish."
    try:
        lock = _take(FileLock(path, fallback_to_soft=False), lambda: say(waiting))
    except OSError:
        held = path.with_suffix(".held")
        lock = _take(SoftFileLock(held), lambda: say(f"{waiting} If there is none, delete {held}."))
    try:
        yield
    finally:
        lock.release()


def _take(lock: BaseFileLock, waiting: Callable[[], None]) -> BaseFileLock:
    try:
        lock.acquire(blocking=False)
    except Timeout:
        waiting()
        lock.acquire(poll_interval=0.2)
    return lock


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C, and a request to terminate, until the block has ended."""
    caught: list[int] = []
    previous = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM, *_HANGING_UP):
            if signal.getsignal(number) is not None:
                previous[number] = signal.signal(number, lambda n, _: caught.append(n))
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
