"""A visit without a browser, with the test's own thread as its event loop."""

import os
from queue import SimpleQueue
from urllib.parse import parse_qsl

import leidenscope as ls
from leidenscope_explorer.study.controller import Controller
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import Origin
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.address import query_of
from leidenscope_explorer.study.worker import Worker
from oracles import named_file

_PATIENCE = int(os.environ.get("PATIENCE_MS", 300_000)) / 1000


def uploaded(name, content):
    return Snapshot.on(Dataset(ls.read_network(named_file(name, content)), Origin("file", name)))


class Tab:
    def __init__(self, store, query="", start=None):
        self._posted = SimpleQueue()
        self.controller = Controller(
            store, Worker(self._posted.put), start, dict(parse_qsl(query.removeprefix("?")))
        )
        self.state = self.controller.state
        self.controller.worker.start()

    @property
    def address(self):
        return query_of(self.state, self.controller.snapshot)

    def deliver(self):
        """What has arrived by now."""
        while not self._posted.empty():
            self._posted.get()()

    def until(self, condition):
        self.deliver()
        while not condition():
            self._posted.get(timeout=_PATIENCE)()
        return self

    def settled(self):
        state = self.state
        return self.until(
            lambda: (
                not state.outcome.activity
                and (state.outcome.refusal or (state.current and state.current.found_by != "quick"))
            )
        )

    def set(self, **values):
        self.state.update(**values)
        return self.settled()

    def rename(self, community, text):
        self.controller.rename(self.state.outcome.result, community, text)
