"""`as_network`: graphs that are already in memory."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..atlases import AtlasName, with_atlas
from ..ids import node_index
from ..network import Network
from .building import Listing, Negative, Repeats, Rules, build_network
from .foreign import as_frame, is_list_of_matrices, not_a_network, stacked
from .formats.exact_ids import frame_with_exact_integers
from .layouts.arrays import read_array
from .layouts.choosing import read_frame
from .listings import graph_listing
from .reading import Layout, Reading, Side
from .tables.columns import named_column


def as_network(
    graph: Any,
    *,
    weight: str | None = "auto",
    self_loops: bool = False,
    negative: Negative | None = None,
    keep_strongest: float | None = None,
    repeats: Repeats = "once",
    atlas: AtlasName | None = None,
    source: str | None = None,
    target: str | None = None,
    layout: Layout | None = None,
    subject: int | None = None,
    nodes_in: Side | None = None,
    diagonal: bool | None = None,
    header: bool | None = None,
) -> Network:
    """Turn a networkx or igraph graph, an array or a DataFrame into a `Network`.

    Graphs keep their node ids and order, and a matrix's nodes are 0 to n - 1. Directions are
    ignored. Whatever is merged or dropped is listed in the result's `notes`.

    Args:
        graph: Also a polars or Arrow table, a list of matrices, or a `Network` to which the options below
            are applied.
        weight: "auto" uses what is plainly the weight, None ignores weights, and any other string
            names a column or attribute.
        self_loops: Keep loops and the diagonal.
        negative: "drop" edges of negative weight, take the "absolute" value, or "keep" them. By
            default they are dropped, unless `graph` is a `Network` already.
        keep_strongest: Keep only this percentage of all node pairs, those of highest absolute weight.
        repeats: An unweighted edge that is listed several times counts "once", or has its "count"
            as its weight.
        atlas: The cortical atlas whose parcels the nodes are, such as "schaefer200" or "glasser360". It
            adds `x`, `y`, `z`, `hemisphere` and `yeo7`, and a note says what order it found or assumed.
        source: A DataFrame's column of first nodes.
        target: Its column of second nodes.
        layout: What an array or a DataFrame holds: "edges", a "matrix", a "two-mode" table, a
            "time-series" to correlate, lists of "neighbours", "baskets" of items, or Hi-C "contacts". Needed
            only when a message asks.
        subject: Which matrix of a stack, counted from 1. By default their mean.
        nodes_in: Whether the nodes of a time series are its "columns" or its "rows".
        diagonal: Whether a triangle without labels includes the diagonal.
        header: Whether the first row of a DataFrame without column names holds them.

    >>> import networkx as nx
    >>> as_network(nx.path_graph(4))
    <Network of 4 nodes and 3 unweighted edges>
    """
    built = isinstance(graph, Network)
    negative = negative if negative is not None else "keep" if built else "drop"
    rules = Rules(weight, self_loops or built, negative, keep_strongest, repeats, atlas)
    reading = Reading(
        rules,
        source,
        target,
        layout=layout,
        subject=subject,
        nodes_in=nodes_in,
        diagonal=diagonal,
        header=header,
    )
    listing = listing_of(graph, reading)
    reading.check_options_applied()
    unchanged = weight == "auto" and keep_strongest is None
    if (
        isinstance(graph, Network)
        and unchanged
        and (negative == "keep" or (graph.internals.weights_or_ones() > 0).all())
    ):
        return graph if atlas is None else with_atlas(graph, atlas)
    return build_network(listing, rules)


def listing_of(graph: Any, reading: Reading) -> Listing:
    listing = _listing_of(graph, reading)
    if reading.numbered:  # in memory, positions are numbers and not text
        listing.nodes.index = pd.RangeIndex(len(listing.nodes))
    return replace(listing, notes=reading.notes + listing.notes)


def _listing_of(graph: Any, reading: Reading) -> Listing:
    rules = reading.rules
    # Duck typing, so that none of these libraries has to be imported, or even installed.
    if isinstance(graph, Network):
        if rules.weight not in ("auto", None):
            named_column(["weight"] if graph.weighted else [], rules.weight, "weight")
        return Listing(
            graph.internals.nodes, graph.internals.sources, graph.internals.targets, graph.internals.weights
        )
    if isinstance(graph, pd.DataFrame):
        return read_frame(graph, reading)
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, rules)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(graph, rules)
    if isinstance(graph, np.ndarray) or hasattr(graph, "tocoo"):
        return read_array(graph, reading)
    if (frame := as_frame(graph)) is not None:
        return read_frame(frame, reading)
    if (
        reading.layout == "baskets"
        and isinstance(graph, list | tuple)
        and all(isinstance(each, list | tuple | set) for each in graph)
    ):
        return read_frame(pd.DataFrame({"items": pd.Series(map(list, graph), dtype=object)}), reading)
    if is_list_of_matrices(graph):
        return _from_matrices(graph, reading)
    raise not_a_network(graph)


def _from_matrices(matrices: Sequence[Any], reading: Reading) -> Listing:
    stack, ids = stacked(matrices)
    listing = read_array(stack, reading)
    if ids is not None and reading.numbered:
        listing.nodes.index, reading.numbered = node_index(ids), False
    return listing


def _from_networkx(graph: Any, rules: Rules) -> Listing:
    position = {node: index for index, node in enumerate(graph)}
    nodes = frame_with_exact_integers([data for _, data in graph.nodes(data=True)])
    nodes = nodes.set_axis(node_index(graph))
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
