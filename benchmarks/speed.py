"""The speed of Leiden without size limits, beside igraph and NetworKit, and what a second thread gains."""

import random
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkit
import networkx as nx
import numpy as np

import leidenscope as ls

from .measuring import BenchmarkRun, median_seconds
from .networks import ends_of, igraph_of, lfr, load_from_data_folder

_REPEATS = 9


def measure(run: BenchmarkRun) -> None:
    networks = {
        "brain": ls.load_example("brain"),
        "geometric": ls.as_network(nx.random_geometric_graph(1015, 0.23, seed=1)),
        "lfr-10k": lfr(10_000, run),
        "lfr-100k": lfr(100_000, run),
    }
    for name in ("budapest", "lastfm_asia", "facebook_pages"):
        if (network := load_from_data_folder(name, run)) is not None:
            networks[name] = network
    run.report("unbounded", [{"network": name, **_unbounded(each)} for name, each in networks.items()])
    run.report("threads", _threads(networks["brain"], networks["lfr-10k"]))


def _unbounded(network: ls.Network) -> dict[str, Any]:
    """Time the three libraries. Each starts from its own type of graph, and runs two iterations."""
    ends = ends_of(network)
    graph, peer = igraph_of(network), networkit.Graph(network.n_nodes)
    peer.addEdges(tuple(np.ascontiguousarray(ends.T, np.uint64)))
    networkit.setNumberOfThreads(1)
    networkit.setSeed(0, False)
    random.seed(0)

    def with_networkit(_seed: int) -> Any:
        leiden = networkit.community.ParallelLeiden(peer, iterations=2)
        leiden.run()
        return leiden.getPartition().getVector()

    solvers: dict[str, Callable[[int], Any]] = {
        "ours": lambda seed: ls.detect(network, effort="quick", threads=1, seed=seed).labels,
        "igraph": lambda _: graph.community_leiden("modularity", n_iterations=2).membership,
        "networkit": with_networkit,
    }
    found: dict[str, list[Any]] = {name: [] for name in solvers}

    def solve(name: str) -> None:
        seed = len(found[name])  # a new one for each repeat
        found[name].append(solvers[name](seed))

    seconds = median_seconds({name: partial(solve, name) for name in solvers}, _REPEATS)
    row = {"edges": network.n_edges, "seconds": seconds["ours"]}
    row |= {f"times_{name}": seconds[name] / seconds["ours"] for name in ("igraph", "networkit")}
    for name, partitions in found.items():
        compact = (np.unique(labels, return_inverse=True)[1].tolist() for labels in partitions)
        row[f"modularity_{name}"] = statistics.mean(map(graph.modularity, compact))
    return row


def _threads(small: ls.Network, large: ls.Network) -> Iterator[dict[str, Any]]:
    """Time a thorough search and a sweep on one thread and on two, and check that the results agree."""
    resolutions = np.geomspace(0.5, 5, 16)
    for name, network, limits in (("brain", small, (17, 74)), ("lfr-10k", large, (50, 200))):
        options: dict[str, Any] = {"min_size": limits[0], "max_size": limits[1]}
        jobs: dict[str, Callable[..., Any]] = {
            "thorough": partial(ls.detect, network, **options),
            "sweep": partial(ls.sweep_resolution, network, resolutions, **options),
        }
        for job, work in jobs.items():
            seconds = median_seconds({str(count): partial(work, threads=count) for count in (1, 2)}, _REPEATS)
            one, two = work(threads=1), work(threads=2)
            yield {
                "network": name,
                "job": job,
                "one_thread_seconds": seconds["1"],
                "gain_of_two": seconds["1"] / seconds["2"],
                "same_result": one.equals(two) if job == "sweep" else np.array_equal(one.labels, two.labels),
            }
