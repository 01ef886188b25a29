"""The thorough search's last step: cut chains of communities anew, which shifts all their borders at once.

Take a ring of cliques whose best partition is into pairs. Two triples at opposite sides should become three
pairs, but for that every pair between them must pass a clique on. No single one of those shifts gains, so
annealing has no reason to make them all.

A chain is a path or a ring of communities that are tied mostly to the one before and the one after. Its nodes
are put in a line, in which each community is one stretch. The best division of that line into stretches is
then found exactly, and can be no worse than the one that it had.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..leiden.aggregation import aggregate, labels_of_groups
from ..leiden.chains import cut_line, line_up
from ..leiden.graph import Graph, Indices, list_members, renumber, subgraph
from ..leiden.pieces import connected_pieces
from .problem import Candidate, Grouping, Problem
from .regrouping import split_off_pieces

# A community can be a link of a chain if two others receive this share of the weight that leaves it.
_MIN_SHARE_OF_TWO = 0.8
_MIN_CHAIN_LENGTH = 4  # any three communities would pass for a ring
_MAX_CUTS_PER_COMMUNITY = 128  # the places that are tried for a border, which bounds the work
_MAX_ROUNDS = 12


class _Chain(NamedTuple):
    communities: list[int]
    is_ring: bool


def recut_chains(problem: Problem, best: Candidate) -> Candidate:
    """Cut every chain of communities at its best places, for as long as that gains. It is never worse."""
    improved, n_idle_rounds = best, 0
    for turn in range(_MAX_ROUNDS):
        before = improved
        chains = list(_find_chains(problem, before.grouping))
        if chains:
            # A ring keeps the border at which it is opened, so the rounds open it at opposite sides.
            opened = [_opened_halfway(chain) if turn % 2 else chain for chain in chains]
            recut = problem.evaluate(_recut(problem, before.grouping, opened))
            if problem.allows(recut.grouping) and recut.beats(before):
                improved = recut
        n_idle_rounds = n_idle_rounds + 1 if improved is before else 0
        if n_idle_rounds > any(chain.is_ring for chain in chains):
            break
    return best.keep_better(improved)


def _find_chains(problem: Problem, grouping: Grouping) -> Iterator[_Chain]:
    """Yield the chains. No community is in two."""
    partners = _chain_partners(aggregate(problem.graph, *grouping))
    seen: set[int] = set()
    # Paths are walked from an end, so that only rings are left for the communities with two partners.
    for first in sorted(partners, key=lambda community: len(partners[community])):
        communities, ahead = [], [] if first in seen else [first]
        while ahead:
            communities.append(ahead[0])
            seen.add(ahead[0])
            ahead = [other for other in partners[ahead[0]] if other not in seen]
        if len(communities) >= _MIN_CHAIN_LENGTH:
            yield _Chain(communities, is_ring=len(partners[first]) > 1)


def _chain_partners(communities: Graph) -> dict[int, list[int]]:
    """Return the one or two neighbours that each community has in its chain.

    Two communities are partners if each is among the other's two strongest ties, and at least one of them has
    few ties besides. A chain may so end in a community at which several meet.
    """
    count = len(communities.size)
    rows = np.repeat(np.arange(count), np.diff(communities.offsets))
    order = np.lexsort((-communities.weights, rows))
    weights = np.maximum(communities.weights[order], 0)
    is_strongest = (np.arange(len(rows)) - communities.offsets[rows] < 2) & (weights > 0)
    of_two, of_all = np.bincount(rows, weights * is_strongest, count), np.bincount(rows, weights, count)
    is_link = of_two >= _MIN_SHARE_OF_TWO * of_all
    ties = set(
        zip(rows[is_strongest].tolist(), communities.neighbours[order][is_strongest].tolist(), strict=True)
    )
    partners: dict[int, list[int]] = {}
    for one, other in sorted(ties):
        if (other, one) in ties and (is_link[one] or is_link[other]):
            partners.setdefault(one, []).append(other)
    return partners


def _opened_halfway(chain: _Chain) -> _Chain:
    half = len(chain.communities) // 2 if chain.is_ring else 0
    return chain._replace(communities=chain.communities[half:] + chain.communities[:half])


def _recut(problem: Problem, grouping: Grouping, chains: list[_Chain]) -> Grouping:
    """Return the grouping in which each of these chains is cut at its best places."""
    labels, count = grouping.labels.copy(), grouping.n_communities
    unused_label = count
    for chain, stretches in zip(chains, _lines(problem, grouping, chains), strict=True):
        problem.monitor.check()
        nodes, n_others = np.concatenate(stretches), count - len(chain.communities)
        line = subgraph(problem.graph, nodes)
        old = np.repeat(np.arange(len(stretches), dtype=np.uint32), list(map(len, stretches)))
        blocks = _blocks(line, old)
        limits = problem.limits._replace(
            min_count=max(problem.limits.min_count - n_others, 1),
            max_count=problem.limits.max_count - n_others,
        )
        new = cut_line(aggregate(line, *blocks), labels_of_groups(old, *blocks), limits)[blocks.labels]
        n_new = int(new[-1]) + 1
        if problem.require_connected and connected_pieces(line, new)[1] > n_new:
            continue
        labels[nodes], count = new + unused_label, n_others + n_new
        unused_label += n_new
    return split_off_pieces(problem, Grouping(labels, renumber(labels)))


def _lines(problem: Problem, grouping: Grouping, chains: list[_Chain]) -> Iterator[list[Indices]]:
    """Yield, for each chain, the members of each of its communities in their order along the chain."""
    starts, members = list_members(*grouping)
    scratch = np.zeros(problem.n_nodes, np.uint32)

    def lined_up(community: int, neighbour: int) -> Indices:
        own = members[starts[community] : starts[community + 1]]
        return line_up(problem.graph, grouping.labels, own, neighbour, scratch)

    for (first, *others), is_ring in chains:
        # The first community of a path has none before it, so it is lined up from the other side.
        beginning = lined_up(first, others[-1]) if is_ring else lined_up(first, others[0])[::-1]
        yield [beginning, *map(lined_up, others, [first, *others])]


def _blocks(line: Graph, old: Indices) -> Grouping:
    """Return the runs of nodes within which no border is tried.

    Borders are tried where `old` has one, and in each community at the places that the least weight crosses.
    """
    nodes = np.arange(len(old))
    rows = np.repeat(nodes, np.diff(line.offsets))
    onwards = np.bincount(rows, line.weights * np.sign(line.neighbours - rows), len(old))
    crossing = np.cumsum(onwards) - onwards  # the weight of the edges that pass the place before each node
    first_of_community = np.searchsorted(old, old)
    crossing[first_of_community] = -np.inf
    begins_block = np.zeros(len(old), bool)
    begins_block[np.lexsort((crossing, old))] = nodes - first_of_community < _MAX_CUTS_PER_COMMUNITY
    return Grouping((np.cumsum(begins_block) - 1).astype(np.uint32), int(begins_block.sum()))
