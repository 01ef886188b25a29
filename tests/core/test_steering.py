"""A start and rules: what they mean, and that the search meets them, against brute force and networkx."""

import pickle
import random
from concurrent.futures import CancelledError
from threading import Event

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from leidenscope.rules import succession
from leidenscope.search.previews import preview
from leidenscope.settings import settings_for
from oracles import all_partitions, cut_off
from rule_oracles import allowed_partitions, fewest_moves, moves_if_allowed, random_request, scorer

KARATE = ls.load_example("karate")


def company(n_teams=12, seed=0):
    """Return a graph of teams of ten, in which a third of the people are listed under another team."""
    dice = random.Random(seed)
    graph = nx.Graph(nx.planted_partition_graph(n_teams, 10, 0.6, 0.25 / n_teams, seed=seed).edges)
    graph.add_nodes_from(range(10 * n_teams))
    for node in graph:
        team = node // 10 if dice.random() < 0.7 else dice.randrange(n_teams)
        role = "Lead" if node < 5 * n_teams and node % 5 == 0 else "Member"
        graph.nodes[node].update(team=f"Team {team}", role=role, hours=dice.choice([16, 24, 32, 40]))
    return graph


def community_of(partition):
    return dict(zip(partition.network.nodes.index, np.array(partition.names)[partition.labels], strict=True))


def check_against_brute_force(seed):
    graph, options = random_request(seed)
    network, allowed = ls.as_network(graph, negative="keep"), allowed_partitions(graph, options)
    if not allowed:
        with pytest.raises(ls.InfeasibleError) as refusal:
            ls.detect(network, **options, effort="quick")
        assert refusal.value.proven
        for low, high in refusal.value.suggestions:
            assert allowed_partitions(graph, options | {"min_size": low, "max_size": high})
        return
    for effort in ("quick", "thorough"):
        partition = ls.detect(network, **options, effort=effort, threads=1)
        assert moves_if_allowed(graph, partition.communities, options) == len(partition.moves)
        assert partition.in_range
    if options.get("max_moves") == "fewest":
        assert len(partition.moves) == allowed[0][1]
    if options.get("pieces") == "avoid":
        allowed = [each for each in allowed if not cut_off(graph, each[0])]
        if partition.cut_off:  # only the start's own quality may stand in the way of one piece
            start = ls.evaluate(network, options["start"], **options) if allowed else None
            assert not allowed or (start.in_range and start.quality > max(each[2] for each in allowed))
            return
    assert partition.quality == pytest.approx(max(quality for *_, quality in allowed), abs=1e-6)


@pytest.mark.parametrize("seed", [*range(20), 100, 338])
def test_tiny_graphs_get_the_optimum_under_random_rules_or_a_true_refusal(seed):
    check_against_brute_force(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20, 90))
def test_more_tiny_graphs(seed):
    check_against_brute_force(seed)


@pytest.mark.parametrize("seed", range(25))
def test_evaluate_judges_every_partition_as_brute_force_does(seed):
    graph, options = random_request(seed, max_nodes=5)
    network, score = ls.as_network(graph, negative="keep"), scorer(graph, options)
    for communities in all_partitions(list(graph)):
        evaluated = ls.evaluate(network, [set(nodes) for nodes in communities], **options)
        assert evaluated.in_range == (moves_if_allowed(graph, communities, options) is not None)
        assert evaluated.in_range == (evaluated.broken_rules == ())
        assert set(evaluated.broken_rules) <= set(evaluated.notes)
        assert evaluated.quality == pytest.approx(score(communities), abs=1e-9)
        assert fewest_moves(communities, options) in (None, len(evaluated.moves))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("pieces", ["allow", "avoid"])
