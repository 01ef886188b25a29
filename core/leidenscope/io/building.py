"""The rules that turn any listing of edges into a `Network`, each one reported in its notes."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..atlases import AtlasName, with_atlas
from ..errors import InputError, counted, quoted
from ..messages import Message
from ..network import FROM_MATRIX, Network
from ..option_kinds import check_choice, checked_number
from .standard_columns import with_standard_columns

Negative = Literal["drop", "absolute", "keep"]
Repeats = Literal["once", "count"]
Positions = NDArray[np.integer[Any]]
Weights = NDArray[np.float64]

# A network of this size fills the memory of a large computer, and its positions still fit in 32 bits.
MOST_NODES = 20_000_000
MOST_EDGES = 500_000_000
# The two directions of a symmetric listing may differ by this much, as it was rounded before it was saved.
_ROUNDING, _ROUNDING_NEAR_ZERO = 1e-3, 1e-6
_COMPARED_FIRST = 1000  # pairs, so that a listing that is not symmetric is told quickly
_DENSE = 0.25  # of the cells; from there on, a full table is quicker than sorting


@dataclass(frozen=True)
class Rules:
    """The choices that `read_network` and `as_network` share."""

    weight: str | None = "auto"
    self_loops: bool = False
    negative: Negative = "drop"
    keep_strongest: float | None = None
    repeats: Repeats = "once"
    atlas: AtlasName | None = None

    def __post_init__(self) -> None:
        check_choice("negative", self.negative, *get_args(Negative))
        check_choice("repeats", self.repeats, *get_args(Repeats))
        if self.atlas is not None:
            check_choice("atlas", self.atlas, *get_args(AtlasName))
        if self.keep_strongest is not None:
            checked_number("keep_strongest (a percentage)", self.keep_strongest, 1e-6, 100)


class Stack(NamedTuple):
    """The matrices that a listing was taken from, which of them, and the notes that hold only for it."""

    array: NDArray[Any]
    subject: int | None
    notes: list[str]


@dataclass
class Listing:
    """Edges as the input gives them, by node position: repeats, loops and signs included.

    `values` holds a matrix's cells even when weights are to be ignored, as they still decide
    which pairs are edges.
    """

    nodes: pd.DataFrame
    sources: Positions
    targets: Positions
    values: Weights | None = None
    directed: bool = False
    is_matrix: bool = False
    notes: list[str] = field(default_factory=list)
    weight_column: str | None = None
    mirrored: bool = False  # half of a symmetric matrix stands for the whole
    in_order: bool = False  # each pair stands once, sorted, and its lower position first
    stack: Stack | None = None


def check_node_count(count: int) -> None:
    if count > MOST_NODES:
        raise InputError(
            f"The network claims {count:,} nodes, and the limit is {MOST_NODES:,}.", code="limit-exceeded"
        )


def build_network(listing: Listing, rules: Rules) -> Network:
    n_nodes, notes = len(listing.nodes), list(listing.notes)
    if n_nodes == 0:
        raise InputError("The network has no nodes.", code="no-nodes")
    check_node_count(n_nodes)
    if len(listing.sources) > MOST_EDGES:
        raise InputError(
            f"There are {len(listing.sources):,} edges, and the limit is {MOST_EDGES:,}.",
            code="limit-exceeded",
        )
    sources, targets, values = _usable_edges(listing, rules, notes)
    if listing.directed:
        notes.append(
            Message(f"Directions were ignored on {counted(len(sources), 'edge')}.", code="ignored-directions")
        )
    if listing.is_matrix and values is not None and (values == 1).all():
        values = None
    if rules.repeats == "count" and values is None and not listing.is_matrix and rules.weight is not None:
        sources, targets, values = _count_repeats(n_nodes, sources, targets, notes)
    else:
        sources, targets, values = _merge_repeats(n_nodes, sources, targets, values, listing, notes)
    if values is not None and not (stays := values != 0).all():
        notes.append(
            Message(
                f"Dropped {counted(int((~stays).sum()), 'pair')} whose weights add up to 0.",
                code="zero-weights",
            )
        )
        sources, targets, values = sources[stays], targets[stays], values[stays]
    if rules.keep_strongest is not None:
        sources, targets, values = _strongest(n_nodes, sources, targets, values, rules, notes)
    if values is not None and (negative := int(np.count_nonzero(values < 0))):
        notes.append(
            Message(f"Kept {counted(negative, 'edge')} with a negative weight.", code="negative-weights")
        )
        if rules.weight is None:
            notes.append(Message("Weights are ignored except for their signs.", code="only-signs"))
            values = np.sign(values)
    elif rules.weight is None:
        values = None

    linked = np.zeros(n_nodes, bool)
    linked[sources] = linked[targets] = True
    if isolated := n_nodes - int(np.count_nonzero(linked)):
        notes.append(Message(f"Kept {counted(isolated, 'isolated node')}.", code="isolated-nodes"))
    nodes = with_standard_columns(listing.nodes, notes)
    if listing.is_matrix:
        nodes.attrs[FROM_MATRIX] = True
    network = Network(nodes, sources, targets, values, notes)
    return network if rules.atlas is None else with_atlas(network, rules.atlas)


def _usable_edges(
    listing: Listing, rules: Rules, notes: list[str]
) -> tuple[Positions, Positions, Weights | None]:
    sources, targets, values = listing.sources, listing.targets, listing.values
    keep = np.ones(len(sources), bool)
    if loops := int(np.count_nonzero(sources == targets)):
        where = " on the diagonal" if listing.is_matrix else ""
        notes.append(
            Message(
                f"{'Kept' if rules.self_loops else 'Dropped'} {counted(loops, 'self-loop')}{where}.",
                code="self-loops",
            )
        )
        if not rules.self_loops:
            keep = sources != targets
    if values is not None:
        if len(unusable := np.flatnonzero(keep & ~np.isfinite(values))):
            ids, first = listing.nodes.index, unusable[0]
            pair = f"between {quoted(ids[sources[first]])} and {quoted(ids[targets[first]])}"
            row = f" (row {sources[first] + 1}, column {targets[first] + 1})" if listing.is_matrix else ""
            raise InputError(
                f"The weight {pair}{row} is {values[first]}, not a finite number "
                f"({len(unusable):,} such in all). Use 0 for no edge.",
                code="not-a-number",
            )
        noun = "matrix cell" if listing.is_matrix else "edge"
        if negative := int(np.count_nonzero(keep & (values < 0))):
            pairs = f" ({counted(negative, 'pair')} of nodes)" if listing.mirrored else ""
            if listing.mirrored:
                negative += int(np.count_nonzero((sources != targets) & (values < 0)))
            if rules.negative != "keep":
                action = "Dropped" if rules.negative == "drop" else "Took the absolute value of"
                notes.append(
                    Message(
                        f"{action} {counted(negative, noun)} with a negative weight{pairs}.",
                        code="negative-weights",
                    )
                )
            if rules.negative == "drop" and not listing.is_matrix:
                notes += _not_netted(listing, keep & (values < 0), keep & (values > 0))
            values = np.abs(values) if rules.negative == "absolute" else values
        if zero := int(np.count_nonzero(keep & (values == 0))):
            notes.append(Message(f"Dropped {counted(zero, noun)} with a weight of 0.", code="zero-weights"))
        keep &= values != 0 if rules.negative == "keep" else values > 0
    if keep.all():
        return sources, targets, values
    return sources[keep], targets[keep], None if values is None else values[keep]


def _not_netted(listing: Listing, negative: NDArray[np.bool_], positive: NDArray[np.bool_]) -> list[str]:
    """Signs are judged row by row, so a refund that is dropped leaves its payment whole."""
    sources, targets, ids = listing.sources, listing.targets, listing.nodes.index
    pairs = np.minimum(sources, targets).astype(np.int64) * len(ids) + np.maximum(sources, targets)
    mixed = np.flatnonzero(negative)[pd.Index(pairs[negative]).isin(pairs[positive])]
    if not len(mixed):
        return []
    return [
        Message(
            f"Negative rows were not subtracted: {counted(len(np.unique(pairs[mixed])), 'pair')} "
            "with positive "
            f"rows too, such as {quoted(ids[sources[mixed[0]]])} and "
            f"{quoted(ids[targets[mixed[0]]])}, kept the "
            "full positive weight.",
            code="not-netted",
            advice="To net them, set {option:negative} to {choice:negative=keep}. A pair whose "
            "sum is below 0 "
            "then stays as a negative edge.",
        )
    ]


def _merge_repeats(
    n_nodes: int,
    sources: Positions,
    targets: Positions,
    values: Weights | None,
    listing: Listing,
    notes: list[str],
) -> tuple[Positions, Positions, Weights | None]:
    """Return each pair once, sorted, so that the order of the rows cannot affect a result."""
    if listing.in_order:
        return sources, targets, values
    if values is None:
        pairs = _summed(n_nodes, sources, targets, np.ones(len(sources), bool))
        repeats = len(sources) - pairs.nnz
        if repeats and not (listing.is_matrix and repeats == np.count_nonzero(sources != targets) / 2):
            notes.append(
                Message(
                    f"Counted {counted(repeats, 'repeated or reversed edge')} once.", code="repeated-edges"
                )
            )
        return _rows_of(pairs), pairs.indices, None
    lower, upper, forward, backward = _summed_by_direction(n_nodes, sources, targets, values)
    with np.errstate(over="ignore", invalid="ignore"):
        merged = forward + backward
    if not np.isfinite(merged).all():
        raise InputError("The weights are too large to add up. Scale them down.", code="not-a-number")
    if repeats := len(sources) - len(merged):
        between = lower != upper
        forward = forward * between
        close = partial(np.allclose, rtol=_ROUNDING, atol=_ROUNDING_NEAR_ZERO * abs(forward).max(initial=0))
        if (
            forward.any()
            and close(forward[:_COMPARED_FIRST], backward[:_COMPARED_FIRST])
            and close(forward, backward)
        ):
            merged = np.where(between, merged / 2, merged)
            if not listing.is_matrix:
                notes.append(
                    Message(
                        f"Every edge is listed in both directions; {repeats:,} mirror rows count once.",
                        code="repeated-edges",
                    )
                )
        elif listing.is_matrix:
            notes.append(
                Message(
                    f"The matrix is not symmetric: added both directions of {counted(repeats, 'pair')}.",
                    code="not-symmetric",
                )
            )
        else:
            notes.append(
                Message(
                    f"Added up the weights of {counted(repeats, 'repeated or reversed edge')}.",
                    code="repeated-edges",
                )
            )
    return lower, upper, merged


def _summed_by_direction(
    n_nodes: int, sources: Positions, targets: Positions, values: Weights
) -> tuple[Positions, Positions, Weights, Weights]:
    """Each pair's lower and upper end, and its weight from the one and from the other. Loops count first."""
    if len(sources) > _DENSE * n_nodes**2:
        cells = sources.astype(np.int64) * n_nodes + targets
        table: NDArray[Any] = np.bincount(cells, values, n_nodes**2).reshape(n_nodes, n_nodes)
        listed = np.zeros(table.shape, bool)
        listed.ravel()[cells] = True
        listed = np.triu(listed | listed.T)
        lower, upper = np.nonzero(listed)
        forward, backward = table[listed], table.T[listed]
        return lower, upper, forward, np.where(lower == upper, 0.0, backward)
    both = np.zeros(len(values), complex)  # two sums for the price of one sort
    both.real, both.imag = values * (sources <= targets), values * (sources > targets)
    pairs = _summed(n_nodes, sources, targets, both)
    return _rows_of(pairs), pairs.indices, pairs.data.real, pairs.data.imag


