"""The first row of an edge list without a header, which may be no edge although it looks like one.

Two such rows are common: the numbers of nodes and edges, and the `0,1` that pandas writes above unnamed
columns. Only the whole graph can tell them from an edge.
"""

import numpy as np
import pandas as pd

from ...errors import examples_of
from ..building import Listing, Positions, Weights
from ..reading import Reading
from ..tables.header import header_question

_LONGEST_COUNT = 11  # digits; no file has more nodes or edges
_EDGES_SAMPLED = 2000  # show whether the list is sorted
_FEWEST_EDGES = 11  # among fewer, the first is the odd one out by chance
# In a graph with this mean degree and so few leaves, a node with a single edge stands out.
_WELL_CONNECTED, _FEW_LEAVES = 3, 0.1
_SHUFFLED = 0.3  # ids that correlate less with their row number are in no order


def check_first_edge(first: list[str], listing: Listing, reading: Reading, *, spaced: bool) -> None:
    """Ask about a first row that is probably no edge, and note one that possibly is none."""
    sources, targets, ids = listing.sources, listing.targets, listing.nodes.index
    count = len(sources) - 1
    is_alone = count > 1 and min(sources[1:].min(), targets[1:].min()) > 1
    if is_alone and not any(letter.isdigit() for cell in first for letter in cell):
        _note_taken_as_edge(first, reading)
    if count < 1 or not all(cell.isdecimal() and len(cell) <= _LONGEST_COUNT for cell in first):
        return
    numbers = list(map(int, first))
    is_counts = numbers[-1] == count > 2 and len(set(numbers[:-1])) == 1
    if not is_counts and numbers != list(range(len(numbers))):
        return
    degrees = np.bincount(sources[1:], minlength=len(ids)) + np.bincount(targets[1:], minlength=len(ids))
    if is_counts:
        others = _as_numbers(ids[degrees > 0])
        is_last_node = others.max() >= numbers[0] - 1
        if others.max() <= numbers[0] <= 2 * len(others) and (is_last_node or not degrees[targets[0]]):
            raise header_question(first, "an edge", "the numbers of nodes and edges")
        return
    again = int(np.count_nonzero((sources[1:] <= 1) & (sources[1:] + targets[1:] == 1)))
    if again and listing.values is None:
        return  # it is an edge either way
    if _is_out_of_place(listing, degrees, again):
        raise header_question(first, "an edge", "the header that pandas gives unnamed columns")
    if not spaced:  # which pandas' tables rarely are
        _note_taken_as_edge(first, reading)


def _note_taken_as_edge(first: list[str], reading: Reading) -> None:
    reading.note(
        f"Read the first row, {examples_of(first)}, as an edge.",
        code="first-row-as-edge",
        advice="If it is a header, set {option:header}.",
    )


def _is_out_of_place(listing: Listing, degrees: Positions, again: int) -> bool:
    """Whether the edge 0-1 differs from the rest in a way that a real first edge rarely would."""
    sources, targets = listing.sources[:_EDGES_SAMPLED], listing.targets[:_EDGES_SAMPLED]
    ids, weights, count = listing.nodes.index, listing.values, len(sources)
    if weights is not None:
        pairs = np.minimum(sources, targets).astype(np.int64) * len(ids) + np.maximum(sources, targets)
        if again == 1 and len(np.unique(pairs[1:])) == count - 1:
            return True  # the only pair that is listed twice
        is_outlier = not weights[1:].min() <= weights[0] <= weights[1:].max()
        if count >= _FEWEST_EDGES and (is_outlier or (weights[1:] != weights[1:].round()).all()):
            return True
    if not degrees[0] and degrees.mean() >= _WELL_CONNECTED and np.mean(degrees == 1) < _FEW_LEAVES:
        return True  # the others count from 1
    if count < _FEWEST_EDGES:
        return False
    numbers = _as_numbers(ids[np.concatenate([sources[1:], targets[1:]])]).reshape(2, -1)
    trend = max(np.corrcoef(np.arange(count - 1), side)[0, 1] for side in numbers)
    return bool(trend < _SHUFFLED and numbers[:, 0].min() > 2)  # shuffled, except for the first


def _as_numbers(ids: pd.Index) -> Weights:
    return pd.to_numeric(pd.Series(ids), errors="coerce").to_numpy(float)
