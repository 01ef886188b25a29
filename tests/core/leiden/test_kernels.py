"""Each kernel by itself, against networkx."""

import math
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numba
import numpy as np
import pytest

import leidenscope as ls
from leidenscope.leiden.aggregation import aggregate, labels_of_groups
from leidenscope.leiden.branches import find_branch, new_branch_scratch
from leidenscope.leiden.graph import community_totals, new_links, renumber
from leidenscope.leiden.moving import _best_move, move_nodes
from leidenscope.leiden.pieces import connected_pieces
from leidenscope.leiden.polishing import polish
from leidenscope.leiden.quality import Limits, quality
from leidenscope.leiden.refinement import refine
from leidenscope.leiden.repair import repair
from leidenscope.leiden.rng import new_generator, visiting_order
from leidenscope.monitor import Monitor
from leidenscope.search.preparation import prepare_problem
from leidenscope.settings import Settings
from oracles import random_graph

# Called from Python, inlined helpers would run uncompiled.
best_move, branch_of = numba.njit(_best_move), numba.njit(find_branch)

RESOLUTION = 1.3
LIMITS = Limits(4.0, 8.0, 1, 30)


@pytest.fixture(params=range(6))
def case(request):
    """A weighted networkx graph, the kernels' form of it, and five random communities."""
    source = random_graph(30, 0.2, request.param, weighted=True)
    problem, _ = prepare_problem(ls.as_network(source), Settings(resolution=RESOLUTION), Monitor())
    labels = np.random.default_rng(request.param).integers(5, size=30).astype(np.uint32)
    renumber(labels)
    return source, problem.graph, labels


def objective(source, labels, phi=0.0):
    """Return the paper's Q - φΘ for the range of `LIMITS`, in units of edges, as networkx computes it."""
    communities = [set(np.flatnonzero(labels == label)) for label in set(labels)]
    penalty = sum(math.sqrt(max(4 - len(nodes), len(nodes) - 8, 0)) for nodes in communities)
    return (
        source.number_of_edges() * nx.community.modularity(source, communities, resolution=RESOLUTION)
        - phi * penalty
    )


def test_quality_is_modularity_in_units_of_edges(case):
    source, graph, labels = case
    assert quality(graph, labels, 5) == pytest.approx(objective(source, labels), abs=1e-4)


@pytest.mark.parametrize("phi", [0.0, 0.7])
def test_each_moves_gain_is_the_true_change(case, phi):
    source, graph, labels = case
    moves = 0
    for node in range(30):
        totals, empty = community_totals(graph, labels, 40), int(labels.max()) + 1
        target, gain, _ = best_move(graph, labels, totals, new_links(40), node, empty, 0, LIMITS, phi)
        before = objective(source, labels, phi)
        moves += target != labels[node]
        labels[node] = target
        assert objective(source, labels, phi) - before == pytest.approx(gain, abs=1e-5)
    assert moves > 10


@pytest.mark.parametrize("phi", [0.0, 0.7])
def test_local_moving_reports_its_total_gain(case, phi):
    source, graph, labels = case
    before = objective(source, labels, phi)
    count, gain = move_nodes(graph, labels, LIMITS, phi, new_generator(0))
    assert sorted(set(labels)) == list(range(count))
    assert objective(source, labels, phi) - before == pytest.approx(gain, abs=1e-4)


def test_refined_groups_are_connected_capped_and_inside_communities(case):
    source, graph, labels = case
    groups, count = refine(graph, labels, 3.0, True, new_generator(0))
    assert count < 30
    for group in range(count):
        members = np.flatnonzero(groups == group)
        assert len(members) <= 3
        assert len(set(labels[members])) == 1
        assert nx.is_connected(source.subgraph(members))


def test_aggregation_keeps_quality(case):
    source, graph, labels = case
    groups, count = refine(graph, labels, np.inf, False, new_generator(0))
    coarse = aggregate(graph, groups, count)
    mean_weight = source.size("weight") / source.number_of_edges()
    hidden = (
        sum(weight for a, b, weight in source.edges(data="weight") if groups[a] == groups[b]) / mean_weight
    )
    for coarse_labels in (labels_of_groups(labels, groups, count), np.arange(count, dtype=np.uint32) % 3):
        expected = objective(source, coarse_labels[groups])
        assert quality(coarse, coarse_labels, 5) + hidden == pytest.approx(expected, abs=1e-4)
    assert coarse.size.sum() == 30


def test_repair_reaches_equal_sizes_and_swaps_then_gain_what_they_report(case):
    source, graph, labels = case
    exactly_six = Limits(6.0, 6.0, 5, 5)
    repair(graph, labels, 5, exactly_six)
    assert np.bincount(labels).tolist() == [6] * 5
    before = objective(source, labels)
    gain = polish(graph, labels, 5, exactly_six, 5)
    assert np.bincount(labels).tolist() == [6] * 5
    assert gain > 0
    assert objective(source, labels) - before == pytest.approx(gain, abs=1e-4)


def test_a_branch_is_all_that_a_nodes_leaving_cuts_off(case):
    source, graph, labels = case
    labels, scratch = connected_pieces(graph, labels % 2)[0], new_branch_scratch(30)
    lengths = []
    for node in range(30):
        branch = set(scratch.branch[: branch_of(graph, labels, node, scratch)].tolist())
        community = set(np.flatnonzero(labels == labels[node]).tolist())
        pieces = list(nx.connected_components(source.subgraph(community - {node})))
        assert node in branch and community - branch in (pieces or [set()])
        assert not scratch.front.any()
        lengths.append(len(branch))
    assert max(lengths) > 1


@pytest.mark.parametrize("count", [1, 100, 20_001])
def test_visiting_order_visits_each_node_once(count):
    assert sorted(visiting_order(count, new_generator(1))) == list(range(count))


@pytest.mark.slow
def test_kernels_stay_inside_their_arrays(tmp_path):
    # Optimising would take longer than it saves.
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0", "NUMBA_CACHE_DIR": str(tmp_path)}
    environment["PYTHONPATH"] = os.pathsep.join(sys.path)  # for the modules that the tests share
    script = Path(__file__).with_name("exercise_kernels.py")
    finished = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
