"""Run independent parts of a search on threads, in a way that cannot change its result."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from ..leiden.rng import Generator, spawn
from ..monitor import Monitor

Item = TypeVar("Item")
Result = TypeVar("Result")


class Workers(NamedTuple):
    """A pool of threads, or none, in which case the work is done on the calling thread."""

    pool: ThreadPoolExecutor | None = None

    def map(
        self, work: Callable[[Item, Generator], Result], items: Iterable[Item], generator: Generator
    ) -> list[Result]:
        """Call `work` for each item, and return the results in order.

        Every item gets a random generator of its own, so the timing of threads does not matter. `work` must
        not use these workers in turn, or they could all wait for each other.
        """
        tasks = [(item, spawn(generator)) for item in items]
        if self.pool is None:
            return [work(*task) for task in tasks]
        return list(self.pool.map(lambda task: work(*task), tasks))


SERIAL = Workers()


@contextmanager
def workers_for(threads: int, monitor: Monitor) -> Iterator[Workers]:
    """Provide this many threads. If the caller fails or is interrupted, their work is stopped too."""
    if threads == 1:
        yield SERIAL
        return
    with ThreadPoolExecutor(threads, "leidenscope") as pool:
        try:
            yield Workers(pool)
        except BaseException:
            monitor.abort()
            raise
