"""The time limit and cancellation of an exact search."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from ..monitor import Cancel, Progress

Result = TypeVar("Result")
_POLL = 0.05  # seconds


class Clock:
    def __init__(self, time_limit: float, progress: Progress | None, cancel: Cancel | None) -> None:
        self._start, self._limit = time.monotonic(), time_limit
        self._progress, self._cancel = progress, cancel

    @property
    def remaining(self) -> float:
        return max(self._limit - (time.monotonic() - self._start), 0.0)

    def is_set(self) -> bool:
        """Whether the search must stop. With this name a clock can cancel the heuristic too."""
        return self.remaining == 0.0 or (self._cancel is not None and self._cancel.is_set())

    def watch(self, solve: Callable[[], Result], interrupt: Callable[[], object]) -> Result:
        """Run a solver on another thread, so that this one can report and see Ctrl-C."""
        with ThreadPoolExecutor(1, "leidenscope-exact") as pool:
            solving = pool.submit(solve)
            try:
                while wait([solving], _POLL).not_done and not self.is_set():
                    if self._progress is not None:
                        self._progress(min((time.monotonic() - self._start) / self._limit, 1.0))
            finally:
                # Repeated, since a solver that has not started yet ignores the request.
                while not solving.done():
                    interrupt()
                    wait([solving], _POLL)
            return solving.result()
