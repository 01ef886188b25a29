"""The community model's parts, and its bound after every step, against brute force."""

import itertools
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from leidenscope.exact import portfolio
from leidenscope.exact.clock import Clock
from leidenscope.exact.communities import bipartition, generation, pricing
from leidenscope.exact.incumbent import Incumbent
from leidenscope.exact.instance import instance_of
from leidenscope.feasibility import possible_counts
from leidenscope.partition import Partition
from leidenscope.settings import Settings
from oracles import DATA, best_modularity, needs_data, pair_gains, random_graph, signed_graph


def any_graph(n_nodes, seed):
    """Return a graph that is unweighted, weighted, signed or dense, in turn as the seed rises."""
    if seed % 4 == 2:
        return signed_graph(n_nodes, 0.6, seed // 4)
    return random_graph(n_nodes, 0.9 if seed % 4 == 3 else 0.3, seed, weighted=seed % 2)


def poor_incumbent(graph, min_size, max_size, gap=0.0, **options):
    """Return an incumbent whose nodes were dealt out to the communities in turn."""
    network, settings = ls.as_network(graph, negative="keep"), Settings(min_size, max_size, **options)
    counts = possible_counts(settings, len(graph), None)
    start = Partition(network, np.arange(len(graph)) % counts.most, settings)
    return Incumbent(instance_of(network, settings, (min_size, max_size, *counts)), start, gap, "pair")


def subsets(n_nodes, min_size, max_size):
    """Return a row of booleans for every set of nodes whose size is in range."""
    members = np.array(list(itertools.product([False, True], repeat=n_nodes)))
    return members[(min_size <= members.sum(axis=1)) & (members.sum(axis=1) <= max_size)]


def check_every_step(incumbent, best):
    """Run the community model, and check after each step that its bound is not below the `best` value."""
    for _ in itertools.chain(portfolio._community_steps(incumbent, Clock(3600, None, None)), [None]):
        assert incumbent.partition.in_range and incumbent.modularity_bound >= best - 1e-12
        if incumbent.gap_closed:
            return


@pytest.fixture
def tiny_steps(monkeypatch):
    """Make small networks meet what large ones do: resumed searches, and lists that overflow."""
    monkeypatch.setattr(pricing, "_WORK_PER_SLICE", 200)
    monkeypatch.setattr(pricing, "_FOUND_PER_SLICE", 3)
    monkeypatch.setattr(generation, "_SHORTLIST_LENGTHS", (2, 10, 1000))
    monkeypatch.setattr(bipartition, "_SLICES_BEFORE_BOUND", 0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("sizes", [(1, 13), (3, 5), (7, 7), (9, 13)])
def test_enumeration_finds_exactly_the_communities_above_the_threshold(tiny_steps, sizes, seed):
    graph = any_graph(13, seed)
    instance = poor_incumbent(graph, 1, 13).instance._replace(min_size=sizes[0], max_size=sizes[1])
    pricing_problem, prices = (
        pricing.pricing_problem_of(instance),
        np.random.default_rng(seed).normal(0.2, 0.4, 13),
    )
    gains = pair_gains(graph) * instance.scale / pricing_problem.unit
    np.fill_diagonal(gains, 0)
    members = subsets(13, *sizes)
    profits = np.einsum("ci,ij,cj->c", members, gains, members) - members @ prices
    threshold = np.sort(profits)[-20:-18].mean()
    found = np.vstack([found for found, _ in pricing.Enumeration(pricing_problem, prices, threshold)])
    assert sorted(found.tolist()) == members[profits > threshold].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("limits", [(2, 3, None), (1, 9, None), (1, 4, 3)])
def test_the_bound_holds_after_every_step_even_without_the_tabu_search(tiny_steps, monkeypatch, limits, seed):
    if seed >= 4:
        monkeypatch.setattr(
            pricing.PricingProblem, "improve_by_tabu_search", lambda _, starts, prices: starts[:0]
        )
    graph = any_graph(8, seed)
    best = best_modularity(graph, *limits)
    incumbent = poor_incumbent(graph, limits[0], min(limits[1], 8), max_communities=limits[2])
    check_every_step(incumbent, best)
    assert incumbent.gap_closed and incumbent.partition.modularity == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("sizes", "resolution"), [((7, 7), 1), ((5, 8), 2), ((1, 14), 1), ((1, 14), 0.1)])
def test_the_bound_on_two_communities_holds_after_every_step(tiny_steps, sizes, resolution, seed):
    graph = any_graph(14, seed)
    sides = subsets(14, 14 - sizes[1], sizes[1])
    gains = pair_gains(graph, resolution)
    best = sum(np.einsum("ci,ij,cj->c", side, gains, side) for side in (sides, ~sides)).max()
    incumbent = poor_incumbent(graph, *sizes, max_communities=2, resolution=resolution)
    check_every_step(incumbent, best)
    assert incumbent.gap_closed and incumbent.partition.modularity == pytest.approx(best, abs=1e-8)


def test_odd_cycles_are_closed_although_their_relaxation_is_fractional(tiny_steps):
    graph = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(5))
    incumbent, best = poor_incumbent(graph, 2, 2), best_modularity(graph, 2, 2)
    check_every_step(incumbent, best)
    assert incumbent.modularity_bound == pytest.approx(best, abs=1e-8)


def test_planted_halves_are_proven_from_a_poor_start():
    network = ls.load_example("planted_partition", n_nodes=64, mixing=0.3)
    found = ls.detect(network, min_size=29, max_size=35).modularity
    incumbent = poor_incumbent(nx.from_scipy_sparse_array(network.adjacency()), 29, 35)
    check_every_step(incumbent, found)
    assert incumbent.modularity_bound == pytest.approx(found, abs=1e-8)


@needs_data
def test_the_dolphins_published_optimum_is_proven():
    dolphins = ls.read_network(DATA / "networks" / "dolphins", weight=None)
    result = ls.solve_exact(dolphins, model="community", time_limit=3600)
    assert result.optimal and result.upper_bound == pytest.approx(0.5285, abs=5e-5)


def test_the_clock_limits_a_turn_and_does_not_count_a_pause(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("leidenscope.exact.clock.time", SimpleNamespace(monotonic=lambda: now[0]))
    clock = Clock(10, None, None)
    with clock.turn(2):
        with clock.paused():
            now[0] += 100
        assert clock.remaining == pytest.approx(2)
        now[0] += 3
        assert clock.is_set()
    assert clock.remaining == pytest.approx(7)
