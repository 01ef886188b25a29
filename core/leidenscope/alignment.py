"""Matching values that a user gives for each node to the nodes of a network.

Two files of one network rarely list its nodes in the same order. Values that carry node ids are therefore
matched by id, and only values without ids go by position. Everything that takes a value for each node
goes through `align`.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import InputError, counted, examples_of, quoted
from .ids import LARGEST_EXACT_FLOAT, counting_from, id_text, node_index
from .network import FROM_MATRIX, Network

Positions = NDArray[np.intp]

# If fewer ids match than this share of the smaller side, they are other nodes whose ids agree by accident.
_MIN_MATCHED_SHARE = 0.25


@runtime_checkable
class _PartitionLike(Protocol):
    """What is needed here of a `Partition`, whose module itself depends on this one."""

    @property
    def network(self) -> Network: ...

    @property
    def labels(self) -> NDArray[np.int64]: ...

    @property
    def names(self) -> tuple[str, ...]: ...


def align(values: Any, nodes: pd.DataFrame, what: str, *, always_by_id: bool = False) -> pd.Series:
    """Return one value for each node, in node order. A node that `values` leaves out gets a missing value.

    >>> nodes = pd.DataFrame(index=["ash", "elm", "fir"])
    >>> align({"fir": "north", "ash": "south", "elm": "north"}, nodes, "The labels").tolist()
    ['south', 'north', 'north']

    Args:
        values: A `Partition`, a Series, a dict or a list of communities, which are matched by id; the name
            of a node column; or a plain sequence or a Series with a default index, which go by position.
        nodes: The network's node table.
        what: What to call the values at the start of a message, such as "The labels".
        always_by_id: Match by id wherever the ids can be found, even under a default index or if only a few
            of the values are for these nodes.

    Raises:
        InputError: The values cannot be matched to these nodes.
    """
    ids = nodes.index
    if isinstance(values, str):
        return node_column(nodes, values)
    if _are_pairs_of_id_and_value(values, ids):
        values = dict(values)
    if is_list_of_communities(values):
        values = _community_of_each_member(values, what)
    if isinstance(values, _PartitionLike):
        theirs = values.network.internals.nodes
        values = pd.Series(values.labels, theirs.index)
        values.attrs = theirs.attrs
    elif isinstance(values, Mapping):
        values = _series_of(list(values.values())).set_axis(node_index(values)).rename_axis("node")
    elif not _is_series_by_id(values, ids, always_by_id):
        return _by_position(plain_sequence(values, what), ids, what)
    return _by_id(values, nodes, what, 0 if always_by_id else _MIN_MATCHED_SHARE)


def named_labels(
    values: Any, nodes: pd.DataFrame, what: str, *, allow_none: bool = False
) -> tuple[NDArray[np.int64], tuple[str, ...]]:
    """Return each node's community as a number from 0, and the name of each number.

    A node whose label is missing, blank or -1 gets -1. `values`, `nodes` and `what` are as in `align`.

    >>> labels, names = named_labels(["North", None, "South", "North"], pd.DataFrame(index=range(4)), "Teams")
    >>> labels.tolist(), names
    ([0, -1, 1, 0], ('North', 'South'))

    Raises:
        InputError: The values cannot be matched to these nodes, or, without `allow_none`, all are missing.
    """
    try:
        codes, distinct = pd.factorize(align(values, nodes, what))
    except TypeError as error:
        raise InputError(f"{what} must have one label for each node.", code="not-values-for-nodes") from error
    texts = ["" if (text := id_text(label)) == "-1" else text for label in distinct.tolist()]
    if isinstance(values, _PartitionLike):
        given_names = values.names
        texts = [text and given_names[int(text)] for text in texts]
    number_of = {text: number for number, text in enumerate(dict.fromkeys(filter(None, texts)))}
    if not number_of and not allow_none:
        raise InputError(f"{what} are all missing. Give at least one node a community.", code="no-labels")
    numbers = np.array([*(number_of.get(text, -1) for text in texts), -1], np.int64)
    return numbers[codes], tuple(number_of)


def nodes_with_ids(ids: Sequence[Any], nodes: pd.DataFrame, option: str) -> list[Hashable]:
    """Return the network's own spelling of each of these ids, which match as they do in `align`.

    >>> nodes_with_ids([7, "ELM"], pd.DataFrame(index=["7", "ash", "elm"]), "fixed")
    ['7', 'elm']

    Raises:
        InputError: An id is no node's. The message names the option.
    """
    return nodes.index.take(positions_of_ids(ids, nodes, option)).tolist()


def positions_of_ids(ids: Sequence[Any], nodes: pd.DataFrame, option: str) -> Positions:
    """Return the position of each of these ids in the node table. See `nodes_with_ids`."""
    try:
        distinct = list(dict.fromkeys(ids))
    except TypeError as error:
        raise InputError(
            f"{option} holds something that cannot be a node's id.", code="invalid-option"
        ) from error
    index = nodes.index
    try:  # Looking up a few ids one by one is far faster than matching them with all nodes.
        positions = np.array(
            [index.get_loc(each if each in index else id_text(each)) for each in distinct], np.intp
        )
    except (KeyError, TypeError, ValueError):
        positions = _lookup(index, node_index(distinct))
    if unknown := [each for each, position in zip(distinct, positions, strict=True) if position < 0]:
        raise InputError(
            f"{option} names {counted(len(unknown), 'node')} that the network lacks: {examples_of(unknown)}.",
            code="no-such-node",
        )
    position_of = dict(zip(distinct, positions.tolist(), strict=True))
    return np.array([position_of[each] for each in ids], np.intp)


def matching_positions(ids: pd.Index, others: pd.Index) -> Positions:
    """Return the position among `ids` of each of the `others`, or -1. They match as they do in `align`."""
    return _lookup(ids, others)


def nodes_named_by(values: Any) -> pd.DataFrame | None:
    """Return the nodes that the values themselves name, or None if they only have an order."""
    if isinstance(values, _PartitionLike):
        return values.network.internals.nodes
    if isinstance(values, Mapping):
        return pd.DataFrame(index=node_index(values))
    if isinstance(values, pd.Series) and not _has_default_index(values) and values.index.is_unique:
        return pd.DataFrame(index=values.index)
    return None


def is_list_of_communities(values: Any) -> bool:
    """Whether these are collections of nodes, as networkx returns them.

    A label can be a collection too, as in `("left", "visual")`. Labels repeat, and communities do not.
    """
    if isinstance(values, str | Mapping) or not isinstance(values, Sequence | Set) or not values:
        return False
    if not all(isinstance(each, Set | list | tuple | np.ndarray) for each in values):
        return False
    if not all(isinstance(each, Hashable) for each in values):
        return True  # a list or a set cannot be a label
    members = [member for each in values for member in each]
    if all(isinstance(each, tuple) for each in values):
        return len(set(members)) == len(members)
    return len(set(values)) == len(values)


def _are_pairs_of_id_and_value(values: Any, ids: pd.Index) -> bool:
    """Whether these are the items of a dict by node id, and not communities of two nodes each."""
    if not isinstance(values, list | tuple) or not all(
        isinstance(each, tuple) and len(each) == 2 for each in values
    ):
        return False
    if not values or not all(isinstance(item, Hashable) for pair in values for item in pair):
        return False
    keys, known = {key for key, _ in values}, set(map(id_text, ids))
    are_communities = is_list_of_communities(values) and all(id_text(second) in known for _, second in values)
    return len(keys) == len(values) and all(id_text(key) in known for key in keys) and not are_communities


def plain_sequence(values: Any, what: str) -> pd.Series:
    """Return values that have only an order as a Series, in which a masked entry is missing."""
    is_flat = hasattr(values, "__len__") and getattr(values, "ndim", 1) == 1
    if isinstance(values, str | Set | Mapping) or not is_flat:
        raise InputError(
            f"{what} must be a Partition, a Series or dict by node id, or a sequence with one value for "
            f"each node, not a {type(values).__name__}.",
            code="not-values-for-nodes",
        )
    if hasattr(values, "to_pylist"):  # the items of an Arrow array are not plain values
        values = values.to_pylist()
    if hasattr(values, "null_count"):  # polars would make floats of integers with a gap
        values = list(values)
    return _series_of(values).reset_index(drop=True)


def _series_of(values: Any) -> pd.Series:
    """Make a Series in which a gap does not turn long integers into floats, which would merge them."""
    series = pd.Series(values)
    if series.dtype.kind != "f" or not (series.abs() >= LARGEST_EXACT_FLOAT).any():
        return series
    return pd.Series(values.tolist() if isinstance(values, np.ndarray) else values, dtype=object)


def _is_series_by_id(values: Any, ids: pd.Index, always_by_id: bool) -> bool:
    """Whether this is a Series whose index is to be read as node ids."""
    if not isinstance(values, pd.Series):
        return False
    return not _has_default_index(values) or (always_by_id and _is_indexed_by(values, ids))


def _has_default_index(values: pd.Series) -> bool:
    index = values.index
    return index.name is None and index.dtype.kind in "iu" and index.equals(pd.RangeIndex(len(index)))


def _is_indexed_by(values: pd.Series, ids: pd.Index) -> bool:
    """Whether a default index lists the ids. If it has one entry for each node, it must list them all."""
    listed = ids.isin(values.index)
    return ids.dtype.kind in "iu" and bool(listed.all() if len(values) == len(ids) else listed.any())


def node_column(nodes: pd.DataFrame, name: str) -> pd.Series:
    """Return a column of the node table, or raise an `InputError` that lists the columns."""
    if name not in nodes.columns:
        columns = examples_of(nodes.columns, 12) or "none"
        raise InputError(
            f"There is no node column {quoted(name)}. The columns are: {columns}.", code="no-such-column"
        )
    return nodes[name]


def _community_of_each_member(communities: Iterable[Iterable[Any]], what: str) -> dict[Hashable, int]:
    """Turn a list of communities into a dict from node id to label."""
    labels: dict[Hashable, int] = {}
    for number, members in enumerate(communities):
        for member in members:
            if not isinstance(member, Hashable):
                raise InputError(
                    f"{what} hold {quoted(member)}, which cannot be a node's id.", code="not-values-for-nodes"
                )
            if labels.setdefault(member, number) != number:
                raise InputError(
                    f"{what} put {quoted(member)} in two communities. Communities may not overlap.",
                    code="overlapping-communities",
                )
    return labels


def _by_position(values: pd.Series, ids: pd.Index, what: str) -> pd.Series:
    if len(values) != len(ids):
        raise InputError(
            f"{what} have {counted(len(values), 'value')}. Give one for each of the {len(ids):,} nodes in "
            "order, or a dict by node id.",
            code="wrong-count",
        )
    return values.set_axis(ids)


def _by_id(values: pd.Series, nodes: pd.DataFrame, what: str, min_share: float) -> pd.Series:
    """Match values by their index. At least `min_share` of the smaller side must find a partner."""
    ids, given = nodes.index, values.index
    if given.equals(ids):
        return values.set_axis(ids)
    if isinstance(given, pd.MultiIndex):
        given = given.to_flat_index()
    if given.is_unique and (_is_shifted_by_one(given, ids) or _is_shifted_by_one(ids, given)):
        return _by_shifted_number(values, nodes, what)
    positions = _positions_among(given.unique(), nodes)
    n_matched = int(np.count_nonzero(positions >= 0))
    if len(given) == len(ids) and n_matched < len(ids) and _goes_by_position(given, ids, n_matched, what):
        return values.set_axis(ids)
    if not n_matched or n_matched < min_share * min(len(given), len(ids)):
        how_many = f"only {n_matched:,}" if n_matched else "none"
        raise InputError(
            f"{what} name {how_many} of the nodes: they have {examples_of(given)}, and the nodes are "
            f"{examples_of(ids)}. To match them by position, give a plain list.",
            code="no-ids-match",
        )
    if given.has_duplicates:
        raise InputError(
            f"{what} name the node {quoted(given[given.duplicated()][0])} more than once.", code="repeated-id"
        )
    return _in_node_order(values, positions, ids)


def _in_node_order(values: pd.Series, positions: Positions, ids: pd.Index) -> pd.Series:
    """Return the value at each node's position, or a missing value where that is -1."""
    if (positions < 0).any() and values.dtype.kind in "iu":
        values = values.astype(object)  # or else the gaps would turn the integers into floats
    return pd.Series(values.array.take(positions, allow_fill=True), ids)


