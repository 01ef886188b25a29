"""Bring every community into range by the moves that lose the least quality."""

import heapq

import numpy as np

from .compiler import inline, kernel
from .graph import (
    CommunityLinks,
    Graph,
    Indices,
    Totals,
    add_candidate,
    clear_links,
    community_totals,
    gather_links,
    list_members,
    move_node,
    new_links,
)
from .quality import TOLERANCE, Limits, distance_to_range, joining_gain, leaving_loss
from .rng import Generator, random_below

_MAX_SWAP_ROUNDS = 30
_MAX_PAIRS_TRIED = 3000


@inline
def _violation_removed(totals: Totals, community: int, change: float, limits: Limits) -> float:
    """Return how much nearer to the range a community gets when its size changes by `change`."""
    size = totals.size[community]
    return distance_to_range(size, limits) - distance_to_range(size + change, limits)


@inline
def _best_repair_move(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    links: CommunityLinks,
    limits: Limits,
    node: int,
    smallest: int,
) -> tuple[float, int]:
    """Return the node's least loss for each unit of violation removed, and the community that gives it.

    The community is -1 if no move of this node reduces the violation. `smallest` is the smallest community.
    """
    home, size = labels[node], graph.size[node]
    best_loss, best = np.inf, -1
    leaving = _violation_removed(totals, home, -size, limits)
    if totals.nodes[home] == 1 or leaving + max(_violation_removed(totals, smallest, size, limits), 0.0) <= 0:
        return best_loss, best
    found = add_candidate(links, gather_links(graph, labels, node, links, 0), smallest)
    staying = leaving_loss(graph, totals, links, node, home)
    for position in range(found):
        community = links.touched[position]
        reduction = leaving + _violation_removed(totals, community, size, limits)
        if community != home and reduction > TOLERANCE * size:
            loss = (staying - joining_gain(graph, totals, links, node, community)) / reduction
            if loss < best_loss:
                best_loss, best = loss, community
    clear_links(links, found)
    return best_loss, best


@kernel
def repair(graph: Graph, labels: Indices, count: int, limits: Limits) -> None:
    """Move nodes in place until no single move brings the sizes closer to the range.

    With unit sizes and count × min_size ≤ n ≤ count × max_size this cannot end out of range: while
    a community is too large the smallest has room, while one is too small another has a node to
    spare, and the smallest community is a candidate for every node, linked or not.
    """
    totals = community_totals(graph, labels, count)
    links = new_links(count)
    # Both heaps keep outdated entries, which are recognised when they come up.
    by_size = [(totals.size[community], community) for community in range(count)]
    heapq.heapify(by_size)
    moves = [(0.0, 0)]
    moved = True
    while moved:
        moved = False
        moves.clear()
        for node in range(len(labels)):
            loss, target = _best_repair_move(graph, labels, totals, links, limits, node, by_size[0][1])
            if target >= 0:
                heapq.heappush(moves, (loss, node))
        while moves:
            queued_loss, node = heapq.heappop(moves)
            loss, target = _best_repair_move(graph, labels, totals, links, limits, node, by_size[0][1])
            if target < 0:
                continue
            # Earlier moves may have made this one worse. If by more than 5%, it queues again.
            if loss > queued_loss + 0.05 * (1.0 + abs(queued_loss)):
                heapq.heappush(moves, (loss, node))
                continue
            home = int(np.int64(labels[node]))
            move_node(graph, labels, totals, node, target)
            moved = True
            heapq.heappush(by_size, (totals.size[home], home))
            heapq.heappush(by_size, (totals.size[target], target))
            while by_size[0][0] != totals.size[by_size[0][1]]:
                heapq.heappop(by_size)


@kernel
def swap_unequal_nodes(
    graph: Graph, labels: Indices, count: int, limits: Limits, generator: Generator
) -> None:
    """Swap nodes of unequal size, in place, where no single move gets closer to the range.

    Among random pairs it prefers those that remove much violation and have little weight in their
    communities.
    """
    totals = community_totals(graph, labels, count)
    links = new_links(count)
    attachment_weight = np.zeros(len(labels))
    for node in range(len(labels)):
        found = gather_links(graph, labels, node, links, 0)
        attachment_weight[node] = 1.0 + max(links.weight[labels[node]], 0.0)
        clear_links(links, found)
    for _ in range(_MAX_SWAP_ROUNDS):
        starts, members = list_members(labels, count)
        swapped = False
        for home in range(count):
            if distance_to_range(totals.size[home], limits) == 0.0:
                continue
            home_members = members[starts[home] : starts[home + 1]]
            best_value, leaving, coming = 0.0, 0, 0
            # Four draws for each possible pair are enough to meet nearly all of them.
            for _ in range(min(_MAX_PAIRS_TRIED, 4 * len(home_members) * len(labels))):
                node = home_members[random_below(generator, len(home_members))]
                other = random_below(generator, len(labels))
                change = graph.size[other] - graph.size[node]
                reduction = _violation_removed(totals, home, change, limits)
                reduction += _violation_removed(totals, labels[other], -change, limits)
                value = reduction / (attachment_weight[node] + attachment_weight[other])
                valid = labels[node] == home and labels[other] != home and reduction > TOLERANCE
                if valid and value > best_value:
                    best_value, leaving, coming = value, node, other
            if best_value > 0.0:
                move_node(graph, labels, totals, leaving, labels[coming])
                move_node(graph, labels, totals, coming, home)
                swapped = True
        if not swapped:
            return
