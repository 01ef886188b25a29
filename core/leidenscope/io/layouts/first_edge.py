"""Checks the first row of an edge list without a header, which may be no edge although it looks like one.

Two such rows are common: the numbers of nodes and edges, and the `0,1` that pandas writes above unnamed
columns. Only the whole graph can tell them from an edge. Nodes are numbered in order of appearance, so those
of the first row have the positions 0 and 1.
"""

import numpy as np
import pandas as pd

from ...errors import examples_of
from ..context import ReadContext
from ..listing import Listing, Positions, Weights
from ..tables.header import header_question

_MAX_COUNT_DIGITS = 11  # digits; no file has more nodes or edges
_EDGES_SAMPLED = 2000  # enough to show whether the list is sorted
_MIN_EDGES = 11  # among fewer, the first is the odd one out by chance
# In a graph with this mean degree and so few leaves, a node with a single edge stands out.
_WELL_CONNECTED, _FEW_LEAVES = 3, 0.1
_SHUFFLED = 0.3  # ids that correlate less with their row number are in no order
_MAX_NEARBY_ID = 2  # a second edge with an id up to this could follow 0-1 in a sorted list


def check_first_edge(first: list[str], listing: Listing, context: ReadContext, *, spaced: bool) -> None:
    """Ask about a first row that is probably no edge, and note one that possibly is none.

    `spaced` says that spaces separate the cells.
    """
    sources, targets, ids = listing.sources, listing.targets, listing.nodes.index
    n_later_edges = len(sources) - 1
    nodes_never_recur = n_later_edges > 1 and min(sources[1:].min(), targets[1:].min()) > 1
    if nodes_never_recur and not any(letter.isdigit() for cell in first for letter in cell):
        _note_taken_as_edge(first, context)
    if n_later_edges < 1 or not all(cell.isdecimal() and len(cell) <= _MAX_COUNT_DIGITS for cell in first):
        return
    numbers = list(map(int, first))
    is_counts = n_later_edges > 2 and numbers[-1] == n_later_edges and len(set(numbers[:-1])) == 1
    if not is_counts and numbers != list(range(len(numbers))):
        return
    degrees = np.bincount(sources[1:], minlength=len(ids)) + np.bincount(targets[1:], minlength=len(ids))
    if is_counts:
        others = _as_numbers(ids[degrees > 0])
        is_last_node = others.max() >= numbers[0] - 1
        could_count_nodes = others.max() <= numbers[0] <= 2 * len(others)  # up to half may be isolated
        if could_count_nodes and (is_last_node or not degrees[targets[0]]):
            raise header_question(first, "an edge", "the numbers of nodes and edges")
        return
    n_repeats = int(np.count_nonzero((sources[1:] <= 1) & (sources[1:] + targets[1:] == 1)))
    if n_repeats and listing.values is None:
        return  # it is an edge either way
    if _is_out_of_place(listing, degrees, n_repeats):
        raise header_question(first, "an edge", "the header that pandas gives unnamed columns")
    if not spaced:  # which pandas' tables rarely are
        _note_taken_as_edge(first, context)


def _note_taken_as_edge(first: list[str], context: ReadContext) -> None:
    context.note(
        f"Read the first row, {examples_of(first)}, as an edge.",
        code="first-row-as-edge",
        advice="If it is a header, set {option:header}.",
    )


def _is_out_of_place(listing: Listing, degrees: Positions, n_repeats: int) -> bool:
    """Whether the edge 0-1 differs from the rest in a way that a real first edge rarely would.

    `degrees` leaves that edge out, and `n_repeats` says how often later rows list it again.
    """
    sources, targets = listing.sources[:_EDGES_SAMPLED], listing.targets[:_EDGES_SAMPLED]
    ids, weights, count = listing.nodes.index, listing.values, len(sources)
    if weights is not None:
        pairs = np.minimum(sources, targets).astype(np.int64) * len(ids) + np.maximum(sources, targets)
        if n_repeats == 1 and len(np.unique(pairs[1:])) == count - 1:
            return True  # the only pair that is listed twice
        is_outlier = not weights[1:].min() <= weights[0] <= weights[1:].max()
        if count >= _MIN_EDGES and (is_outlier or (weights[1:] != weights[1:].round()).all()):
            return True
    if not degrees[0] and degrees.mean() >= _WELL_CONNECTED and np.mean(degrees == 1) < _FEW_LEAVES:
        return True  # the others count from 1
    if count < _MIN_EDGES:
        return False
    numbers = _as_numbers(ids[np.concatenate([sources[1:], targets[1:]])]).reshape(2, -1)
    trend = max(np.corrcoef(np.arange(count - 1), side)[0, 1] for side in numbers)
    return bool(trend < _SHUFFLED and numbers[:, 0].min() > _MAX_NEARBY_ID)  # shuffled, except for the first


def _as_numbers(ids: pd.Index) -> Weights:
    return pd.to_numeric(pd.Series(ids), errors="coerce").to_numpy(float)
