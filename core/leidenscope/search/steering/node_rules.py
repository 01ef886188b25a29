"""The rules on the nodes of one graph, in a form that follows them when they are merged or left out."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...leiden.graph import Floats, Graph, Indices, list_members
from ...leiden.rule_arrays import MoveRules, Origins, Separation, Steering, Sums
from ..move_rules import plain_rules

NO_INDICES = np.zeros(0, np.uint32)


class Prices(NamedTuple):
    """What the limits and rules charge at the moment. One annealing passes them on to the next.

    Attributes:
        sizes: For each community, the prices of the size range.
        sums: For each community and bound, the prices of that bound.
        clashes: For each list of nodes that are kept apart, the price of a clash.
        account: The number of moves, and the price of one.
    """

    sizes: Floats
    sums: Floats
    clashes: Floats
    account: Floats


class NodeRules(NamedTuple):
    """Rules as arrays. Lists and origins are tables with a row for each entry.

    Attributes:
        values: What each node adds to each bounded sum.
        least: The lower limit of each sum.
        most: The upper limit of each sum.
        apart_nodes: The nodes that are kept apart.
        apart_lists: The list that each of those entries is in.
        n_lists: The number of lists.
        is_held: Marks the nodes that may not move.
        origin_nodes: The nodes whose earlier community still exists, in order.
        origin_communities: That community.
        origin_counts: How many of the nodes that each stands for were in it.
    """

    values: Floats
    least: Floats
    most: Floats
    apart_nodes: Indices
    apart_lists: Indices
    n_lists: int
    is_held: NDArray[np.uint8]
    origin_nodes: Indices = NO_INDICES
    origin_communities: Indices = NO_INDICES
    origin_counts: Floats = np.zeros(0)

    def merged(self, groups: Indices, n_groups: int) -> "NodeRules":
        """Return the rules for the graph in which each group is one node."""
        values = np.zeros((n_groups, len(self.least)))
        for bound in range(len(self.least)):
            values[:, bound] = np.bincount(groups, self.values[:, bound], n_groups)
        is_held = np.zeros(n_groups, np.uint8)
        is_held[groups[self.is_held > 0]] = 1
        merged = self._replace(values=values, apart_nodes=groups[self.apart_nodes], is_held=is_held)
        if len(self.origin_nodes) == 0:
            return merged
        width = int(self.origin_communities.max()) + 1
        keys = groups[self.origin_nodes].astype(np.int64) * width + self.origin_communities
        pairs, pair_of = np.unique(keys, return_inverse=True)
        return merged._replace(
            origin_nodes=(pairs // width).astype(np.uint32),
            origin_communities=(pairs % width).astype(np.uint32),
            origin_counts=np.bincount(pair_of, self.origin_counts).astype(float),
        )

    def among(self, nodes: Indices) -> "NodeRules":
        """Return the rules for the subgraph of these nodes. There must be no origins."""
        position = np.full(len(self.is_held), -1)
        position[nodes] = np.arange(len(nodes))
        is_inside = position[self.apart_nodes] >= 0
        lists, numbers = np.unique(self.apart_lists[is_inside], return_inverse=True)
        return self._replace(
            values=self.values[nodes],
            apart_nodes=position[self.apart_nodes[is_inside]].astype(np.uint32),
            apart_lists=numbers.astype(np.uint32),
            n_lists=len(lists),
            is_held=self.is_held[nodes],
        )

    def count_away(self, labels: Indices) -> int:
        """Return how many nodes are outside an earlier community that still exists."""
        return int(self.origin_counts[labels[self.origin_nodes] != self.origin_communities].sum())

    def breaches(self, labels: Indices, count: int) -> tuple[Floats, Floats]:
        """Return about how many nodes each community has too many for these rules, and how many too few."""
        too_many, too_few = np.zeros(count), np.zeros(count)
        for bound, (least, most) in enumerate(zip(self.least.tolist(), self.most.tolist(), strict=True)):
            sums, unit = np.bincount(labels, self.values[:, bound], count), _typical(self.values[:, bound])
            too_many += np.maximum(sums - most, 0) / unit
            too_few += np.maximum(least - sums, 0) / unit
        if self.n_lists:
            keys = np.sort(self.apart_lists.astype(np.int64) * count + labels[self.apart_nodes])
            too_many += np.bincount(keys[1:][keys[1:] == keys[:-1]] % count, minlength=count)
        return too_many, too_few

    def for_kernels(
        self, graph: Graph, prices: Prices, cutting_cost: float, stray_cost: float, max_moves: float
    ) -> MoveRules:
        """Return the rules as the kernels take them. The kernels update `prices`."""
        n_nodes, count = len(graph.size), len(prices.sizes)
        # Each penalty is as stiff, for a typical node and a typical swing, as the one on sizes.
        unit = _softness(graph.size, float(graph.size.sum()) / count)
        offsets, stiffness = NO_INDICES, 0.0
        if len(self.origin_nodes):
            offsets = list_members(self.origin_nodes, n_nodes)[0]
            stiffness = unit / _softness(self.origin_counts, max_moves)
        origins = Origins(
            offsets, self.origin_communities, self.origin_counts, max_moves, stiffness, prices.account
        )
        rules = plain_rules(n_nodes, cutting_cost, stray_cost, origins)

        by_bound = [unit / _softness(values, float(np.abs(values).sum()) / count) for values in self.values.T]
        sums = Sums(
            self.values,
            self.least,
            self.most,
            np.array(by_bound, float),
            np.zeros(prices.sums.shape[:2]),
            prices.sums,
        )
        apart = Separation(NO_INDICES, NO_INDICES, NO_INDICES, NO_INDICES, unit, prices.clashes)
        if self.n_lists:
            offsets, by_node = list_members(self.apart_nodes, n_nodes)
            starts, by_list = list_members(self.apart_lists, self.n_lists)
            apart = Separation(
                offsets, self.apart_lists[by_node], starts, self.apart_nodes[by_list], unit, prices.clashes
            )
        return rules._replace(steering=Steering(sums, apart, self.is_held, np.zeros(count + 1, np.uint32)))


def _typical(values: Floats) -> float:
    """Return the root mean square of the values that are not 0, or 1 if all are."""
    n_nonzero = np.count_nonzero(values)
    return math.sqrt(float(np.square(values).sum()) / n_nonzero) if n_nonzero else 1.0


def _softness(values: Floats, usual_sum: float) -> float:
    """Return by how much to divide the stiffness of a penalty on sums of these values.

    A sum of s typical values may swing by about √s of them, as in `annealing_schedules`.
    """
    typical = _typical(values)
    return typical**2 * math.sqrt(max(usual_sum / typical, 1.0))