def test_all_rules_at_once_are_met(seed, pieces):
    graph, dice = company(seed=seed), random.Random(seed)
    members = [node for node, role in graph.nodes(data="role") if role == "Member" and node >= 10]
    drawn = dice.sample(members, 24)
    options = {
        "min_size": 8,
        "max_size": 12,
        "max_moves": 60,
        "fixed": drawn[:3],
        "locked": [[0, 1, 2, 3, 4, 6, 7, 8]],
        "together": [drawn[3:5], drawn[5:8]],
        "apart": [drawn[at : at + 4] for at in range(8, 24, 4)],
        "bounds": {"role": {"Lead": (1, 1)}, "hours": (160, 340)},
    }
    partition = ls.detect(graph, start="team", **options, pieces=pieces, effort="quick", seed=seed)
    now, before = community_of(partition), dict(graph.nodes(data="team"))
    assert all(
        moves_if_allowed(graph, [nodes], options | {"fixed": {}}) == 0 for nodes in partition.communities
    )
    assert all(now[node] == before[node] for node in options["fixed"])
    assert len(set(partition.names)) == len(partition.names)
    moved = [(node, before[node], now[node]) for node in graph if now[node] != before[node]]
    assert list(partition.moves.itertuples(index=False, name=None)) == moved and len(moved) <= 60
    assert partition.modularity == pytest.approx(nx.community.modularity(graph, partition.communities))


