"""`as_network`: graphs that are already in memory."""

import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .errors import InputError, counted, examples_of, quoted
from .io.building import Listing, Negative, Positions, Rules, Weights, build_network, check_node_count
from .io.tables.columns import end_columns, leading_bookkeeping, named_column, plain_weight_column
from .network import Network


def as_network(
    graph: Any,
    *,
    weight: str | None = "auto",
    self_loops: bool = False,
    negative: Negative | None = None,
    keep_strongest: float | None = None,
) -> Network:
    """Turn a networkx or igraph graph, a matrix or a DataFrame of edges into a `Network`.

    Graphs keep their node ids and order, and a matrix's nodes are 0 to n - 1. Directions are
    ignored. Whatever is merged or dropped is listed in the result's `notes`.

    Args:
        graph: Also a `Network`, to which the options below are applied.
        weight: "auto" uses what is plainly the weight, None ignores weights, and any other string
            names a column or attribute.
        self_loops: Keep loops and the diagonal.
        negative: "drop" edges of negative weight, take the "absolute" value, or "keep" them. By
            default they are dropped, unless `graph` is a `Network` already.
        keep_strongest: Keep only this percentage of all node pairs, those of highest absolute weight.

    >>> import networkx as nx
    >>> as_network(nx.path_graph(4))
    <Network of 4 nodes and 3 unweighted edges>
    """
    built = isinstance(graph, Network)
    if isinstance(graph, Network) and weight == "auto" and keep_strongest is None:
        signed = graph._weights is not None and negative is not None and (graph._weights < 0).any()
        if not signed or negative == "keep":
            return graph
    negative = negative if negative is not None else "keep" if built else "drop"
    rules = Rules(weight, self_loops or built, negative, keep_strongest)
    return build_network(_listing_of(graph, rules), rules)


def _listing_of(graph: Any, rules: Rules) -> Listing:
    # Duck typing, so that none of these libraries has to be imported, or even installed.
    if isinstance(graph, Network):
        if rules.weight not in ("auto", None):
            named_column(["weight"] * graph.weighted, rules.weight, "weight")
        return Listing(graph._nodes, graph._sources, graph._targets, graph._weights)
    if isinstance(graph, pd.DataFrame):
        return _from_frame(graph, rules)
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, rules)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(graph, rules)
    if isinstance(graph, np.ndarray) or hasattr(graph, "tocoo"):
        return matrix_listing(graph, rules)
    hint = " To open a file, use read_network." if isinstance(graph, str | os.PathLike) else ""
    raise InputError(
        f"A {type(graph).__name__} is not a network. Give a networkx or igraph graph, a square "
        f"matrix or a DataFrame of edges.{hint}"
    )


def node_index(ids: Iterable[Hashable]) -> pd.Index:
    """An index that leaves ids as they are: tuples stay whole and 1 does not become 1.0."""
    listed = list(ids)
    uniform = len(set(map(type, listed))) == 1
    return pd.Index(listed, dtype=None if uniform else object, tupleize_cols=False)


def matrix_listing(matrix: Any, rules: Rules, ids: pd.Index | None = None) -> Listing:
    if rules.weight not in ("auto", None):
        raise InputError(f"A matrix has no column {quoted(rules.weight)}: its cells are the weights.")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " × ".join(map(str, matrix.shape)) or "a single value"
        raise InputError(f"An adjacency matrix must be square, and this one is {shape}.")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    check_node_count(matrix.shape[0])
    nodes = pd.DataFrame(index=pd.RangeIndex(matrix.shape[0]) if ids is None else ids)
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(matrix)
        if dense.dtype.kind == "f":
            dense = _without_blank_triangle(dense)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    else:
        cells = matrix.tocoo()
        stored = cells.data != 0
        rows, columns, values = cells.row[stored], cells.col[stored], cells.data[stored]
    return Listing(nodes, rows, columns, values.astype(np.float64), is_matrix=True)


def _without_blank_triangle(dense: Weights) -> Weights:
    """One half of a symmetric matrix is often filled with NaN to say "see the other half"."""
    blank = np.isnan(dense)
    if len(dense) > 2 and blank.any():
        above = ~np.tri(len(dense), dtype=bool)
        for half in (above, above.T):
            if blank[half].all() and not blank[half.T].all():
                return np.where(half, 0.0, dense)
    return dense


