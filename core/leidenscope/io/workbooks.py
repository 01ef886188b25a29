"""Reading a network from one sheet of a workbook, and its node table from another."""

from dataclasses import replace

from ..errors import InputError, quoted
from .building import Listing
from .companions.node_tables import join_columns_only, join_node_table
from .companions.opening import companion_of
from .companions.sheets import sheets_of_ids
from .joining import node_table_context
from .layouts.choosing import read_table
from .reading import Reading
from .source import Source
from .tables.columns import end_columns
from .tables.workbook import Workbook


def read_workbook(source: Source, reading: Reading) -> Listing:
    """Read the network's sheet, and join the sheet that is named as a node table or looks like one."""
    book = Workbook(source)
    sheet = book.network_sheet(reading)
    edges = book.table(sheet, reading)
    listing = read_table(edges, reading)
    node_sheet = book.node_sheet()
    if node_sheet is not None and node_sheet != sheet:
        with node_table_context(Source(f"sheet {node_sheet!r}", b""), reading) as table_context:
            table = companion_of(book.table(node_sheet, table_context), listing.nodes, table_context)
            listing = join_node_table(listing, table, table_context, reading.numbered)
        reading.note(f"The sheet {node_sheet!r} is the node table.", code="node-table")
    elif not reading.numbered and not reading.has_node_table:
        return _with_guessed_node_sheet(listing, book, sheet, edges.rows[0], reading)
    return listing


def _with_guessed_node_sheet(
    listing: Listing, book: Workbook, network_sheet: str, network_header: list[str], reading: Reading
) -> Listing:
    """Add the columns of a sheet that lists the nodes. As that is a guess, an error becomes only a note."""
    ids = listing.nodes.index
    other_sheets = [name for name in book.shown_tables() if name != network_sheet]
    for name in sheets_of_ids(book, other_sheets, ids):
        table_context = replace(reading.companion(), notes=[])
        try:
            table = book.table(name, table_context)
            header = table.rows[0]
            names_most_nodes = 2 * ids.isin(header).sum() > len(ids)
            if header == network_header or end_columns(header) or names_most_nodes:
                continue  # This is another edge list or matrix of the same nodes.
            node_table = companion_of(table, listing.nodes, table_context)
            joined = join_columns_only(listing, node_table, table_context)
        except InputError as error:
            reading.notes.append(
                error.message.after(f"Did not use the sheet {quoted(name)} as the node table. ")
            )
            continue
        if joined is not None:
            reading.note(f"The sheet {name!r} is the node table.", code="node-table")
            reading.notes += table_context.notes
            return joined
    return listing
