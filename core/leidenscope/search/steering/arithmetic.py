"""What counting says about rules: which nodes move as one, how many communities fit, and how many must move.

For example, 13 leads cannot form teams of one lead each if 150 people in teams of 8 to 11 need 14 teams.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...alignment import Positions
from ...errors import counted, quoted
from ...feasibility import SIZE_TOLERANCE, CountRange, asked_counts, format_size, packing_bounds
from ...leiden.graph import Floats, Graph, Indices, rows_from_edges
from ...leiden.pieces import connected_pieces
from ...network import Network
from ...rules.resolving import NEW, Bound, Rule, Rules
from ...settings import Settings
from ..problem import Grouping


class ConflictError(Exception):
    """The rules cannot all be met. The text says why, as a clause without a full stop."""


class Demands(NamedTuple):
    """All that a partition must meet.

    Attributes:
        network: The network.
        settings: The options. Only the size range, the number of communities and `pieces` are read here.
        rules: The rules.
        sizes: The size of each node.
        is_placed: Marks the nodes that are not set aside.
    """

    network: Network
    settings: Settings
    rules: Rules
    sizes: Floats
    is_placed: NDArray[np.bool_]

    def bounds(self) -> list[Bound]:
        """Return the size range as a bound, and then the other bounds. Only placed nodes add to a sum."""
        size = Bound("", self.sizes, self.settings.min_size, self.settings.max_size or math.inf, 0)
        return [bound._replace(values=bound.values * self.is_placed) for bound in (size, *self.rules.bounds)]


class Analysis(NamedTuple):
    """What follows from some demands.

    Attributes:
        groups: The groups of nodes that must share a community. Most nodes are alone in theirs.
        is_free: Marks the nodes that are placed and in no locked community.
        counts: The numbers of communities that those may form.
        fewest_moves: A lower bound on the moves, or 0 if moves are not limited.
        likely_counts: Those numbers of communities, from the one that is likely to need the fewest moves.
    """

    groups: Grouping
    is_free: NDArray[np.bool_]
    counts: CountRange
    fewest_moves: int
    likely_counts: NDArray[np.int64]


def analyse(demands: Demands) -> Analysis:
    """Work out what follows from the demands, or raise `ConflictError` if counting shows them impossible."""
    rules, bounds = demands.rules, demands.bounds()
    groups = _groups_of(rules)
    _check_lists(rules, groups.labels)
    _check_sums_of_groups(rules, bounds, groups.labels)
    if demands.settings.pieces == "forbid":
        _check_links(demands, groups.labels)
    is_free = demands.is_placed.copy()
    for nodes in rules.locked:
        is_free[nodes] = False
    n_locked = len({int(groups.labels[nodes[0]]) for nodes in rules.locked})
    counts = _possible_counts(demands, bounds, groups.labels, is_free, n_locked)
    candidates = np.arange(counts.fewest, counts.most + 1)
    if rules.max_moves is None:
        return Analysis(groups, is_free, counts, 0, candidates)

    at_least, estimates = _moves_by_count(rules, bounds, candidates + n_locked)
    fewest = max(int(at_least.min()), _moves_forced_by_lists(rules, groups.labels))
    if isinstance(rules.max_moves, int) and fewest > rules.max_moves:
        raise ConflictError(f"at least {counted(fewest, 'node')} must move")
    if isinstance(rules.max_moves, int):
        possible = candidates[at_least <= rules.max_moves]
        counts = CountRange(int(possible[0]), int(possible[-1]))
    return Analysis(groups, is_free, counts, fewest, candidates[np.lexsort((estimates, at_least))])


# Nodes that must share a community, and nodes that must not.


def _groups_of(rules: Rules) -> Grouping:
    """Join the nodes of each list of `together` and `locked`, and those that are fixed in one community."""
    n_nodes, lists = len(rules.ids), (*rules.together, *rules.locked)
    if not lists and len(rules.fixed_nodes) == 0:
        return Grouping(np.arange(n_nodes, dtype=np.uint32), n_nodes)
    sources = [anchors_of(rules)[rules.fixed_in], *(np.full(len(nodes), nodes[0]) for nodes in lists)]
    ends = [np.concatenate(side).astype(np.uint32) for side in (sources, [rules.fixed_nodes, *lists])]
    rows = rows_from_edges(n_nodes, ends[0], ends[1], np.ones(len(ends[0]), np.float32))
    graph = Graph(*rows, np.zeros(n_nodes), np.zeros(n_nodes))
    return Grouping(*connected_pieces(graph, np.zeros(n_nodes, np.uint32)))


def anchors_of(rules: Rules) -> Positions:
    """Return, for each community in `rules.names`, one of the nodes that are fixed in it, or -1."""
    anchors = np.full(len(rules.names), -1, np.intp)
    anchors[rules.fixed_in] = rules.fixed_nodes
    return anchors


def separated_lists(rules: Rules) -> list[Positions]:
    """Return the lists of `apart`, and one with a node of each community that has fixed nodes."""
    anchors = anchors_of(rules)
    return [nodes for nodes in (*rules.apart, anchors[anchors >= 0]) if len(nodes) > 1]


def _check_lists(rules: Rules, groups: Indices) -> None:
    for nodes in separated_lists(rules):
        ((group, times),) = Counter(groups[nodes].tolist()).most_common(1)
        if times > 1:
            names = rules.name_nodes(np.unique(nodes[groups[nodes] == group])[:2])
            raise ConflictError(f"{names} would have to be in one community and in two")
    n_members = np.bincount(groups) if rules.locked else groups[:0]
    for nodes in rules.locked:
        if n_members[groups[nodes[0]]] > len(nodes):
            outsiders = np.setdiff1d(np.flatnonzero(groups == groups[nodes[0]]), nodes)
            raise ConflictError(f"{rules.name_nodes(outsiders)} would have to join a locked community")


def _check_sums_of_groups(rules: Rules, bounds: list[Bound], groups: Indices) -> None:
    locked = [groups[nodes[0]] for nodes in rules.locked]
    for bound in bounds:
        sums, tolerance = np.bincount(groups, bound.values), 2 * bound.tolerance
        # Where values are negative, other nodes can bring a sum down again.
        is_impossible = sums + np.minimum(sums, 0).sum() - np.minimum(sums, 0) > bound.most + tolerance
        is_impossible[locked] = (sums[locked] < bound.least - tolerance) | (
            sums[locked] > bound.most + tolerance
        )
        is_impossible &= bound.most >= 0  # the groups that are set aside have a sum of 0
        if is_impossible.any():
            group = int(is_impossible.argmax())
            members = np.flatnonzero(groups == group)
            amount = f"{format_size(sums[group])} of {quoted(bound.title)}"
            if not bound.title:
                amount = f"a size of {format_size(sums[group])}"
            if group in locked:
                raise ConflictError(f"the locked community has {amount}")
            verb = "alone has" if len(members) == 1 else "together have"
            raise ConflictError(f"{rules.name_nodes(members)} {verb} {amount}")


def _check_links(demands: Demands, groups: Indices) -> None:
    """Raise if nodes that share a community can never be in one piece."""
    rules, internals = demands.rules, demands.network.internals
    locked_apart = np.zeros(len(groups), np.uint32)
    for nodes in rules.locked:
        locked_apart[nodes] = groups[nodes[0]] + 1
    pieces = internals.pieces(locked_apart)
    some_member = np.zeros(len(groups), np.intp)
    some_member[groups] = np.arange(len(groups))
    if len(cut_off := np.flatnonzero(pieces != pieces[some_member[groups]])):
        pair = np.array([cut_off[0], some_member[groups[cut_off[0]]]])
        raise ConflictError(f"no path that their community could take leads between {rules.name_nodes(pair)}")


# The number of communities.


def _possible_counts(
    demands: Demands, bounds: list[Bound], groups: Indices, is_free: NDArray[np.bool_], n_locked: int
) -> CountRange:
    """Return the numbers of communities that the nodes outside locked communities may form."""
    rules, asked = demands.rules, asked_counts(demands.settings, len(groups))
    free_groups = np.flatnonzero(np.bincount(groups, is_free))
    n_free = len(free_groups)
    # Each limit on the number comes with its reason. Locked communities count here.
    lower = [
        (asked.fewest, "the number that is asked for"),
        (n_locked + min(n_free, 1), "the locked communities"),
    ]
    upper = [
        (asked.most, "the number that is asked for"),
        (n_locked + n_free, "the nodes that stay together"),
    ]
    lower += [
        (n_locked + int(is_free[nodes].sum()), f"keeping {rules.name_nodes(nodes)} apart")
        for nodes in sorted(separated_lists(rules), key=lambda nodes: is_free[nodes].sum())[-1:]
    ]
    for entry, bound in enumerate(bounds if n_free else (), -1):
        reason = "the size range" if entry < 0 else rules.describe(Rule("bounds", entry))
        fewest, most = _counts_within(bound, np.bincount(groups, bound.values)[free_groups].astype(float))
        if fewest > most:
            total = format_size(float(bound.values[is_free].sum()))
            which = "that is not locked " if n_locked else ""
            raise ConflictError(f"the total of {total} {which}cannot be divided to meet {reason}")
        lower.append((n_locked + fewest, reason))
        upper.append((n_locked + most, reason))
    (fewest, why_so_many), (most, why_so_few) = max(lower, key=_number), min(upper, key=_number)
    if fewest > most:
        raise ConflictError(
            f"at least {counted(fewest, 'community is', 'communities are')} needed for {why_so_many}, but "
            f"there can be at most {most:,} for {why_so_few}"
        )
    return CountRange(fewest - n_locked, most - n_locked)


def _number(limit: tuple[int, str]) -> int:
    return limit[0]


def _counts_within(bound: Bound, sums: Floats) -> CountRange:
    """Return the numbers of communities among which groups with these sums might be divided."""
    least, most = exact_limits(bound)
    counts, total = np.arange(1, len(sums) + 1), float(sums.sum())
    fitting = counts[(counts * least <= total) & (total <= counts * most) & (least <= most)]
    if len(fitting) == 0:
        return CountRange(1, 0)
    by_total = CountRange(int(fitting[0]), int(fitting[-1]))
    if sums.min() < 0 or not 0 < sums.max() <= most:
        return by_total
    return packing_bounds(sums, max(least, 0.0), min(most, total), by_total)


def exact_limits(bound: Bound) -> tuple[float, float]:
    """Return a bound's limits, narrowed to whole numbers if its values are, and else widened for rounding."""
    if bound.is_whole:
        margin = SIZE_TOLERANCE  # for a limit that is meant to be whole, and was computed
        return float(np.ceil(bound.least - margin)), float(np.floor(bound.most + margin))
    return bound.least - 2 * bound.tolerance, bound.most + 2 * bound.tolerance


