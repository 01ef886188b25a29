"""The published method, as a baseline: leidenalg under the paper's schedule of growing penalties.

It may never end, so it runs in a process that can be killed.
"""

import multiprocessing
import time
from multiprocessing.connection import Connection

import numpy as np
from numpy.typing import NDArray

TIME_LIMIT = 20.0  # seconds
_FIRST_PHI, _STEPS, _ITERATIONS = 1e-4, 40, 2


def run_published(
    n_nodes: int, ends: NDArray[np.int32], min_size: int, max_size: int, seed: int
) -> tuple[list[int] | None, float]:
    """Return the labels and the seconds spent optimising, or None and the time limit if it did not end."""
    context = multiprocessing.get_context("spawn")
    parent_end, child_end = context.Pipe()
    child = context.Process(
        target=_run_schedule, args=(child_end, n_nodes, ends.tolist(), min_size, max_size, seed)
    )
    child.start()
    child_end.close()
    try:
        parent_end.recv()  # it has built its graph
        return parent_end.recv() if parent_end.poll(TIME_LIMIT) else (None, TIME_LIMIT)
    finally:
        child.kill()
        child.join()


def _run_schedule(
    parent: Connection, n_nodes: int, ends: list[list[int]], min_size: int, max_size: int, seed: int
) -> None:
    """Double the penalty weight until all sizes are in range, and send the result to the parent."""
    import igraph
    import leidenalg

    graph = igraph.Graph(n_nodes, ends)
    parent.send(None)
    start = time.perf_counter()
    partition, optimiser = leidenalg.ModularityVertexPartition(graph), leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    optimiser.min_comm_size, optimiser.max_comm_size = min_size, max_size
    for step in range(_STEPS):
        optimiser.community_constraint_enforcement = _FIRST_PHI * 2**step
        optimiser.optimise_partition(partition, n_iterations=_ITERATIONS)
        if all(min_size <= size <= max_size for size in partition.sizes() if size):
            break
    parent.send((partition.membership, time.perf_counter() - start))
