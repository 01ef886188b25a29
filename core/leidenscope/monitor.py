"""Reporting the progress of a long call, and cancelling it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Protocol

Progress = Callable[[float], object]  # is called with the share of the work that is done, from 0 to 1


class Cancel(Protocol):
    """Anything that says whether to stop, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Monitor:
    """The caller's `progress` and `cancel`, in one object that all threads of a call share.

    The progress that it reports never goes backwards. A monitor can itself serve as another call's `cancel`.
    """

    def __init__(self, progress: Progress | None = None, cancel: Cancel | None = None) -> None:
        self._progress = progress
        self._cancel = cancel
        self._done = 0.0
        self._lock = threading.Lock()

    def is_set(self) -> bool:
        """Whether the call has been cancelled."""
        return self._cancel is not None and self._cancel.is_set()

    def check(self) -> None:
        """Raise `CancelledError` if the call has been cancelled."""
        if self.is_set():
            raise CancelledError

    def abort(self) -> None:
        """Make every later `check` raise, so that other threads stop when one is interrupted."""
        stopped = threading.Event()
        stopped.set()
        self._cancel = stopped

    def advance(self, share: float) -> None:
        """Report that a further share of the whole work is done, unless the call has been cancelled."""
        self.check()
        if self._progress is not None:
            with self._lock:
                self._done = min(self._done + share, 1.0)
                self._progress(self._done)

    def part(self, share: float) -> "Monitor":
        """Return a monitor for a part of the call, whose whole work is this share of the call's."""
        reported = 0.0

        def report(done: float) -> None:
            nonlocal reported
            self.advance(share * (done - reported))
            reported = done

        return Monitor(None if self._progress is None else report, self)

    def finish(self) -> None:
        """Report that all of the work is done."""
        self.advance(1.0)
