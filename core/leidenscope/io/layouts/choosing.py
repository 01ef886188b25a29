"""Decides what a table holds, for files and DataFrames alike. No other place does.

Each layout says how well it fits, and why. An edge list, a matrix or a list of contacts that fits better than
all the others is read without a question. The other layouts make a network that the file does not spell out,
so the user has to name them. A table that is read as edges must also give a plausible graph, which
`check_graph` judges.
"""

from contextlib import suppress
from typing import get_args

import numpy as np
import pandas as pd

from ...errors import InputError
from ...ids import node_index
from ...messages import Message, combined
from ..context import Layout, ReadContext
from ..listing import Listing
from ..listing_helpers import labelled_ids
from ..tables.frames import FrameTable
from ..tables.grid import cell_texts, skipped_titles
from ..tables.text_table import TextTable
from . import baskets, contacts, edge_fit, edges, matrix, neighbours, time_series, two_mode
from .fit import Evidence, LayoutFit, WrongLayoutError
from .graph_check import check_graph
from .number_block import holds_numbers, show_cells

_LAYOUT_NAMES: dict[Layout, str] = {
    "edges": "An edge list",
    "matrix": "A matrix",
    "neighbours": "Lists of neighbours",
    "time-series": "A time series",
    "two-mode": "A two-mode table",
    "baskets": "Baskets of items",
    "contacts": "Contacts between bins of a genome",
}
_READERS = {
    "matrix": matrix.read,
    "neighbours": neighbours.read,
    "time-series": time_series.read,
    "two-mode": two_mode.read,
    "baskets": baskets.read,
    "contacts": contacts.read,
}


@np.errstate(all="ignore")  # cells may be infinite or huge, and judging them must not warn
def read_table(table: TextTable | FrameTable, context: ReadContext) -> Listing:
    """Read a table in the layout that the user named, or else in the one that plainly fits."""
    context.choices["layout"] = get_args(Layout)
    show_cells(table, context)
    first_note = len(context.notes)
    has_chosen_ends = context.source is not None or context.target is not None
    layout, finish_reading = context.layout, None
    if layout is None and has_chosen_ends:
        layout = "edges"
    elif layout is None:
        layout, best_fit = _choose_layout(table, context)
        finish_reading = best_fit.read
    context.found["layout"] = layout
    try:
        if layout == "edges" or (layout == "two-mode" and (has_chosen_ends or _lists_pairs(table))):
            listing, columns = edges.read(table, context)
            if layout == "edges":
                check_graph(listing, columns, context)
            listing = two_mode.handle_two_kinds(listing, columns, context)
        else:
            listing = finish_reading() if finish_reading else _READERS[layout](table, context)
            if isinstance(table, FrameTable) and not context.numbered:
                listing.nodes.index = node_index(table.original_ids(listing.nodes.index))
    except WrongLayoutError as mismatch:
        name = _LAYOUT_NAMES[layout][0].lower() + _LAYOUT_NAMES[layout][1:]
        opening = Message(f"The table cannot be read as {name}.", code="wrong-layout")
        raise InputError(combined([opening, mismatch.message], code="wrong-layout")) from mismatch
    context.notes[first_note:first_note] = skipped_titles(table)
    return listing


def read_frame(frame: pd.DataFrame, context: ReadContext) -> Listing:
    """Read a DataFrame in any layout. Its ids keep their types."""
    if frame.empty:
        raise InputError("The network has no nodes.", code="no-nodes")
    return read_table(FrameTable(frame), context)


def read_stored_frame(frame: pd.DataFrame, context: ReadContext) -> Listing:
    """Read a DataFrame that came from a file, whose ids are text like those of any other file."""
    listing = read_frame(frame, context)
    listing.nodes.index = labelled_ids(cell_texts(listing.nodes.index.tolist()), "node")
    return listing


def _lists_pairs(table: TextTable | FrameTable) -> bool:
    """Whether a table of two kinds of node has a pair in each row, and not one kind along each side."""
    if table.n_columns == 2 or not holds_numbers(table):
        return True
    return edge_fit.assess(table).evidence >= Evidence.LIKELY and edge_fit.has_repeated_sources(table)


def _choose_layout(table: TextTable | FrameTable, context: ReadContext) -> tuple[Layout, LayoutFit]:
    """Return the layout that plainly fits the table, or raise the question of which it has."""
    fits: dict[Layout, LayoutFit] = {"contacts": contacts.assess(table)}
    if fits["contacts"].evidence == Evidence.CERTAIN:
        return "contacts", fits["contacts"]
    fits["matrix"] = matrix.assess(table, context)
    if fits["matrix"].evidence == Evidence.CERTAIN:
        return "matrix", fits["matrix"]
    fits |= {
        "edges": edge_fit.assess(table),
        "neighbours": neighbours.assess(table),
        "baskets": baskets.assess(table),
    }
    best = max(each.evidence for each in fits.values())
    leaders = [layout for layout in fits if fits[layout].evidence == best]
    if best >= Evidence.LIKELY and leaders in (["edges"], ["matrix"]):
        return leaders[0], fits[leaders[0]]
    with suppress(WrongLayoutError):
        fits |= {
            "time-series": time_series.assess(table, context),
            "two-mode": two_mode.assess(table, context),
        }
    raise layout_question(fits)


def layout_question(fits: dict[Layout, LayoutFit]) -> InputError:
    """Return the error that names what the table could be, or else says why it is none of them."""
    # An edge list that is merely possible has been doubted, so it comes last.
    order = sorted(fits, key=lambda layout: (-fits[layout].evidence, layout == "edges"))
    possible = [layout for layout in order if fits[layout].evidence > Evidence.AGAINST]
    objections = [each.objection for each in fits.values() if each.objection is not None]
    if not possible:
        opening = Message("This table is no edge list, matrix or other layout.", code="no-layout")
        return InputError(combined([opening, *objections], code="no-layout"))
    answers: dict[str, dict[str, object]] = {}
    choices = []
    for layout in possible:
        choice, reason = "{choice:layout=" + layout + "}", fits[layout].reason
        choices.append(f"{choice} ({reason})" if reason else choice)
        layout_answers = fits[layout].answers or {_LAYOUT_NAMES[layout]: {"layout": layout}}
        answers |= {label: dict(options) for label, options in layout_answers.items()}
    listed = " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
    opening = Message("It is not plain what this table holds.", code="which-layout")
    # The reasons are our own words, so they may stand in a template.
    advice = Message("", code="which-layout", advice="Set {option:layout} to " + listed + ".")
    return InputError(combined([opening, *objections, advice], code="which-layout", answers=answers))
