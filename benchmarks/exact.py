"""Proofs and bounds of the exact solver."""

from functools import partial

import leidenscope as ls

from .measuring import Run, timed
from .networks import from_folder

_TIME_LIMIT = 30
_CASES = (
    ("karate", 1, 34), ("karate", 15, 30), ("karate", 8, 9), ("karate", 3, 5), ("dolphins", 10, 12),
    ("football", 8, 12), ("brain", 17, 74),
)  # fmt: skip


def measure(run: Run) -> None:
    ls.solve_exact(ls.load_example("karate"))  # loads OR-Tools and the kernels
    rows = []
    for name, smallest, largest in _CASES:
        network = ls.load_example(name) if name in ("karate", "brain") else from_folder(name, run)
        if network is not None:
            solve = partial(ls.solve_exact, network, min_size=smallest, max_size=largest)
            result, seconds = timed(partial(solve, time_limit=_TIME_LIMIT))
            rows.append(
                {
                    "case": f"{name} [{smallest}, {largest}]",
                    "model": result.model,
                    "modularity": result.partition.modularity,
                    "upper_bound": result.upper_bound,
                    "gap": result.gap,
                    "optimal": result.optimal,
                    "seconds": seconds,
                }
            )
    run.report("exact", rows)
