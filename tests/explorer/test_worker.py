"""Jobs on other threads: the latest request wins, and a failure stops nothing else."""

import threading
from queue import SimpleQueue

import pytest

import leidenscope as ls
from leidenscope_explorer.study.wording import explain
from leidenscope_explorer.study.worker import Worker


class Harness:
    """A task runner, with the test's own thread as its event loop."""

    def __init__(self, grace_period=0.0):
        self.callbacks, self.shown, self.failures = SimpleQueue(), [], []
        self.worker = Worker(self.callbacks.put)
        self.runner = self.worker.new_runner("slider", self.failures.append, grace_period)
        self.worker.start()
        self.started, self.release = threading.Event(), threading.Event()

    def start_slow_job(self):
        """Start a job that runs until `release` is set."""

        def job(task):
            self.task = task
            self.started.set()
            self.release.wait(30)
            return "slow"

        self.runner.submit(job, self.shown.append)
        assert self.started.wait(30)

    def release_and_run_callbacks(self, count):
        self.release.set()
        for _ in range(count):
            self.callbacks.get(timeout=30)()


@pytest.mark.parametrize(("grace_period", "shown"), [(0, [9]), (60, ["slow", 9])])
def test_the_latest_request_wins_and_those_between_never_run(grace_period, shown):
    harness, ran = Harness(grace_period), []
    harness.start_slow_job()
    for number in range(10):
        harness.runner.submit(lambda _, number=number: ran.append(number) or number, harness.shown.append)
    assert harness.task.is_set() == (grace_period == 0)
    harness.release_and_run_callbacks(2)
    assert (ran, harness.shown) == ([9], shown)


def test_a_closed_page_cancels_its_work():
    harness = Harness()
    harness.start_slow_job()
    harness.worker.close()
    assert harness.task.is_set()
    harness.release.set()


def test_a_failure_is_reported_and_the_runner_goes_on():
    harness = Harness()
    harness.runner.submit(lambda _: 1 / 0, harness.shown.append)
    harness.release_and_run_callbacks(1)
    harness.runner.submit(lambda _: "fine", harness.shown.append)
    harness.release_and_run_callbacks(1)
    assert (list(map(type, harness.failures)), harness.shown) == ([ZeroDivisionError], ["fine"])


def test_only_input_errors_are_shown_word_for_word(caplog):
    assert explain(ls.InputError("Row 3 is empty.")) == "Row 3 is empty."
    assert "/srv/private" not in explain(OSError("/srv/private"))
    assert "/srv/private" in caplog.text
