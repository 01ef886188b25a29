"""Progress and cancellation of long calls."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Protocol

Progress = Callable[[float], object]


class Cancel(Protocol):
    """For example a `threading.Event`."""

    def is_set(self) -> bool: ...


class Monitor:
    """Shared by the threads of one call; reports never go backwards."""

    def __init__(self, progress: Progress | None = None, cancel: Cancel | None = None) -> None:
        self._progress = progress
        self._cancel = cancel
        self._done = 0.0
        self._lock = threading.Lock()

    def is_set(self) -> bool:
        return self._cancel is not None and self._cancel.is_set()

    def check(self) -> None:
        if self.is_set():
            raise CancelledError

    def abort(self) -> None:
        """Make every later `check` raise, so that other threads stop when one is interrupted."""
        stopped = threading.Event()
        stopped.set()
        self._cancel = stopped

    def advance(self, share: float) -> None:
        self.check()
        if self._progress is not None:
            with self._lock:
                self._done = min(self._done + share, 1.0)
                self._progress(self._done)

    def finish(self) -> None:
        self.advance(1.0)
