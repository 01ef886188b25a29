"""A visit without a browser, with the test's own thread as its event loop."""

import os
from queue import SimpleQueue
from urllib.parse import parse_qsl

import leidenscope as ls
from leidenscope_explorer.study.address import query_of
from leidenscope_explorer.study.document import Document
from leidenscope_explorer.study.origin import Origin
from leidenscope_explorer.study.visit import Visit
from leidenscope_explorer.study.work import Work
from leidenscope_explorer.study.worker import Worker
from oracles import named_file

_PATIENCE = int(os.environ.get("PATIENCE_MS", 300_000)) / 1000


def uploaded(name, content):
    return Work.on(Document(ls.read_network(named_file(name, content)), Origin("file", name)))


class Tab:
    def __init__(self, shelf, query="", start=None):
        self._posted = SimpleQueue()
        self.visit = Visit(shelf, Worker(self._posted.put), start, dict(parse_qsl(query.removeprefix("?"))))
        self.state = self.visit.state
        self.visit.worker.start()

    @property
    def address(self):
        return query_of(self.state, self.visit.work)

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
                not state.activity and (state.problem or (state.current and state.current.stage != "quick"))
            )
        )

    def set(self, **values):
        self.state.param.update(**values)
        return self.settled()

    def rename(self, community, text):
        self.visit.rename(self.state.result, community, text)
