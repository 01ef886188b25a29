"""Restating rules for another version of a network, or for another start, and saying what had to change."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.alignment import Positions, named_labels, positions_of_ids
from leidenscope.errors import counted
from leidenscope.option_kinds import python_value
from leidenscope.rule_kinds import bounded_values, placement_of
from leidenscope.rules.checking import is_outside
from leidenscope.rules.resolving import rules_of
from leidenscope.settings import Settings, sizes_of_nodes

from ..numbers import format_number
from .dataset import Dataset

Entries = tuple[Any, ...]  # the value of one of the options for rules, with an entry for each rule
_MAX_NAMED_NODES = 3


def start_by_node(network: ls.Network, start: Any) -> list[str | None]:
    """Return the name of each node's community in a start, or None. A column that is gone gives none."""
    try:
        labels, names = named_labels(start, network.internals.nodes, "The communities of start")
    except ls.InputError:
        return [None] * network.n_nodes
    return list(np.array([*names, None], object)[labels])


def community_title(name: str | None) -> str:
    """Return what to call the community that has this name in a start. That is nothing for None."""
    return f"Community {name}" if name and name.isdecimal() else name or ""


def fixed_under(start: Any, fixed: Entries | None, dataset: Dataset) -> tuple[Entries, list[str]]:
    """Return those entries of `fixed` that still mean something under another start, and notes on the rest.

    A bare id stays wherever the new start has it. A pair keeps its community if the start has that name.
    """
    nodes, starts = dataset.network.internals.nodes, start_by_node(dataset.network, start)
    placements = [placement_of(entry, nodes.index) for entry in fixed or ()]
    positions = positions_of_ids([node for node, _ in placements], nodes, "fixed")
    communities, kept, dropped = set(starts) - {None}, [], []
    for entry, (_, community), at in zip(fixed or (), placements, positions.tolist(), strict=True):
        if start is None or (community or starts[at]) in communities:
            kept.append(entry)
        else:
            dropped.append(at)
    notes = [f"Unlocked, as the start lacks their community: {_names(dataset, dropped)}."] if dropped else []
    return tuple(kept), notes


class RuleMigration:
    """Restates the rules of an earlier version of a network for a later one.

    Args:
        earlier: The version that the rules were made for.
        later: The version that they are to suit.
        positions: The place of each earlier node in the later version, or -1 if the node has left.

    Attributes:
        notes: A sentence for each rule that has been shortened or dropped so far.
    """

    def __init__(self, earlier: Dataset, later: Dataset, positions: Positions) -> None:
        self._earlier, self._later, self._positions = earlier, later, positions
        self._ids = list(map(python_value, later.network.internals.nodes.index))
        self.notes: list[str] = []

    def bounds(self, bounds: Entries | None) -> Entries:
        """Return the bounds whose column, and any category, the later version still has."""
        kept = []
        for bound in bounds or ():
            column, category, *_ = bound
            try:
                bounded_values(self._later.network, column, category)
            except ls.InputError as error:
                self.notes.append(f"Dropped the bound on “{column}”. {error.message.statement}")
            else:
                kept.append(bound)
        return tuple(kept)

    def lists(self, option: str, lists: Entries | None) -> Entries:
        """Return the lists of `together` or `apart` without those who have left. A lone node is no rule."""
        kept = []
        for ids in lists or ():
            members, gone, remaining = self._look_up(ids, option)
            if len(remaining) > 1:
                kept.append(tuple(self._ids[at] for at in remaining))
            if len(gone):
                verb = "Shortened" if len(remaining) > 1 else "Dropped"
                self.notes.append(
                    f"{verb} “{_names(self._earlier, members)} {option}”, as {self._have_left(gone)}."
                )
        return tuple(kept)

    def locked(self, lists: Entries | None, shown_in: Sequence[str | None], limits: Settings) -> Entries:
        """Return the locked communities without those who have left. One that no longer fits is unlocked.

        `shown_in` has the name of each earlier node's community, and `limits` the range and the bounds.
        """
        network, kept = self._later.network, []
        sizes, bounds = sizes_of_nodes(network, limits), rules_of(network, limits).bounds
        for ids in lists or ():
            members, gone, remaining = self._look_up(ids, "locked")
            name = community_title(shown_in[members[0]])
            title = f"“{name}”" if name else f"the community of {_names(self._earlier, members)}"
            size = len(remaining) if sizes is None else float(sizes[remaining].sum())
            broken = [
                each for each in bounds if is_outside(each.values[remaining].sum(keepdims=True), each)[0]
            ]
            if len(remaining) == 0:
                outcome = "none of it remains"
            elif not limits.min_size <= size <= (limits.max_size or size):
                outcome = f"its size of {format_number(size)} is out of range"
            elif broken:
                outcome = f"it does not have {broken[0].describe_limits()} of “{broken[0].title}”"
            else:
                kept.append(tuple(self._ids[at] for at in remaining))
                if len(gone):
                    self.notes.append(f"{self._have_left(gone)} {title}, which stays locked.")
                continue
            cause = f"{self._have_left(gone)} and " if len(gone) else ""
            self.notes.append(f"Unlocked {title}, as {cause}{outcome}.")
        return tuple(kept)

    def fixed(
        self, fixed: Entries | None, start: Any, shown_in: Sequence[str | None], renamed: Mapping[str, str]
    ) -> Entries:
        """Return the fixed nodes that remain, each in the same community as before.

        The earlier result takes the place of the earlier `start`, and its communities may go by other names.
        `shown_in` has each earlier node's community in that result, and `renamed` the name that it has for
        each community of the earlier start.
        """
        index, starts = (
            self._earlier.network.internals.nodes.index,
            start_by_node(self._earlier.network, start),
        )
        placements = [placement_of(entry, index) for entry in fixed or ()]
        members, gone, _ = self._look_up([node for node, _ in placements], "fixed")
        kept = []
        for at, (_, named) in zip(members.tolist(), placements, strict=True):
            community = named or starts[at]
            if self._positions[at] >= 0 and community is not None:
                node, community = self._ids[self._positions[at]], renamed.get(community, community)
                # A result that was edited by hand may have the node elsewhere, where it must not stay.
                kept.append(node if named is None and shown_in[at] == community else (node, community))
        if len(gone):
            self.notes.append(f"Dropped {counted(len(gone), 'locked node')}, as {self._have_left(gone)}.")
        return tuple(kept)

    def _look_up(self, ids: Sequence[Any], option: str) -> tuple[Positions, Positions, Positions]:
        """Return the earlier positions of these nodes and of those that left, and the others' later ones."""
        members = positions_of_ids(ids, self._earlier.network.internals.nodes, option)
        later = self._positions[members]
        return members, members[later < 0], later[later >= 0]

    def _have_left(self, gone: Positions) -> str:
        return f"{_names(self._earlier, gone)} {'has' if len(gone) == 1 else 'have'} left"


def _names(dataset: Dataset, nodes: Positions | list[int]) -> str:
    """Return words such as "Ann and Bo", or "Ann, Bo and 7 more", with the names that the page shows."""
    names = dataset.plot_data.node_info.names[nodes[:_MAX_NAMED_NODES]].tolist()
    if len(nodes) > len(names):
        names[-1] = f"{len(nodes) - len(names) + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
