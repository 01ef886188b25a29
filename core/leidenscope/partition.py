"""An immutable assignment of a network's nodes to communities."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .alignment import align
from .at_limits import note_on_limits
from .errors import InputError, counted, quoted
from .feasibility import SIZE_TOLERANCE, format_size
from .messages import Message
from .network import Network, frozen
from .node_sizes import given_sizes
from .objective import objective_of
from .roles import roles_of
from .rules.checking import broken_limits, broken_rules, notes_on_rules
from .rules.resolving import Rules, rules_of
from .rules.succession import moved_nodes, passed_on_names, successors_in
from .settings import Settings, sizes_of_nodes

Labels = NDArray[np.int64]

UNASSIGNED = -1


class TraceStep(NamedTuple):
    """One row of `Partition.trace`: the labels after a stage of the search, and its penalty weight."""

    stage: str
    phi: float
    labels: NDArray[np.integer[Any]]


class PartitionInternals(NamedTuple):
    """What a partition was made from, for Leidenscope's own modules, as `partition.internals`.

    Attributes:
        settings: The options of the search that found it, or None if it was read from a file or a column.
        steps: The stages of that search.
        names: The names of its communities, largest first, or None if they only have numbers.
        given_notes: The notes of the search or the reader, without those that follow from the labels.
    """

    settings: Settings | None
    steps: tuple[TraceStep, ...]
    names: tuple[str, ...] | None
    given_notes: tuple[str, ...]


def count_cut_off(labels: NDArray[np.integer[Any]], pieces: NDArray[np.uint32]) -> NDArray[np.int64]:
    """Return, for each label from 0, how many of its nodes lie outside its largest connected piece."""
    label_of_piece, members = np.zeros(pieces.max() + 1, np.int64), np.bincount(labels)
    label_of_piece[pieces] = labels
    largest_piece = np.zeros_like(members)
    np.maximum.at(largest_piece, label_of_piece, np.bincount(pieces))
    return members - largest_piece


class Partition:
    """A division of a network's nodes into communities, which are numbered from the largest.

    Get one from `detect`, `evaluate`, `solve_exact` or `read_partition`. The constructor and the attribute
    `internals` are not public. A partition never changes, and its figures are computed when they are first
    asked for.

    Examples:
        >>> import leidenscope as ls
        >>> partition = ls.detect(ls.load_example("karate"), min_size=15, max_size=19)
        >>> partition.sizes.tolist(), round(partition.modularity, 3), partition.in_range
        ([17, 17], 0.372, True)
    """

    def __init__(
        self,
        network: Network,
        labels: NDArray[np.integer[Any]],
        settings: Settings | None = None,
        steps: Iterable[TraceStep] = (),
        names: Iterable[str] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        self._network = network
        self._options = settings or Settings()

        node_sizes = sizes_of_nodes(network, self._options)
        # Number the communities by size, and equal ones by their first node. Slot 0 holds the unassigned.
        slots = labels.astype(np.int64) + 1
        members = np.bincount(slots)
        sizes = members if node_sizes is None else np.bincount(slots, node_sizes)
        first_node = np.zeros(len(members), np.int64)
        first_node[slots[::-1]] = np.arange(len(slots) - 1, -1, -1)
        used = np.flatnonzero(members[1:]) + 1
        order = used[np.lexsort((first_node[used], -sizes[used]))]
        rank = np.full(len(members), UNASSIGNED)
        rank[order] = np.arange(len(order))
        self._labels: NDArray[np.int64] = rank[slots]
        self._sizes: NDArray[Any] = sizes[order]
        ranked_names = None
        if names is not None:
            listed = list(names)
            ranked_names = tuple(listed[slot - 1] for slot in order)
        self.internals = PartitionInternals(settings, tuple(steps), ranked_names, tuple(notes))

    @property
    def network(self) -> Network:
        """The network whose nodes are divided."""
        return self._network

    @property
    def labels(self) -> NDArray[np.int64]:
        """Each node's community, in node order: 0 is the largest, and -1 is unassigned."""
        return frozen(self._labels)

    @property
    def sizes(self) -> NDArray[Any]:
        """Each community's number of nodes, or its summed `node_sizes` if those were given."""
        return frozen(self._sizes)

    @property
    def names(self) -> tuple[str, ...]:
        """Each community's name: the label that it was read with or that `start` passed on, or its number."""
        if self.internals.names is None and self._options.is_steered and self._rules.names:
            return passed_on_names(len(self._sizes), self._rules, self._successors)
        return self.internals.names or tuple(map(str, range(len(self._sizes))))

    @property
    def communities(self) -> list[set[Hashable]]:
        """The node ids of each community, as networkx returns them."""
        communities: list[set[Hashable]] = [set() for _ in self._sizes]
        for node, label in zip(self._network.internals.nodes.index, self._labels.tolist(), strict=True):
            if label != UNASSIGNED:
                communities[label].add(node)
        return communities

    @property
    def settings(self) -> dict[str, Any]:
        """The options with which `detect` finds this partition again. A partition that was read has none.

        A resolution that was given as "auto" is here the number that was chosen.
        """
        return self.internals.settings.as_dict() if self.internals.settings else {}

    @property
    def resolution(self) -> float:
        """The resolution that the search used, which it chose itself if it was given "auto".

        A partition that was read has 1, at which its modularity is measured.
        """
        return self._options.numeric_resolution

    @property
    def modularity(self) -> float:
        """Modularity at the resolution used, or at 1 if CPM was optimised.

        Each connected group of unassigned nodes counts as a community.
        """
        if self._options.quality == "modularity":
            return self._quality
        return self._score(replace(self._options, quality="modularity", resolution=1.0))

    @property
    def quality(self) -> float:
        """The value that the search maximised: modularity, or CPM as a share of the total weight."""
        return self._quality

    @property
    def in_range(self) -> bool:
        """Whether all limits and rules are met.

        Only `method="penalty"`, `evaluate` and earlier steps can miss them.
        """
        return not self.broken_rules

    @property
    def broken_rules(self) -> tuple[str, ...]:
        """A sentence for each limit or kind of rule that is not met, such as the size range or `apart`."""
        return self._broken_rules

    @property
    def moves(self) -> pd.DataFrame:
        """A table of the nodes that have left their community of `start`, in node order.

        The columns are `node`, and `from` and `to` with the names of the two communities. Nodes that `start`
        lacks are not listed. Without a `start` the table is empty.
        """
        rules = self._rules
        moved = moved_nodes(self._labels, rules, self._successors)
        names = np.array([*self.names, None], object)  # the label -1 of an unassigned node picks the None
        origins = np.array(rules.names, object)[rules.start[moved]]
        return pd.DataFrame({"node": rules.ids[moved], "from": origins, "to": names[self._labels[moved]]})

    @property
    def disconnected(self) -> tuple[int, ...]:
        """The numbers of the communities that are in more than one connected piece."""
        return tuple(np.flatnonzero(self._cut_off_counts).tolist())

    @property
    def cut_off(self) -> int:
        """How many nodes are not connected, inside their community, to its largest piece."""
        return int(self._cut_off_counts.sum())

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences that say what a reader should know, such as that a community is in several pieces."""
        if self.internals.settings is None:
            return self.internals.given_notes
        notes = list(self.broken_rules)
        unassigned = int(np.count_nonzero(self._labels == UNASSIGNED))
        if unassigned and not self._n_unplaced:
            notes.append(
                Message(
                    f"Left unassigned: {counted(unassigned, 'node')} in components smaller than the minimum.",
                    code="unassigned",
                )
            )
        if isinstance(column := self.internals.settings.node_sizes, str) and (
            missing := int(given_sizes(self._network, column).isna().sum())
        ):
            notes.append(
                Message(
                    f"Counted as 0: {counted(missing, 'node')} with no value in {quoted(column)}.",
                    code="missing-sizes",
                )
            )
        if self.disconnected and self._options.pieces != "forbid":
            notes.append(self._note_on_pieces())
        if self._options.is_steered:
            notes += self._notes_on_rules
        notes += self.internals.given_notes
        if self._note_on_limits is not None:
            notes.append(self._note_on_limits)
        return tuple(notes)

    @property
    def trace(self) -> pd.DataFrame:
        """A table of the search's steps, with the columns stage, phi, quality, violation and communities.

        `phi` is the weight of the penalty on sizes in that step. `violation` is how far the communities are
        out of range, added up over all of them.
        """
        rows = []
        for index, step in enumerate(self.internals.steps):
            earlier = self.at_step(index)
            violation = float(_distances_to_range(earlier.sizes, self._options).sum())
            rows.append((step.stage, step.phi, earlier.quality, violation, len(earlier.sizes)))
        columns = ["stage", "phi", "quality", "violation", "communities"]
        return pd.DataFrame(rows, columns=columns).rename_axis("step")

    def at_step(self, step: int) -> Partition:
        """Return the partition as it was after one step of the search.

        Args:
            step: The number of a row of `trace`. Step 0 is plain Leiden's result, and -1 is the last step.

        Returns:
            The partition after that step, which may be out of range.

        Raises:
            InputError: The trace has no such step.

        Examples:
            >>> import leidenscope as ls
            >>> partition = ls.detect(ls.load_example("karate"), min_size=8, max_size=9)
            >>> partition.at_step(0).in_range, partition.at_step(-1).in_range
            (False, True)
        """
        if not -len(self.internals.steps) <= step < len(self.internals.steps):
            raise InputError(
                f"There is no step {step}: the trace has {len(self.internals.steps)}, from 0.",
                code="invalid-option",
            )
        return Partition(self._network, self.internals.steps[step].labels, self.internals.settings)

    def roles(self) -> pd.DataFrame:
        """Return the role of each node: how it is tied to its own community and to the others.

        Only positive weights count.

        Returns:
            A table indexed by node id. `strength` is the sum of the node's edge weights. `participation` is 0
                if all of that weight goes to one community, and nears 1 if it is spread over many.
                `within_module_z` is the z-score of the node's weight inside its community, among the members.

        Examples:
            >>> import leidenscope as ls
            >>> roles = ls.detect(ls.load_example("karate")).roles()
            >>> list(roles.columns), float(roles["strength"].max())
            (['strength', 'participation', 'within_module_z'], 17.0)

        References:
            Guimerà and Amaral (2005). Functional cartography of complex metabolic networks. Nature 433,
            895–900.
        """
        return roles_of(self._network, self._groups)

    def to_frame(self) -> pd.DataFrame:
        """Return the membership as a table.

        Returns:
            A table with the columns `node` and `community`, and one row for each node, in node order.

        Examples:
            >>> import leidenscope as ls
            >>> table = ls.detect(ls.load_example("karate")).to_frame()
            >>> list(table.columns), len(table)
            (['node', 'community'], 34)
        """
        return pd.DataFrame({"node": self._network.internals.nodes.index, "community": self._labels.copy()})

    def __repr__(self) -> str:
        count = counted(len(self._sizes), "community", "communities")
        span = f"{format_size(self._sizes.min())} to {format_size(self._sizes.max())}"
        return f"<Partition into {count} of {span}, modularity {self.modularity:.4f}>"

    @cached_property
    def _distances(self) -> NDArray[np.float64]:
        return _distances_to_range(self._sizes, self._options)

    @cached_property
    def _rules(self) -> Rules:
        return rules_of(self._network, self._options)

    @cached_property
    def _successors(self) -> Labels:
        return successors_in(self._labels, self._rules, self.internals.names)

    @cached_property
    def _notes_on_rules(self) -> tuple[str, ...]:
        return tuple(notes_on_rules(self._labels, self._rules, self._successors))

    @cached_property
    def _broken_rules(self) -> tuple[str, ...]:
        if (settings := self.internals.settings) is None:
            return ()
        broken = list(broken_limits(self._labels, self._sizes, self._distances, settings))
        if self._n_unplaced:
            broken.append(
                Message(f"In no community: {counted(self._n_unplaced, 'node')}.", code="not-placed")
            )
        if settings.pieces == "forbid" and self.disconnected:
            broken.append(self._note_on_pieces())
        if settings.is_steered:
            broken += broken_rules(self._labels, self._rules, self._successors)
        return tuple(broken)

    @cached_property
    def _n_unplaced(self) -> int:
        """How many nodes have no community, although neither a search nor the options have set any aside."""
        if self.internals.steps or self._options.small_components == "unassigned":
            return 0
        return int(np.count_nonzero(self._labels == UNASSIGNED))

    def _note_on_pieces(self) -> Message:
        n_in_pieces = len(self.disconnected)
        return Message(
            f"{n_in_pieces:,} of {len(self._sizes):,} communities {'is' if n_in_pieces == 1 else 'are'} in "
            f"more than one piece, with {counted(self.cut_off, 'node')} cut off.",
            code="in-pieces",
        )

    @cached_property
    def _note_on_limits(self) -> Message | None:
        if not self.internals.steps or self._distances.any():
            return None
        return note_on_limits(self._labels, self._sizes, self.at_step(0).sizes, self._options)

    @cached_property
    def _pieces(self) -> NDArray[np.uint32]:
        return self._network.internals.pieces((self._labels + 1).astype(np.uint32))

    @cached_property
    def _cut_off_counts(self) -> NDArray[np.int64]:
        return count_cut_off(self._labels + 1, self._pieces)[1:]

    @cached_property
    def _groups(self) -> NDArray[np.int64]:
        """The labels, with a label of its own for each connected group of unassigned nodes."""
        unassigned = self._labels == UNASSIGNED
        if not unassigned.any():
            return self._labels
        return np.where(unassigned, self._pieces + len(self._sizes), self._labels)

    @cached_property
    def _quality(self) -> float:
        return self._score(self._options)

    def _score(self, settings: Settings) -> float:
        return objective_of(self._network, settings).score(self._network, self._groups.astype(np.uint32))


def _distances_to_range(sizes: NDArray[Any], settings: Settings) -> NDArray[np.float64]:
    """Return how far each size is below the minimum or above the maximum, and 0 for one that is in range."""
    smallest, largest = settings.min_size, settings.max_size or np.inf
    distances = np.maximum(smallest - sizes, sizes - largest)
    return np.where(distances > 2 * SIZE_TOLERANCE * sizes, distances, 0.0)


def on_network(partition: Partition, network: Network) -> Partition:
    """Return the same communities on another network of the same nodes, whose edges then give the figures."""
    if partition.network is network:
        return partition
    return Partition(network, partition.labels, *partition.internals)


def aligned_partition(reference: Partition, network: Network) -> Partition:
    """Return a reference with its labels in the node order of this network."""
    nodes = network.internals.nodes
    if reference.network.internals.nodes.index.equals(nodes.index):
        return reference
    labels = align(reference, nodes, "The reference's labels").fillna(UNASSIGNED).to_numpy(np.int64)
    return Partition(network, labels, names=reference.names, notes=reference.notes)
