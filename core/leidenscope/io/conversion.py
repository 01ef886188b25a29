"""`as_network`, which converts graphs, arrays and tables that are already in memory."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..atlases import AtlasName, with_atlas
from ..ids import node_index
from ..network import Network
from .build import build_network
from .context import Layout, NodeAxis, ReadContext
from .foreign_objects import is_list_of_matrices, not_a_network_error, stack_matrices, to_pandas_frame
from .formats.exact_ids import frame_with_exact_integers
from .layouts.arrays import read_array
from .layouts.choosing import read_frame
from .listing import BuildOptions, Listing, Negative, Repeats
from .listing_helpers import graph_listing
from .tables.columns import require_column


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
    nodes_in: NodeAxis | None = None,
    diagonal: bool | None = None,
    header: bool | None = None,
) -> Network:
    """Convert a networkx or igraph graph, an array or a DataFrame to a `Network`.

    A graph keeps its node ids and their order, and the nodes of an array are 0 to n - 1. Directions are
    ignored. The result's `notes` say what was merged, dropped or assumed.

    Args:
        graph: A networkx or igraph graph, a NumPy array or SciPy sparse matrix, a stack or list of matrices,
            or a pandas, polars or Arrow table. It may also be a `Network`, to which the options are applied.
        weight: The column or attribute that holds the weights. "auto" uses one that is plainly the weight,
            and None ignores weights.
        self_loops: Whether to keep the edges from a node to itself, which are the diagonal of a matrix.
            A `Network` always keeps those that it has.
        negative: What to do with an edge of negative weight: "drop" it, take the "absolute" value, or "keep"
            it, which gives a signed network. None means "keep" for a `Network`, and "drop" for all else.
        keep_strongest: Keep only this percentage of all node pairs, those of the highest absolute weight.
            None keeps every edge.
        repeats: What to do with an unweighted edge that is listed several times. It counts "once", or has
            its "count" as its weight. Repeats with weights add up, unless they only list both directions.
        atlas: The cortical atlas whose parcels the nodes are, such as "schaefer200" or "glasser360". It adds
            the node columns `x`, `y`, `z`, `hemisphere` and `yeo7`, and a note says what order of parcels it
            found or assumed.
        source: The column of a table that holds each edge's first node. None finds it automatically.
        target: The column of a table that holds each edge's second node. None finds it automatically.
        layout: What an array or a table holds: "edges", a "matrix", a "two-mode" table, a "time-series" to
            correlate, lists of "neighbours", "baskets" of items, or Hi-C "contacts". You need it only when
            a message asks for it.
        subject: Which matrix of a stack to use, counted from 1. None means the mean of all.
        nodes_in: Whether the nodes of a time series are its "columns" or its "rows".
        diagonal: Whether a triangle of a matrix without labels includes the diagonal.
        header: Whether the first row of a DataFrame without column names holds those names.

    Returns:
        The network. A `Network` to which no option applies is returned as it is.

    Raises:
        InputError: The object cannot be read as a network, or an option does not apply to it. If a table can
            be read in several ways, the error's `answers` has the options for each.

    Examples:
        >>> import networkx as nx
        >>> import numpy as np
        >>> import leidenscope as ls
        >>> ls.as_network(nx.path_graph(4))
        <Network of 4 nodes and 3 unweighted edges>
        >>> correlations = np.array([[1, 0.8, -0.3], [0.8, 1, 0.5], [-0.3, 0.5, 1]])
        >>> ls.as_network(correlations, negative="keep")
        <Network of 3 nodes and 3 signed edges>
    """
    is_network = isinstance(graph, Network)
    if negative is None:
        negative = "keep" if is_network else "drop"
    options = BuildOptions(weight, self_loops or is_network, negative, keep_strongest, repeats, atlas)
    context = ReadContext(
        options,
        source=source,
        target=target,
        layout=layout,
        subject=subject,
        nodes_in=nodes_in,
        diagonal=diagonal,
        header=header,
    )
    listing = listing_of(graph, context)
    context.check_options_applied()
    if isinstance(graph, Network) and _leaves_edges_unchanged(options, graph):
        return graph if atlas is None else with_atlas(graph, atlas)
    return build_network(listing, options)


def _leaves_edges_unchanged(options: BuildOptions, network: Network) -> bool:
    keeps_all_weights = options.weight == "auto" and options.keep_strongest is None
    return keeps_all_weights and (options.negative == "keep" or not network.signed)


def listing_of(graph: Any, context: ReadContext) -> Listing:
    """Return the nodes and edges of anything that `as_network` takes, with the notes on reading it."""
    listing = _read_object(graph, context)
    if context.numbered:  # In memory, positions are numbers and not text.
        listing.nodes.index = pd.RangeIndex(len(listing.nodes))
    return replace(listing, notes=context.notes + listing.notes)


def _read_object(graph: Any, context: ReadContext) -> Listing:
    options = context.build_options
    # Objects are known by their methods, so that their libraries need not be imported or even installed.
    if isinstance(graph, Network):
        if options.weight not in ("auto", None):
            require_column(["weight"] if graph.weighted else [], options.weight, "weight")
        internals = graph.internals
        return Listing(internals.nodes, internals.sources, internals.targets, internals.weights)
    if isinstance(graph, pd.DataFrame):
        return read_frame(graph, context)
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, options)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(graph, options)
    if isinstance(graph, np.ndarray) or hasattr(graph, "tocoo"):  # A SciPy sparse matrix has this method.
        return read_array(graph, context)
    if (frame := to_pandas_frame(graph)) is not None:
        return read_frame(frame, context)
    if (
        context.layout == "baskets"
        and isinstance(graph, list | tuple)
        and all(isinstance(each, list | tuple | set) for each in graph)
    ):
        return read_frame(pd.DataFrame({"items": pd.Series(map(list, graph), dtype=object)}), context)
    if is_list_of_matrices(graph):
        return _from_matrices(graph, context)
    raise not_a_network_error(graph)


def _from_matrices(matrices: Sequence[Any], context: ReadContext) -> Listing:
    stack, ids = stack_matrices(matrices)
    listing = read_array(stack, context)
    if ids is not None and context.numbered:
        listing.nodes.index, context.numbered = node_index(ids), False
    return listing


def _from_networkx(graph: Any, options: BuildOptions) -> Listing:
    position = {node: index for index, node in enumerate(graph)}
    nodes = frame_with_exact_integers([data for _, data in graph.nodes(data=True)])
    nodes = nodes.set_axis(node_index(graph))
    edges = list(graph.edges(data=True))
    ends = [(position[source], position[target]) for source, target, _ in edges]
    attributes = [data for _, _, data in edges]
    table = pd.DataFrame(attributes if any(attributes) else None)
    return graph_listing(nodes, ends, table, graph.is_directed(), options)


def _from_igraph(graph: Any, options: BuildOptions) -> Listing:
    """Read an igraph graph. Its ids are its names if each vertex has its own, and otherwise count from 0."""
    nodes = pd.DataFrame(
        {name: graph.vs[name] for name in graph.vs.attributes()}, index=range(graph.vcount())
    )
    if "name" in nodes.columns and nodes["name"].notna().all() and nodes["name"].is_unique:
        nodes = nodes.drop(columns="name").set_axis(node_index(graph.vs["name"]))
    attributes = pd.DataFrame({name: graph.es[name] for name in graph.es.attributes()})
    return graph_listing(nodes, graph.get_edgelist(), attributes, graph.is_directed(), options)
