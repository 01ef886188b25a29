"""When a size range is refused, every range that the error suggests must work in its place."""

import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import leidenscope as ls

SHAPES = (nx.path_graph, nx.complete_graph, nx.star_graph, nx.empty_graph)
SIZES = (0, 1e-7, 0.1, 1 / 3, 1, 2, 7, 123456.789, 98765432109.87)


@st.composite
def requests(draw):
    """Draw a graph of a few components, and options for `detect` that are often impossible to meet."""
    parts = draw(st.lists(st.tuples(st.sampled_from(SHAPES), st.integers(1, 7)), min_size=1, max_size=3))
    graph = nx.disjoint_union_all([shape(size) for shape, size in parts])
    bounds = st.integers(0, len(graph) + 1)
    options = {"effort": "quick", "small_components": draw(st.sampled_from(["place", "unassigned"]))}
    if draw(st.booleans()):
        sizes = st.lists(st.sampled_from(SIZES), min_size=len(graph), max_size=len(graph))
        options["node_sizes"] = draw(sizes.filter(any))
        bounds |= st.sampled_from(SIZES)
    options |= {"min_size": draw(bounds), "max_size": draw(bounds | st.none())}
    options |= draw(st.sampled_from([{}, {}, {"max_communities": 2}, {"n_communities": 3}]))
    options["pieces"] = draw(st.sampled_from(["allow", "avoid", "forbid"]))
    return graph, options


def ranges_in(message):
    """Return the ranges that a message suggests, as a reader would type them in."""
    number = r"(\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?)"
    found = re.findall(f"{number} to {number}", message.partition(" Try ")[2])
    return [tuple(float(end.replace(",", "")) for end in ends) for ends in found]


@pytest.mark.slow
@settings(max_examples=1500)
@given(requests())
def test_every_suggested_range_works(asked):
    graph, options = asked
    try:
        partition = ls.detect(graph, **options)
    except ls.InfeasibleError as error:
        assert len(ranges_in(str(error))) == len(error.suggestions)
        for low, high in {*error.suggestions, *ranges_in(str(error))}:
            assert ls.detect(graph, **options | {"min_size": low, "max_size": high}).in_range
    else:
        assert partition.in_range


@pytest.mark.parametrize("search", [ls.detect, ls.solve_exact])
@pytest.mark.parametrize("smallest", [0, 1, 5])
def test_a_maximum_of_zero_is_told_how_to_ask_for_no_limit(search, smallest, karate):
    with pytest.raises(ls.InfeasibleError, match="For no upper limit, leave out max_size") as refusal:
        search(karate, min_size=smallest, max_size=0)
    assert refusal.value.suggestions == ((smallest, 34),)
