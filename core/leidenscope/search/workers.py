"""Threads for independent parts of a search, in a way that cannot change its result."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from ..leiden.rng import Generator, spawn
from ..monitor import Monitor

Item = TypeVar("Item")
Result = TypeVar("Result")


class Workers(NamedTuple):
    pool: ThreadPoolExecutor | None = None

    def each(
        self, work: Callable[[Item, Generator], Result], items: Iterable[Item], generator: Generator
    ) -> list[Result]:
        """Every item gets a generator of its own. `work` must not use these workers in turn."""
        tasks = [(item, spawn(generator)) for item in items]
        return list((map if self.pool is None else self.pool.map)(lambda task: work(*task), tasks))


ALONE = Workers()


@contextmanager
def workers_for(threads: int, monitor: Monitor) -> Iterator[Workers]:
    if threads == 1:
        yield ALONE
        return
    with ThreadPoolExecutor(threads, "leidenscope") as pool:
        try:
            yield Workers(pool)
        except BaseException:
            monitor.abort()
            raise
