"""Whether `suggest_ranges` finds the planted levels of generated networks, and nothing in random ones."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls

from .measuring import BenchmarkRun, timed

_NETWORKS_OF_A_KIND = 20
_FOUND_AMI = 0.9  # with a planted level, above which a suggested scale counts as that level

Labels = NDArray[np.int64]


def measure(run: BenchmarkRun) -> None:
    ls.suggest_ranges(ls.load_example("les_miserables"))  # compiles or loads every kernel
    rows = [
        _row(kind, network, levels)
        for seed in range(_NETWORKS_OF_A_KIND)
        for kind, network, levels in _networks(seed)
    ]
    table = pd.DataFrame(rows).groupby("kind", sort=False)
    summary = table.agg({"right_number": "sum", "all_found": "sum", "seconds": "median"})
    run.report("suggestions", summary.assign(networks=table.size()).reset_index())


def _row(kind: str, network: Any, levels: list[Labels]) -> dict[str, Any]:
    """Say whether there are as many scales as levels, and whether `detect` finds each level with one."""
    scales, seconds = timed(lambda: ls.suggest_ranges(network, threads=1))
    settings = scales[["min_size", "max_size", "resolution"]].to_dict("records")
    found = [ls.detect(network, **each, effort="quick").labels for each in settings]
    all_found = all(
        any(adjusted_mutual_info_score(level, labels) > _FOUND_AMI for labels in found) for level in levels
    )
    return {
        "kind": kind,
        "right_number": len(scales) == len(levels),
        "all_found": all_found,
        "seconds": seconds,
    }


def _networks(seed: int) -> Iterator[tuple[str, Any, list[Labels]]]:
    """Yield one network of each kind, with the labels of its planted levels."""
    random = np.random.default_rng(seed)
    n_groups, n_subgroups, size = random.integers((2, 2, 12), (6, 6, 26))
    fine = np.arange(n_groups * n_subgroups * size) // size
    levels = [fine, fine // n_subgroups]
    yield "two levels", _planted(levels, [10, random.uniform(3, 6), random.uniform(1, 3)], random), levels

    n_groups, size = random.integers((2, 12), (21, 41))
    levels = [np.arange(n_groups * size) // size]
    yield "one level", _planted(levels, [10, random.uniform(1, 5)], random), levels

    n_nodes = 2 * int(random.integers(30, 151))
    yield "random, sparse", nx.gnm_random_graph(n_nodes, int(n_nodes * random.uniform(1.5, 6)), seed), []
    yield "random, dense", nx.gnp_random_graph(n_nodes, random.uniform(0.2, 0.6), seed), []
    yield "random, regular", nx.random_regular_graph(int(random.integers(3, 11)), n_nodes, seed), []
    degrees = np.minimum(3 * (1 + random.pareto(1.8, n_nodes)), n_nodes / 4)
    yield "random, with hubs", nx.expected_degree_graph(degrees, seed, selfloops=False), []
    weights = np.triu(
        random.lognormal(size=(n_nodes, n_nodes)) * (random.random((n_nodes, n_nodes)) < 0.1), 1
    )
    yield "random, weighted", weights + weights.T, []


def _planted(levels: list[Labels], degrees: list[float], random: np.random.Generator) -> NDArray[np.float64]:
    """Return a matrix with nested groups, which `levels` gives from the finest.

    A node has on average `degrees[0]` edges in its finest group, the next number in the rest of its next
    group, and the last outside them all.
    """
    n_nodes = len(levels[0])
    chances, inner = np.zeros((n_nodes, n_nodes)), np.eye(n_nodes, dtype=bool)
    for labels, degree in zip([*levels, np.zeros(n_nodes, np.int64)], degrees, strict=True):
        together = labels[:, None] == labels
        added = together & ~inner
        chances[added], inner = degree / np.count_nonzero(added[0]), together
    upper = np.triu(random.random(chances.shape) < chances, 1).astype(float)
    return upper + upper.T
