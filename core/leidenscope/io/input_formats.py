"""The table of the formats that can be read, and the search through it for a file's reader."""

from ..errors import InputError
from .context import ReadContext
from .formats.cifti import is_nifti, read_cifti
from .formats.cooler import is_hdf5, read_cooler
from .formats.entry import InputFormat, has_ending, has_signature, start_with_comments, unsupported
from .formats.graph_text import GRAPH_TEXT_FORMATS
from .formats.json_graphs import is_json, read_json_file
from .formats.matlab import is_matlab, read_matlab
from .formats.matrix_market import is_matrix_market, read_matrix_market
from .formats.metis import may_be_metis, read_metis
from .formats.neighbour_lines import read_adjacency_list, read_sif
from .formats.numpy_files import is_npy_file, is_npz_file, read_npy, read_npz
from .formats.parquet import is_parquet_file, read_parquet
from .formats.xml_graphs import declared_encoding
from .joining import add_node_file
from .layouts.choosing import read_table
from .listing import Listing
from .packed_files import choose_files
from .source import MAX_LAYERS, TOO_MANY_LAYERS, Archive, Folder, Source, gunzip, is_zip
from .tables.encoding import as_utf8
from .tables.text_table import TextTable
from .tables.workbook import is_workbook
from .workbooks import read_workbook


def read_listing(source: Source, context: ReadContext) -> Listing:
    """Read a file, which may be gzipped, in the first of `INPUT_FORMATS` that takes it."""
    source, text = gunzip(source), None
    for format in INPUT_FORMATS:
        if format.binary:
            listing = format.try_to_read(source, context)
        else:
            if text is None:
                text = Source(source.name, as_utf8(source.data, context, declared_encoding(source.data)))
            listing = format.try_to_read(text, context)
        if listing is not None:
            return listing
    raise AssertionError("The last format takes every text.")


def read_collection(files: Archive | Folder, context: ReadContext) -> Listing:
    """Read the network among the files of a zip or a folder, with its node table if there is one."""
    network_file, node_file = choose_files(files.names, context)
    listing = read_listing(files.read(network_file), context)
    if node_file is not None:
        listing = add_node_file(listing, files.read(node_file), context)
        context.note(f"The file {node_file!r} is the node table.", code="node-table")
    return listing


def _read_zip(source: Source, context: ReadContext) -> Listing:
    archive = Archive(source)
    context.zip_depth += 1
    if context.zip_depth > MAX_LAYERS:
        raise InputError(TOO_MANY_LAYERS, code="limit-exceeded")
    return read_collection(archive, context)


def _read_text_table(source: Source, context: ReadContext) -> Listing:
    return read_table(TextTable(source.data, context), context)


def _is_lgl(source: Source) -> bool:
    """LGL puts # before each source node, so as a table it would lose them all as comments."""
    return source.suffix == ".lgl" and start_with_comments(source.data).startswith(b"#")


# The first entry that takes a file wins, so the order matters. Binary formats come before all others,
# because converting a binary file to text raises an error. Workbooks and .npz files are zips, so they come
# before "zip", and MATLAB 7.3 is HDF5. The last two entries have no signature, and must stay last.
INPUT_FORMATS: tuple[InputFormat, ...] = (
    InputFormat("workbook", is_workbook, read_workbook, binary=True, records_name=False),
    InputFormat("NumPy archive", is_npz_file, read_npz, binary=True),
    InputFormat("zip", is_zip, _read_zip, binary=True, records_name=False),
    InputFormat("NumPy array", is_npy_file, read_npy, binary=True),
    InputFormat("MATLAB file", is_matlab, read_matlab, binary=True),
    InputFormat("cooler file", is_hdf5, read_cooler, binary=True, records_name=False),
    InputFormat("CIFTI", is_nifti, read_cifti, binary=True, records_name=False),
    InputFormat("Parquet", is_parquet_file, read_parquet, binary=True, records_name=False),
    unsupported(
        "PDF, PNG or JPEG",
        has_signature(b"%PDF", b"\x89PNG", b"\xff\xd8\xff"),
        "This is a document or a picture, not a network.",
        binary=True,
    ),
    unsupported(
        "pickle",
        has_signature(b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
        "Pickles are not safe to open. Save the graph as GraphML.",
        binary=True,
    ),
    unsupported(
        "graph-tool",
        has_signature(b"\xe2\x9b\xbe gt"),
        "graph-tool's own files cannot be read. Save the graph as GraphML.",
        binary=True,
    ),
    unsupported(
        "RData or RDS",
        has_signature(b"RDX2", b"RDX3", b"X\n\0\0"),
        "R's own files cannot be read. Use write.csv or igraph's write_graph.",
        binary=True,
    ),
    unsupported(
        "bzip2, xz, 7z, Zstandard or RAR",
        has_signature(b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!"),
        "Only gzip and zip can be unpacked. Unpack this first.",
        binary=True,
    ),
    InputFormat("Matrix Market", is_matrix_market, read_matrix_market),
    *GRAPH_TEXT_FORMATS,
    InputFormat("SIF", has_ending(".sif"), read_sif),
    InputFormat("adjacency list", has_ending(".adjlist"), read_adjacency_list),
    InputFormat("JSON", is_json, read_json_file, records_name=False),
    unsupported("LGL", _is_lgl, "LGL files cannot be read. Save the graph as GraphML or NCOL."),
    unsupported(
        "BrainNet nodes",
        has_ending(".node"),
        "This is BrainNet's node file. Open the .edge file, with this one as its node table.",
    ),
    InputFormat("METIS", may_be_metis, read_metis, records_name=False),
    InputFormat("table", lambda source: True, _read_text_table, records_name=False),
)
