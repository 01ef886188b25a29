"""Work off the event loop, where the latest request wins."""

import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, Literal, TypeVar

Outcome = TypeVar("Outcome")
Post = Callable[[Callable[[], None]], object]
Pool = Literal["slider", "pictures", "background", "files", "proofs"]


def _step_aside() -> None:
    if sys.platform == "linux":  # elsewhere this would lower the whole process
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)


# Shared by all pages. Each kind of work has its own threads, so that none can hold up the slider.
_CORES = max(os.cpu_count() or 1, 2)
_POOLS: dict[Pool, ThreadPoolExecutor] = {
    "slider": ThreadPoolExecutor(_CORES + 1, "slider"),
    "pictures": ThreadPoolExecutor(_CORES, "pictures"),
    "background": ThreadPoolExecutor(_CORES, "background", _step_aside),
    "files": ThreadPoolExecutor(3, "files"),
    "proofs": ThreadPoolExecutor(2, "proofs", _step_aside),
}


class Task:
    """One request. Pass it as `cancel` to the library."""

    def __init__(self, post: Post, patience: float) -> None:
        self._post, self._patience = post, patience
        self._started = time.monotonic()
        self._dropped = threading.Event()
        self.superseded = False

    def drop(self) -> None:
        self._dropped.set()

    def is_set(self) -> bool:
        overdue = self.superseded and time.monotonic() - self._started >= self._patience
        return overdue or self._dropped.is_set()

    def check(self) -> None:
        if self.is_set():
            raise CancelledError

    def pause(self, seconds: float) -> None:
        """Wait, in case the user is not done yet."""
        self._dropped.wait(seconds)
        self.check()

    def report(self, show: Callable[..., None], *values: Any) -> None:
        """Call `show` on the event loop, unless this task is stale by then."""
        self._post(lambda: None if self.is_set() else show(*values))

    def reporter(self, show: Callable[[float], None]) -> Callable[[float], None]:
        """A `progress` for the library, which reports in steps of 2%."""
        shown = 0

        def progress(done: float) -> None:
            nonlocal shown
            self.check()
            if int(50 * done) > shown:
                shown = int(50 * done)
                self.report(show, done)

        return progress


class Lane:
    """Runs one task at a time and keeps only the newest that waits. Use it from the event loop.

    A task that is superseded may still finish within `patience` seconds of its start, so that a
    continuous drag shows results on the way.
    """

    def __init__(
        self, post: Post, pool: Pool, failed: Callable[[Exception], object], patience: float
    ) -> None:
        self._post, self._pool, self._failed, self._patience = post, _POOLS[pool], failed, patience
        self._held = False
        self._running: Task | None = None
        self._waiting: tuple[Callable[[Task], Any], Callable[[Any], None]] | None = None

    def submit(self, job: Callable[[Task], Outcome], done: Callable[[Outcome], None]) -> None:
        self._waiting = job, done
        if self._running is None:
            self._start_next()
        elif self._patience:
            self._running.superseded = True
        else:
            self._running.drop()

    def cancel(self) -> None:
        self._waiting = None
        if self._running is not None:
            self._running.drop()

    def hold(self, held: bool) -> None:
        self._held = held
        if self._running is None:
            self._start_next()

    def _start_next(self) -> None:
        if self._waiting is None or self._held:
            return
        (job, done), self._waiting = self._waiting, None
        task = self._running = Task(self._post, self._patience)

        def run() -> Any:
            task.check()
            return job(task)

        future = self._pool.submit(run)
        future.add_done_callback(lambda future: self._post(partial(self._finish, task, future, done)))

    def _finish(self, task: Task, future: Future[Any], done: Callable[[Any], None]) -> None:
        self._running = None
        stale = task.is_set()
        self._start_next()
        try:
            if not stale:
                done(future.result())
        except Exception as error:
            if not task.superseded:
                self._failed(error)


class Worker:
    """A page's lanes. `post` must run a callback on the page's event loop, from any thread.

    Requests wait until their pool is started, so that they do not slow the page's loading.
    """

    def __init__(self, post: Post) -> None:
        self._post: Post | None = post
        self._lanes: list[tuple[Pool, Lane]] = []
        self._started: set[Pool] = set()

    def lane(self, pool: Pool, failed: Callable[[Exception], object], patience: float = 0.0) -> Lane:
        lane = Lane(self.post, pool, failed, patience)
        lane.hold(pool not in self._started)
        self._lanes.append((pool, lane))
        return lane

    def start(self, *pools: Pool) -> None:
        """Without arguments, all of them."""
        self._started.update(pools or _POOLS)
        for pool, lane in self._lanes:
            lane.hold(pool not in self._started)

    def close(self) -> None:
        self._post = None
        for _, lane in self._lanes:
            lane.cancel()

    def post(self, callback: Callable[[], None]) -> None:
        """Safe from any thread. Nothing runs once the page is closed."""
        if (post := self._post) is not None:
            post(lambda: None if self._post is None else callback())