def attribute_weights(
    attributes: pd.DataFrame, rules: Rules, notes: list[str], *, blank_is_one: bool
) -> tuple[Weights | None, str | None]:
    """The weights among a table of edge attributes, as `rules.weight` asks, and their column."""
    if rules.weight is None and rules.keep_strongest is None:
        return None, None
    names = list(attributes.columns)
    if rules.weight in ("auto", None):
        column = plain_weight_column(names)
        if column is None:
            if numeric := [name for name in names if attributes[name].dtype.kind in "iuf"]:
                notes.append(f"Unweighted. To use {examples_of(numeric)}, name it as the weight.")
            return None, None
    else:
        column = named_column(names, rules.weight, "weight")
    cells = attributes[column]
    if blank_is_one and (blanks := int(cells.isna().sum())):
        notes.append(f"Gave a weight of 1 to {counted(blanks, 'edge')} without one.")
        cells = cells.astype(object).where(cells.notna(), 1.0)
    weights = pd.to_numeric(cells, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    if len(unusable := np.flatnonzero(np.isnan(weights))):
        raise InputError(
            f"The weight {quoted(cells.iloc[unusable[0]])} in row {unusable[0] + 1:,} of "
            f"{quoted(column)} is not a number. Correct it, or choose another weight or none."
        )
    notes.append(f"Weights come from {quoted(column)}.")
    return weights, str(column)


def graph_listing(
    nodes: pd.DataFrame,
    ends: Sequence[tuple[int, int]] | Positions,
    attributes: pd.DataFrame,
    directed: bool,
    rules: Rules,
) -> Listing:
    """For graphs whose edges name their ends by position and may each lack an attribute."""
    notes: list[str] = []
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    weights, column = attribute_weights(attributes, rules, notes, blank_is_one=True)
    return Listing(nodes, pairs[:, 0], pairs[:, 1], weights, directed, notes=notes, weight_column=column)


def _from_networkx(graph: Any, rules: Rules) -> Listing:
    position = {node: index for index, node in enumerate(graph)}
    nodes = pd.DataFrame([data for _, data in graph.nodes(data=True)], index=node_index(graph))
    edges = list(graph.edges(data=True))
    ends = [(position[source], position[target]) for source, target, _ in edges]
    attributes = [data for _, _, data in edges]
    table = pd.DataFrame(attributes if any(attributes) else None)
    return graph_listing(nodes, ends, table, graph.is_directed(), rules)


def _from_igraph(graph: Any, rules: Rules) -> Listing:
    nodes = pd.DataFrame(
        {name: graph.vs[name] for name in graph.vs.attributes()}, index=range(graph.vcount())
    )
    if "name" in nodes.columns and nodes["name"].notna().all() and nodes["name"].is_unique:
        nodes = nodes.drop(columns="name").set_axis(node_index(graph.vs["name"]))
    attributes = pd.DataFrame({name: graph.es[name] for name in graph.es.attributes()})
    return graph_listing(nodes, graph.get_edgelist(), attributes, graph.is_directed(), rules)


def _from_frame(frame: pd.DataFrame, rules: Rules) -> Listing:
    columns = list(frame.columns)
    ends = end_columns(columns)
    if ends is None and frame.index.is_unique and frame.index.equals(frame.columns):
        return matrix_listing(frame.infer_objects().to_numpy(), rules, node_index(frame.index))
    if len(columns) < 2 or not frame.columns.is_unique:
        raise InputError("A DataFrame of edges needs distinct columns for source and target.")
    notes = []
    if ends is None:
        first = leading_bookkeeping(frame.head(100))
        ends = columns[first], columns[first + 1]
        notes.append(f"Edges run from {quoted(ends[0])} to {quoted(ends[1])}.")
    sources, targets = frame[ends[0]].to_numpy(), frame[ends[1]].to_numpy()
    both = np.empty(2 * len(frame), sources.dtype if sources.dtype == targets.dtype else object)
    both[0::2], both[1::2] = sources, targets
    positions, ids = pd.factorize(both)
    if (positions < 0).any():
        raise InputError(f"Row {np.argmin(positions) // 2 + 1:,} has no source or no target.")
    weights, _ = attribute_weights(frame.drop(columns=list(ends)), rules, notes, blank_is_one=False)
    nodes = pd.DataFrame(index=node_index(ids) if ids.dtype == object else ids)
    return Listing(nodes, positions[0::2], positions[1::2], weights, notes=notes)
