"""The state's groups act as one, and follow from the declared options."""

from dataclasses import replace

import pytest

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments
from leidenscope.option_kinds import Choice, Number, Switch
from leidenscope.plotting.colors import Coloring
from leidenscope.rule_kinds import MoveLimit
from leidenscope.settings import OPTIONS
from leidenscope_explorer.study.state import groups
from leidenscope_explorer.study.state.page_state import State
from leidenscope_explorer.study.state.result import SearchResult
from leidenscope_explorer.study.state.search_options import SEARCH, title_parts


def test_a_change_across_groups_calls_each_watcher_once_in_order_with_all_values_set():
    state, calls = State(), []
    state.watch(lambda _: calls.append("view"), "min_size", "tab", precedence=1)
    state.watch(lambda _: calls.append((state.options.min_size, state.display.tab)), "tab", "min_size")
    state.watch(lambda _: calls.append("unchanged"), "seed")
    state.update(min_size=4, tab="Steps", seed=0)
    assert calls == [(4, "Steps"), "view"]


def test_a_field_that_a_watcher_sets_is_reported_too():
    state, seen = State(), []
    state.watch(lambda _: state.update(message="Moved"), "min_size")
    state.watch(seen.extend, "message")
    state.options.min_size = 4
    assert seen == ["message"]


def test_what_was_set_before_an_unusable_value_is_still_reported():
    state, seen = State(), []
    state.watch(seen.extend, "min_size", "seed")
    with pytest.raises(ValueError, match="tab"):
        state.update(min_size=4, tab="No such tab")
    state.options.seed = 1
    assert seen == ["min_size", "seed"]


def test_a_misplaced_or_unknown_field_is_an_error():
    state = State()
    with pytest.raises(AttributeError):
        state.tab = "Steps"
    with pytest.raises(KeyError):
        state.watch(print, "tabs")


def test_no_two_groups_share_the_name_of_a_field():
    names = [name for group in groups.Group.__subclasses__() for name in groups.fields_of(group)]
    assert sorted(names) == sorted(groups.GROUP_OF_FIELD)


def some_values(option):
    if isinstance(option.kind, Choice):
        return list(option.kind.labels)
    if isinstance(option.kind, Number):
        return [option.kind.least + 1, option.kind.least + 2]
    if isinstance(option.kind, MoveLimit):
        return [None, "fewest", 0, 1]
    return [False, True] if isinstance(option.kind, Switch) else [None, (("a",), ("b",))]


@pytest.mark.parametrize("name", SEARCH)
def test_a_title_tells_the_values_of_every_option_apart(name):
    values = some_values(OPTIONS[name])
    titles = {
        tuple(title_parts(State(**{"node_sizes": "hours", name: value}).settings())) for value in values
    }
    assert len(titles) == len(values) > 1


def test_a_title_names_counts_and_signs():
    settings = State(min_size=5, max_size=9, pieces="avoid", n_communities=4, signed="symmetric").settings()
    assert title_parts(settings) == ["5 to 9", "resolution 1", "exactly 4 communities", "symmetric signs"]


def test_a_title_leaves_out_the_options_that_have_no_effect(karate):
    settings = State(
        min_size=5, max_size=9, pieces="avoid", signed="symmetric", missing_sizes="zero"
    ).settings()
    result = SearchResult(
        "quick", settings, Coloring.for_partition(ls.detect(karate, **settings, effort="quick"))
    )
    assert result.describe() == "5 to 9, resolution 1"
    signed = replace(result, adjustments=Adjustments(negative="keep"))
    assert signed.describe() == "5 to 9, resolution 1, symmetric signs, signed"