def _count_repeats(
    n_nodes: int, sources: Positions, targets: Positions, notes: list[str]
) -> tuple[Positions, Positions, Weights | None]:
    pairs = _summed(n_nodes, sources, targets, np.ones(len(sources)))
    if repeats := len(sources) - pairs.nnz:
        notes.append(
            Message(
                f"Weights count how often a pair is listed: {counted(repeats, 'repeated or reversed edge')}.",
                code="repeated-edges",
            )
        )
    return _rows_of(pairs), pairs.indices, pairs.data if repeats else None


def _summed(n_nodes: int, sources: Positions, targets: Positions, values: NDArray[Any]) -> Any:
    from scipy.sparse import coo_array

    ends = np.minimum(sources, targets), np.maximum(sources, targets)
    return coo_array((values, ends), shape=(n_nodes, n_nodes)).tocsr()


def _rows_of(pairs: Any) -> Positions:
    return np.arange(pairs.shape[0], dtype=np.uint32).repeat(np.diff(pairs.indptr))


def _strongest(
    n_nodes: int,
    sources: Positions,
    targets: Positions,
    values: Weights | None,
    rules: Rules,
    notes: list[str],
) -> tuple[Positions, Positions, Weights]:
    if values is None:
        raise InputError(
            "Keeping the strongest pairs needs weights, and this network has none.",
            code="no-weights",
            advice="{Leave_out:keep_strongest}.",
        )
    assert rules.keep_strongest is not None
    wanted = max(round(rules.keep_strongest / 100 * n_nodes * (n_nodes - 1) / 2), 1)
    keep = sources == targets
    between = abs(values[~keep])
    # Ties at the threshold all stay, so that the order of the nodes does not choose among them.
    threshold = np.partition(between, -wanted)[-wanted] if wanted < len(between) else 0.0
    keep |= abs(values) >= threshold
    note = (
        f"Kept the strongest {rules.keep_strongest:g}% of node pairs: "
        f"{np.count_nonzero(keep):,} of {counted(len(keep), 'edge')}."
    )
    if len(between):
        kind = "absolute weight" if (values < 0).any() else "weight"
        note += f" The weakest {kind} kept is {_rounded(threshold or between.min(), 6)}."
    if 0 < len(between) <= wanted and rules.keep_strongest < 100:
        share = _rounded(200 * len(between) / (n_nodes * (n_nodes - 1)), 3)
        note += f" The edges are only {share}% of all pairs, so it takes a lower percentage to drop any."
    notes.append(Message(note, code="kept-strongest"))
    return sources[keep], targets[keep], values[keep]


def _rounded(number: float, digits: int) -> str:
    """To so many significant digits, and without an exponent at the sizes that people type."""
    return f"{float(f'{number:.{digits}g}'):,.12g}"
