"""Independent answers to test against."""

import functools
import io
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st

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


def pair_gains(graph, resolution=1.0, signed="asymmetric"):
    """Modularity is the sum of this matrix over the pairs within communities."""
    matrix = nx.to_numpy_array(graph)
    matrix += np.diag(np.diag(matrix))
    positive, negative = np.maximum(matrix, 0), np.maximum(-matrix, 0)

    def surplus(side):
        degrees = side.sum(axis=1)
        return side - resolution * np.outer(degrees, degrees) / (side.sum() or 1)

    both = positive.sum() + negative.sum()
    if signed == "symmetric":
        return (surplus(positive) - surplus(negative)) / both
    return surplus(positive) / (positive.sum() or 1) - surplus(negative) / both


def sum_within(gains, communities):
    return sum(gains[np.ix_(list(block), list(block))].sum() for block in communities)


def positive_pieces(graph, nodes):
    """The sizes of the pieces into which the nodes fall, smallest first."""
    inside = nx.Graph()
    inside.add_nodes_from(nodes)
    edges = graph.subgraph(nodes).edges(data="weight", default=1)
    inside.add_edges_from((one, other) for one, other, weight in edges if weight > 0)
    return sorted(map(len, nx.connected_components(inside)))


def cut_off(graph, communities):
    return sum(sum(positive_pieces(graph, nodes)[:-1]) for nodes in communities)


def partitions_within(graph, min_size=1, max_size=None, max_communities=None, connected=False):
    is_whole = functools.cache(lambda block: len(positive_pieces(graph, block)) == 1)
    for partition in all_partitions(list(range(len(graph)))):
        if (
            len(partition) <= (max_communities or len(graph))
            and all(min_size <= len(block) <= (max_size or len(graph)) for block in partition)
            and (not connected or all(is_whole(tuple(block)) for block in partition))
        ):
            yield partition


def best_modularity(graph, *limits, resolution=1.0, signed="asymmetric", **named_limits):
    """By trying every partition; None if none is within the limits."""
    gains = pair_gains(graph, resolution, signed)
    value = functools.cache(lambda block: sum_within(gains, [block]))
    partitions = partitions_within(graph, *limits, **named_limits)
    return max((sum(value(tuple(block)) for block in blocks) for blocks in partitions), default=None)


def random_graph(n_nodes, density, seed, weighted=False):
    graph = nx.gnp_random_graph(n_nodes, density, seed=seed)
    graph.add_edge(0, 1)
    random = np.random.default_rng(seed)
    if weighted:
        nx.set_edge_attributes(graph, {edge: random.uniform(0.1, 5) for edge in graph.edges}, "weight")
    return graph


@st.composite
def graphs(draw, most_nodes=40, weights=(1.0, 1.0, 1e-9, 0.3, 1e6)):
    n_nodes = draw(st.integers(1, most_nodes))
    graph = draw(st.sampled_from([nx.empty_graph, nx.path_graph, lambda n: nx.star_graph(n - 1)]))(n_nodes)
    node = st.integers(0, n_nodes - 1)
    weight = st.sampled_from(weights)
    graph.add_weighted_edges_from(draw(st.lists(st.tuples(node, node, weight), max_size=60)))
    return graph


def signed_graph(n_nodes, density, seed):
    """Odd seeds give weights of 1 and -1, whose sums often cancel."""
    graph, random = random_graph(n_nodes, density, seed), np.random.default_rng(seed)
    for *_, attributes in graph.edges(data=True):
        attributes["weight"] = random.choice([1, 1, -1]) * (1.0 if seed % 2 else random.uniform(0.1, 5))
    graph.edges[0, 1]["weight"] = -1.0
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
