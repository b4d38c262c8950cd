"""Where jobs run: in this machine's workers or on a Dask cluster, through one interface."""

import os
import queue
import uuid
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from hake.core.errors import InputError
from hake.reporting import fingerprint
from hake.reporting.kernels.workers import Pool
from hake.reporting.planning.jobs import Job
from hake.reporting.planning.kinds import KINDS
from hake.reporting.storage.lock import uninterrupted
from hake.reporting.work import Product, work

_CONNECT_SECONDS = 15
_WORKER_SECONDS = 300
_MOST_KERNELS = 4


class Local:
    """Each thread only waits on a process of its own, so a script needs no `__main__` guard."""

    def __init__(self, jobs: int | None, reports: int) -> None:
        cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        self._count = jobs or len(cores) or os.cpu_count() or 1
        # With more cores than reports, each report spreads its chapters over several kernels.
        self._kernels = min(_MOST_KERNELS, max(1, self._count // max(1, reports)))
        self._threads = ThreadPoolExecutor(self._count)
        self._pool = Pool()

    def capacity(self) -> int:
        """How many jobs to have under way. Finished ones are saved at once, so memory is flat."""
        return self._count

    def submit(self, job: Job, code: str, timeout: float) -> Any:
        return self._threads.submit(work, job, self._pool, code, timeout, self._kernels)

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)


class Cluster:
    """Dask runs a lost worker's jobs again on the others."""

    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            from distributed import Client
            from distributed.comm import resolve_address
        except ImportError:
            raise InputError("A scheduler needs Dask: pip install distributed") from None
        try:
            resolve_address(address)  # a client with a malformed address hangs as it closes
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(f"No Dask scheduler answers at '{address}'.") from None
        self._run, self._jobs = uuid.uuid4().hex, jobs

    def capacity(self) -> int:
        try:
            if not (threads := sum(self._client.nthreads().values())):
                self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise ConnectionError(
                f"The cluster has had no workers for {_WORKER_SECONDS} s."
            ) from None
        except Exception as error:  # Dask has no one error for a lost connection
            raise ConnectionError("The Dask scheduler has gone. Run again to resume.") from error
        return self._jobs or max(threads, 1) + 1

    def submit(self, job: Job, code: str, timeout: float) -> Any:
        key = f"hake-{self._run}-{job.identity[:16]}"
        return self._client.submit(_work_remotely, _Sealed(job), self._run, code, timeout, key=key)

    def close(self) -> None:
        try:
            if self._client.status == "running":
                self._client.run(_close_remotely, self._run, on_error="ignore")
        except OSError:
            pass  # the scheduler has gone; the workers' idle kernels stop by themselves
        finally:
            self._client.close()


Executor = Local | Cluster
_POOLS: dict[str, Pool] = {}


class _Sealed:
    """Dask looks inside dataclasses and tuples for tasks of its own, but not inside this."""

    def __init__(self, job: Job) -> None:
        self.job = job


def _work_remotely(sealed: _Sealed, run: str, code: str, timeout: float) -> Product:
    if run not in _POOLS and fingerprint.environment() != code:
        return Product(
            problem="The Dask worker has other versions of hake or its libraries than this "
            "machine, so its numbers could differ. Install the same on both."
        )
    return work(sealed.job, _POOLS.setdefault(run, Pool()), code, timeout)


def _close_remotely(run: str) -> None:
    if pool := _POOLS.pop(run, None):
        pool.close()


@contextmanager
def executor_for(scheduler: str | None, jobs: int | None, reports: int) -> Iterator[Executor]:
    executor = Cluster(scheduler, jobs) if scheduler else Local(jobs, reports)
    try:
        yield executor
    finally:
        with uninterrupted():
            executor.close()


def products(
    executor: Executor, jobs: Sequence[Job], code: str, timeout: float
) -> Iterator[tuple[Job, Product]]:
    """Each job's product, as it is finished."""
    waiting = deque(sorted(jobs, key=lambda job: list(KINDS).index(job.subject.kind)))
    # The hake procedure is tested on the joint model's fits, so it follows that report into its
    # kernel, where they are already made.
    leader = next((job for job in waiting if job.subject.key == "joint"), None)
    follower = next((job for job in waiting if leader and job.subject.key == "hake-2006"), None)
    if follower:
        waiting.remove(follower)
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[Any, Job] = {}

    def fill() -> None:
        for _ in range(min(len(waiting), executor.capacity() - len(running))):
            job = waiting.popleft()
            future = executor.submit(job, code, timeout)
            running[future] = job
            future.add_done_callback(finished.put)

    fill()
    while running:
        try:
            future = finished.get(timeout=1)  # with no timeout, Windows would not see Ctrl-C
        except queue.Empty:
            fill()
            continue
        job = running.pop(future)
        if follower and job is leader:
            waiting.appendleft(follower)
        fill()
        yield job, _product(future)


def _product(future: Any) -> Product:
    try:
        return future.result()
    except Exception as error:  # one report's fault must not stop the others
        return Product(problem=f"It could not be built: {type(error).__name__}: {error}")
