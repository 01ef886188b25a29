import threading
from queue import SimpleQueue

import pytest

import leidenscope as ls
from leidenscope_explorer.study.wording import explain
from leidenscope_explorer.study.worker import Worker


class Page:
    """A lane, with the test's own thread as its event loop."""

    def __init__(self, patience=0.0):
        self.posted, self.shown, self.failures = SimpleQueue(), [], []
        self.worker = Worker(self.posted.put)
        self.lane = self.worker.lane("slider", self.failures.append, patience)
        self.worker.start()
        self.started, self.release = threading.Event(), threading.Event()

    def start_slow_job(self):
        def job(task):
            self.task = task
            self.started.set()
            self.release.wait(30)
            return "slow"

        self.lane.submit(job, self.shown.append)
        assert self.started.wait(30)

    def deliver(self, count):
        self.release.set()
        for _ in range(count):
            self.posted.get(timeout=30)()


@pytest.mark.parametrize(("patience", "shown"), [(0, [9]), (60, ["slow", 9])])
def test_the_latest_request_wins_and_those_between_never_run(patience, shown):
    page, ran = Page(patience), []
    page.start_slow_job()
    for number in range(10):
        page.lane.submit(lambda _, number=number: ran.append(number) or number, page.shown.append)
    assert page.task.is_set() == (patience == 0)
    page.deliver(2)
    assert (ran, page.shown) == ([9], shown)


def test_a_closed_page_cancels_its_work():
    page = Page()
    page.start_slow_job()
    page.worker.close()
    assert page.task.is_set()
    page.release.set()


def test_a_failure_is_reported_and_the_lane_goes_on():
    page = Page()
    page.lane.submit(lambda _: 1 / 0, page.shown.append)
    page.deliver(1)
    page.lane.submit(lambda _: "fine", page.shown.append)
    page.deliver(1)
    assert (list(map(type, page.failures)), page.shown) == ([ZeroDivisionError], ["fine"])


def test_only_input_errors_are_shown_word_for_word(caplog):
    assert explain(ls.InputError("Row 3 is empty.")) == "Row 3 is empty."
    assert "/srv/private" not in explain(OSError("/srv/private"))
    assert "/srv/private" in caplog.text
