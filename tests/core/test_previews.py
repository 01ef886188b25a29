"""Previews meet every limit, move few nodes, and keep up with a fresh search."""

import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.cluster import contingency_matrix

import leidenscope as ls
from leidenscope.search.previews import lags, preview
from leidenscope.settings import settings_for
from oracles import cut_off


def share_moved(before, after):
    shared = contingency_matrix(before.labels, after.labels)
    return 1 - shared[linear_sum_assignment(-shared)].sum() / len(before.labels)


def dragged(network, ranges, **options):
    """Return a fresh result for the first range, and a preview for each of the others."""
    each = [{"min_size": low, "max_size": high, "effort": "quick", **options} for low, high in ranges]
    partitions = [ls.detect(network, **each[0])]
    for settings in each[1:]:
        partitions.append(preview(partitions[-1], settings_for(network, **settings)))
    return partitions


@pytest.mark.parametrize("pieces", ["allow", "avoid"])
@pytest.mark.parametrize(
    "ranges",
    [
        [(17, high) for high in range(50, 90, 2)],
        [(17, high) for high in range(90, 50, -2)],
        [(low, 74) for low in range(20, 60, 2)],
    ],
)
def test_a_drag_moves_few_nodes_and_loses_little(brain, ranges, pieces):
    previews = dragged(brain, ranges, pieces=pieces)
    fresh = [ls.detect(brain, **each.settings) for each in previews]
    assert np.mean(list(itertools.starmap(share_moved, itertools.pairwise(previews)))) < 0.05
    assert (
        np.mean([one.modularity / other.modularity for one, other in zip(previews, fresh, strict=True)])
        > 0.98
    )


def test_communities_merge_and_split_as_the_maximum_allows():
    network = ls.as_network(nx.ring_of_cliques(4, 12))
    previews = dragged(network, [(1, 6), (1, 12), (1, 6)])
    assert [each.sizes.tolist() for each in previews] == [[6] * 8, [12] * 4, [6] * 8]


@pytest.mark.parametrize("pieces", ["allow", "avoid", "forbid"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"n_communities": 7},
        {"max_communities": 7},
        {"quality": "cpm"},
        {"node_sizes": "load"},
        {"small_components": "unassigned"},
        {"negative": "keep"},
    ],
)
def test_every_preview_meets_the_limits_or_is_refused_as_detect_refuses(options, pieces):
    graph, options = nx.powerlaw_cluster_graph(70, 2, 0.4, seed=1), dict(options)
    if pieces != "forbid" or "small_components" in options:
        graph = nx.disjoint_union_all([graph, nx.path_graph(3), nx.path_graph(5), nx.empty_graph(2)])
    nx.set_node_attributes(graph, {node: 0.5 + node % 5 / 4 for node in graph}, "load")
    if options.pop("negative", None):
        graph.add_edges_from(((node, node + 31) for node in range(30)), weight=-1)
    network = ls.as_network(graph, negative="keep")
    latest, n_previews = ls.detect(network, max_size=40, pieces=pieces, effort="quick", **options), 0
    for low, high in [(1, 30), (4, 20), (6, 16), (8, 13), (30, 31), (2, 13), (7, 60), (0, 14)]:
        settings = settings_for(
            network, min_size=low, max_size=high, pieces=pieces, effort="quick", **options
        )
        try:
            latest = preview(latest, settings)
        except ls.InfeasibleError:
            with pytest.raises(ls.InfeasibleError):
                ls.detect(network, **settings.as_dict())
            continue
        n_previews += 1
        weigh = (lambda node: graph.nodes[node]["load"]) if "node_sizes" in options else (lambda _: 1)
        assert all(low <= sum(map(weigh, members)) <= high for members in latest.communities)
        count = len(latest.communities)
        assert count == options.get("n_communities", count) and count <= options.get("max_communities", count)
        too_small = [piece for piece in nx.connected_components(graph) if len(piece) < low]
        set_aside = set().union(*too_small) if "small_components" in options else set()
        assert set(graph) - set().union(*latest.communities) == set_aside
        n_cut_off = cut_off(graph, latest.communities)
        assert pieces != "forbid" or n_cut_off == 0
        if pieces == "avoid":
            assert (n_cut_off > 0) == any(note.code == "why-in-pieces" for note in latest.notes)
    assert n_previews >= 4


def test_the_penalty_method_searches_afresh(karate):
    _, second = dragged(karate, [(2, 12), (2, 10)], method="penalty")
    assert np.array_equal(second.labels, ls.detect(karate, **second.settings).labels)


def test_a_partition_lags_only_behind_a_clearly_better_one(karate):
    best, halves, eighths = (ls.detect(karate, n_communities=count) for count in (4, 2, 8))
    assert lags(halves, best) and lags(eighths, best) and not lags(best, halves) and not lags(best, best)
