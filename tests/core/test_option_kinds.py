"""Every kind of option gives plain values, which survive text and JSON."""

import ast
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from leidenscope.option_kinds import (
    Choice,
    Integer,
    NodeIdLists,
    NodeIds,
    NodeValues,
    Number,
    Switch,
    with_tuples,
)
from leidenscope.settings import OPTIONS

TREES = nx.path_graph(["ash", "elm", "fir", "oak"])
nx.set_node_attributes(TREES, "north", "side")


def plain(kind, value, graph=TREES):
    return kind.for_network("it", kind.checked("it", value), ls.as_network(graph))


@pytest.mark.parametrize(
    ("kind", "given", "expected", "graph"),
    [
        (Choice({"a": "A"}), "a", "a", TREES),
        (Switch(), np.True_, True, TREES),
        (Number(), np.float32(0.5), 0.5, TREES),
        (Integer(), 3.0, 3, TREES),
        (NodeIds(), {"oak", "ash"}, ("ash", "oak"), TREES),
        (NodeIds(), (name for name in ["ELM"]), ("elm",), TREES),
        (NodeIds(), np.array([2, 0]), (2, 0), nx.path_graph(3)),
        (NodeIds(), ["2"], (2,), nx.path_graph(3)),
        (NodeIds(), [(0, 1)], ((0, 1),), nx.grid_2d_graph(2, 2)),
        (NodeIdLists(), [["oak", "ash"], {"fir"}], (("oak", "ash"), ("fir",)), TREES),
        (NodeValues(), "side", "side", TREES),
        (NodeValues(), {"oak": "b", "ash": "a", "elm": "a"}, ("a", "a", None, "b"), TREES),
        (NodeValues(), [{"oak", "elm"}, {"ash", "fir"}], (1, 0, 1, 0), TREES),
        (NodeValues(), pd.Series([4, 3, 2, 1], ["oak", "fir", "elm", "ash"]), (1, 2, 3, 4), TREES),
    ],
)
def test_a_value_becomes_plain_and_comes_back_from_json_code_and_text(kind, given, expected, graph):
    value = plain(kind, given, graph)
    assert repr(value) == repr(expected)
    assert with_tuples(json.loads(json.dumps(value))) == value
    assert plain(kind, ast.literal_eval(repr(value)), graph) == value
    if not (isinstance(kind, NodeValues) and isinstance(value, tuple)):  # which has no spelling as text
        assert kind.from_text("it", kind.to_text(value)) == value


def test_a_partition_is_matched_by_id():
    backwards = ls.detect(nx.path_graph(["oak", "fir", "elm", "ash"]), min_size=2, max_size=2)
    assert plain(NodeValues(), backwards) == (1, 1, 0, 0)


@pytest.mark.parametrize(
    ("kind", "given", "message"),
    [
        (Switch(), "yes", "it must be True or False"),
        (Integer(most=5), 6, "it must be at most 5"),
        (NodeIds(), "ash", "it must be a list of node ids"),
        (NodeIds(), ["ash", "yew"], "it names 1 node that the network lacks: 'yew'"),
        (NodeIds(), [{"ash": 1}], "cannot be a node's id"),
        (NodeIds(), [[{"ash": 1}]], "cannot be a node's id"),
        (NodeIdLists(), ["ash", "elm"], "it must be a list of lists of node ids"),
        (NodeValues(), "height", "no node column 'height'"),
        (NodeValues(), [1, 2], "The values of it have 2 values"),
    ],
)
def test_an_unusable_value_is_refused_by_name(kind, given, message):
    with pytest.raises(ls.InputError, match=message):
        plain(kind, given)


@pytest.mark.parametrize(
    ("kind", "text"),
    [(NodeIds(), "ash, elm"), (NodeIds(), "[" * 10**5), (Number(), "x")],
    ids=["no list", "too deep", "no number"],
)
def test_unreadable_text_is_refused(kind, text):
    with pytest.raises(ls.InputError, match=r"\bit\b"):
        kind.from_text("it", text)


def test_a_released_option_keeps_its_workspace_format_and_a_new_one_takes_a_later():
    """An earlier release refuses a workspace of its own format that has an option which it does not know."""
    by_format = {1: set(), 2: set()}
    for name, option in OPTIONS.items():
        by_format.setdefault(option.format, set()).add(name)
    assert by_format[1] == {
        *("min_size", "max_size", "resolution", "effort", "seed", "max_communities", "n_communities"),
        *("quality", "node_sizes", "small_components", "method"),
    }
    assert by_format[2] == {"pieces", "signed", "missing_sizes"}


def test_a_workspace_keeps_settings_that_were_given_by_id(tmp_path):
    sizes = pd.Series([4, 3, 2, 1], ["oak", "fir", "elm", "ash"])
    ls.Workspace(ls.as_network(TREES), settings={"node_sizes": sizes}).save(tmp_path / "trees.leidenscope")
    assert list(ls.Workspace.open(tmp_path / "trees.leidenscope").settings["node_sizes"]) == [1, 2, 3, 4]
