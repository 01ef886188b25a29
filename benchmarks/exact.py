"""How long the exact solver takes to prove an optimum, and how tight its bounds are where it cannot."""

import time
from collections.abc import Iterator
from functools import partial

import leidenscope as ls

from .measuring import BenchmarkRun, timed
from .networks import Case, load_from_data_folder

_TIME_LIMIT = 60  # seconds
_RANGES = (
    ("karate", 1, 34), ("karate", 15, 30), ("karate", 8, 9), ("karate", 3, 5), ("dolphins", 10, 12),
    ("dolphins", 5, 8), ("polbooks", 10, 20), ("football", 8, 12), ("brain", 17, 74),
)  # fmt: skip
# Networks with two planted groups and degree 8: their nodes, their mixing, and how many to generate.
_HALVES = ((64, 0.1, 10), (64, 0.2, 10), (64, 0.3, 10), (128, 0.1, 3), (128, 0.2, 3), (128, 0.3, 1))


def _cases(run: BenchmarkRun) -> Iterator[Case]:
    for name, smallest, largest in _RANGES:
        network = ls.load_example(name) if name in ("karate", "brain") else load_from_data_folder(name, run)
        if network is not None:
            yield Case(name, network, smallest, largest)
    for n_nodes, mixing, count in _HALVES:
        for seed in range(count):
            network = ls.load_example("planted_partition", n_nodes=n_nodes, mixing=mixing, seed=seed)
            name = f"halves of {n_nodes}, mixing {mixing}, seed {seed}"
            yield Case(name, network, round(0.45 * n_nodes), round(0.55 * n_nodes))


def measure(run: BenchmarkRun) -> None:
    for model in ("pair", "community"):  # loads OR-Tools and the kernels
        ls.solve_exact(ls.load_example("karate"), model=model)
    rows = []
    for case in _cases(run):
        if run.only in case.title:
            start = time.process_time()
            result, seconds = timed(
                partial(ls.solve_exact, case.network, **case.limits, time_limit=_TIME_LIMIT)
            )
            rows.append(
                {
                    "case": case.title,
                    "model": result.model,
                    "modularity": result.partition.modularity,
                    "upper_bound": result.upper_bound,
                    "gap": result.gap,
                    "optimal": result.optimal,
                    "beat_detect": "exact" in set(result.partition.trace["stage"]),
                    "seconds": seconds,
                    "cpu_seconds": time.process_time() - start,
                }
            )
    run.report("exact", rows)
