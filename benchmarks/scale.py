"""Networks of one and ten million edges: the time of a search, and the peak memory of its process."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import leidenscope as ls

from .measuring import BenchmarkRun, median_seconds
from .networks import lfr_file, network_of

_RANGE: dict[str, Any] = {"min_size": 50, "max_size": 200}  # planted sizes run from 20 to 1,000


def measure(run: BenchmarkRun) -> None:
    # Fresh processes throughout: a child inherits its parent's peak memory on Linux.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), max_tasks_per_child=1) as pool:
        paths = [pool.submit(lfr_file, n_nodes, run).result() for n_nodes in (100_000, 1_000_000)]
        rows = pool.submit(_times, paths).result()
        for row, path in zip(rows, paths, strict=True):
            row |= pool.submit(_peak_memory, path).result()
    run.report("scale", rows)


def _times(paths: list[Path]) -> list[dict[str, Any]]:
    """Time the quick search on each network, with and without a size range."""
    networks = [network_of(np.load(path)) for path in paths]
    searches = {
        f"{kind} {at}": partial(ls.detect, network, effort="quick", threads=1, **limits)
        for at, network in enumerate(networks)
        for kind, limits in (("free", {}), ("bound", _RANGE))
    }
    seconds = median_seconds(searches, repeats=3)
    return [
        {
            "edges": network.n_edges,
            "unbounded_seconds": seconds[f"free {at}"],
            "in_range_seconds": seconds[f"bound {at}"],
            "cost_of_range": seconds[f"bound {at}"] / seconds[f"free {at}"],
            "unbounded_growth": seconds[f"free {at}"] / seconds["free 0"],
            "in_range_growth": seconds[f"bound {at}"] / seconds["bound 0"],
        }
        for at, network in enumerate(networks)
    ]


def _peak_memory(path: Path) -> dict[str, Any]:
    """Search one network, and return the most memory that this process has used."""
    partition = ls.detect(network_of(np.load(path)), effort="quick", **_RANGE)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit
    return {"in_range": partition.in_range, "peak_gigabytes": peak / 1e9}
