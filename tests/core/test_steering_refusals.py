"""Refusals under rules: they name the conflict and nothing else, and what they suggest works."""

import pickle

import networkx as nx
import pytest

import leidenscope as ls
from leidenscope.search.steering import solver

GRAPH = nx.karate_club_graph()
nx.set_node_attributes(GRAPH, {node: int(node in (0, 1, 33)) for node in GRAPH}, "lead")
KARATE = ls.as_network(GRAPH, weight=None)
HARMLESS = {"together": [[20, 22]], "apart": [[14, 16]]}


def refusal_of(network=KARATE, **options):
    with pytest.raises(ls.InfeasibleError) as refusal:
        ls.detect(network, **options, effort="quick")
    return refusal.value


def assert_that_its_remedies_work(error, network, options):
    changes = [
        *error.answers.values(),
        *({"min_size": low, "max_size": high} for low, high in error.suggestions),
    ]
    assert changes and "It works if" in str(error)
    assert all(ls.detect(network, **options | change, effort="quick").in_range for change in changes)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (
            {"together": [[1, 2], [2, 3]], "apart": [[1, 3]]},
            "'1' and '2' together; '2' and '3' together; '1' and '3' apart.",
        ),
        (
            {"start": "club", "fixed": [0, 33], "together": [[0, 33]]},
            "'0' and '33' together; '0' fixed in 'Mr. Hi'; '33' fixed in 'Officer'.",
        ),
        ({"max_size": 4, "together": [[1, 2, 3, 4, 5]]}, "'1', '2' and 3 more together; communities of"),
        (
            {"min_size": 8, "apart": [[1, 2, 3, 4, 5]]},
            "'1', '2' and 3 more apart; communities of at least 8.",
        ),
        (
            {"max_size": 10, "bounds": {"lead": (1, None)}},
            "at least 1 of 'lead' in each community; communities",
        ),
        (
            {"bounds": {"lead": (0, 1)}, "together": [[0, 1]]},
            "0 to 1 of 'lead' in each community; '0' and '1' together.",
        ),
        (
            {"locked": [[1, 2, 3]], "together": [[3, 4]]},
            "the locked community of '1', '2' and '3'; '3' and '4' together.",
        ),
        (
            {"locked": [[1, 2, 3]], "min_size": 4},
            "the locked community of '1', '2' and '3'; communities of at least 4.",
        ),
        (
            {"locked": [[9, 11]], "pieces": "forbid"},
            "the locked community of '9' and '11'; connected communities.",
        ),
        ({"start": "club", "max_size": 12, "max_moves": 9}, "at most 9 moves; communities of 1 to 12."),
        (  # which takes more than counting: a cycle of three needs three colours
            {"apart": [[1, 2], [2, 3], [1, 3]], "max_communities": 2},
            "'1' and '2' apart; '2' and '3' apart; '1' and '3' apart; at most 2 communities.",
        ),
    ],
)
def test_a_conflict_is_proven_and_only_its_rules_are_named(options, named):
    options = options | {name: [*lists, *options.get(name, ())] for name, lists in HARMLESS.items()}
    error = refusal_of(**options)
    assert error.proven and f"met: {named}" in str(error)
    assert "'20'" not in error.message.statement and "'14'" not in error.message.statement
    assert_that_its_remedies_work(error, KARATE, options)


def test_too_few_moves_are_refused_with_the_number_that_works():
    error = refusal_of(start="club", max_size=12, max_moves=9)
    assert error.answers == {"Allow 10 moves": {"max_moves": 10}}  # each club of 17 must give up 5
    assert error.__context__ is None  # which Dask would have to send too
    restored = pickle.loads(pickle.dumps(error))
    assert (str(restored), restored.answers, restored.proven) == (str(error), error.answers, True)


def test_a_range_that_arithmetic_refuses_is_replaced_by_one_that_suits_the_rules_too():
    options = {"min_size": 12, "max_size": 16, "apart": [[1, 2, 3]]}
    error = refusal_of(**options)
    assert error.suggestions == ((11, 16),)
    assert_that_its_remedies_work(error, KARATE, options)


def test_with_two_conflicts_it_says_that_one_change_is_not_enough():
    error = refusal_of(together=[[1, 2], [5, 6]], apart=[[1, 2], [5, 6]])
    assert "No single change" in str(error) and len(error.answers) == 2


def test_a_refusal_that_nothing_has_proven_says_so(monkeypatch):
    monkeypatch.setattr(solver, "_MAX_VARIABLES", 0)
    options = {"apart": [[1, 2], [2, 3], [1, 3]], "max_communities": 2}
    error = refusal_of(**options)
    assert not error.proven and str(error).startswith("None found")
    assert_that_its_remedies_work(error, KARATE, options)


def test_a_locked_community_of_the_start_is_called_by_its_name():
    members = [node for node, club in GRAPH.nodes(data="club") if club == "Officer"]
    statement = refusal_of(start="club", locked=[members], max_size=9).message.statement
    assert "'Officer' locked; communities of 1 to 9. The locked community has a size of 17." in statement
