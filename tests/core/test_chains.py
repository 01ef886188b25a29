"""The thorough search finds the optimum on rings and paths, where it takes a chain of equal shifts."""

import functools
import math

import networkx as nx
import pytest

import leidenscope as ls


def chain_of_cliques(sizes, is_ring, through_one_node=False):
    """Return cliques of these sizes, each tied to the next by one edge, and the nodes of each."""
    graph, cliques = nx.Graph(), []
    for size in sizes:
        cliques.append(range(len(graph), len(graph) + size))
        graph.update(nx.complete_graph(cliques[-1]))
    for one, other in zip(cliques, cliques[1:] + cliques[: int(is_ring)], strict=False):
        graph.add_edge(one[0 if through_one_node else -1], other[0])
    return graph, cliques


def best_on_a_ring(n_cliques, size, counts):
    """Return the highest modularity with one of these numbers of communities, by the closed form.

    k communities cut k edges, and the expected weight is least if their numbers of cliques are most alike.
    """
    n_edges = n_cliques * (math.comb(size, 2) + 1)

    def modularity(count):
        each, n_larger = divmod(n_cliques, count)
        squares = n_larger * (each + 1) ** 2 + (count - n_larger) * each**2
        return 1 - count / n_edges - squares / n_cliques**2

    return max(map(modularity, counts))


def best_on_a_path(graph, cliques):
    """Return the highest modularity of all divisions into runs of whole cliques."""
    n_edges = graph.number_of_edges()

    @functools.cache
    def best_from(start):
        values, nodes = [], []
        for end in range(start, min(start + 30, len(cliques))):
            nodes += cliques[end]
            degrees = sum(degree for _, degree in graph.degree(nodes))
            inside = (degrees - len(list(nx.edge_boundary(graph, nodes)))) / 2
            values.append(inside / n_edges - (degrees / 2 / n_edges) ** 2 + best_from(end + 1))
        return max(values, default=0)

    return best_from(0)


@pytest.mark.parametrize(("pieces", "seed"), [("allow", 0), ("avoid", 1)])
@pytest.mark.parametrize(
    ("n_cliques", "size", "options", "counts"),
    [
        (50, 5, {}, range(2, 51)),
        (50, 5, {"min_size": 6, "max_size": 40}, range(7, 26)),
        (100, 4, {}, range(2, 101)),
        (120, 3, {"max_size": 12}, range(30, 121)),
        (60, 4, {"n_communities": 15}, [15]),
        (90, 4, {"max_communities": 18}, range(2, 19)),
        (400, 1, {}, range(2, 401)),
    ],
)
def test_a_ring_of_cliques_gets_its_optimum(n_cliques, size, options, counts, pieces, seed):
    graph, _ = chain_of_cliques([size] * n_cliques, is_ring=True)
    found = ls.detect(graph, **options, pieces=pieces, seed=seed)
    assert found.in_range and found.cut_off == 0
    best = best_on_a_ring(n_cliques, size, counts)
    assert nx.community.modularity(graph, found.communities) == pytest.approx(best, abs=1e-12)


def test_the_cliques_may_be_tied_through_one_node_each():
    graph, _ = chain_of_cliques([5] * 50, is_ring=True, through_one_node=True)
    assert ls.detect(graph).sizes.tolist() == [10] * 25


@pytest.mark.parametrize("sizes", [[5] * 50, [3, 4, 5, 4] * 25, [1] * 150])
def test_a_path_of_cliques_gets_its_optimum(sizes):
    graph, cliques = chain_of_cliques(sizes, is_ring=False)
    found = nx.community.modularity(graph, ls.detect(graph).communities)
    assert found == pytest.approx(best_on_a_path(graph, cliques), abs=1e-12)


def test_each_of_several_rings_gets_its_optimum():
    ring, _ = chain_of_cliques([5] * 26, is_ring=True)
    assert ls.detect(nx.disjoint_union(ring, ring)).sizes.tolist() == [10] * 26
