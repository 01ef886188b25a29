"""A result as a networkx graph, from which the GraphML and GEXF writers start."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ..result_tables import with_free_names
from .export import Export

_UNASSIGNED_COLOR = "#999999"
_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# The formats, or networkx's writers for them, give these node attributes a meaning of their own.
_RESERVED_NAMES = frozenset({"id", "r", "g", "b", "viz", "pid", "parents", "spells", "start", "end"})


def to_networkx(export: Export, edit_columns: Callable[[pd.DataFrame], pd.DataFrame] | None = None) -> Any:
    """Return the network as a graph whose nodes have their columns, their community and its `color`.

    `edit_columns` lets a format change the network's own node columns first.
    """
    import networkx as nx

    network = export.partition.network.internals
    colors = export.by_node(export.colors or _default_colors(len(export.partition.sizes)), _UNASSIGNED_COLOR)
    result = export.membership().drop(columns="node").assign(color=colors)
    columns = _node_columns(export, result.columns)
    if edit_columns is not None:
        columns = edit_columns(columns)
    table = pd.concat([columns.reset_index(drop=True), result], axis=1).apply(_with_one_type)

    ids = [_xml_text(node) for node in network.nodes.index]
    if len(set(ids)) < len(ids):
        raise InputError(
            "Some node ids are the same when written as text. Rename them first.", code="repeated-id"
        )
    graph = nx.Graph()
    graph.add_nodes_from(zip(ids, map(_attributes, table.to_dict("records")), strict=True))
    sources = [ids[position] for position in network.sources.tolist()]
    targets = [ids[position] for position in network.targets.tolist()]
    if network.weights is None:
        graph.add_edges_from(zip(sources, targets, strict=True))
    else:
        graph.add_weighted_edges_from(zip(sources, targets, network.weights.tolist(), strict=True))
    return graph


def rgb_channels(color: str) -> dict[str, int]:
    """Split a colour such as "#ff0080" into `{"r": 255, "g": 0, "b": 128}`."""
    return dict(zip("rgb", bytes.fromhex(color.removeprefix("#")), strict=True))


def node_points(export: Export) -> Iterator[dict[str, float]]:
    """Yield each node's coordinates by axis. The dict is empty for a node that lacks one."""
    for node in range(export.partition.network.n_nodes):
        if export.positions is not None and np.isfinite(export.positions[node]).all():
            yield dict(zip("xyz", export.positions[node].tolist(), strict=False))
        else:
            yield {}


def _default_colors(count: int) -> list[str]:
    import colorcet

    palette = colorcet.b_glasbey_category10
    return [palette[label % len(palette)] for label in range(count)]


def _node_columns(export: Export, result_columns: Iterable[str]) -> pd.DataFrame:
    """Return the network's node columns, under names that the file does not need otherwise.

    A column x, y or z that holds the exported positions is left out, as it is written with them.
    """
    columns = export.partition.network.internals.nodes.rename(columns=_xml_text)
    taken = {*result_columns, *_RESERVED_NAMES}
    if export.positions is not None:
        taken |= {"x", "y", "z"}
        numbers = columns.select_dtypes("number")
        for axis, values in zip("xyz", export.positions.T, strict=False):
            if axis in numbers and np.array_equal(numbers[axis].astype(float), values, equal_nan=True):
                columns = columns.drop(columns=axis)
    return with_free_names(columns, taken)


def _with_one_type(column: pd.Series) -> pd.Series:
    """Convert a column of mixed values to one type, as a file declares one for each and readers check it."""
    if column.dtype != object:
        return column
    kind = pd.api.types.infer_dtype(column)
    if kind in ("integer", "boolean"):
        return column
    if kind in ("floating", "mixed-integer-float"):
        return column.astype(float)
    return column.map(str, na_action="ignore").astype(object)


def _attributes(row: dict[Any, Any]) -> dict[Any, Any]:
    """Return the values that a node has, as numbers or as text that XML can hold."""
    return {
        name: value if isinstance(value, int | float) else _xml_text(value)
        for name, value in row.items()
        if pd.isna(value) is not True
    }


def _xml_text(value: object) -> str:
    return _FORBIDDEN_IN_XML.sub("\ufffd", str(value))