# The number of moves.


def _moves_by_count(rules: Rules, bounds: list[Bound], counts: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """Return, for each of these numbers of communities, a lower bound on the moves and an estimate of them.

    It is best that the largest communities continue. What they have too much, and all of the others, must
    move out. What they lack, and all that any new communities need, must move in, unless new nodes supply it.
    For a size range alone, the larger of the two amounts is exactly what it takes.
    """
    at_least, estimates = np.zeros(len(counts)), np.zeros(len(counts))
    for bound in bounds:
        if bound.values.min() < 0 or not bound.values.any():
            continue
        least, most = exact_limits(bound)
        of_new_nodes, *sums = np.bincount(rules.start - NEW, bound.values)
        largest_first, least = np.sort(sums)[::-1], max(least, 0.0)
        n_continued = np.minimum(counts, len(largest_first))
        kept = np.append(0, np.cumsum(np.minimum(largest_first, most)))[n_continued]
        lacking = np.append(0, np.cumsum(np.maximum(least - largest_first, 0)))[n_continued]
        amount = np.maximum(
            largest_first.sum() - kept, lacking + (counts - n_continued) * least - of_new_nodes
        )
        at_least = np.maximum(at_least, np.ceil((amount - 2 * bound.tolerance) / bound.values.max()))
        estimates += amount / bound.values[bound.values > 0].mean()
    return at_least, estimates


def _moves_forced_by_lists(rules: Rules, groups: Indices) -> int:
    """Return a lower bound on the moves that fixed nodes and lists force. No node is counted twice."""
    is_counted = np.bincount(groups)[groups] > 1
    is_counted[rules.fixed_nodes] = True
    grouped = np.flatnonzero(is_counted & (rules.start != NEW))
    fixed_in = dict(zip(groups[rules.fixed_nodes].tolist(), rules.fixed_in.tolist(), strict=True))
    staying: dict[int, int] = {}  # by group, the most of its nodes that can stay where they are
    for (group, origin), count in Counter(
        zip(groups[grouped].tolist(), rules.start[grouped].tolist(), strict=True)
    ).items():
        if fixed_in.get(group, origin) == origin:
            staying[group] = max(staying.get(group, 0), count)
    n_moves = len(grouped) - sum(staying.values())
    for nodes in rules.apart:
        others = nodes[~is_counted[nodes] & (rules.start[nodes] != NEW)]
        if n_clashes := len(others) - len(set(rules.start[others].tolist())):
            n_moves += n_clashes
            is_counted[others] = True
    return n_moves
