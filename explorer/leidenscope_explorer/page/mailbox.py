"""From worker threads to a page's event loop."""

from collections import deque
from collections.abc import Callable
from typing import Any

import panel as pn
from panel.io.state import set_curdoc


class Mailbox:
    """Callbacks wait until the browser has the page: changes made while it loads would be lost."""

    def __init__(self, document: Any) -> None:
        self._document = document
        self._waiting: deque[Callable[[], None]] = deque()
        self._is_open = False

    def post(self, callback: Callable[[], None]) -> None:
        """Safe from any thread."""
        self._waiting.append(callback)
        if self._is_open:
            self._document.add_next_tick_callback(self._deliver)

    def open(self) -> None:
        self._is_open = True
        self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        """Run what waits, and send all its changes to the browser together."""
        with set_curdoc(self._document), pn.io.hold(self._document):
            for _ in range(len(self._waiting)):
                self._waiting.popleft()()
