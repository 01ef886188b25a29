"""Independent answers to test against."""

import io
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

DATA = Path(os.environ.get("LEIDENSCOPE_DATA", "no data folder")).resolve()
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="LEIDENSCOPE_DATA names no folder")


def all_partitions(items):
    if not items:
        yield []
        return
    first, *rest = items
    for partition in all_partitions(rest):
        yield [[first], *partition]
        for index, block in enumerate(partition):
            yield [*partition[:index], [first, *block], *partition[index + 1 :]]


def best_modularity(graph, min_size=1, max_size=None, max_communities=None, resolution=1.0):
    """By trying every partition; None if none is within the limits."""
    matrix = nx.to_numpy_array(graph)
    degrees, total = matrix.sum(axis=1), matrix.sum()
    gains = (matrix - resolution * np.outer(degrees, degrees) / total) / total
    values = [
        sum(gains[np.ix_(block, block)].sum() for block in partition)
        for partition in all_partitions(list(range(len(graph))))
        if len(partition) <= (max_communities or len(graph))
        and all(min_size <= len(block) <= (max_size or len(graph)) for block in partition)
    ]
    return max(values, default=None)


def random_graph(n_nodes, density, seed, weighted=False):
    graph = nx.gnp_random_graph(n_nodes, density, seed=seed)
    graph.add_edge(0, 1)
    random = np.random.default_rng(seed)
    if weighted:
        nx.set_edge_attributes(graph, {edge: random.uniform(0.1, 5) for edge in graph.edges}, "weight")
    return graph


def named_file(name, content):
    """What an upload looks like to the library."""
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def edges_of(network):
    """{"a-b": weight}, with the ends in alphabetical order and 1 for unweighted."""
    table = network.edges
    weights = table["weight"] if network.weighted else [1] * len(table)
    pairs = zip(table["source"], table["target"], strict=True)
    return {"-".join(sorted(map(str, pair))): weight for pair, weight in zip(pairs, weights, strict=True)}
