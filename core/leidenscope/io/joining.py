"""Joining a node table to a listing, so that errors and the preview show which of the two files is meant."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError
from .building import Listing
from .companions.node_tables import join_node_table
from .companions.opening import open_companion
from .reading import Reading
from .source import Source, naming


def add_node_file(listing: Listing, source: Source, reading: Reading) -> Listing:
    """Return the listing with the node table in this file joined to its nodes."""
    with node_table_context(source, reading) as table_context:
        table = open_companion(source, listing.nodes, table_context)
        return join_node_table(listing, table, table_context, reading.numbered)


@contextmanager
def node_table_context(source: Source, reading: Reading) -> Iterator[Reading]:
    """Give a node table a context of its own, and pass on to the network's what the preview needs of it.

    An error within the block starts with the table's name, and the preview then shows the table's rows.
    """
    table_context = reading.companion()
    try:
        with naming(source):
            yield table_context
    except InputError:
        reading.sample = table_context.sample
        raise
    finally:
        if "count_from" in table_context.choices:
            reading.choices["count_from"] = table_context.choices["count_from"]
        if "count_from" in table_context.found:
            reading.found["count_from"] = table_context.found["count_from"]
