"""Reading a network from one sheet of a workbook, and its node table from another."""

from dataclasses import replace

from ..errors import InputError, quoted
from .context import ReadContext
from .joining import node_table_context
from .layouts.choosing import read_table
from .listing import Listing
from .node_files.loading import node_file_from_table
from .node_files.node_tables import join_columns_only, join_node_table
from .node_files.sheets import find_node_sheets
from .source import Source
from .tables.columns import find_end_columns
from .tables.workbook import Workbook


def read_workbook(source: Source, context: ReadContext) -> Listing:
    """Read the network's sheet, and join the sheet that is named as a node table or looks like one."""
    book = Workbook(source)
    sheet = book.network_sheet(context)
    edges = book.table(sheet, context)
    listing = read_table(edges, context)
    for name in book.rule_sheets:
        if name != sheet:
            context.note(
                f"The sheet {quoted(name)} holds rules, which opening the network does not apply.",
                code="rules-sheet",
                advice="read_rules turns them into options for detect.",
                sheet=name,
            )
    node_sheet = book.node_sheet()
    if node_sheet is not None and node_sheet != sheet:
        with node_table_context(Source(f"sheet {node_sheet!r}", b""), context) as table_context:
            table = node_file_from_table(book.table(node_sheet, table_context), listing.nodes, table_context)
            listing = join_node_table(listing, table, table_context, context.numbered)
        context.note(f"The sheet {node_sheet!r} is the node table.", code="node-table")
    elif not context.numbered and not context.has_node_table:
        return _with_guessed_node_sheet(listing, book, sheet, edges.rows[0], context)
    return listing


def _with_guessed_node_sheet(
    listing: Listing, book: Workbook, network_sheet: str, network_header: list[str], context: ReadContext
) -> Listing:
    """Add the columns of a sheet that lists the nodes. As that is a guess, an error becomes only a note."""
    ids = listing.nodes.index
    other_sheets = [name for name in book.shown_tables() if name != network_sheet]
    for name in find_node_sheets(book, other_sheets, ids):
        table_context = replace(context.for_node_file(), notes=[])
        try:
            table = book.table(name, table_context)
            header = table.rows[0]
            names_most_nodes = 2 * ids.isin(header).sum() > len(ids)
            if header == network_header or find_end_columns(header) or names_most_nodes:
                continue  # This is another edge list or matrix of the same nodes.
            node_table = node_file_from_table(table, listing.nodes, table_context)
            joined = join_columns_only(listing, node_table, table_context)
        except InputError as error:
            context.notes.append(
                error.message.after(f"Did not use the sheet {quoted(name)} as the node table. ")
            )
            continue
        if joined is not None:
            context.note(f"The sheet {name!r} is the node table.", code="node-table")
            context.notes += table_context.notes
            return joined
    return listing
