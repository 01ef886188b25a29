"""The server's end of `connection.js`: it paces the results, and keeps the page's address up to date."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl

import panel as pn
from bokeh.core.properties import Bool, Int, String, Tuple
from bokeh.model import DataModel
from panel.io.state import set_curdoc

from ..study.controller import Controller
from ..study.state.groups import SETTINGS
from ..study.storage.address import LINKED, query_of

_MAX_UNSEEN_BATCHES = 3  # that have been sent, but that the browser has not drawn yet


class ConnectionModel(DataModel):
    """The values that the server and `connection.js` share. Bokeh sends each change to the other side."""

    # Set by the server.
    sent: Any = Int(0, help="The number of batches of updates that the server has sent.")
    address: Any = Tuple(
        Int, String, default=(0, ""), help="The number of the last navigation followed, and the page's query."
    )
    title: Any = String("", help="The network's title, for the browser's tab and its history.")
    outdated: Any = Int(0, help="0 while the result is current. Otherwise it changes with each new result.")
    at_risk: Any = Bool(False, help="Whether leaving the page would lose work.")

    # Set by the browser.
    seen: Any = Int(0, help="The number of batches that the browser has drawn.")
    navigation: Any = Tuple(
        Int, String, default=(0, ""), help="How often Back or Forward was used, and the query it last led to."
    )
    narrow: Any = Bool(False, help="Whether the screen is a phone's.")


class CallbackQueue:
    """Takes callbacks from worker threads, and runs them in batches on a page's event loop.

    Callbacks wait until the browser has the page, as changes made while it loads would be lost. They also
    wait while the browser lags behind, so that a runner skips the results that are outdated by then.
    """

    def __init__(self, document: Any, connection: ConnectionModel) -> None:
        self._document, self._connection = document, connection
        self._waiting: deque[Callable[[], None]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None  # set once the page has loaded
        connection.on_change("seen", lambda attr, old, new: self._run_batch())

    def post(self, callback: Callable[[], None]) -> None:
        """Queue a callback. This is safe from any thread."""
        self._waiting.append(callback)
        if self._loop is not None:
            # Bokeh can lose a callback that another thread adds just as a batch of changes is released, and
            # the page would then wait for this result for ever. So the event loop itself adds the callback.
            with suppress(RuntimeError):  # the server has stopped, and closed its loop
                self._loop.call_soon_threadsafe(self._document.add_next_tick_callback, self._run_batch)

    def start(self) -> None:
        """Begin to run callbacks. Call this on the event loop, once the page has loaded."""
        self._loop = asyncio.get_running_loop()
        self._document.add_next_tick_callback(self._run_batch)

    def _run_batch(self) -> None:
        """Run the waiting callbacks, and send all their changes to the browser together."""
        if not self._waiting or self._connection.sent - self._connection.seen >= _MAX_UNSEEN_BATCHES:
            return
        with set_curdoc(self._document), pn.io.hold(self._document):
            for _ in range(len(self._waiting)):
                self._waiting.popleft()()
            self._connection.sent += 1


def sync_connection(connection: ConnectionModel, controller: Controller) -> None:
    """Keep the shared values in step with the page's state, in both directions."""
    state = controller.state
    last_navigation = result_count = 0

    def write_address(*_: object) -> None:
        if not state.browser.dragging and not state.outcome.activity:
            connection.update(
                title=state.data.dataset.origin.title,
                address=(last_navigation, query_of(state, controller.snapshot)),
            )

    def follow_navigation(attr: str, old: object, new: tuple[int, str]) -> None:
        nonlocal last_navigation
        last_navigation, query = new
        with pn.io.hold():
            controller.opener.go_to(dict(parse_qsl(query.removeprefix("?"))))
            write_address()

    def write_outdated(changed: list[str]) -> None:
        nonlocal result_count
        if "result" in changed:
            result_count += 1
        is_outdated = state.outcome.result is not None and not state.current and not state.outcome.refusal
        # A new number restarts the browser's delay, so the page does not fade while results keep coming.
        connection.outdated = result_count + 1 if is_outdated else 0

    def write_at_risk(*_: object) -> None:
        connection.at_risk = controller.store.is_at_risk(controller.study)

    for write, fields in (
        (
            write_address,
            ["open_count", "reference_name", "dragging", "activity", "awaits_scale", "dark", *LINKED],
        ),
        (write_outdated, ["result", "refusal", "dataset", *SETTINGS]),
        (write_at_risk, ["open_count", "store_changes", "dragging", *SETTINGS]),
    ):
        state.watch(write, *fields, precedence=2)  # after the searches and the views
        write([])
    connection.on_change("narrow", lambda attr, old, new: state.update(narrow=new))
    connection.on_change("navigation", follow_navigation)
