"""Joining a node table to a listing, so that errors and the preview show which of the two files is meant."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError
from .context import ReadContext
from .listing import Listing
from .node_files.loading import load_node_file
from .node_files.node_tables import join_node_table
from .source import Source, prefix_errors


def add_node_file(listing: Listing, source: Source, context: ReadContext) -> Listing:
    """Return the listing with the node table in this file joined to its nodes."""
    with node_table_context(source, context) as table_context:
        table = load_node_file(source, listing.nodes, table_context)
        return join_node_table(listing, table, table_context, context.numbered)


@contextmanager
def node_table_context(source: Source, context: ReadContext) -> Iterator[ReadContext]:
    """Give a node table a context of its own, and pass on to the network's what the preview needs of it.

    An error within the block starts with the table's name, and the preview then shows the table's rows.
    """
    table_context = context.for_node_file()
    try:
        with prefix_errors(source):
            yield table_context
    except InputError:
        context.sample = table_context.sample
        raise
    finally:
        if "count_from" in table_context.choices:
            context.choices["count_from"] = table_context.choices["count_from"]
        if "count_from" in table_context.found:
            context.found["count_from"] = table_context.found["count_from"]
