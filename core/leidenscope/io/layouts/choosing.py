"""The one place that decides what a table holds, for files and DataFrames alike.

Each layout says how well it fits, and why. Only an edge list or a matrix that fits better than all
the others is read unasked. The other layouts make a network that the file does not spell out.
"""

from contextlib import suppress
from typing import get_args

import numpy as np
import pandas as pd

from ...errors import InputError
from ..building import Listing
from ..listings import labelled_ids, node_index
from ..reading import Layout, Reading
from ..tables.frames import FrameTable
from ..tables.grid import skipped_titles, texts
from ..tables.table import Table
from . import edge_fit, edges, matrix, neighbours, time_series, two_mode
from .borders import holds_numbers, show_cells
from .fit import Evidence, Fit, Misfit

_NAMES: dict[Layout, str] = {
    "edges": "An edge list",
    "matrix": "A matrix",
    "neighbours": "Lists of neighbours",
    "time-series": "A time series",
    "two-mode": "A two-mode table",
}
_READERS = {
    "matrix": matrix.read,
    "neighbours": neighbours.read,
    "time-series": time_series.read,
    "two-mode": two_mode.read,
}


@np.errstate(all="ignore")  # cells may be infinite or huge, and judging them must not warn
def read_table(table: Table | FrameTable, reading: Reading) -> Listing:
    reading.choices["layout"] = get_args(Layout)
    show_cells(table, reading)
    first_note, names_ends = len(reading.notes), reading.source is not None or reading.target is not None
    layout, read = reading.layout or ("edges" if names_ends else None), None
    if layout is None:
        layout, fit = _choose(table, reading)
        read = fit.read
    reading.found["layout"] = layout
    try:
        if layout == "edges" or (layout == "two-mode" and (names_ends or _lists_pairs(table))):
            listing = edges.read(table, reading)
        else:
            listing = read() if read else _READERS[layout](table, reading)
            if isinstance(table, FrameTable) and not reading.numbered:
                listing.nodes.index = node_index(table.original_ids(listing.nodes.index))
    except Misfit as misfit:
        raise InputError(f"The table cannot be read as {_NAMES[layout].lower()}. {misfit}") from misfit
    reading.notes[first_note:first_note] = skipped_titles(table)
    return listing


def read_frame(frame: pd.DataFrame, reading: Reading) -> Listing:
    if frame.empty:
        raise InputError("The network has no nodes.")
    return read_table(FrameTable(frame), reading)


def read_stored_frame(frame: pd.DataFrame, reading: Reading) -> Listing:
    """For a DataFrame that came from a file, whose ids are text like those of any other."""
    listing = read_frame(frame, reading)
    listing.nodes.index = labelled_ids(texts(listing.nodes.index.tolist()), "node")
    return listing


def _lists_pairs(table: Table | FrameTable) -> bool:
    """Two kinds of node also come as an edge list whose two columns number each kind by itself."""
    if table.widest == 2 or not holds_numbers(table):
        return True
    return edge_fit.fit(table).evidence >= Evidence.LIKELY and edge_fit.has_repeated_sources(table)


def _choose(table: Table | FrameTable, reading: Reading) -> tuple[Layout, Fit]:
    fits: dict[Layout, Fit] = {"matrix": matrix.fit(table, reading)}
    if fits["matrix"].evidence == Evidence.CERTAIN:
        return "matrix", fits["matrix"]
    fits |= {"edges": edge_fit.fit(table), "neighbours": neighbours.fit(table, reading)}
    best = max(fit.evidence for fit in fits.values())
    leaders = [layout for layout, fit in fits.items() if fit.evidence == best]
    if best >= Evidence.LIKELY and leaders in (["edges"], ["matrix"]):
        return leaders[0], fits[leaders[0]]
    with suppress(Misfit):
        fits |= {"time-series": time_series.fit(table, reading), "two-mode": two_mode.fit(table, reading)}
    raise question(fits)


def question(fits: dict[Layout, Fit]) -> InputError:
    """Names what the table could be, or else why it is none of them."""
    # An edge list that is merely possible has been doubted, so it comes last.
    order = sorted(fits, key=lambda layout: (-fits[layout].evidence, layout == "edges"))
    possible = [layout for layout in order if fits[layout].evidence > Evidence.AGAINST]
    # A reason that is a whole sentence speaks against its layout, and a clause speaks for it.
    against = [fit.why for fit in fits.values() if fit.why.endswith(".")]
    if not possible:
        return InputError(" ".join(["This table is no edge list, matrix or other layout.", *against]))
    answers: dict[str, dict[str, object]] = {}
    choices = []
    for layout in possible:
        why = fits[layout].why
        choices.append(f"{layout!r}" + ("" if why.endswith(".") else f" ({why})"))
        own = fits[layout].answers or {_NAMES[layout]: {"layout": layout}}
        answers |= {label: dict(options) for label, options in own.items()}
    listed = " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
    return InputError(
        " ".join(
            ["It is not plain what this table holds.", *against, f"Set the option 'layout' to {listed}."]
        ),
        answers=answers,
    )
