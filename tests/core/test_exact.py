"""`solve_exact` with each of its models, against brute force and known optima."""

import threading

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from leidenscope.exact import portfolio, solving
from leidenscope.partition import Partition
from leidenscope.settings import Settings
from oracles import best_modularity, random_graph, signed_graph

MODELS = ["assignment", "pair", "community"]
# The paper's four problems: modularity maximisation (MM), with sizes (S) and with at most k communities.
PROBLEMS = {
    "MM": {},
    "SMM": {"min_size": 2, "max_size": 3},
    "MMk": {"max_communities": 2},
    "SMMk": {"min_size": 2, "max_size": 4, "max_communities": 3},
}


@pytest.fixture
def poor_start(monkeypatch):
    """Start from a poor partition. `detect` finds these optima itself, which would test no model."""

    def round_robin(network, cancel=None, **options):
        count = options["max_communities"] or 3
        return Partition(network, np.arange(network.n_nodes) % count, Settings(**options))

    monkeypatch.setattr(solving, "detect", round_robin)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.slow
def test_all_models_equal_brute_force(poor_start, problem, model, seed):
    graph = random_graph(8, 0.4, seed, weighted=seed % 2)
    options = {**PROBLEMS[problem], "resolution": [1, 1, 0.5, np.pi / 2, 2.5][seed]}
    result = ls.solve_exact(graph, model=model, **options)
    assert result.optimal is True and result.partition.in_range
    best = best_modularity(graph, **options)
    found = nx.community.modularity(graph, result.partition.communities, resolution=options["resolution"])
    assert found == pytest.approx(best, abs=1e-8)
    assert best - 1e-12 <= result.upper_bound <= best + 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("signed", ["asymmetric", "symmetric"])
def test_signed_optima_equal_brute_force(poor_start, signed, model, seed):
    graph = signed_graph(8, 0.6, seed)
    result = ls.solve_exact(ls.as_network(graph, negative="keep"), max_size=4, model=model, signed=signed)
    assert result.optimal
    assert result.upper_bound == pytest.approx(best_modularity(graph, 1, 4, signed=signed), abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("model", [*MODELS, "auto"])
@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"time_limit": 0.005}, {"gap": 100}, {"gap": 0.5}])
def test_a_search_cut_short_still_gives_a_valid_bound(poor_start, model, stop):
    graph = random_graph(9, 0.4, 7, weighted=True)
    result = ls.solve_exact(graph, min_size=2, max_size=4, model=model, **stop)
    best = best_modularity(graph, 2, 4)
    assert result.upper_bound >= best - 1e-12
    assert not result.optimal or result.partition.modularity == pytest.approx(best)
    assert result.gap <= stop.get("gap", np.inf)


@pytest.mark.slow
@pytest.mark.parametrize(("limits", "optimum"), [({}, 0.419790), ({"min_size": 8, "max_size": 9}, 0.384287)])
@pytest.mark.parametrize("model", ["pair", "auto"])
def test_karates_known_optima_are_proven(karate, limits, optimum, model):
    result = ls.solve_exact(karate, **limits, model=model, time_limit=3600)
    assert result.optimal
    assert result.partition.modularity == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("max_communities", [3, 4])
def test_another_model_takes_over_where_the_community_model_is_stuck(
    poor_start, monkeypatch, max_communities
):
    monkeypatch.setattr(portfolio, "generate_communities", lambda *_: iter(()))
    graph = random_graph(8, 0.4, 3)
    result = ls.solve_exact(graph, min_size=2, max_size=3, max_communities=max_communities)
    assert result.optimal and result.model != "community"
    assert result.upper_bound == pytest.approx(best_modularity(graph, 2, 3, max_communities), abs=1e-8)


@pytest.mark.slow
def test_cancelling_returns_what_is_known(brain):
    stop = threading.Event()
    result = ls.solve_exact(
        brain, min_size=10, max_size=20, time_limit=3600, progress=lambda _: stop.set(), cancel=stop
    )
    assert not result.optimal and result.partition.in_range
    assert result.partition.modularity < result.upper_bound < 1


def test_trivial_cases_are_optimal():
    assert ls.solve_exact(nx.empty_graph(4), min_size=2).optimal
    assert ls.solve_exact(nx.path_graph(4), min_size=4).upper_bound == pytest.approx(0)


def test_models_too_large_are_refused_with_the_limit(brain):
    with pytest.raises(ls.InputError, match="limit is 1,200 nodes"):
        ls.solve_exact(nx.path_graph(1201))
    with pytest.raises(ls.InputError, match="limit is 1,000,000"):
        ls.solve_exact(brain, model="assignment")
    with pytest.raises(ls.InfeasibleError):
        ls.solve_exact(brain, min_size=300, max_size=350)
