"""Building a `Network` from a `Listing`: the one place where edges are merged and dropped.

Each step that changes something adds a note, so that the user can see what became of the file.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..atlases import with_atlas
from ..errors import InputError, counted, quoted
from ..messages import Message
from ..network import FROM_MATRIX, Network
from .listing import MAX_EDGES, BuildOptions, Listing, Positions, Weights, check_node_count
from .standard_columns import with_standard_columns

# The two directions of a symmetric listing may differ a little, as it was rounded before it was saved.
# The first tolerance is relative to each weight. The second, for weights near 0, is relative to the largest.
_SYMMETRY_TOLERANCE, _SYMMETRY_TOLERANCE_NEAR_ZERO = 1e-3, 1e-6
# So many pairs are compared before the rest, so that a listing that is not symmetric fails quickly.
_PAIRS_COMPARED_FIRST = 1000
# If more than this share of all cells is listed, filling a dense matrix is quicker than sorting the edges.
_MIN_DENSE_SHARE = 0.25


class _Edges(NamedTuple):
    """The edges as they pass from one step to the next."""

    sources: Positions
    targets: Positions
    weights: Weights | None

    def where(self, keep: NDArray[np.bool_]) -> "_Edges":
        weights = None if self.weights is None else self.weights[keep]
        return _Edges(self.sources[keep], self.targets[keep], weights)


def build_network(listing: Listing, options: BuildOptions) -> Network:
    """Return the network that a listing gives with these options.

    The steps are: drop self-loops and negative weights, merge the edges of each pair of nodes, keep the
    strongest pairs, and find the nodes' labels and coordinates.
    """
    _check_size(listing)
    n_nodes, notes = len(listing.nodes), list(listing.notes)
    edges = _usable_edges(listing, options, notes)
    if listing.directed:
        statement = f"Directions were ignored on {counted(len(edges.sources), 'edge')}."
        notes.append(Message(statement, code="ignored-directions"))
    edges = _one_edge_per_pair(edges, listing, options, notes)
    if options.keep_strongest is not None:
        edges = _strongest(edges, n_nodes, options.keep_strongest, notes)
    weights = _final_weights(edges.weights, options, notes)

    has_edge = np.zeros(n_nodes, bool)
    has_edge[edges.sources] = has_edge[edges.targets] = True
    if n_isolated := n_nodes - int(np.count_nonzero(has_edge)):
        notes.append(Message(f"Kept {counted(n_isolated, 'isolated node')}.", code="isolated-nodes"))
    nodes = with_standard_columns(listing.nodes, notes)
    if listing.is_matrix:
        nodes.attrs[FROM_MATRIX] = True
    network = Network(nodes, edges.sources, edges.targets, weights, notes)
    return network if options.atlas is None else with_atlas(network, options.atlas)


def _check_size(listing: Listing) -> None:
    if len(listing.nodes) == 0:
        raise InputError("The network has no nodes.", code="no-nodes")
    check_node_count(len(listing.nodes))
    if len(listing.sources) > MAX_EDGES:
        raise InputError(
            f"There are {len(listing.sources):,} edges, and the limit is {MAX_EDGES:,}.",
            code="limit-exceeded",
        )


def _usable_edges(listing: Listing, options: BuildOptions, notes: list[str]) -> _Edges:
    """Drop the edges of weight 0, and treat self-loops and negative weights as the options say."""
    sources, targets, weights = listing.sources, listing.targets, listing.values
    keep = np.ones(len(sources), bool)
    if n_loops := int(np.count_nonzero(sources == targets)):
        action = "Kept" if options.self_loops else "Dropped"
        where = " on the diagonal" if listing.is_matrix else ""
        notes.append(Message(f"{action} {counted(n_loops, 'self-loop')}{where}.", code="self-loops"))
        if not options.self_loops:
            keep = sources != targets
    if weights is not None:
        _check_finite(listing, weights, keep)
        if options.negative != "keep" and (keep & (weights < 0)).any():
            notes += _notes_on_negative_weights(listing, weights, keep, options)
            if options.negative == "absolute":
                weights = np.abs(weights)
        if n_zeros := int(np.count_nonzero(keep & (weights == 0))):
            statement = f"Dropped {counted(n_zeros, _entry_noun(listing))} with a weight of 0."
            notes.append(Message(statement, code="zero-weights"))
        keep &= (weights != 0) if options.negative == "keep" else (weights > 0)
    edges = _Edges(sources, targets, weights)
    return edges if keep.all() else edges.where(keep)


def _entry_noun(listing: Listing) -> str:
    return "matrix cell" if listing.is_matrix else "edge"


def _check_finite(listing: Listing, weights: Weights, keep: NDArray[np.bool_]) -> None:
    unusable = np.flatnonzero(keep & ~np.isfinite(weights))
    if len(unusable):
        ids, first = listing.nodes.index, unusable[0]
        source, target = listing.sources[first], listing.targets[first]
        cell = f" (row {source + 1}, column {target + 1})" if listing.is_matrix else ""
        raise InputError(
            f"The weight between {quoted(ids[source])} and {quoted(ids[target])}{cell} is {weights[first]}, "
            f"not a finite number ({len(unusable):,} such in all). Use 0 for no edge.",
            code="not-a-number",
        )


def _notes_on_negative_weights(
    listing: Listing, weights: Weights, keep: NDArray[np.bool_], options: BuildOptions
) -> list[str]:
    """Return the notes on negative weights that are about to be dropped or made positive."""
    is_negative = keep & (weights < 0)
    count, in_pairs = int(np.count_nonzero(is_negative)), ""
    if listing.mirrored:  # The user sees both halves of the matrix, so count the cells of both.
        in_pairs = f" ({counted(count, 'pair')} of nodes)"
        count += int(np.count_nonzero(is_negative & (listing.sources != listing.targets)))
    action = "Dropped" if options.negative == "drop" else "Took the absolute value of"
    statement = f"{action} {counted(count, _entry_noun(listing))} with a negative weight{in_pairs}."
    notes: list[str] = [Message(statement, code="negative-weights")]
    if options.negative == "drop" and not listing.is_matrix:
        notes += _notes_on_mixed_signs(listing, is_negative, keep & (weights > 0))
    return notes


def _notes_on_mixed_signs(
    listing: Listing, is_negative: NDArray[np.bool_], is_positive: NDArray[np.bool_]
) -> list[str]:
    """Return a warning if some pair has both negative and positive rows.

    Negative rows are dropped before a pair's rows add up. A payment of 1000 and its refund of -1000
    therefore give an edge of 1000, which the user may not expect.
    """
    sources, targets, ids = listing.sources, listing.targets, listing.nodes.index
    pairs = np.minimum(sources, targets).astype(np.int64) * len(ids) + np.maximum(sources, targets)
    mixed = np.flatnonzero(is_negative)[pd.Index(pairs[is_negative]).isin(pairs[is_positive])]
    if not len(mixed):
        return []
    example = f"{quoted(ids[sources[mixed[0]]])} and {quoted(ids[targets[mixed[0]]])}"
    return [
        Message(
            f"Negative rows were not subtracted: {counted(len(np.unique(pairs[mixed])), 'pair')} "
            f"with positive rows too, such as {example}, kept the full positive weight.",
            code="not-netted",
            advice="To net them, set {option:negative} to {choice:negative=keep}. "
            "A pair whose sum is below 0 then stays as a negative edge.",
        )
    ]


def _one_edge_per_pair(edges: _Edges, listing: Listing, options: BuildOptions, notes: list[str]) -> _Edges:
    """Merge repeated and reversed edges.

    The result is sorted, so that the order of a file's rows cannot affect a search.
    """
    if listing.is_matrix and edges.weights is not None and (edges.weights == 1).all():
        edges = edges._replace(weights=None)
    counts_repeats = options.repeats == "count" and options.weight is not None and not listing.is_matrix
    if edges.weights is None and counts_repeats:
        edges = _count_repeats(edges, len(listing.nodes), notes)
    elif not listing.in_order:
        merge = _drop_repeats if edges.weights is None else _add_up_repeats
        edges = merge(edges, listing, notes)
    if edges.weights is not None and (n_zeros := int(np.count_nonzero(edges.weights == 0))):
        statement = f"Dropped {counted(n_zeros, 'pair')} whose weights add up to 0."
        notes.append(Message(statement, code="zero-weights"))
        edges = edges.where(edges.weights != 0)
    return edges


def _count_repeats(edges: _Edges, n_nodes: int, notes: list[str]) -> _Edges:
    """Weigh each pair by how often it is listed. If none is repeated, the edges stay unweighted."""
    pairs = _sum_by_pair(edges, np.ones(len(edges.sources)), n_nodes)
    if n_repeats := len(edges.sources) - pairs.nnz:
        repeats = counted(n_repeats, "repeated or reversed edge")
        notes.append(Message(f"Weights count how often a pair is listed: {repeats}.", code="repeated-edges"))
    return _Edges(_row_indices(pairs), pairs.indices, pairs.data if n_repeats else None)


def _drop_repeats(edges: _Edges, listing: Listing, notes: list[str]) -> _Edges:
    """Keep one unweighted edge for each pair."""
    pairs = _sum_by_pair(edges, np.ones(len(edges.sources), bool), len(listing.nodes))
    n_repeats = len(edges.sources) - pairs.nnz
    # A symmetric matrix has every edge twice, which needs no note.
    is_expected = listing.is_matrix and 2 * n_repeats == np.count_nonzero(edges.sources != edges.targets)
    if n_repeats and not is_expected:
        statement = f"Counted {counted(n_repeats, 'repeated or reversed edge')} once."
        notes.append(Message(statement, code="repeated-edges"))
    return _Edges(_row_indices(pairs), pairs.indices, None)


def _add_up_repeats(edges: _Edges, listing: Listing, notes: list[str]) -> _Edges:
    """Add up the weights of each pair. If both directions agree for all pairs, they count only once."""
    lower, upper, forward, backward = _sum_by_direction(edges, len(listing.nodes))
    with np.errstate(over="ignore", invalid="ignore"):
        weights = forward + backward
    if not np.isfinite(weights).all():
        raise InputError("The weights are too large to add up. Scale them down.", code="not-a-number")
    if n_repeats := len(edges.sources) - len(weights):
        is_loop = lower == upper
        if _directions_agree(np.where(is_loop, 0.0, forward), backward):
            weights = np.where(is_loop, weights, weights / 2)
            if not listing.is_matrix:
                statement = f"Every edge is listed in both directions; {n_repeats:,} mirror rows count once."
                notes.append(Message(statement, code="repeated-edges"))
        elif listing.is_matrix:
            statement = f"The matrix is not symmetric: added both directions of {counted(n_repeats, 'pair')}."
            notes.append(Message(statement, code="not-symmetric"))
        else:
            statement = f"Added up the weights of {counted(n_repeats, 'repeated or reversed edge')}."
            notes.append(Message(statement, code="repeated-edges"))
    return _Edges(lower, upper, weights)


def _directions_agree(forward: Weights, backward: Weights) -> bool:
    near_zero = _SYMMETRY_TOLERANCE_NEAR_ZERO * abs(forward).max(initial=0)
    are_close = partial(np.allclose, rtol=_SYMMETRY_TOLERANCE, atol=near_zero)
    first = slice(_PAIRS_COMPARED_FIRST)
    return bool(forward.any() and are_close(forward[first], backward[first]) and are_close(forward, backward))


def _sum_by_direction(edges: _Edges, n_nodes: int) -> tuple[Positions, Positions, Weights, Weights]:
    """Return each pair's lower and upper position, and its total weight forwards and backwards.

    Forwards is from the lower position to the upper one. A self-loop runs forwards.
    """
    sources, targets, weights = edges
    assert weights is not None
    if len(sources) > _MIN_DENSE_SHARE * n_nodes**2:
        cells = sources.astype(np.int64) * n_nodes + targets
        matrix: NDArray[Any] = np.bincount(cells, weights, n_nodes**2).reshape(n_nodes, n_nodes)
        listed = np.zeros(matrix.shape, bool)
        listed.ravel()[cells] = True
        listed = np.triu(listed | listed.T)
        lower, upper = np.nonzero(listed)
        return lower, upper, matrix[listed], np.where(lower == upper, 0.0, matrix.T[listed])
    # A complex number carries both directions, so that one sort gives both sums.
    both = np.zeros(len(weights), complex)
    both.real, both.imag = weights * (sources <= targets), weights * (sources > targets)
    pairs = _sum_by_pair(edges, both, n_nodes)
    return _row_indices(pairs), pairs.indices, pairs.data.real, pairs.data.imag


def _sum_by_pair(edges: _Edges, values: NDArray[Any], n_nodes: int) -> Any:
    """Return an upper triangular CSR matrix that holds the sum of the values for each pair."""
    from scipy.sparse import coo_array

    ends = np.minimum(edges.sources, edges.targets), np.maximum(edges.sources, edges.targets)
    return coo_array((values, ends), shape=(n_nodes, n_nodes)).tocsr()


def _row_indices(matrix: Any) -> Positions:
    """Return the row of each entry of a CSR matrix."""
    return np.arange(matrix.shape[0], dtype=np.uint32).repeat(np.diff(matrix.indptr))


def _strongest(edges: _Edges, n_nodes: int, percentage: float, notes: list[str]) -> _Edges:
    """Keep this percentage of all node pairs, those of the highest absolute weight, and any self-loops."""
    weights = edges.weights
    if weights is None:
        raise InputError(
            "Keeping the strongest pairs needs weights, and this network has none.",
            code="no-weights",
            advice="{Leave_out:keep_strongest}.",
        )
    n_wanted = max(round(percentage / 100 * n_nodes * (n_nodes - 1) / 2), 1)
    is_loop = edges.sources == edges.targets
    magnitudes = abs(weights[~is_loop])
    # Ties at the threshold all stay, so that the order of the nodes does not choose among them.
    threshold = np.partition(magnitudes, -n_wanted)[-n_wanted] if n_wanted < len(magnitudes) else 0.0
    keep = is_loop | (abs(weights) >= threshold)
    statement = (
        f"Kept the strongest {percentage:g}% of node pairs: "
        f"{np.count_nonzero(keep):,} of {counted(len(keep), 'edge')}."
    )
    if len(magnitudes):
        noun = "absolute weight" if (weights < 0).any() else "weight"
        statement += f" The weakest {noun} kept is {_rounded(threshold or magnitudes.min(), digits=6)}."
    if 0 < len(magnitudes) <= n_wanted and percentage < 100:
        n_pairs = n_nodes * (n_nodes - 1) / 2
        share = _rounded(100 * len(magnitudes) / n_pairs, digits=3)
        statement += f" The edges are only {share}% of all pairs, so it takes a lower percentage to drop any."
    notes.append(Message(statement, code="kept-strongest"))
    return edges.where(keep)


def _rounded(number: float, digits: int) -> str:
    """Write a number to so many significant digits, without an exponent at the sizes that people type."""
    rounded = float(f"{number:.{digits}g}")
    return f"{rounded:,.12g}"


def _final_weights(weights: Weights | None, options: BuildOptions, notes: list[str]) -> Weights | None:
    """Return the network's weights. If they are to be ignored, a signed network still keeps their signs."""
    if weights is not None and (n_negative := int(np.count_nonzero(weights < 0))):
        statement = f"Kept {counted(n_negative, 'edge')} with a negative weight."
        notes.append(Message(statement, code="negative-weights"))
        if options.weight is None:
            notes.append(Message("Weights are ignored except for their signs.", code="only-signs"))
            return np.sign(weights)
    return None if options.weight is None else weights
