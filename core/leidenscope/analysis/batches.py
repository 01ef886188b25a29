"""Running many independent searches of one network, on threads or on any executor."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from ..detection import thread_count
from ..errors import InputError
from ..monitor import Cancel, Monitor
from ..patches.dask_internals import client_and_options

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

_CANCEL_POLL = 0.05  # seconds between checks for cancellation, while waiting for results


def run_batch(
    job: Callable[[Shared, Item, Cancel | None], Result],
    shared: Shared,
    items: Iterable[Item],
    executor: Executor | None,
    threads: int | None,
    monitor: Monitor,
) -> list[Result]:
    """Call `job(shared, item, cancel)` for each item, and return the results in the order of the items.

    If a call fails or the batch is cancelled, the calls that have not started are dropped.

    Args:
        job: A function at the top level of a module, because it may run in another process.
        shared: What every call needs, such as the network. A Dask cluster receives it only once.
        items: What differs from call to call.
        executor: Where the calls run. None means a new pool of threads.
        threads: The size of that pool. None means one thread for each core.
        monitor: Receives the progress, and says when to stop.
    """
    if executor is None:
        with ThreadPoolExecutor(thread_count(threads), "leidenscope") as pool:
            return run_batch(job, shared, items, pool, threads, monitor)
    if not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor must be a concurrent.futures.Executor or a Dask client, not {executor!r}.",
            code="invalid-option",
        )
    # Only threads can see the caller's event; other executors stop between runs.
    cancel = monitor if isinstance(executor, ThreadPoolExecutor) else None
    sent, futures = _sent_once(executor, shared), []
    try:
        for item in items:
            monitor.check()
            futures.append(executor.submit(job, sent, item, cancel))
        return _gather(futures, monitor)
    except BaseException:
        monitor.abort()
        for future in futures:
            future.cancel()
        raise


def _sent_once(executor: Any, shared: object) -> Any:
    """Return what to pass to each run so that it gets `shared`. A Dask cluster is sent that only once."""
    dask = client_and_options(executor)
    if dask is None:
        return shared
    import cloudpickle

    # A task rather than scattered data, which the scheduler could not restore after a worker is lost.
    # It goes where the runs may go: other workers might not be able to load it.
    client, options = dask
    return client.submit(cloudpickle.loads, cloudpickle.dumps(shared), **options)


def _gather(futures: Sequence[Future[Result]], monitor: Monitor) -> list[Result]:
    """Wait for the results, reporting progress as they arrive. The first failure is raised at once."""
    finished: SimpleQueue[Future[Result]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    remaining = len(futures)
    while remaining:
        monitor.check()
        try:
            future = finished.get(timeout=_CANCEL_POLL)
        except Empty:
            continue
        future.result()  # raises if the call failed
        remaining -= 1
        monitor.advance(1 / len(futures) if remaining else 1.0)
    return [future.result() for future in futures]
