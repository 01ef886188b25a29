"""The time limit, progress reports and cancellation of an exact search."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from ..monitor import Cancel, Progress

Result = TypeVar("Result")
_POLL_INTERVAL = 0.05  # seconds


class Clock:
    """Tells the models when to stop, and tells the caller what share of the time limit is used."""

    def __init__(self, time_limit: float, progress: Progress | None, cancel: Cancel | None) -> None:
        self._start, self._limit = time.monotonic(), time_limit
        self._progress, self._cancel = progress, cancel
        self._end, self._reported = time_limit, 0.0  # seconds from the start

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        """The seconds that are left, of the current turn if there is one."""
        return max(self._end - self._elapsed, 0.0)

    def is_set(self) -> bool:
        """Whether the search must stop. With this name, a clock can be the `cancel` event of `detect`."""
        return self.remaining == 0.0 or (self._cancel is not None and self._cancel.is_set())

    @contextmanager
    def turn(self, seconds: float) -> Iterator[None]:
        """Give one model a turn: inside the block, the clock runs out after at most this many seconds."""
        self._end = min(self._elapsed + seconds, self._limit)
        yield
        self._end = self._limit

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Do not count the time inside the block. Compiling would otherwise use up a short limit."""
        elapsed = self._elapsed
        yield
        self._start = time.monotonic() - elapsed

    def report(self) -> None:
        """Report progress, unless that was done a moment ago."""
        if self._progress is not None and self._elapsed >= self._reported + _POLL_INTERVAL:
            self._reported = self._elapsed
            self._progress(min(self._reported / self._limit, 1.0))

    def watch(self, solve: Callable[[], Result], interrupt: Callable[[], object]) -> Result:
        """Run `solve` on another thread, so that this one can report progress and see Ctrl-C.

        When the search must stop, `interrupt` is called until the solver returns.
        """
        with ThreadPoolExecutor(1, "leidenscope-exact") as pool:
            solving = pool.submit(solve)
            try:
                while wait([solving], _POLL_INTERVAL).not_done and not self.is_set():
                    self.report()
            finally:
                # Repeated, since a solver that has not started yet ignores the request.
                while not solving.done():
                    interrupt()
                    wait([solving], _POLL_INTERVAL)
            return solving.result()
