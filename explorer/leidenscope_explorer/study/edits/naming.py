"""The names by which `fixed` and a start know communities. They need not be those that the page shows."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.option_kinds import python_value
from leidenscope.overlaps import one_to_one, overlaps
from leidenscope.partition import Labels
from leidenscope.rules.resolving import Rules, rules_of
from leidenscope.rules.succession import passed_on_names, successors_in
from leidenscope.settings import Settings, settings_for

from ..state.result import SearchResult


def rules_in(result: SearchResult) -> Rules:
    """Return the rules of a result's settings, with the nodes given by position."""
    network = result.partition.network
    return rules_of(network, settings_for(network, **result.settings))


def rule_names(result: SearchResult, rules: Rules) -> list[str]:
    """Return a distinct name for each community, under which a node can be fixed in it.

    A community that continues one of the start, or that has fixed nodes, has its name already. Without a
    start, the others are called as the page shows them.
    """
    partition = result.partition
    successors = successors_in(partition.labels, rules, partition.internals.names)
    if result.settings["start"] is not None:
        return list(partition.internals.names or passed_on_names(len(partition.sizes), rules, successors))
    known, taken = dict(zip(successors.tolist(), rules.names, strict=True)), set(rules.names)
    names = []
    for community, shown in enumerate(result.community_names()):
        # A bare number would be read as a label, and not as a name.
        stem = f"Community {shown}" if shown.removeprefix("-").isdecimal() else shown
        names.append(known.get(community) or unused_name(stem, taken))
        taken.add(names[-1])
    return names


def unused_name(stem: str, taken: Collection[str]) -> str:
    """Return the stem, with a number if it is taken.

    >>> unused_name("Sales", {"Sales", "Sales (2)"})
    'Sales (3)'
    """
    candidates = chain([stem], (f"{stem} ({copy})" for copy in count(2)))
    return next(name for name in candidates if name not in taken)


def name_for_new_community(taken: Collection[str]) -> str:
    """Return the name that a search would give: the next number among numbers, or else such as "New 1"."""
    if all(name.isdecimal() for name in taken):
        return str(max(map(int, taken)) + 1)
    return next(name for name in map("New {}".format, count(1)) if name not in taken)


def names_by_node(labels: Labels, names: Sequence[str]) -> list[str | None]:
    """Return the name of each node's community, or None for a node that is in none."""
    return list(np.array([*names, None], object)[labels])


def evaluated(
    network: ls.Network, labels: Labels, names: Sequence[str], settings: Mapping[str, Any]
) -> ls.Partition:
    """Score these communities. With a start, each continues the one of its name."""
    given = labels if settings["start"] is None else names_by_node(labels, names)
    return ls.evaluate(network, given, **settings)


def fixed_by_name(rules: Rules, names: Sequence[str]) -> tuple[tuple[Any, str], ...] | None:
    """Return a value for `fixed` that needs no start. `names` take the place of those in the rules."""
    ids = map(python_value, rules.ids[rules.fixed_nodes])
    return tuple(zip(ids, (names[community] for community in rules.fixed_in), strict=True)) or None


def fixed_for_start(result: SearchResult, start: Any) -> tuple[tuple[Any, str], ...] | None:
    """Return a value for `fixed` that holds the result's locked nodes under another start, or under none.

    A name that the new start lacks would stand for a new community, to which all its members had moved. It
    gives way to the name of the start's community that is most like the one on show.
    """
    rules, labels = rules_in(result), result.partition.labels
    names = list(rules.names)
    if start is not None:
        new = rules_of(result.partition.network, Settings(start=start))
        shown, starting, _ = overlaps(labels, new.start)
        pairs = one_to_one(shown, starting)
        partner = dict(zip(shown[pairs].tolist(), starting[pairs].tolist(), strict=True))
        in_use = {names[community] for community in rules.fixed_in}
        for node, community in zip(rules.fixed_nodes, rules.fixed_in, strict=True):
            name = new.names[partner[labels[node]]] if labels[node] in partner else names[community]
            if names[community] not in new.names and name not in in_use:
                names[community] = name
                in_use.add(name)
    return fixed_by_name(rules, names)
