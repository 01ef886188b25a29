"""Which nodes and communities of a result are locked, and which break the range or a rule."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.feasibility import SIZE_TOLERANCE
from leidenscope.messages import Message
from leidenscope.rules.checking import is_outside, sums_by_community
from leidenscope.rules.resolving import Rules

from ..edits.naming import rules_in
from ..state.result import SearchResult


class Marks(NamedTuple):
    """What the page marks on a result.

    Attributes:
        fixed: For each node, whether it is locked by itself.
        in_locked: For each node, whether it is in a locked community.
        offending: The communities that are out of range, or in which a rule is broken. Only an edited result
            has any.
    """

    fixed: NDArray[np.bool_]
    in_locked: NDArray[np.bool_]
    offending: tuple[int, ...]


_marks: "WeakKeyDictionary[ls.Partition, tuple[object, Marks]]" = WeakKeyDictionary()


def marks_of(result: SearchResult) -> Marks:
    """Return the marks of a result. Several views ask, so they are kept for as long as its partition is."""
    settings, marks = _marks.get(result.partition, (None, None))
    if marks is None or settings != result.settings:
        marks = _find_marks(result)
        _marks[result.partition] = (result.settings, marks)
    return marks


def _find_marks(result: SearchResult) -> Marks:
    fixed, in_locked = np.zeros((2, len(result.partition.labels)), bool)
    is_broken = result.found_by == "edited" and not result.partition.in_range
    if not (is_broken or result.settings["fixed"] or result.settings["locked"]):
        return Marks(fixed, in_locked, ())
    rules = rules_in(result)
    fixed[rules.fixed_nodes] = True
    for nodes in rules.locked:
        in_locked[nodes] = True
    return Marks(fixed, in_locked, _offending(result, rules) if is_broken else ())


def _offending(result: SearchResult, rules: Rules) -> tuple[int, ...]:
    partition, settings = result.partition, result.settings
    labels, slack = partition.labels, 2 * SIZE_TOLERANCE * partition.sizes
    offends = (partition.sizes + slack < settings["min_size"]) | (
        partition.sizes - slack > settings["max_size"]
    )
    if settings["pieces"] == "forbid":
        offends[list(partition.disconnected)] = True
    messages = (each for each in partition.broken_rules if isinstance(each, Message))
    for option, entry in (rule for message in messages for rule in message.values.get("rules", ())):
        if option == "bounds":
            offends |= is_outside(sums_by_community(labels, rules.bounds[entry]), rules.bounds[entry])
        elif option != "max_moves":
            nodes = rules.fixed_nodes[[entry]] if option == "fixed" else getattr(rules, option)[entry]
            communities, counts = np.unique(labels[nodes], return_counts=True)
            if option == "apart":
                communities = communities[counts > 1]
            offends[communities[communities >= 0]] = True
    return tuple(np.flatnonzero(offends).tolist())
