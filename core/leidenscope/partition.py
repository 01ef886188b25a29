"""An immutable assignment of a network's nodes to communities."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import InputError, counted, quoted
from .feasibility import ROUNDING, amount, asked_counts
from .messages import Message
from .network import Network, frozen
from .objective import objective_of
from .roles import roles_of
from .settings import Settings, given_sizes, sizes_of_nodes

UNASSIGNED = -1


class Step(NamedTuple):
    """The state after one stage of a search."""

    stage: str
    phi: float
    labels: NDArray[np.integer[Any]]


def loose_nodes(labels: NDArray[np.integer[Any]], pieces: NDArray[np.uint32]) -> NDArray[np.int64]:
    """For each label from 0, how many of its nodes lie outside the piece that has most."""
    owners, members = np.zeros(pieces.max() + 1, np.int64), np.bincount(labels)
    owners[pieces] = labels
    main = np.zeros_like(members)
    np.maximum.at(main, owners, np.bincount(pieces))
    return members - main


class Partition:
    """Communities found by `detect` or `solve_exact`, or read by `read_partition`.

    The constructor is not public. Derived figures are computed when first asked for.
    """

    def __init__(
        self,
        network: Network,
        labels: NDArray[np.integer[Any]],
        settings: Settings | None = None,
        steps: Iterable[Step] = (),
        names: Iterable[str] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        self._network = network
        self._settings = settings
        self._options = settings or Settings()
        self._steps = tuple(steps)
        self._given_notes = tuple(notes)

        node_sizes = sizes_of_nodes(network, self._options)
        # Slot 0 collects the unassigned.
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
        self._names = None
        if names is not None:
            listed = list(names)
            self._names = tuple(listed[slot - 1] for slot in order)

    @property
    def network(self) -> Network:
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
        """Each community's name: the label in the file it was read from, or else its number."""
        return self._names or tuple(map(str, range(len(self._sizes))))

    @property
    def communities(self) -> list[set[Hashable]]:
        """The node ids of each community, as networkx returns them."""
        communities: list[set[Hashable]] = [set() for _ in self._sizes]
        for node, label in zip(self._network._nodes.index, self._labels.tolist(), strict=True):
            if label != UNASSIGNED:
                communities[label].add(node)
        return communities

    @property
    def settings(self) -> dict[str, Any]:
        """The options given to `detect`; empty for a partition that was read."""
        return self._settings.as_dict() if self._settings else {}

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
        """The value optimised: modularity, or CPM as a share of the total weight."""
        return self._quality

    @property
    def in_range(self) -> bool:
        """Whether all limits are met. Only `method="penalty"` and earlier steps can miss them."""
        asked = asked_counts(self._options, self._network.n_nodes)
        return not self._distances.any() and asked.fewest <= len(self._sizes) <= asked.most

    @property
    def disconnected(self) -> tuple[int, ...]:
        """The communities that are in more than one piece."""
        return tuple(np.flatnonzero(self._loose_nodes).tolist())

    @property
    def cut_off(self) -> int:
        """How many nodes are not connected, inside their community, to its largest piece."""
        return int(self._loose_nodes.sum())

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of this result should know."""
        if self._settings is None:
            return self._given_notes
        notes: list[str] = []
        if outside := np.count_nonzero(self._distances):
            notes.append(
                Message(
                    f"Out of range: {outside:,} of {len(self._sizes):,} communities. Sizes run from "
                    f"{amount(self._sizes.min())} to {amount(self._sizes.max())}.",
                    code="out-of-range",
                )
            )
        if unassigned := int(np.count_nonzero(self._labels == UNASSIGNED)):
            notes.append(
                Message(
                    f"Left unassigned: {counted(unassigned, 'node')} in components smaller than the minimum.",
                    code="unassigned",
                )
            )
        if isinstance(column := self._settings.node_sizes, str) and (
            missing := int(given_sizes(self._network, column).isna().sum())
        ):
            notes.append(
                Message(
                    f"Counted as 0: {counted(missing, 'node')} with no value in {quoted(column)}.",
                    code="missing-sizes",
                )
            )
        if in_pieces := self.disconnected:
            notes.append(
                Message(
                    f"{len(in_pieces):,} of {len(self._sizes):,} communities "
                    f"{'is' if len(in_pieces) == 1 else 'are'} in more than one piece, with "
                    f"{counted(self.cut_off, 'node')} cut off.",
                    code="in-pieces",
                )
            )
        return (*notes, *self._given_notes)

    @property
    def trace(self) -> pd.DataFrame:
        """One row for each step of the search: stage, phi, quality, violation and communities.

        `phi` is the weight of the paper's penalty, and `violation` the summed distance of all
        communities to the range.
        """
        rows = []
        for index, step in enumerate(self._steps):
            state = self.at_step(index)
            violation = float(state._distances.sum())
            rows.append((step.stage, step.phi, state.quality, violation, len(state._sizes)))
        columns = ["stage", "phi", "quality", "violation", "communities"]
        return pd.DataFrame(rows, columns=columns).rename_axis("step")

    def at_step(self, step: int) -> Partition:
        """The partition after that row of `trace`."""
        if not -len(self._steps) <= step < len(self._steps):
            raise InputError(
                f"There is no step {step}: the trace has {len(self._steps)}, from 0.", code="invalid-option"
            )
        return Partition(self._network, self._steps[step].labels, self._settings)

    def roles(self) -> pd.DataFrame:
        """Each node's `strength`, `participation` and `within_module_z`, from the positive weights.

        Participation is 0 where all of a node's weight goes to one community, and nears 1 where it is spread
        over many. The z-score sets its weight inside its community against that of the other members.
        """
        return roles_of(self._network, self._groups)

    def to_frame(self) -> pd.DataFrame:
        """A table with the columns `node` and `community`, in node order."""
        return pd.DataFrame({"node": self._network._nodes.index, "community": self._labels.copy()})

    def __repr__(self) -> str:
        count = counted(len(self._sizes), "community", "communities")
        span = f"{amount(self._sizes.min())} to {amount(self._sizes.max())}"
        return f"<Partition into {count} of {span}, modularity {self.modularity:.4f}>"

    @cached_property
    def _distances(self) -> NDArray[np.float64]:
        smallest, largest = self._options.min_size, self._options.max_size or np.inf
        distances = np.maximum(smallest - self._sizes, self._sizes - largest)
        return np.where(distances > 2 * ROUNDING * self._sizes, distances, 0.0)

    @cached_property
    def _pieces(self) -> NDArray[np.uint32]:
        return self._network._pieces((self._labels + 1).astype(np.uint32))

    @cached_property
    def _loose_nodes(self) -> NDArray[np.int64]:
        return loose_nodes(self._labels + 1, self._pieces)[1:]

    @cached_property
    def _groups(self) -> NDArray[np.int64]:
        unassigned = self._labels == UNASSIGNED
        if not unassigned.any():
            return self._labels
        return np.where(unassigned, self._pieces + len(self._sizes), self._labels)

    @cached_property
    def _quality(self) -> float:
        return self._score(self._options)

    def _score(self, settings: Settings) -> float:
        return objective_of(self._network, settings).score(self._network, self._groups.astype(np.uint32))
