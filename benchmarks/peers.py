"""The thorough search beside tools that solve a part of its problem. igraph scores every partition."""

import math
import os
import random
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import mtkahypar
import networkx as nx
import numpy as np
import vieclus

import leidenscope as ls

from .measuring import SEEDS, BenchmarkRun, timed
from .networks import data_folder_networks, ends_of, igraph_of, lfr, load_from_data_folder, read_rows

_VIECLUS_SECONDS = 3.0
_IMBALANCE = 0.03
_COMMUNITY_COUNTS = (4, 8, 32)
_BALANCED_NETWORKS = ("budapest", "email", "power", "data", "lastfm_asia")


def measure(run: BenchmarkRun) -> None:
    brain = ls.load_example("brain")
    ls.detect(brain, n_communities=4, max_size=103)  # compiles or loads the kernels
    best = {row["network"]: row["best_known"] for row in read_rows("metis/best.tsv", run)}
    networks = dict(data_folder_networks(run)) or {"brain": brain, "lfr": lfr(2000, run)}
    run.report(
        "peers-unbounded",
        (
            {"network": name, **_unbounded(each), "best_known": best.get(name)}
            for name, each in networks.items()
        ),
    )
    networks = {"brain": brain, "grid": ls.as_network(nx.grid_2d_graph(100, 100))}
    networks |= {
        name: network
        for name in _BALANCED_NETWORKS
        if (network := load_from_data_folder(name, run)) is not None
    }
    run.report(
        "peers-balanced",
        ({"network": name, **row} for name, network in networks.items() for row in _balanced(network)),
    )


def _scored(name: str, graph: Any, solve: Any, seeds: tuple[int, ...] = SEEDS) -> dict[str, float]:
    """Run `solve` with each seed, and return its mean modularity and seconds as columns under this name."""
    runs = [timed(partial(solve, seed)) for seed in seeds]
    return {
        name: float(np.mean([graph.modularity(list(labels)) for labels, _ in runs])),
        f"{name}_seconds": float(np.mean([seconds for _, seconds in runs])),
    }


def _unbounded(network: ls.Network) -> dict[str, float]:
    """Compare with igraph's Leiden and with VieClus, without size limits."""
    graph, rows = igraph_of(network), network.adjacency()

    def with_igraph(seed: int) -> Any:
        random.seed(seed)
        return graph.community_leiden("modularity", n_iterations=-1).membership

    def with_vieclus(seed: int) -> Any:
        arrays = ([1] * network.n_nodes, rows.indptr.tolist(), [1] * rows.nnz, rows.indices.tolist())
        with _silenced():
            return vieclus.cluster(*arrays, seed=seed, time_limit=_VIECLUS_SECONDS)[1]

    return (
        _scored("ours", graph, lambda seed: ls.detect(network, seed=seed, threads=1).labels)
        | _scored("igraph", graph, with_igraph)
        | _scored("vieclus", graph, with_vieclus, SEEDS[:1])
    )


@contextmanager
def _silenced() -> Iterator[None]:
    """Discard standard output. VieClus prints its population from C++, whatever it is told."""
    stdout = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
            yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)


@cache
def _mtkahypar() -> Any:
    return mtkahypar.initialize(1, False)


def _balanced(network: ls.Network) -> Iterator[dict[str, float]]:
    """Compare with Mt-KaHyPar on a fixed number of communities, none more than 3% above the mean size."""
    graph, edges = igraph_of(network), list(map(tuple, ends_of(network).tolist()))

    def ours(count: int, seed: int) -> Any:
        largest = math.floor((1 + _IMBALANCE) * math.ceil(network.n_nodes / count))
        return ls.detect(network, n_communities=count, max_size=largest, seed=seed, threads=1).labels

    def theirs(count: int, seed: int) -> Any:
        context = _mtkahypar().context_from_preset(mtkahypar.PresetType.DEFAULT)
        context.set_partitioning_parameters(count, _IMBALANCE, mtkahypar.Objective.CUT)
        context.logging = False
        mtkahypar.set_seed(seed)
        peer = _mtkahypar().create_graph(context, network.n_nodes, len(edges), edges)
        return peer.partition(context).get_partition()

    for count in _COMMUNITY_COUNTS:
        yield (
            {"communities": count}
            | _scored("ours", graph, partial(ours, count))
            | _scored("mtkahypar", graph, partial(theirs, count))
        )
