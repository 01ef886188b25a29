"""The layouts that go by community: that all keeps its place, and what discs and ties stand for."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import leidenscope as ls
from leidenscope.plotting.colors import SIGN_COLORS, Coloring
from leidenscope.plotting.community_layouts import grouped_scene, matrix_scene
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance, NetworkPicture
from leidenscope.plotting.plot_data import PlotData


def lay_out(slot_of_node, layout=grouped_scene):
    """Return the scene of these communities, which are labelled by size as a partition's are."""
    slots, index, sizes = np.unique(slot_of_node, return_inverse=True, return_counts=True)
    by_size = np.argsort(-sizes, kind="stable")
    degrees = np.random.default_rng(0).integers(20, size=len(index))
    return layout(np.argsort(by_size)[index], slots[by_size], degrees, np.ones(len(index), bool))


def moves(before, after):
    """Return how far each node that stays in its community moves, as a share of the picture."""
    first, second = lay_out(before), lay_out(after)
    return np.linalg.norm(second.points - first.points, axis=1)[before == after] / first.bounds.longer_side


@pytest.mark.parametrize("count", [2, 6, 13, 50, 2000])
def test_nodes_stay_where_they_are_as_communities_change_size_appear_and_go(count):
    random = np.random.default_rng(count)
    before = random.integers(count, size=max(600, 10 * count))
    reshuffled = np.where(random.random(len(before)) < 0.05, random.permutation(before), before)
    assert moves(before, reshuffled).mean() < 0.02
    split = np.where((before == 0) & (random.random(len(before)) < 0.3), count, before)
    dissolved = np.where(before == 1, random.choice(np.delete(np.arange(count + 1), 1), len(before)), split)
    for change in ((before, split), (split, dissolved)):
        assert moves(*change).mean() < 0.4 / np.sqrt(count) / 2  # well within the distance to a neighbour


def test_two_communities_that_exchange_rank_keep_their_places_and_their_blocks():
    before = np.repeat([0, 1, 2], [101, 100, 50])
    after = np.where(np.arange(251) == 0, 1, before)
    assert moves(before, after).mean() < 0.01
    rows = [lay_out(each, matrix_scene).points[1:, 0] for each in (before, after)]
    assert np.abs(rows[0] - rows[1]).max() <= 1


@pytest.mark.parametrize(
    "sizes",
    [[1], [1, 1], [500, 500], [5000, *[1] * 800], [*[2] * 300, 3000, 3000], 3000 // np.arange(1, 900)],
)
def test_no_two_groups_overlap_and_each_holds_its_nodes_apart(sizes):
    scene = lay_out(np.repeat(np.arange(len(sizes)), sizes))
    groups = scene.groups
    touching = pdist(groups.radii[:, None], lambda one, other: one[0] + other[0])
    assert (pdist(groups.centres) > touching).all()
    own = groups.index_of(groups.labels)
    assert (np.linalg.norm(scene.points - groups.centres[own], axis=1) < groups.radii[own]).all()
    assert len(np.unique(scene.points.round(6), axis=0)) == sum(sizes)
    assert np.pi * np.square(groups.radii).sum() > 0.15 * scene.bounds.width * scene.bounds.height


def discs_of(graph, labels, node_colors=None, selected=None):
    plot_data = PlotData(ls.as_network(graph, negative="keep"))
    count = labels.max() + 1
    node_colors = node_colors or NodeColors(labels, np.full(count + 1, "#123456"), ["name"] * (count + 1))
    scene = plot_data.scene("discs", "both", labels, None)
    return NetworkPicture.of_whole_scene(plot_data, scene, node_colors, Appearance(selected=selected)).discs


def test_ties_sum_the_signed_weights_between_communities_and_the_unassigned():
    graph, random = nx.gnp_random_graph(40, 0.3, seed=0), np.random.default_rng(0)
    labels, expected = np.arange(40) % 5 - 1, Counter()
    for first, second, data in graph.edges(data=True):
        data["weight"] = random.normal()
        if labels[first] != labels[second]:
            expected[frozenset(labels[[first, second]].tolist())] += data["weight"]
    discs = discs_of(graph, labels)
    found = dict(zip(map(frozenset, discs.ties.pairs.tolist()), discs.ties.weights, strict=True))
    assert found == pytest.approx(dict(expected))
    curves, weights = discs.curves(), np.array(sorted(expected.values(), key=abs))
    assert ((curves.colors == SIGN_COLORS["Negative"]) == (weights < 0)).all()
    assert curves.widths[-3:] / curves.widths[-1] == pytest.approx(np.abs(weights[-3:] / weights[-1]))


def test_of_many_ties_few_are_drawn_and_a_selection_shows_its_own():
    graph, labels = nx.gnm_random_graph(1500, 6000, seed=0), np.arange(1500) % 500
    discs = discs_of(graph, labels)
    assert len(discs.curves().widths) == 120 and "120 main ties" in discs.remarks()
    discs = discs_of(graph, labels, selected=labels == 7)
    neighbours = {labels[other] for node in (7, 507, 1007) for other in graph[node]} - {7}
    ends = discs.curves().points[:, ::2]
    assert len(ends) == len(neighbours)
    assert (ends == discs.groups.centres[7]).all(axis=2).any(axis=1).all()


def test_a_disc_has_slices_for_other_groups_and_the_mean_of_a_measure():
    graph, labels = nx.empty_graph(8), np.repeat([0, 1], 4)
    graph.add_edge(0, 1)
    sides = NodeColors(np.array([0, 1, 1, 1, 0, 0, 0, 0]), np.array(["#ff0000", "#0000ff", ""]), "rb ")
    discs = discs_of(graph, labels, sides)
    slices = discs.slices()
    assert slices.colors.tolist() == ["#ff0000", "#0000ff", "#ff0000"]
    assert (slices.end_angles - slices.start_angles) / (2 * np.pi) == pytest.approx([0.25, 0.75, 1])
    assert "no ties" in discs.remarks() and len(discs.curves().widths) == 0
    measure = NodeColors.from_scale(np.array([0, 1, 0.5, *[np.nan] * 5]), "Age", str, {})
    middle = measure.colors[measure.classes[2]]
    assert discs_of(graph, labels, measure).slices().colors.tolist() == [middle, measure.colors[-1]]


def test_the_area_of_a_disc_follows_the_size_that_the_range_bounds():
    network = ls.load_example("karate")
    partition = ls.detect(network, node_sizes=1000.0 * np.arange(1, 35), effort="quick")
    scene = PlotData(network).scene(
        "discs", "both", partition.labels, None, Coloring.for_partition(partition)
    )
    sums = np.bincount(partition.labels, np.arange(1, 35))[scene.groups.classes]
    assert np.square(scene.groups.radii / scene.groups.radii[0]) == pytest.approx(sums / sums[0])
