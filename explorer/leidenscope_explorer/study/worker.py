"""Running slow work on other threads, so that the page stays responsive and the latest request wins.

Each page has one `Worker`. Each part of the page that has slow work gets a `TaskRunner` from it, and submits
jobs to that. A job is a function that takes a `Task`, through which it can be cancelled and report progress.
Its return value is delivered on the page's event loop.
"""

import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, Literal, TypeVar

T = TypeVar("T")
# Has a page's event loop run a callback. It must be safe to call from any thread.
CallSoon = Callable[[Callable[[], None]], object]
PoolName = Literal["slider", "pictures", "background", "files", "proofs"]

_BACKGROUND_NICENESS = 10  # from 0, the normal priority, to 19, the lowest
_PROGRESS_STEPS = 50  # so progress is reported every 2%


def _lower_thread_priority() -> None:
    if sys.platform == "linux":  # elsewhere this would lower the whole process
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _BACKGROUND_NICENESS)


# Shared by all pages. Each kind of work has its own threads, so that none can hold up the slider.
_CORES = max(os.cpu_count() or 1, 2)
_POOLS: dict[PoolName, ThreadPoolExecutor] = {
    "slider": ThreadPoolExecutor(_CORES + 1, "slider"),
    "pictures": ThreadPoolExecutor(_CORES, "pictures"),
    "background": ThreadPoolExecutor(_CORES, "background", _lower_thread_priority),
    "files": ThreadPoolExecutor(3, "files"),
    "proofs": ThreadPoolExecutor(2, "proofs", _lower_thread_priority),
}


class Task:
    """One run of a job. It tells the job when to stop, so it can be passed to the library as `cancel`.

    Attributes:
        superseded: Whether a newer job waits. This one is then cancelled when its grace period ends.
    """

    def __init__(self, call_soon: CallSoon, grace_period: float) -> None:
        self._call_soon, self._grace_period = call_soon, grace_period
        self._started_at = time.monotonic()
        self._cancelled = threading.Event()
        self.superseded = False

    def cancel(self) -> None:
        self._cancelled.set()

    def is_set(self) -> bool:
        """Whether the job should stop. The library asks by this name, as it would ask a `threading.Event`."""
        is_overdue = self.superseded and time.monotonic() - self._started_at >= self._grace_period
        return is_overdue or self._cancelled.is_set()

    def check(self) -> None:
        """Raise `CancelledError` if the job should stop."""
        if self.is_set():
            raise CancelledError

    def pause(self, seconds: float) -> None:
        """Wait before costly work, in case the user is not done yet. Raise if the job is cancelled."""
        self._cancelled.wait(seconds)
        self.check()

    def report(self, show: Callable[..., None], *values: Any) -> None:
        """Call `show` with these values on the event loop, unless the job has been cancelled by then."""
        self._call_soon(lambda: None if self.is_set() else show(*values))

    def progress_callback(self, show: Callable[[float], None]) -> Callable[[float], None]:
        """Return a `progress` function for the library, which reports the share that is done to `show`."""
        reported_steps = 0

        def progress(done: float) -> None:
            nonlocal reported_steps
            self.check()
            steps = int(_PROGRESS_STEPS * done)
            if steps > reported_steps:
                reported_steps = steps
                self.report(show, done)

        return progress


class TaskRunner:
    """Runs one job at a time, and of those that wait keeps only the newest. Use it from the event loop.

    A new job cancels the running one. With a `grace_period`, the running one may still finish within that
    many seconds of its start, so that a continuous drag shows results on the way. `on_error` is called
    with any error of a job that is still wanted.
    """

    def __init__(
        self,
        call_soon: CallSoon,
        pool: PoolName,
        on_error: Callable[[Exception], object],
        grace_period: float,
    ) -> None:
        self._call_soon, self._pool = call_soon, _POOLS[pool]
        self._on_error, self._grace_period = on_error, grace_period
        self._is_paused = False
        self._running: Task | None = None
        self._waiting: tuple[Callable[[Task], Any], Callable[[Any], None]] | None = None

    def submit(self, job: Callable[[Task], T], done: Callable[[T], None]) -> None:
        """Run `job` on another thread, and then pass what it returns to `done` on the event loop."""
        self._waiting = job, done
        if self._running is None:
            self._start_next()
        elif self._grace_period:
            self._running.superseded = True
        else:
            self._running.cancel()

    def cancel(self) -> None:
        """Cancel the running job without any grace period, and drop the one that waits."""
        self._waiting = None
        if self._running is not None:
            self._running.cancel()

    def set_paused(self, is_paused: bool) -> None:
        """Stop or resume starting jobs. One that is already running goes on."""
        self._is_paused = is_paused
        if self._running is None:
            self._start_next()

    def _start_next(self) -> None:
        if self._waiting is None or self._is_paused:
            return
        job, done = self._waiting
        self._waiting = None
        task = self._running = Task(self._call_soon, self._grace_period)

        def run() -> Any:
            task.check()
            return job(task)

        future = self._pool.submit(run)
        future.add_done_callback(lambda future: self._call_soon(partial(self._finish, task, future, done)))

    def _finish(self, task: Task, future: Future[Any], done: Callable[[Any], None]) -> None:
        self._running = None
        is_cancelled = task.is_set()
        self._start_next()
        try:
            if not is_cancelled:
                done(future.result())
        except Exception as error:
            if not task.superseded:
                self._on_error(error)


class Worker:
    """Makes the task runners of one page, and starts and stops them together.

    Jobs wait until `start` is called for their pool, so that they do not slow the page's loading.
    """

    def __init__(self, call_soon: CallSoon) -> None:
        self._call_soon: CallSoon | None = call_soon  # None once the page is closed
        self._runners: list[tuple[PoolName, TaskRunner]] = []
        self._started_pools: set[PoolName] = set()

    def new_runner(
        self, pool: PoolName, on_error: Callable[[Exception], object], grace_period: float = 0.0
    ) -> TaskRunner:
        """Return a new `TaskRunner`, whose jobs run on the threads of this pool."""
        runner = TaskRunner(self.call_soon, pool, on_error, grace_period)
        runner.set_paused(pool not in self._started_pools)
        self._runners.append((pool, runner))
        return runner

    def start(self, *pools: PoolName) -> None:
        """Let the jobs of these pools run, or those of all pools if none is named."""
        self._started_pools.update(pools or _POOLS)
        for pool, runner in self._runners:
            runner.set_paused(pool not in self._started_pools)

    def close(self) -> None:
        """Cancel all jobs, and deliver nothing more to the page."""
        self._call_soon = None
        for _, runner in self._runners:
            runner.cancel()

    def call_soon(self, callback: Callable[[], None]) -> None:
        """Run a callback on the event loop, unless the page is closed by then. Safe from any thread."""
        if (call_soon := self._call_soon) is not None:
            call_soon(lambda: None if self._call_soon is None else callback())
