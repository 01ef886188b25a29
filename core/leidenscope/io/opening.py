"""Telling formats apart, by content before name, and handing each file to its reader."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

from ..errors import InputError, quoted
from .building import Listing
from .companions.node_tables import join_columns_only, join_node_table
from .companions.opening import companion_of, open_companion
from .companions.sheets import sheets_of_ids
from .formats.cifti import is_nifti, read_cifti
from .formats.cooler import is_hdf5, read_cooler
from .formats.graph_text import START_BYTES, declared_encoding, read_graph_text
from .formats.matlab import is_matlab, load_matlab
from .formats.matrix_market import read_matrix_market
from .formats.metis import read_metis
from .formats.node_link import read_json
from .formats.numpy_files import is_npy, is_npz, load_npy, read_npz
from .formats.parquet import is_parquet, load_parquet
from .formats.sif import read_neighbour_lines
from .formats.variables import read_variables
from .layouts.arrays import read_array
from .layouts.choosing import read_stored_frame, read_table
from .reading import Reading
from .source import MOST_LAYERS, TOO_MANY_LAYERS, Archive, Folder, Source, gunzipped, is_zip, naming
from .tables.columns import end_columns
from .tables.printed import is_printed_array
from .tables.table import Table
from .tables.text import as_utf8
from .tables.workbook import Workbook, is_workbook

_NODE_FILE = re.compile(r"(?:^|[\W_])(?:nodes?|vertices|nodelist)(?:[\W_]|$)", re.IGNORECASE)
_EDGE_FILE = re.compile(r"(?:^|[\W_])(?:edges?|links|edgelist)(?:[\W_]|$)|^out\.", re.IGNORECASE)
_SIDE_FILE = re.compile(
    r"^(?:readme|licen[cs]e|gprops|meta\.|thumbs)|\.(?:md|pdf|html?|png|clu)$", re.IGNORECASE
)
_UNREADABLE = {
    (b"%PDF", b"\x89PNG", b"\xff\xd8\xff"): "This is a document or a picture, not a network.",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "Pickles are not safe to open. Save the graph as GraphML."
    ),
    (b"\xe2\x9b\xbe gt",): "graph-tool's own files cannot be read. Save the graph as GraphML.",
    (b"RDX2", b"RDX3", b"X\n\0\0"): "R's own files cannot be read. Use write.csv or igraph's write_graph.",
    (b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!"): (
        "Only gzip and zip can be unpacked. Unpack this first."
    ),
}


def read_listing(source: Source, reading: Reading, layers: int = 0) -> Listing:
    source = gunzipped(source)
    data = source.data
    if is_workbook(source):
        return _read_workbook(Workbook(source), reading)
    if is_zip(source):
        archive = Archive(source)
        return (
            read_npz(archive, reading) if is_npz(archive) else read_collection(archive, reading, layers + 1)
        )
    if is_npy(data):
        reading.found["format"] = "NumPy array"
        return read_array(load_npy(data), reading)
    if is_matlab(source):
        reading.found["format"] = "MATLAB file"
        return read_variables(load_matlab(data), reading)
    if is_hdf5(data):
        return read_cooler(data, reading)
    if is_nifti(data):
        return read_cifti(data, reading)
    if is_parquet(data):
        return read_stored_frame(load_parquet(data), reading)
    for marks, message in _UNREADABLE.items():
        if data.startswith(marks):
            raise InputError(message, code="unsupported-format")
    return _read_text(as_utf8(data, reading, declared_encoding(data)), source.suffix, reading)


def _read_text(text: bytes, suffix: str, reading: Reading) -> Listing:
    start = text[:START_BYTES].lstrip()
    if re.match(rb"(?i)%+MatrixMarket", start):
        return read_matrix_market(text, reading)
    if (listing := read_graph_text(text, suffix, reading)) is not None:
        return listing
    if suffix in (".sif", ".adjlist"):
        return read_neighbour_lines(text, reading, sif=suffix == ".sif")
    if re.match(rb'\{\s*["}]|\[\s*[{\[]', start) and not is_printed_array(text):
        return read_json(text, reading)
    if suffix == ".lgl" and start.startswith(b"#"):  # its sources would be skipped as comments
        raise InputError(
            "LGL files cannot be read. Save the graph as GraphML or NCOL.", code="unsupported-format"
        )
    if suffix == ".node":
        raise InputError(
            "This is BrainNet's node file. Open the .edge file, with this one as its node table.",
            code="unsupported-format",
        )
    if reading.layout is None and reading.header is None:
        listing = read_metis(text, reading, named=suffix in (".graph", ".metis"))
        if listing is not None:
            return listing
    return read_table(Table(text, reading), reading)


def _read_workbook(book: Workbook, reading: Reading) -> Listing:
    sheet = book.network_sheet(reading)
    edges = book.table(sheet, reading)
    listing = read_table(edges, reading)
    if (node_sheet := book.node_sheet()) is not None and node_sheet != sheet:
        with _as_companion(Source(f"sheet {node_sheet!r}", b""), reading) as companion:
            table = companion_of(book.table(node_sheet, companion), listing.nodes, companion)
            listing = join_node_table(listing, table, companion, reading.numbered)
        reading.note(f"The sheet {node_sheet!r} is the node table.", code="node-table")
    elif not reading.numbered and not reading.has_node_table:
        return _with_sheet_of_ids(listing, book, sheet, edges.rows[0], reading)
    return listing


def _with_sheet_of_ids(
    listing: Listing, book: Workbook, sheet: str, header: list[str], reading: Reading
) -> Listing:
    """Add the columns of a sheet that lists the nodes. That is a guess, so trouble with it is only noted."""
    ids = listing.nodes.index
    for name in sheets_of_ids(book, [name for name in book.shown_tables() if name != sheet], ids):
        companion = replace(reading.companion(), notes=[])
        try:
            table = book.table(name, companion)
            first = table.rows[0]
            if first == header or end_columns(first) or 2 * ids.isin(first).sum() > len(ids):
                continue  # another network of the same nodes
            joined = join_columns_only(listing, companion_of(table, listing.nodes, companion), companion)
        except InputError as error:
            reading.notes.append(
                error.message.after(f"Did not use the sheet {quoted(name)} as the node table. ")
            )
            continue
        if joined is not None:
            reading.note(f"The sheet {name!r} is the node table.", code="node-table")
            reading.notes += companion.notes
            return joined
    return listing


def read_collection(files: Archive | Folder, reading: Reading, layers: int = 0) -> Listing:
    """Read one network among several files, with its node table if there is one."""
    if layers > MOST_LAYERS:
        raise InputError(TOO_MANY_LAYERS, code="limit-exceeded")

    def matching(pattern: re.Pattern[str]) -> list[str]:
        return [name for name in files.names if pattern.search(PurePosixPath(name).name)]

    edges = [name for name in matching(_EDGE_FILE) if not name.endswith(".node")]
    nodes = [name for name in matching(_NODE_FILE) if name not in edges]
    others = [name for name in files.names if name not in (*nodes, *matching(_SIDE_FILE))]
    if len(files.names) == 1:  # the option 'sheet' is then meant for the file inside
        chosen = files.names[0]
    else:
        chosen = reading.choose_part("file", files.names, edges or others)
        reading.sheet = None
    listing = read_listing(files.read(chosen), reading, layers)
    if len(nodes) == 1 and nodes[0] != chosen:
        listing = add_node_file(listing, files.read(nodes[0]), reading)
        reading.note(f"The file {nodes[0]!r} is the node table.", code="node-table")
    return listing


def add_node_file(listing: Listing, source: Source, reading: Reading) -> Listing:
    with _as_companion(source, reading) as companion:
        return join_node_table(
            listing, open_companion(source, listing.nodes, companion), companion, reading.numbered
        )


@contextmanager
def _as_companion(source: Source, reading: Reading) -> Iterator[Reading]:
    """Trouble with a node table names that table, and the preview shows its rows."""
    companion = reading.companion()
    try:
        with naming(source):
            yield companion
    except InputError:
        reading.sample = companion.sample
        raise
    finally:
        reading.choices |= {
            name: values for name, values in companion.choices.items() if name == "count_from"
        }
        reading.found |= {name: value for name, value in companion.found.items() if name == "count_from"}