def test_tight_bounds_on_equal_teams_are_met_and_leave_the_teams_recognisable():
    graph = company(30)
    mean = sum(hours for _, hours in graph.nodes(data="hours")) / 30
    bounds = {"role": {"Lead": (1, 1)}, "hours": (mean - 8, mean + 8)}
    partition = ls.detect(graph, min_size=10, max_size=10, bounds=bounds, effort="quick")
    assert all(moves_if_allowed(graph, [nodes], {"bounds": bounds}) == 0 for nodes in partition.communities)
    assert ls.ami(partition, {node: node // 10 for node in graph}) > 0.5


@pytest.mark.parametrize("options", [{}, {"max_moves": 5}, {"max_moves": "fewest"}, {"fixed": [0, 50]}])
@pytest.mark.parametrize("pieces", ["allow", "avoid"])
def test_the_result_is_never_worse_than_a_start_that_meets_the_rules(options, pieces):
    graph, limits = nx.gnm_random_graph(150, 300, seed=1), {"min_size": 20, "max_size": 25}
    start = ls.detect(graph, **limits)
    for seed in range(3):
        result = ls.detect(graph, **limits, **options, start=start, pieces=pieces, effort="quick", seed=seed)
        assert result.modularity >= start.modularity - 1e-12


def test_fewest_moves_takes_out_only_what_a_lower_maximum_has_no_room_for():
    network = ls.load_example("planted_partition", n_nodes=2000, groups=20)
    start = ls.detect(network, min_size=40, max_size=130, effort="quick")
    result = ls.detect(network, max_size=90, start=start, max_moves="fewest", effort="quick")
    assert len(result.moves) == np.maximum(start.sizes - 90, 0).sum() > 0


def test_new_nodes_are_free_and_those_that_left_are_ignored():
    graph = nx.ring_of_cliques(4, 5)
    start = {node: f"Ring {node // 5}" for node in range(18)} | {"gone": "Ring 0", "gone too": "Closed"}
    result = ls.detect(graph, min_size=5, max_size=5, start=start, max_moves=0)
    assert community_of(result) == {node: f"Ring {node // 5}" for node in graph}
    assert result.moves.empty and list(result.moves.columns) == ["node", "from", "to"]


def test_every_form_of_a_start_gives_the_same_communities():
    clubs = KARATE.nodes["club"]
    partition = ls.read_partition("club", KARATE)
    named = [partition, clubs, clubs.iloc[::-1], clubs.to_dict(), clubs.tolist(), "club"]
    results = [ls.detect(KARATE, max_size=12, start=start, max_moves=10, effort="quick") for start in named]
    assert all(community_of(each) == community_of(results[0]) for each in results)
    assert sorted(results[0].names)[:2] == ["Mr. Hi", "New 1"] and "Officer" in results[0].names
    for start in (partition.communities, partition.labels):
        numbered = ls.detect(KARATE, max_size=12, start=start, max_moves=10, effort="quick")
        assert numbered.communities == results[0].communities and {"0", "1", "2"} <= set(numbered.names)


def test_the_settings_find_a_steered_result_again_with_any_number_of_threads():
    graph = company(6)
    options = {"fixed": {7: "Task force"}, "apart": [{1, 2}], "bounds": {"role": {"lead": (1, None)}}}
    result = ls.detect(graph, max_size=12, start="team", max_moves=20, **options, threads=2)
    again = ls.detect(graph, **pickle.loads(pickle.dumps(result.settings)), threads=1)
    assert community_of(again) == community_of(result) and community_of(result)[7] == "Task force"
    assert hash(tuple(result.settings.items())) == hash(tuple(again.settings.items()))


def test_ids_that_are_pairs_can_be_fixed():
    grid = nx.grid_2d_graph(4, 4)
    start = {node: "West" if node[0] < 2 else "East" for node in grid}
    for fixed, places in (
        ([(0, 0), (3, 3)], ("West", "East")),
        ({(0, 0): "East", (3, 3): "West"}, ("East", "West")),
    ):
        result = community_of(ls.detect(grid, start=start, fixed=fixed, max_moves=4, effort="quick"))
        assert (result[0, 0], result[3, 3]) == places


def test_empty_rules_are_no_rules():
    empty = {"fixed": [], "locked": [], "together": [[]], "apart": (), "bounds": {}}
    assert ls.detect(KARATE, max_size=9, **empty).settings == ls.detect(KARATE, max_size=9).settings


def test_when_every_community_is_locked_they_are_the_result():
    clubs = ls.read_partition("club", KARATE).communities
    assert ls.detect(KARATE, locked=clubs).communities == clubs
    assert ls.detect(KARATE, locked=clubs, start="club", max_moves=0).names == ("Mr. Hi", "Officer")


def test_a_node_that_a_rule_holds_is_not_set_aside():
    graph = nx.disjoint_union(nx.ring_of_cliques(3, 4), nx.empty_graph(3))
    options = {"min_size": 4, "max_size": 5, "small_components": "unassigned"}
    result = ls.detect(graph, **options, together=[[0, 12]], apart=[[13, 14]])
    assert result.labels[12] == result.labels[0] >= 0 and result.labels[13:].tolist() == [-1, -1]
    start = [0] * 4 + [1] * 4 + [2] * 4 + [0, None, None]
    assert ls.detect(graph, **options, start=start, max_moves=0).labels[12:].tolist() == [0, -1, -1]
    moves = ls.detect(graph, **options, start=start).moves
    assert moves["node"].tolist() == [12] and moves["to"].isna().all()


def test_distant_nodes_that_stay_together_get_a_path_between_them():
    grid = nx.grid_2d_graph(12, 12)
    result = ls.detect(grid, min_size=16, max_size=30, together=[[(0, 0), (0, 11)]], pieces="forbid")
    assert cut_off(grid, result.communities) == 0
    assert any({(0, 0), (0, 11)} <= nodes for nodes in result.communities)


def test_the_fitted_resolution_is_that_of_the_range_alone():
    ring = ls.load_example("ring_of_cliques")
    one, other = ring.nodes.index[:2]
    result = ls.detect(ring, resolution="auto", apart=[[one, other]], effort="quick")
    assert result.resolution == ls.detect(ring, resolution="auto", effort="quick").resolution > 1
    assert result.labels[0] != result.labels[1]


def test_sweeps_and_the_test_against_chance_keep_the_rules():
    apart = [list(range(5))]
    table = ls.sweep_ranges(KARATE, [(1, 34), (8, 9)], apart=apart)
    assert table["feasible"].tolist() == [True, False] and table["communities"][0] >= 5
    assert ls.sweep_resolution(KARATE, [0.01], apart=apart)["communities"].tolist() == [5]
    with pytest.raises(ls.InfeasibleError, match="apart"):
        ls.sweep_resolution(KARATE, [1], apart=apart, min_size=8)
    unmoved = ls.against_chance(ls.detect(KARATE, start="club", max_moves=0, effort="quick"), nulls=9)
    assert unmoved.nulls.max() < 0.2 and "same start and rules" in unmoved.notes[0]


def test_a_preview_keeps_the_rules_and_moves_few_nodes():
    graph = company()
    rules = {"start": "team", "fixed": [3], "apart": [[1, 2]], "together": [[11, 45]], "effort": "quick"}
    earlier = ls.detect(graph, min_size=5, max_size=22, **rules)
    later = preview(earlier, settings_for(earlier.network, min_size=5, max_size=21, **rules))
    assert later.in_range and later.sizes.max() <= 21 and later.trace["stage"].tolist()[-1] == "continue"
    assert len(ls.evaluate(graph, later.labels, start=earlier.labels).moves) <= 10


def test_progress_reaches_one_and_a_search_can_be_cancelled():
    shares, stop = [], Event()
    ls.detect(company(4), max_size=9, start="team", max_moves="fewest", progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1 and len(shares) > 2
    with pytest.raises(CancelledError):
        ls.detect(company(4), apart=[[1, 2]], cancel=stop, progress=lambda _: stop.set())


def test_both_ways_of_pairing_communities_count_the_same_moves(monkeypatch):
    dice = np.random.default_rng(0)
    cases = [dice.integers(-1, count, (2, 34)) for count in (2, 5, 12, 30)]

    def counts():
        return [len(ls.evaluate(KARATE, later, start=earlier).moves) for earlier, later in cases]

    with_table = counts()
    monkeypatch.setattr(succession, "_MAX_CELLS", 0)
    assert counts() == with_table


def test_evaluate_pairs_named_communities_by_their_names():
    swapped = KARATE.nodes["club"].map({"Mr. Hi": "Officer", "Officer": "Mr. Hi"})
    assert len(ls.evaluate(KARATE, swapped, start="club").moves) == 34
    assert ls.evaluate(KARATE, pd.factorize(swapped)[0], start="club").moves.empty
    edited = KARATE.nodes["club"].to_dict() | {5: "Officer"}
    assert ls.evaluate(KARATE, edited, start="club", fixed=[5]).broken_rules == (
        "Not met: '5' fixed in 'Mr. Hi'.",
    )
    assert ls.evaluate(KARATE, {0: "A", 1: "A"}).broken_rules == ("In no community: 32 nodes.",)


def test_a_fixed_node_that_only_takes_its_name_along_gets_a_note():
    start = dict.fromkeys(range(4), "A") | dict.fromkeys(range(4, 10), "B")
    result = ls.detect(nx.barbell_graph(5, 0), start=start, fixed=[4])
    assert [note.code for note in result.notes] == ["named-by-fixed"] and len(result.moves) == 9


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"max_moves": 3}, "Moves are counted from a start"),
        ({"fixed": [1]}, "there is no start: '1'"),
        ({"start": {0: "A"}, "fixed": [1]}, "the start has none for them: '1'"),
        ({"start": "club", "max_moves": -1}, "at least 0"),
        ({"start": "club", "max_moves": "few"}, "a whole number or 'fewest'"),
        ({"start": "team"}, "no node column 'team'"),
        ({"start": [None] * 34}, "all missing"),
        ({"together": [1, 2]}, "must be a list of lists of node ids"),
        ({"apart": [[1, 99]]}, "apart names 1 node that the network lacks: '99'"),
        ({"fixed": {1: None}}, "names no community for '1'"),
        ({"bounds": {"club": (1, 2)}}, "cannot be summed.*{'club': {'Mr. Hi': \\(1, 2\\)}}"),
        ({"bounds": {"club": {"Chess": (1, 2)}}}, "No node has 'Chess'.*'Mr. Hi', 'Officer'"),
        ({"bounds": {"club": {"Officer": (3, 2)}}}, "above the most"),
        ({"bounds": {"club": {"Officer": 2}}}, "the least and the most"),
        ({"bounds": {"club": {"Officer": (float("nan"), 2)}}}, "numbers or None"),
        ({"bounds": "club"}, "must be a dict"),
        ({"apart": [[1, 2]], "method": "penalty"}, "Leave out apart"),
    ],
)
def test_an_unusable_rule_gets_an_error_that_names_the_cause(options, words):
    with pytest.raises(ls.InputError, match=words) as error:
        ls.detect(KARATE, **options)
    assert not isinstance(error.value, ls.InfeasibleError)


@pytest.mark.parametrize(
    ("name", "is_typo"), [("officer", True), ("Oficer", True), ("Officer 2", False), ("Chess", False)]
)
def test_a_new_community_whose_name_is_nearly_an_old_one_gets_a_note(name, is_typo):
    notes = ls.detect(KARATE, start="club", max_moves="fewest", fixed={3: name}, effort="quick").notes
    assert any("Did you mean 'Officer'?" in note for note in notes) == is_typo
