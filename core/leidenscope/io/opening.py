"""Telling formats apart, by content before name, and handing each file to its reader."""

import re
from pathlib import PurePosixPath

from ..errors import InputError
from .building import Listing
from .companions.node_tables import join_node_table, open_table
from .formats import arrays
from .formats.markup import read_gml, read_xml
from .formats.neighbour_lists import read_neighbour_lists
from .formats.pajek import read_pajek
from .layouts.edges import read_edge_list, without_dictionaries
from .layouts.matrix import looks_like_matrix, read_matrix
from .reading import Reading
from .source import MOST_LAYERS, Archive, Folder, Source, gunzipped, is_zip, naming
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
    (b"\x89HDF",): "HDF5 files cannot be read. Export the matrix as CSV or .npy.",
    (
        b"\x80\x02",
        b"\x80\x03",
        b"\x80\x04",
        b"\x80\x05",
    ): "Pickles are not safe to open. Save the graph as GraphML.",
    (b"RDX2", b"RDX3", b"X\n\0\0"): "R's own files cannot be read. Use write.csv or igraph's write_graph.",
    (
        b"BZh9",
        b"\xfd7zXZ",
        b"7z\xbc\xaf",
        b"\x28\xb5\x2f\xfd",
        b"Rar!",
    ): "Only gzip and zip can be unpacked. Unpack this first.",
}


def read_listing(source: Source, reading: Reading, layers: int = 0) -> Listing:
    source = gunzipped(source)
    data = source.data
    if is_workbook(source):
        return _read_workbook(Workbook(source), reading)
    if is_zip(source):
        archive = Archive(source)
        if archive.names and all(name.endswith(".npy") for name in archive.names):
            return arrays.read_npz(archive, reading)
        return read_collection(archive, reading, layers + 1)
    if data.startswith(b"\x93NUMPY"):
        return arrays.read_npy(source, reading)
    if (data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI")) or (
        source.suffix == ".mat" and b"\0\0" in data[:20]
    ):
        return arrays.read_mat(source, reading)
    for marks, message in _UNREADABLE.items():
        if data.startswith(marks):
            raise InputError(message)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf-)([\w-]+)""", data[:200], re.IGNORECASE)
    return _read_text(
        as_utf8(data, reading, declared[1].decode() if declared else None), source.suffix, reading
    )


def _read_text(text: bytes, suffix: str, reading: Reading) -> Listing:
    start = text[:8192].lstrip()
    uncommented = re.sub(rb"(?m)^[#%].*\n", b"", start).lstrip()
    if re.match(rb"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|gexf)", start):
        return read_xml(text, reading)
    if re.match(rb"(?i)%+MatrixMarket", start):
        return arrays.read_matrix_market(text, reading)
    if re.match(rb"(?i)\*(?:vertices|network)\b", uncommented):
        return read_pajek(text, reading)
    if suffix == ".gml" or re.search(rb"(?m)^\s*graph\s*\[", uncommented[:1000]):
        return read_gml(text, reading)
    if suffix in (".sif", ".adjlist"):
        return read_neighbour_lists(text, reading, sif=suffix == ".sif")
    if re.match(rb'[\[{]\s*["{\[]', start):
        raise InputError("JSON cannot be read. Save the graph as GraphML, or its edges as CSV.")
    if suffix == ".node":
        raise InputError(
            "This is BrainNet's node file. Open the .edge file, with this one as its node table."
        )
    if (rewritten := without_dictionaries(text)) is not None:
        return read_edge_list(Table(rewritten, reading, separator="\t"), reading)
    return _read_table(Table(text, reading), reading)


def _read_table(table: Table, reading: Reading) -> Listing:
    reading.choices["layout"] = ("edges", "matrix")
    unsettled = reading.layout is None and reading.source is None and reading.target is None
    if reading.layout == "matrix" or (unsettled and looks_like_matrix(table)):
        return read_matrix(table, reading)
    return read_edge_list(table, reading)


def _read_workbook(book: Workbook, reading: Reading) -> Listing:
    sheet = book.network_sheet(reading)
    listing = _read_table(book.table(sheet, reading), reading)
    if (node_sheet := book.node_sheet()) not in (None, sheet):
        companion = reading.companion()
        with naming(Source(f"sheet {node_sheet!r}", b"")):
            table = book.table(str(node_sheet), companion)
            listing = join_node_table(listing, table, False, companion, reading.numbered)
        reading.notes.append(f"The sheet {node_sheet!r} is the node table.")
    return listing


def read_collection(files: Archive | Folder, reading: Reading, layers: int = 0) -> Listing:
    """One network among several files, with its node table if there is one."""
    if layers > MOST_LAYERS:
        raise InputError(f"The file is packed more than {MOST_LAYERS} layers deep. Unpack it first.")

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
        reading.notes.append(f"The file {nodes[0]!r} is the node table.")
    return listing


def add_node_file(listing: Listing, source: Source, reading: Reading) -> Listing:
    companion = reading.companion()
    brainnet = source.name.lower().removesuffix(".gz").endswith(".node")
    with naming(source):
        return join_node_table(listing, open_table(source, companion), brainnet, companion, reading.numbered)
