"""What the preview says about a file: its counts, what the user should check, and its first rows."""

from collections.abc import Sequence

import numpy as np

import leidenscope as ls
from leidenscope.atlases import AtlasMatch
from leidenscope.errors import counted
from leidenscope.messages import find_message

from ..study.state.origin import Upload
from ..study.storage.uploads import holds_workspace
from ..study.wording import describe_atlas_match, in_page_words
from ..toolkit.markup import Html, notes, tag

# A network with more nodes than this, and edges between more than this share of their pairs, is called dense.
_DENSE_NODE_COUNT, _DENSE_SHARE = 20, 0.3
_MIN_NODE_TABLE_ROWS = 8  # in a shorter edge list, each source may well appear only once
_MAX_COLUMNS_NAMED = 20
_MAX_CELL_LENGTH = 40
_DENSE_HINT = "This network is dense. Keeping the strongest 5 to 20% usually gives clearer communities."
_NODE_TABLE_WARNING = (
    "Each source appears only once, as in a node table. If this is one, open the file of edges instead, "
    "and add this one there."
)


def summary_of(
    name: str, node_file: Upload | None, preview: ls.Preview, atlases: Sequence[AtlasMatch]
) -> Html:
    """Say what network the file gave and what the user should check, or else why it gave none."""
    title = tag("b", f"{name} with {node_file.name}" if node_file else name)
    network = preview.network
    if network is None:
        error = in_page_words(preview.error or "").removeprefix(f"{name}: ")  # the title names the file
        css = "question" if preview.answers else "error"
        return tag("div", title, tag("div", error, css=css, role="alert"))

    edges = counted(network.n_edges, "weighted edge" if network.weighted else "unweighted edge")
    counts = f": {preview.found['format']}, {counted(network.n_nodes, 'node')} and {edges}."
    warnings: list[str] = []
    if lookalikes := find_message(network.notes, "lookalike-ids"):
        warnings.append(lookalikes)
    if _may_be_node_table(preview):
        warnings.append(_NODE_TABLE_WARNING)
    remarks = [note for note in network.notes if note not in warnings]
    if not network.nodes.columns.empty:
        remarks.append(f"Node columns: {', '.join(network.nodes.columns[:_MAX_COLUMNS_NAMED])}.")
    if network.weighted and _is_dense(network) and not holds_workspace(preview):
        remarks.append(_DENSE_HINT)
    highlighted = [
        tag("div", in_page_words(sentence), css="question")
        for sentence in (*warnings, *map(describe_atlas_match, atlases))
    ]
    return tag("div", title, counts, notes(*remarks), *highlighted)


def _is_dense(network: ls.Network) -> bool:
    n_nodes = network.n_nodes
    return n_nodes > _DENSE_NODE_COUNT and network.n_edges > _DENSE_SHARE * n_nodes * (n_nodes - 1) / 2


def _may_be_node_table(preview: ls.Preview) -> bool:
    """Whether an edge list names each of its sources only once, as a table of names and groups would."""
    if preview.found["format"] != "edge list" or preview.adjustable is None:
        return False
    listing = preview.adjustable.listing
    mentions = np.bincount(np.concatenate([listing.sources, listing.targets]))
    return len(listing.sources) >= _MIN_NODE_TABLE_ROWS and bool((mentions[listing.sources] == 1).all())


def sample_table(preview: ls.Preview) -> Html:
    """Return the file's first rows as a table, in which the source, target and weight are marked."""
    role_of_column = {preview.found.get(role): role for role in ("source", "target", "weight")}
    header = []
    for name in preview.sample.columns:
        role = tag("div", role_of_column[name], css="role") if name in role_of_column else ""
        header.append(tag("th", name[:_MAX_CELL_LENGTH], role))
    rows = [
        tag("tr", *(tag("td", str(cell)[:_MAX_CELL_LENGTH]) for cell in row))
        for row in preview.sample.itertuples(index=False)
    ]
    return tag("div", tag("table", tag("tr", *header), *rows), css="sample")
