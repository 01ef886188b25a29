"""Bring every community into range by the moves that lose least."""

import heapq

import numpy as np

from .compiler import inline, kernel
from .graph import (
    Graph,
    Indices,
    Links,
    Totals,
    clear_links,
    community_totals,
    gather_links,
    list_members,
    move_node,
    new_links,
    offer,
)
from .quality import TOLERANCE, Limits, attachment, attraction, distance_to_range
from .rng import Generator, below

_TRADING_ROUNDS = 30
_PAIRS_TRIED = 3000


@inline
def _relief(totals: Totals, community: int, change: float, limits: Limits) -> float:
    size = totals.size[community]
    return distance_to_range(size, limits) - distance_to_range(size + change, limits)


@inline
def _best_relief(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    links: Links,
    limits: Limits,
    node: int,
    smallest: int,
) -> tuple[float, int]:
    """The least loss per unit of violation that moving this node removes, and where to."""
    home, size = labels[node], graph.size[node]
    best_loss, best = np.inf, -1
    leaving = _relief(totals, home, -size, limits)
    if totals.nodes[home] == 1 or leaving + max(_relief(totals, smallest, size, limits), 0.0) <= 0:
        return best_loss, best
    found = offer(links, gather_links(graph, labels, node, links, 0), smallest)
    staying = attachment(graph, totals, links, node, home)
    for position in range(found):
        community = links.touched[position]
        relief = leaving + _relief(totals, community, size, limits)
        if community != home and relief > TOLERANCE * size:
            loss = (staying - attraction(graph, totals, links, node, community)) / relief
            if loss < best_loss:
                best_loss, best = loss, community
    clear_links(links, found)
    return best_loss, best


@kernel
def repair(graph: Graph, labels: Indices, count: int, limits: Limits) -> None:
    """Move nodes in place until no single move brings the sizes closer to the range.

    With unit sizes and count × smallest ≤ n ≤ count × largest this cannot end out of range: while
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
            loss, target = _best_relief(graph, labels, totals, links, limits, node, by_size[0][1])
            if target >= 0:
                heapq.heappush(moves, (loss, node))
        while moves:
            promised, node = heapq.heappop(moves)
            loss, target = _best_relief(graph, labels, totals, links, limits, node, by_size[0][1])
            if target < 0:
                continue
            if loss > promised + 0.05 * (1.0 + abs(promised)):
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
def trade(graph: Graph, labels: Indices, count: int, limits: Limits, generator: Generator) -> None:
    """Exchange nodes of unequal size, in place, where no single move gets closer to the range."""
    totals = community_totals(graph, labels, count)
    links = new_links(count)
    hold = np.zeros(len(labels))
    for node in range(len(labels)):
        found = gather_links(graph, labels, node, links, 0)
        hold[node] = 1.0 + max(links.weight[labels[node]], 0.0)
        clear_links(links, found)
    for _ in range(_TRADING_ROUNDS):
        starts, members = list_members(labels, count)
        traded = False
        for home in range(count):
            if distance_to_range(totals.size[home], limits) == 0.0:
                continue
            residents = members[starts[home] : starts[home + 1]]
            best_value, leaving, coming = 0.0, 0, 0
            for _ in range(min(_PAIRS_TRIED, 4 * len(residents) * len(labels))):
                node = residents[below(generator, len(residents))]
                other = below(generator, len(labels))
                change = graph.size[other] - graph.size[node]
                relief = _relief(totals, home, change, limits)
                relief += _relief(totals, labels[other], -change, limits)
                value = relief / (hold[node] + hold[other])
                valid = labels[node] == home and labels[other] != home and relief > TOLERANCE
                if valid and value > best_value:
                    best_value, leaving, coming = value, node, other
            if best_value > 0.0:
                move_node(graph, labels, totals, leaving, labels[coming])
                move_node(graph, labels, totals, coming, home)
                traded = True
        if not traded:
            return
