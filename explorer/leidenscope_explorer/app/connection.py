"""The line between a page and its visit: results as fast as the browser takes them, and the address."""

from collections import deque
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

import panel as pn
from bokeh.core.properties import Bool, Int, String, Tuple
from bokeh.model import DataModel
from panel.io.state import set_curdoc

from ..study.controller import Controller
from ..study.state.groups import SETTINGS
from ..study.storage.address import LINKED, query_of

_MOST_UNSEEN = 3  # deliveries on their way to the browser


class Wire(DataModel):
    """What `connection.js` and the server tell each other."""

    sent: Any = Int(0, help="Deliveries so far. The browser copies it to `seen` once it has drawn them.")
    seen: Any = Int(0)
    travelled: Any = Tuple(Int, String, default=(0, ""), help="Uses of Back and Forward, and the last query.")
    address: Any = Tuple(Int, String, default=(0, ""), help="How many were followed, and the page's query.")
    title: Any = String("", help="Of the network, for the tab and the history.")
    outdated: Any = Int(0, help="0 while the result is current; else it changes with each result.")
    narrow: Any = Bool(False, help="Whether the screen is a phone's.")
    at_risk: Any = Bool(False, help="Whether leaving would lose work.")


class Mailbox:
    """From worker threads to a page's event loop.

    Callbacks wait until the browser has the page, as changes made while it loads would be lost. They also
    wait while it lags, so that a lane skips the results that are outdated by then.
    """

    def __init__(self, document: Any, wire: Wire) -> None:
        self._document, self._wire = document, wire
        self._waiting: deque[Callable[[], None]] = deque()
        self._is_open = False
        wire.on_change("seen", lambda attr, old, new: self._deliver())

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
        if not self._waiting or self._wire.sent - self._wire.seen >= _MOST_UNSEEN:
            return
        with set_curdoc(self._document), pn.io.hold(self._document):
            for _ in range(len(self._waiting)):
                self._waiting.popleft()()
            self._wire.sent += 1


def connect(wire: Wire, controller: Controller) -> None:
    """Keep the wire in step with the visit."""
    state, followed, results = controller.state, 0, 0

    def write_address(*_: object) -> None:
        if not state.browser.dragging and not state.outcome.activity:
            wire.update(
                title=state.data.dataset.origin.title,
                address=(followed, query_of(state, controller.snapshot)),
            )

    def follow_address(attr: str, old: object, new: tuple[int, str]) -> None:
        nonlocal followed
        followed = new[0]
        with pn.io.hold():
            controller.go_to(dict(parse_qsl(new[1].removeprefix("?"))))
            write_address()

    def mark_outdated(changed: list[str]) -> None:
        nonlocal results
        results += "result" in changed
        wire.outdated = (
            0 if state.outcome.result is None or state.current or state.outcome.refusal else results + 1
        )

    def mark_risk(*_: object) -> None:
        wire.at_risk = controller.store.is_at_risk(controller.study)

    for mark, names in (
        (write_address, ["open_count", "reference_name", "dragging", "activity", "dark", *LINKED]),
        (mark_outdated, ["result", "refusal", "dataset", *SETTINGS]),
        (mark_risk, ["open_count", "store_changes", "dragging", *SETTINGS]),
    ):
        state.watch(mark, *names, precedence=2)
        mark([])
    wire.on_change("narrow", lambda attr, old, new: state.update(narrow=new))
    wire.on_change("travelled", follow_address)