def _is_shifted_by_one(numbers: pd.Index, others: pd.Index) -> bool:
    """Whether the others are 0 to n - 1, and the numbers reach n and lie within 1 to n."""
    count = len(others)
    if count not in numbers and str(count) not in numbers:
        return False
    return counting_from(others) == 0 and set(map(str, numbers)) <= set(map(str, range(1, count + 1)))


def _by_shifted_number(values: pd.Series, nodes: pd.DataFrame, what: str) -> pd.Series:
    """Match nodes 1 to n with nodes 0 to n - 1, as an atlas counts from 1 the rows of a matrix."""
    given, ids = values.index.astype(int), nodes.index.astype(int)
    from_zero = values if given.min() == 0 else nodes
    if not from_zero.attrs.get(FROM_MATRIX):
        raise InputError(
            f"{what} are for nodes {given.min()} to {given.max():,}, and the nodes are {ids.min()} to "
            f"{ids.max():,}. If these are the same nodes, number them alike. If not, leave out the one that "
            "only one side has.",
            code="counted-differently",
        )
    return _in_node_order(values, given.get_indexer(ids - 1 if from_zero is values else ids + 1), nodes.index)


def _goes_by_position(given: pd.Index, ids: pd.Index, n_matched: int, what: str) -> bool:
    """Whether to ignore the index of one value for each node, given that it does not name all the nodes.

    Sorting or filtering a table leaves its old row numbers in the index, and those are no ids. Nor are the
    row numbers of a matrix that came without labels.
    """
    has_row_numbers = given.name is None and given.dtype.kind in "iu"
    if not n_matched:
        unlabelled = (counting_from(side) == 0 and _is_sorted_as_numbers(side) for side in (given, ids))
        return has_row_numbers or (given.name == "node" and any(unlabelled))
    if has_row_numbers:
        raise InputError(
            f"{what} have one value for each node, and only {n_matched:,} of the numbers in their "
            "index are node "
            "ids. Use .to_list() to match them by position, or .to_dict() to match them by id.",
            code="ids-or-row-numbers",
        )
    return False


