"""Independent answers to test against, by brute force and networkx, and the inputs that tests share."""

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
    """Yield every partition of a list, as a list of lists."""
    if not items:
        yield []
        return
    first, *rest = items
    for partition in all_partitions(rest):
        yield [[first], *partition]
        for index, block in enumerate(partition):
            yield [*partition[:index], [first, *block], *partition[index + 1 :]]


def pair_gains(graph, resolution=1.0, signed="asymmetric"):
    """Return the matrix whose sum over the pairs within communities is modularity."""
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
    """Return the sizes of the pieces that positive edges make of these nodes, smallest first."""
    inside = nx.Graph()
    inside.add_nodes_from(nodes)
    edges = graph.subgraph(nodes).edges(data="weight", default=1)
    inside.add_edges_from((one, other) for one, other, weight in edges if weight > 0)
    return sorted(map(len, nx.connected_components(inside)))


def cut_off(graph, communities):
    """Return how many nodes lie outside the largest piece of their community."""
    return sum(sum(positive_pieces(graph, nodes)[:-1]) for nodes in communities)


def partitions_within(graph, min_size=1, max_size=None, max_communities=None, connected=False):
    """Yield every partition that meets the limits. The nodes must be numbered from 0."""
    is_connected = functools.cache(lambda block: len(positive_pieces(graph, block)) == 1)
    for partition in all_partitions(list(range(len(graph)))):
        if (
            len(partition) <= (max_communities or len(graph))
            and all(min_size <= len(block) <= (max_size or len(graph)) for block in partition)
            and (not connected or all(is_connected(tuple(block)) for block in partition))
        ):
            yield partition


def best_modularity(graph, *limits, resolution=1.0, signed="asymmetric", **named_limits):
    """Return the highest modularity within the limits by trying every partition, or None if none fits."""
    gains = pair_gains(graph, resolution, signed)
    value = functools.cache(lambda block: sum_within(gains, [block]))
    partitions = partitions_within(graph, *limits, **named_limits)
    return max((sum(value(tuple(block)) for block in blocks) for blocks in partitions), default=None)


def random_graph(n_nodes, density, seed, weighted=False):
    """Return a random graph that has at least one edge."""
    graph = nx.gnp_random_graph(n_nodes, density, seed=seed)
    graph.add_edge(0, 1)
    random = np.random.default_rng(seed)
    if weighted:
        nx.set_edge_attributes(graph, {edge: random.uniform(0.1, 5) for edge in graph.edges}, "weight")
    return graph


@st.composite
def graphs(draw, max_nodes=40, weights=(1.0, 1.0, 1e-9, 0.3, 1e6)):
    """Draw an empty graph, a path or a star, with added edges and loops of very unequal weights."""
    n_nodes = draw(st.integers(1, max_nodes))
    graph = draw(st.sampled_from([nx.empty_graph, nx.path_graph, lambda n: nx.star_graph(n - 1)]))(n_nodes)
    node = st.integers(0, n_nodes - 1)
    weight = st.sampled_from(weights)
    graph.add_weighted_edges_from(draw(st.lists(st.tuples(node, node, weight), max_size=60)))
    return graph


def signed_graph(n_nodes, density, seed):
    """Return a random graph with negative weights. Odd seeds give 1 and -1, whose sums often cancel."""
    graph, random = random_graph(n_nodes, density, seed), np.random.default_rng(seed)
    for *_, attributes in graph.edges(data=True):
        attributes["weight"] = random.choice([1, 1, -1]) * (1.0 if seed % 2 else random.uniform(0.1, 5))
    graph.edges[0, 1]["weight"] = -1.0
    return graph


def named_file(name, content):
    """Return a file in memory that has a name, as an upload does."""
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def edges_of(network):
    """Return the edges as {"a-b": weight}, with the ends in alphabetical order and 1 for unweighted."""
    table = network.edges
    weights = table["weight"] if network.weighted else [1] * len(table)
    pairs = zip(table["source"], table["target"], strict=True)
    return {"-".join(sorted(map(str, pair))): weight for pair, weight in zip(pairs, weights, strict=True)}
