"""A page without a browser, for tests of the page's logic. The test's own thread is its event loop."""

import os
from queue import SimpleQueue
from urllib.parse import parse_qsl

import leidenscope as ls
from leidenscope_explorer.study.controller import Controller
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.address import query_of
from leidenscope_explorer.study.worker import Worker
from oracles import named_file

_TIMEOUT = int(os.environ.get("PATIENCE_MS", 300_000)) / 1000


def uploaded(name, content):
    """Return the snapshot that uploading a file with this name and content gives."""
    return Snapshot.initial(Dataset(ls.read_network(named_file(name, content)), NetworkOrigin("file", name)))


class HeadlessPage:
    """A controller and its state, as one browser tab has them, but with no controls or views.

    Results from other threads wait in a queue. They reach the state only while the test is in `run_pending`
    or in a method that waits. Those that wait return the page, so that calls can be chained.
    """

    def __init__(self, store, query="", start=None):
        self._callbacks = SimpleQueue()
        arguments = dict(parse_qsl(query.removeprefix("?")))
        self.controller = Controller(store, Worker(self._callbacks.put), start, arguments)
        self.state = self.controller.state
        self.controller.worker.start()

    @property
    def address(self):
        return query_of(self.state, self.controller.snapshot)

    def run_pending(self):
        """Run the callbacks that have arrived so far, without waiting for more."""
        while not self._callbacks.empty():
            self._callbacks.get()()

    def until(self, condition):
        """Run callbacks as they arrive, until `condition()` is true."""
        self.run_pending()
        while not condition():
            self._callbacks.get(timeout=_TIMEOUT)()
        return self

    def settled(self):
        """Wait until nothing is loading, and the settings have their final result or a refusal."""

        def is_settled():
            outcome, current = self.state.outcome, self.state.current
            is_final = current is not None and current.is_final and not self.state.awaits_fit
            return not outcome.activity and (outcome.refusal or is_final)

        return self.until(is_settled)

    def set(self, **values):
        """Set fields of the state as a control would, and wait until the page has settled."""
        self.state.update(**values)
        return self.settled()

    def rename(self, community, text):
        self.controller.rename(self.state.outcome.result, community, text)