def _is_sorted_as_numbers(ids: pd.Index) -> bool:
    return bool(ids.astype(int).is_monotonic_increasing)


def _positions_among(given: pd.Index, nodes: pd.DataFrame) -> Positions:
    """Return each node's position among the given ids, or -1. If no id matches, try the nodes' labels."""
    ids = nodes.index
    positions = _lookup(given, ids)
    if (positions < 0).all() and "label" in nodes.columns and nodes["label"].is_unique:
        return _lookup(given, pd.Index(nodes["label"]))
    return positions


def _lookup(given: pd.Index, ids: pd.Index) -> Positions:
    """Return the position of each of `ids` in `given`, or -1.

    Equal ids match first, and then ids that are written alike: "7" and 7, or "Ann" and "ann".
    """
    positions = given.astype(object).get_indexer(ids.astype(object))
    for as_text in (id_text, lambda each: id_text(each).casefold()):
        unmatched = positions < 0
        if not unmatched.any():
            break
        taken = set(positions.tolist())
        # A text that occurs twice on either side is ambiguous, and matches nothing.
        position_of: dict[str, int] = {}
        for at, text in enumerate(map(as_text, given.tolist())):
            if at not in taken:
                position_of[text] = -1 if text in position_of else at
        texts = list(map(as_text, ids[unmatched].tolist()))
        times = Counter(texts)
        positions[unmatched] = [position_of.get(text, -1) if times[text] == 1 else -1 for text in texts]
    return positions
