"""The community model's parts, and its bound after every step, against brute force."""

import itertools
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from leidenscope.exact import schedule
from leidenscope.exact.clock import Clock
from leidenscope.exact.communities import generation, halves, pricing
from leidenscope.exact.objective import instance_of
from leidenscope.exact.standing import Standing
from leidenscope.feasibility import possible_counts
from leidenscope.partition import Partition
from leidenscope.settings import Settings
from oracles import DATA, best_modularity, needs_data, pair_gains, random_graph, signed_graph


def any_graph(n_nodes, seed):
    """In turn unweighted, weighted, signed and dense."""
    if seed % 4 == 2:
        return signed_graph(n_nodes, 0.6, seed // 4)
    return random_graph(n_nodes, 0.9 if seed % 4 == 3 else 0.3, seed, weighted=seed % 2)


def poor_standing(graph, min_size, max_size, gap=0.0, **options):
    network, settings = ls.as_network(graph, negative="keep"), Settings(min_size, max_size, **options)
    counts = possible_counts(settings, len(graph), None)
    start = Partition(network, np.arange(len(graph)) % counts.most, settings)
    return Standing(instance_of(network, settings, (min_size, max_size, *counts)), start, gap, "pair")


def subsets(n_nodes, smallest, largest):
    members = np.array(list(itertools.product([False, True], repeat=n_nodes)))
    return members[(smallest <= members.sum(axis=1)) & (members.sum(axis=1) <= largest)]


def check_every_step(standing, best):
    for _ in itertools.chain(schedule._community_steps(standing, Clock(3600, None, None)), [None]):
        assert standing.partition.in_range and standing.upper_bound >= best - 1e-12
        if standing.settled:
            return


@pytest.fixture
def tiny_steps(monkeypatch):
    """Small networks then meet what large ones do: resumed searches, and lists that overflow."""
    monkeypatch.setattr(pricing, "_WORK_A_SLICE", 200)
    monkeypatch.setattr(pricing, "_FOUND_A_SLICE", 3)
    monkeypatch.setattr(generation, "_SHORTLISTS", (2, 10, 1000))
    monkeypatch.setattr(halves, "_PATIENCE", 0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("sizes", [(1, 13), (3, 5), (7, 7), (9, 13)])
def test_enumeration_finds_exactly_the_communities_above_the_threshold(tiny_steps, sizes, seed):
    graph = any_graph(13, seed)
    instance = poor_standing(graph, 1, 13).instance._replace(smallest=sizes[0], largest=sizes[1])
    market, prices = pricing.market_of(instance), np.random.default_rng(seed).normal(0.2, 0.4, 13)
    gains = pair_gains(graph) * instance.scale / market.unit
    np.fill_diagonal(gains, 0)
    members = subsets(13, *sizes)
    profits = np.einsum("ci,ij,cj->c", members, gains, members) - members @ prices
    threshold = np.sort(profits)[-20:-18].mean()
    found = np.vstack([found for found, _ in pricing.Enumeration(market, prices, threshold)])
    assert sorted(found.tolist()) == members[profits > threshold].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("limits", [(2, 3, None), (1, 9, None), (1, 4, 3)])
def test_the_bound_holds_after_every_step_even_without_the_tabu_search(tiny_steps, monkeypatch, limits, seed):
    if seed >= 4:
        monkeypatch.setattr(pricing.Market, "improved", lambda _, starts, prices: starts[:0])
    graph = any_graph(8, seed)
    best = best_modularity(graph, *limits)
    standing = poor_standing(graph, limits[0], min(limits[1], 8), max_communities=limits[2])
    check_every_step(standing, best)
    assert standing.settled and standing.partition.modularity == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("sizes", "resolution"), [((7, 7), 1), ((5, 8), 2), ((1, 14), 1), ((1, 14), 0.1)])
def test_the_bound_on_two_communities_holds_after_every_step(tiny_steps, sizes, resolution, seed):
    graph = any_graph(14, seed)
    sides = subsets(14, 14 - sizes[1], sizes[1])
    gains = pair_gains(graph, resolution)
    best = sum(np.einsum("ci,ij,cj->c", side, gains, side) for side in (sides, ~sides)).max()
    standing = poor_standing(graph, *sizes, max_communities=2, resolution=resolution)
    check_every_step(standing, best)
    assert standing.settled and standing.partition.modularity == pytest.approx(best, abs=1e-8)


def test_odd_cycles_are_closed_although_their_relaxation_is_fractional(tiny_steps):
    graph = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(5))
    standing, best = poor_standing(graph, 2, 2), best_modularity(graph, 2, 2)
    check_every_step(standing, best)
    assert standing.upper_bound == pytest.approx(best, abs=1e-8)


def test_planted_halves_are_proven_from_a_poor_start():
    network = ls.load_example("planted_partition", n_nodes=64, mixing=0.3)
    found = ls.detect(network, min_size=29, max_size=35).modularity
    standing = poor_standing(nx.from_scipy_sparse_array(network.adjacency()), 29, 35)
    check_every_step(standing, found)
    assert standing.upper_bound == pytest.approx(found, abs=1e-8)


@needs_data
def test_the_dolphins_published_optimum_is_proven():
    dolphins = ls.read_network(DATA / "networks" / "dolphins", weight=None)
    result = ls.solve_exact(dolphins, model="community", time_limit=3600)
    assert result.optimal and result.upper_bound == pytest.approx(0.5285, abs=5e-5)


def test_the_clock_lends_turns_and_stands_still_while_compiling(monkeypatch):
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
