"""Neighbouring communities get clearly different colours, and all communities keep their numbers."""

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from color_differences import ALIKE, ciede2000, closest_pairs, differences, to_xyz
from leidenscope.partition import Partition
from leidenscope.plotting import colors
from leidenscope.plotting.colors import FIRST_COLORS, Coloring, palette
from leidenscope.plotting.node_colors import NodeColors

PATH = ls.as_network(nx.path_graph(600))


def blocks(*sizes):
    """Return the partition of a path into runs of these lengths. The nodes after them are unassigned."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    return Partition(PATH, np.pad(labels, (0, PATH.n_nodes - len(labels)), constant_values=-1))


def at(coloring, *nodes):
    """Return the number and the colour of the community of each of these nodes."""
    return [(coloring.slots[label], coloring.colors[label]) for label in coloring.partition.labels[[*nodes]]]


def test_the_measure_gives_the_published_values():
    first, second = [[50, 2.6772, -79.7751], [50, 2.5, 0]], [[50, 0, -82.7485], [73, 25, -18]]
    assert ciede2000(first, second) == pytest.approx([2.0425, 27.1492], abs=1e-4)


@pytest.mark.parametrize("known_by", ["edges", "coordinates"])
@pytest.mark.parametrize("seed", range(3))
def test_fifty_regions_of_a_map_differ_from_their_neighbours(known_by, seed):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
    points, ends = np.column_stack(np.divmod(np.arange(1600), 40)), np.array(graph.edges)
    capitals = np.random.default_rng(seed).permutation(points)[:50]
    if known_by == "coordinates":
        graph = nx.create_empty_copy(graph)
        nx.set_node_attributes(graph, {node: {"x": x, "y": y} for node, (x, y) in enumerate(points.tolist())})
    regions = Partition(ls.as_network(graph), np.linalg.norm(points[:, None] - capitals, axis=2).argmin(1))
    pairs, chosen = closest_pairs(regions.labels, ends), Coloring.for_partition(regions).colors
    assert len(set(chosen)) == 50
    assert differences(palette()[:50], pairs).min() < ALIKE < differences(chosen, pairs).min()


def test_a_real_network_has_far_fewer_neighbours_that_look_alike():
    brain = ls.load_example("brain")
    partition = ls.detect(brain, min_size=6, max_size=9, effort="quick")
    pairs = closest_pairs(partition.labels, np.transpose(brain.adjacency().nonzero()))
    before = differences(palette()[: len(partition.sizes)], pairs)
    after = differences(Coloring.for_partition(partition).colors, pairs)
    assert after.min() > before.min() and 2 * (after < ALIKE).sum() < (before < ALIKE).sum()


@pytest.mark.parametrize("count", [1, 2, 7, 10, 100, 600])
def test_few_communities_get_the_first_colours_and_all_show_on_light_and_dark(count):
    chosen = Coloring.for_partition(blocks(*[600 // count] * count)).colors
    assert count > 10 or set(chosen) <= set(list(FIRST_COLORS.values())[: max(count, 7)])
    luminance, (dark, light) = to_xyz(chosen)[:, 1] + 0.05, to_xyz(["#121212", "#ffffff"])[:, 1] + 0.05
    assert (light / luminance).min() > 1.8 and (luminance / dark).min() > 1.8


def test_a_number_stays_when_the_order_by_size_changes_and_is_not_passed_to_a_stranger():
    first = Coloring.for_partition(blocks(200, 150, 130, 120))
    assert first.slots.tolist() == [0, 1, 2, 3]
    second = Coloring.for_partition(blocks(140, 210, 110, 140), first)
    assert at(second, 0, 300, 400, 599) == at(first, 0, 300, 400, 599)
    merged_and_split = Coloring.for_partition(blocks(100, 40, 210, 250), second)
    assert [number for number, _ in at(merged_and_split, 0, 120, 300, 599)] == [0, 4, 1, 3]


def test_after_many_communities_the_numbers_are_small_and_the_colours_safe_again():
    many = Coloring.for_partition(blocks(*[4] * 150))
    few = Coloring.for_partition(blocks(200, 200, 196, 4), many)
    assert at(few, 599) == at(many, 599)  # which has not changed
    assert few.slots[:3].max() < 10 and set(few.colors[:3]) <= set(FIRST_COLORS.values())
    assert set(many.counterpart(blocks(200, 200, 200)).colors) <= set(FIRST_COLORS.values())
    assert len(set(Coloring.for_partition(blocks(*[8] * 75), many).colors)) == 75


def test_ties_are_counted_only_when_a_community_is_new(monkeypatch):
    first, counted = Coloring.for_partition(blocks(*[12] * 50)), []
    before, closeness = at(first, 0, 599), colors.closeness
    monkeypatch.setattr(colors, "closeness", lambda each: counted.append(each) or closeness(each))
    assert at(Coloring.for_partition(blocks(11, 13, *[12] * 48), first), 0, 599) == before and not counted
    assert at(Coloring.for_partition(blocks(8, 4, *[12] * 49), first), 0, 599) == before and len(counted) == 1


def test_a_counterpart_shares_numbers_and_colours_only_where_communities_match():
    result = Coloring.for_partition(blocks(300, 200, 100)).with_picked({0: "#123456"})
    other = result.counterpart(blocks(200, 100, 300))
    assert at(other, 0, 599) == at(result, 0, 300)
    [(number, color)] = at(other, 250)
    assert number not in result.slots and color not in [*result.colors, *palette()[result.palette_indices]]


def test_a_legend_has_the_name_or_else_the_number_and_the_size():
    coloring = Coloring(blocks(300, 200, 1), np.array([5, 0, 3]))
    shown = NodeColors.numbered(coloring, "Community", {1: "Visual"})
    assert list(map(shown.caption, (0, 1, 2, -1))) == ["5 · 300 nodes", "Visual", "3 · 1 node", "Unassigned"]
    assert list(map(shown.short_name, range(3))) == ["5", "Visual", "3"]
    assert shown.names[0] == "Community 5" and shown.in_legend_order(range(3)) == [1, 2, 0]

    graph = nx.barbell_graph(5, 0)
    nx.set_node_attributes(graph, 1000, "revenue")
    summed = Coloring.for_partition(ls.detect(graph, node_sizes="revenue", max_size=6000, effort="quick"))
    assert NodeColors.numbered(summed, "Community").caption(1) == "1 · revenue 5,000"
